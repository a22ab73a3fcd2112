use bp::Lanes;
use gf2::words;

/// The decisions of one shot's members, in the order in which their lanes happened to stop.
#[derive(Clone, Debug, Default)]
pub struct Arrivals {
    /// Only grows, so that a decision is read straight into place.
    decisions: Vec<u64>,
    stride: usize,
    /// Clear it to forget them.
    pub entries: Vec<Arrival>,
}

/// A member that has stopped.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// Its number.
    pub member: usize,
    /// Those of all its legs.
    pub iterations: u32,
    /// Whether its decision has the syndrome.
    pub converged: bool,
    offset: usize,
}

impl Arrivals {
    /// None yet, for a problem of this many variables.
    pub fn new(variable_count: usize) -> Self {
        Self { stride: words::count(variable_count), ..Self::default() }
    }

    /// Notes the member that has stopped in this lane.
    #[inline]
    pub fn read(&mut self, lanes: &Lanes, lane: usize, member: usize, iterations: u32, converged: bool) {
        let offset = self.entries.len() * self.stride;
        if self.decisions.len() < offset + self.stride {
            self.decisions.resize(offset + self.stride, 0);
        }
        lanes.decision(lane, &mut self.decisions[offset..][..self.stride]);
        self.entries.push(Arrival { member, iterations, converged, offset });
    }

    /// A member's packed decision.
    #[inline]
    pub fn decision(&self, arrival: &Arrival) -> &[u64] {
        &self.decisions[arrival.offset..][..self.stride]
    }
}
