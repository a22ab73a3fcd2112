use bp::decoding::keys::{Declare, Keys};

use crate::Search;

/// How [`Lsd`](crate::Lsd) grows and solves its clusters. The default is LSD-0, one variable at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LsdSettings {
    /// The search inside each cluster. Above order 0, a cluster first grows by up to that many further variables.
    pub search: Search,
    /// How many variables a cluster takes in each round, or 0 for all that touch it.
    pub step: usize,
}

impl Default for LsdSettings {
    fn default() -> Self {
        Self { search: Search::Sweep(0), step: 1 }
    }
}

impl LsdSettings {
    /// Sets [`search`](Self::search).
    pub fn with_search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Sets [`step`](Self::step).
    pub fn with_step(self, step: usize) -> Self {
        Self { step, ..self }
    }
}

impl Declare for LsdSettings {
    fn declare(&mut self, keys: &mut impl Keys) {
        let Self { search, step } = self;
        search.declare(keys);
        keys.key("step", step);
    }
}
