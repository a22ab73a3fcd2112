/// A code's schedule rests on this generator, so it must never change.
pub(super) type Random = rand_xoshiro::Xoshiro256PlusPlus;
