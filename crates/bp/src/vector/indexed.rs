//! An array with a fixed list of indices into it. They are checked once, which saves the kernel a comparison, a
//! branch and a shift at every edge.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

/// A clone copies the values and shares the indices.
#[derive(Clone)]
pub(crate) struct Indexed<T> {
    /// Never resized. There is a spare one at the end, so that every index has a value after it.
    values: Box<[T]>,
    /// Each index times `size_of::<T>() / UNIT`.
    offsets: Arc<[u32]>,
}

/// Consecutive indices of an [`Indexed`].
#[derive(Clone, Copy)]
pub(crate) struct List<'a, T> {
    values: &'a [Cell<T>],
    offsets: &'a [u32],
}

impl<T: Copy> Indexed<T> {
    /// The largest factor that an x86 address can apply for free.
    const UNIT: usize = if size_of::<T>().is_multiple_of(8) { 8 } else { size_of::<T>() };

    /// `len` copies of `value`. Panics on an index that is out of range, or whose offset does not fit 32 bits.
    pub(crate) fn new(value: T, len: usize, indices: impl IntoIterator<Item = usize>) -> Self {
        let offset = |index: usize| {
            assert!(index < len);
            u32::try_from(index * (size_of::<T>() / Self::UNIT)).expect("a problem's size is limited")
        };
        Self { values: vec![value; len + 1].into(), offsets: indices.into_iter().map(offset).collect() }
    }

    #[inline(always)]
    pub(crate) fn values(&self) -> &[T] {
        &self.values[..self.values.len() - 1]
    }

    #[inline(always)]
    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        let len = self.values.len() - 1;
        &mut self.values[..len]
    }

    /// These places in the list of indices, in lists of `len`, which must not be 0.
    #[inline(always)]
    pub(crate) fn lists(&mut self, places: Range<usize>, len: usize) -> impl Iterator<Item = List<'_, T>> {
        let values = Cell::from_mut(&mut self.values[..]).as_slice_of_cells();
        self.offsets[places].chunks_exact(len).map(move |offsets| List { values, offsets })
    }
}

impl<'a, T: Copy> List<'a, T> {
    /// The value that the index at this position points to.
    #[inline(always)]
    pub(crate) fn at(self, position: usize) -> &'a Cell<T> {
        &self.pair_at(position)[0]
    }

    /// The [pairs](Self::pair_at) of the first positions. Reading their indices at once saves doing so after each write.
    #[inline(always)]
    pub(crate) fn pairs<const N: usize>(self) -> [&'a [Cell<T>; 2]; N] {
        std::array::from_fn(|position| self.pair_at(position))
    }

    /// The value that the index at this position points to, and the next one.
    #[inline(always)]
    pub(crate) fn pair_at(self, position: usize) -> &'a [Cell<T>; 2] {
        let bytes = self.offsets[position] as usize * Indexed::<T>::UNIT;
        // SAFETY: `Indexed::new` made this the offset of an element of `values` that is not the spare one at the end,
        // and the length of `values` cannot change.
        unsafe { &*self.values.as_ptr().byte_add(bytes).cast() }
    }
}
