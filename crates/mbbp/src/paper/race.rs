//! Feeds every (shot, member) pair through the lanes.
//!
//! Members of one shot may start in different steps, so the race is run on each member's own iteration count. Once a
//! quorum has converged, the slowest of that quorum sets the limit for the others.

use bp::{Error, LaneSet, Lanes};
use gf2::BitMatrix;

use crate::arrivals::Arrivals;

pub(super) struct Race {
    lanes: Lanes,
    member_count: usize,
    quorum: usize,
    iterations: u32,
    keeps_unconverged: bool,
    heats: Vec<Heat>,
    free_heats: Vec<usize>,
    times: Vec<u32>,
}

/// A shot whose members are under way.
struct Heat {
    shot: usize,
    started: usize,
    lanes: LaneSet,
    converged: usize,
    limit: u32,
    arrivals: Arrivals,
}

impl Race {
    pub(super) fn new(
        lanes: Lanes,
        member_count: usize,
        quorum: usize,
        iterations: u32,
        keeps_unconverged: bool,
    ) -> Self {
        let arrivals = || Arrivals::new(lanes.problem().variable_count());
        let heat =
            |_| Heat { shot: 0, started: 0, lanes: LaneSet::default(), converged: 0, limit: 0, arrivals: arrivals() };
        let heats = (0..=Lanes::MAX).map(heat).collect();
        Self {
            lanes,
            member_count,
            quorum,
            iterations,
            keeps_unconverged,
            heats,
            free_heats: Vec::new(),
            times: Vec::new(),
        }
    }

    pub(super) fn member_count(&self) -> usize {
        self.member_count
    }

    /// Calls `finish` with each shot that is not trivial, its arrivals in member order, and its closing iteration.
    pub(super) fn run(
        &mut self,
        syndromes: &BitMatrix,
        mut finish: impl FnMut(usize, &Arrivals, u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.lanes.running().iter().for_each(|lane| self.lanes.stop(lane));
        self.free_heats.clear();
        self.free_heats.extend(0..self.heats.len());
        let mut waiting = 0..syndromes.row_count();
        // The heat that still has members to start, and each lane's heat and member.
        let mut filling = None;
        let mut occupants = [(0, 0); Lanes::MAX];
        loop {
            for lane in self.lanes.idle().iter() {
                let Some(index) = filling.or_else(|| self.open_heat(&mut waiting, syndromes)) else { break };
                let heat = &mut self.heats[index];
                self.lanes.start(lane, syndromes.row_words(heat.shot), heat.started);
                self.lanes.set_limit(lane, heat.limit);
                occupants[lane] = (index, heat.started);
                heat.lanes.insert(lane);
                heat.started += 1;
                filling = (heat.started < self.member_count).then_some(index);
            }
            if self.lanes.running().is_empty() {
                return Ok(());
            }
            let step = self.lanes.step();
            let mut touched = 0u64;
            for (stopped, converged) in [(step.converged, true), (step.expired, false)] {
                for lane in stopped.iter() {
                    let (index, member) = occupants[lane];
                    let heat = &mut self.heats[index];
                    if converged || self.keeps_unconverged {
                        heat.arrivals.read(&self.lanes, lane, member, self.lanes.iterations(lane), converged);
                    }
                    heat.converged += usize::from(converged);
                    heat.lanes.remove(lane);
                    touched |= 1 << index;
                }
            }
            for index in gf2::words::support(&[touched]) {
                self.tighten(index);
                let heat = &mut self.heats[index];
                if heat.lanes.is_empty() && heat.started == self.member_count {
                    heat.arrivals.entries.sort_unstable_by_key(|arrival| arrival.member);
                    finish(heat.shot, &heat.arrivals, heat.limit)?;
                    self.free_heats.push(index);
                }
            }
        }
    }

    fn open_heat(&mut self, waiting: &mut impl Iterator<Item = usize>, syndromes: &BitMatrix) -> Option<usize> {
        let shot = waiting.find(|&shot| !self.lanes.problem().is_trivial(syndromes.row_words(shot)))?;
        let index = self.free_heats.pop().expect("there are more heats than lanes");
        let heat = &mut self.heats[index];
        (heat.shot, heat.started, heat.lanes, heat.converged, heat.limit) =
            (shot, 0, LaneSet::default(), 0, self.iterations);
        heat.arrivals.entries.clear();
        Some(index)
    }

    /// Drops the members that can no longer make the list.
    fn tighten(&mut self, index: usize) {
        let heat = &mut self.heats[index];
        if heat.converged < self.quorum {
            return;
        }
        self.times.clear();
        self.times
            .extend(heat.arrivals.entries.iter().filter(|arrival| arrival.converged).map(|arrival| arrival.iterations));
        heat.limit = *self.times.select_nth_unstable(self.quorum - 1).1;
        for lane in heat.lanes.iter() {
            self.lanes.set_limit(lane, heat.limit);
        }
        heat.lanes = heat.lanes.intersection(self.lanes.running());
    }
}
