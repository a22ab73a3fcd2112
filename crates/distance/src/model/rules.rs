/// The shortcuts in use. Only tests turn any off, to check each alone against brute force.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub(super) sides: bool,
    pub(super) graphlike: bool,
    pub(super) fold: bool,
    pub(super) symmetry: bool,
    pub(super) scout: bool,
    pub(super) pairs: bool,
    pub(super) reach: bool,
    pub(super) cover: bool,
}

impl Rules {
    pub(super) fn from_bits(bits: u8) -> Self {
        let [sides, graphlike, fold, symmetry, scout, pairs, reach, cover] =
            std::array::from_fn(|bit| bits >> bit & 1 == 1);
        Self { sides, graphlike, fold, symmetry, scout, pairs, reach, cover }
    }
}
