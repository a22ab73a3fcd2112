use bp::Lanes;
use gf2::words;

/// The decisions of one shot's members, in the order in which their lanes happened to stop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrivals {
    /// Only grows, so that a decision is read straight into place.
    decisions: Vec<u64>,
    stride: usize,
    pub(crate) entries: Vec<Arrival>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    pub(crate) member: usize,
    pub(crate) iterations: u32,
    pub(crate) converged: bool,
    offset: usize,
}

impl Arrivals {
    pub(crate) fn new(variable_count: usize) -> Self {
        Self { stride: words::count(variable_count), ..Self::default() }
    }

    #[inline]
    pub(crate) fn read(&mut self, lanes: &Lanes, lane: usize, member: usize, iterations: u32, converged: bool) {
        let offset = self.entries.len() * self.stride;
        if self.decisions.len() < offset + self.stride {
            self.decisions.resize(offset + self.stride, 0);
        }
        lanes.decision(lane, &mut self.decisions[offset..][..self.stride]);
        self.entries.push(Arrival { member, iterations, converged, offset });
    }

    #[inline]
    pub(crate) fn decision(&self, arrival: &Arrival) -> &[u64] {
        &self.decisions[arrival.offset..][..self.stride]
    }
}
