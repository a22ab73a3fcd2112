//! Spreads the members of many shots over the lanes. It knows nothing of what becomes of their decisions.
//!
//! While shots are waiting, each takes one lane and runs its members in turn, so no work is wasted. When none is
//! waiting (at the end of a batch, or for a single syndrome), idle lanes run later members ahead of their turn. Either
//! way a shot's members are counted strictly in order, so its result does not depend on how they were spread.

use bp::{Batch, Error, LaneSet, Lanes};

use lists::Arrivals;

/// The shots that the scheduler runs. Each one in flight has a slot, a number below [`Lanes::MAX`].
pub(super) trait Shots {
    /// Puts the next waiting shot in this slot. Returns `false` if there is none.
    fn open(&mut self, slot: usize, lanes: &Lanes) -> bool;
    /// Starts the slot's shot in a lane, on this leg.
    fn start(&self, slot: usize, lanes: &mut Lanes, lane: usize, leg: usize);
    /// Counts the shot's next member, with its decision if it converged. Returns whether the shot is done, which it
    /// must be after the last member.
    fn count(&mut self, slot: usize, iterations: u32, decision: Option<&[u64]>) -> Result<bool, Error>;
}

#[derive(Clone, Debug)]
pub(super) struct Scheduler {
    pub(super) lanes: Lanes,
    member_count: usize,
    legs_per_member: usize,
    slots: Vec<Slot>,
    /// The slots in use. There are as many slots as lanes can be, so a [`LaneSet`] holds them.
    taken: LaneSet,
    runs: [Run; Lanes::MAX],
}

/// How far the members of a shot in flight have come.
#[derive(Clone, Debug)]
struct Slot {
    started: usize,
    counted: usize,
    lanes: LaneSet,
    /// Members that have stopped but may not yet be counted.
    arrivals: Arrivals,
}

/// What a lane is running.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    slot: usize,
    member: usize,
    finished_legs: usize,
    iterations: u32,
}

impl Scheduler {
    /// The lanes hold every leg of member 0, then every leg of member 1, and so on.
    pub(super) fn new(lanes: Lanes, member_count: usize, legs_per_member: usize) -> Self {
        let arrivals = Arrivals::new(lanes.problem().variable_count());
        let slots = vec![Slot { started: 0, counted: 0, lanes: LaneSet::default(), arrivals }; Lanes::MAX];
        Self { lanes, member_count, legs_per_member, slots, taken: LaneSet::default(), runs: Default::default() }
    }

    pub(super) fn run(&mut self, batch: &Batch, shots: &mut impl Shots) -> Result<(), Error> {
        self.lanes.stop_all();
        self.taken = LaneSet::default();
        loop {
            for lane in self.lanes.idle().iter() {
                let Some(slot) = self.open_slot(shots).or_else(|| self.slot_with_fewest_lanes()) else { break };
                self.start_member(shots, slot, lane);
            }
            if self.taken.is_empty() {
                return Ok(());
            }
            batch.check_interrupt()?;
            for slot in self.step().iter() {
                if self.count_arrivals(shots, slot)? {
                    self.slots[slot].lanes.iter().for_each(|lane| self.lanes.stop(lane));
                    self.taken.remove(slot);
                } else if self.slots[slot].lanes.is_empty() {
                    let lane = self.lanes.idle().iter().next().expect("the shot's last member left a lane");
                    self.start_member(shots, slot, lane);
                }
            }
        }
    }

    /// A lane is idle, and every shot in flight has one, so there is a free slot.
    fn open_slot(&mut self, shots: &mut impl Shots) -> Option<usize> {
        let index = self.taken.first_absent();
        if !shots.open(index, &self.lanes) {
            return None;
        }
        self.taken.insert(index);
        let slot = &mut self.slots[index];
        slot.started = 0;
        slot.counted = 0;
        slot.lanes = LaneSet::default();
        slot.arrivals.entries.clear();
        Some(index)
    }

    fn slot_with_fewest_lanes(&self) -> Option<usize> {
        let with_members_left = self.taken.iter().filter(|&slot| self.slots[slot].started < self.member_count);
        with_members_left.min_by_key(|&slot| self.slots[slot].lanes.len())
    }

    fn start_member(&mut self, shots: &impl Shots, index: usize, lane: usize) {
        let slot = &mut self.slots[index];
        shots.start(index, &mut self.lanes, lane, slot.started * self.legs_per_member);
        self.runs[lane] = Run { slot: index, member: slot.started, finished_legs: 0, iterations: 0 };
        slot.lanes.insert(lane);
        slot.started += 1;
    }

    /// Runs an iteration, and returns the slots at which a member arrived.
    fn step(&mut self) -> LaneSet {
        let step = self.lanes.step();
        let mut touched = LaneSet::default();
        for (stopped, converged) in [(step.converged, true), (step.expired, false)] {
            for lane in stopped.iter() {
                let run = &mut self.runs[lane];
                run.iterations += self.lanes.iterations(lane);
                run.finished_legs += 1;
                if converged || run.finished_legs == self.legs_per_member {
                    let slot = &mut self.slots[run.slot];
                    slot.arrivals.read(&self.lanes, lane, run.member, run.iterations, converged);
                    slot.lanes.remove(lane);
                    touched.insert(run.slot);
                } else {
                    self.lanes.relay(lane, run.member * self.legs_per_member + run.finished_legs);
                }
            }
        }
        touched
    }

    /// Counts the members whose turn has come. Returns whether the shot is done.
    fn count_arrivals(&mut self, shots: &mut impl Shots, index: usize) -> Result<bool, Error> {
        let slot = &mut self.slots[index];
        while let Some(arrival) = slot.arrivals.entries.iter().find(|arrival| arrival.member == slot.counted) {
            slot.counted += 1;
            let decision = arrival.converged.then(|| slot.arrivals.decision(arrival));
            if shots.count(index, arrival.iterations, decision)? {
                return Ok(true);
            }
        }
        let all_are_counted = slot.counted + slot.lanes.len() == slot.started;
        if all_are_counted {
            slot.arrivals.entries.clear();
        }
        Ok(false)
    }
}
