//! Runs the plan of one cluster.
//!
//! In each step a state has up to two successors: one that keeps the variable as it is, and one that flips it. Those
//! of one kind differ from each other, so only a flipped and a kept one can be equal.

use gf2::words;

use super::Beam;
use super::plan::{Plan, Step};

/// A full beam is cut to this share of its width, so that it need not be cut in every step.
const SHARE_KEPT: f64 = 0.75;
/// 2⁶⁴ divided by the golden ratio, which scatters similar states.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
/// The hash table has this many places for each state in it.
const TABLE_ROOM: usize = 4;
const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    /// A tree of the flips so far, whose branches the states point into.
    flips: Vec<Flip>,
    /// For each bit, its factors on the odds of the two successors of a state that has it.
    factors: Vec<Factors>,
    table: Vec<u32>,
    scores: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Flip {
    step: u32,
    previous: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Factors {
    kept: f64,
    flipped: f64,
}

#[derive(Clone, Copy)]
struct State<const WORDS: usize> {
    violated: [u64; WORDS],
    tag: u64,
    /// The odds of all ways to this state, and of the likeliest, each times the outlooks.
    score: f64,
    likeliest: f64,
    /// The last flip of the likeliest way.
    last_flip: u32,
}

/// A step as sets of bits.
struct Masks<const WORDS: usize> {
    touched: [u64; WORDS],
    closing: [u64; WORDS],
    opening_violated: [u64; WORDS],
    /// The factors for a state that has none of the touched bits.
    base: Factors,
}

impl Sweep {
    /// Flips in `correction` the likeliest way to the heaviest class. Returns the odds of the other classes against
    /// that one, or `None` if all states die or too many checks are open at once.
    pub(super) fn run(&mut self, plan: &Plan, beam: Beam, correction: &mut [u64]) -> Option<f64> {
        match words::count(plan.bit_count) {
            ..=1 => self.run_in::<1>(plan, beam, correction),
            2 => self.run_in::<2>(plan, beam, correction),
            3..=4 => self.run_in::<4>(plan, beam, correction),
            5..=16 => self.run_in::<16>(plan, beam, correction),
            _ => None,
        }
    }

    fn run_in<const WORDS: usize>(&mut self, plan: &Plan, beam: Beam, correction: &mut [u64]) -> Option<f64> {
        self.flips.clear();
        self.factors.resize(plan.bit_count, Factors::default());
        let mut states = vec![State { violated: [0; WORDS], tag: 0, score: 1.0, likeliest: 1.0, last_flip: NOWHERE }];
        let mut flipped = Vec::new();
        let least_ratio = (-beam.depth).exp();
        let mut top = 1.0;
        let mut floor = 0.0;
        for (index, step) in plan.steps.iter().enumerate() {
            // Dividing by the top score keeps the scores in range.
            let masks = self.masks(plan, step, 1.0 / top);
            top = self.branch(&masks, step.tag, floor, &mut states, &mut flipped);
            floor = top * least_ratio;
            flipped.retain(|state| state.score >= floor);
            for state in &mut flipped {
                self.flips.push(Flip { step: index as u32, previous: state.last_flip });
                state.last_flip = self.flips.len() as u32 - 1;
            }
            // A check that opens tells the two kinds apart.
            if !plan.touches[step.touches.clone()].iter().any(|touch| touch.opens) {
                self.merge(&mut states, &mut flipped);
            }
            states.extend(flipped.iter().filter(|state| state.score > 0.0));
            if !top.is_normal() {
                return None;
            }
            if states.len() > beam.width {
                floor = floor.max(self.score_at_rank(&states, (beam.width as f64 * SHARE_KEPT) as usize));
            }
        }

        states.sort_by(|a, b| b.score.total_cmp(&a.score));
        let (heaviest, others) = states.split_first()?;
        let mut last_flip = heaviest.last_flip;
        while let Some(flip) = self.flips.get(last_flip as usize) {
            words::flip(correction, plan.steps[flip.step as usize].variable);
            last_flip = flip.previous;
        }
        Some(others.iter().fold(0.0, |odds, state| odds + state.score / heaviest.score))
    }

    /// Also sets the factors of the touched bits.
    fn masks<const WORDS: usize>(&mut self, plan: &Plan, step: &Step, scale: f64) -> Masks<WORDS> {
        let base = Factors { kept: scale, flipped: scale * (-step.cost).exp() };
        let mut masks = Masks { touched: [0; WORDS], closing: [0; WORDS], opening_violated: [0; WORDS], base };
        for touch in &plan.touches[step.touches.clone()] {
            words::flip(&mut masks.touched, touch.bit);
            if touch.closes {
                words::flip(&mut masks.closing, touch.bit);
            }
            if touch.opens && touch.is_violated {
                words::flip(&mut masks.opening_violated, touch.bit);
            }
            // The flip violates the check, unless it was violated. Then the old outlook goes, and no new one comes.
            masks.base.flipped *= touch.after;
            self.factors[touch.bit] =
                Factors { kept: touch.after / touch.before, flipped: 1.0 / (touch.after * touch.before) };
        }
        masks
    }

    /// Replaces the states that reach `floor` by their kept successors, and lists their flipped ones.
    /// Returns the top score among them all.
    fn branch<const WORDS: usize>(
        &self,
        masks: &Masks<WORDS>,
        tag: u64,
        floor: f64,
        states: &mut Vec<State<WORDS>>,
        flipped: &mut Vec<State<WORDS>>,
    ) -> f64 {
        let mut top = 0.0;
        flipped.clear();
        states.retain_mut(|state| {
            if state.score < floor {
                return false;
            }
            let mut factors = masks.base;
            let mut may_keep = true;
            let mut may_flip = true;
            for word in 0..WORDS {
                state.violated[word] |= masks.opening_violated[word];
                may_keep &= state.violated[word] & masks.closing[word] == 0;
                may_flip &= !state.violated[word] & masks.closing[word] == 0;
                for bit in words::support(&[state.violated[word] & masks.touched[word]]) {
                    let own = self.factors[word * u64::BITS as usize + bit];
                    factors.kept *= own.kept;
                    factors.flipped *= own.flipped;
                }
            }
            if may_flip {
                let mut successor = state.times(factors.flipped);
                words::xor(&mut successor.violated, &masks.touched);
                successor.tag ^= tag;
                top = successor.score.max(top);
                flipped.push(successor);
            }
            if may_keep {
                *state = state.times(factors.kept);
                top = state.score.max(top);
            }
            may_keep
        });
        top
    }

    /// Adds each flipped state to the kept one that equals it, if any, and then sets its own score to 0.
    fn merge<const WORDS: usize>(&mut self, kept: &mut [State<WORDS>], flipped: &mut [State<WORDS>]) {
        if kept.is_empty() || flipped.is_empty() {
            return;
        }
        let size = (flipped.len() * TABLE_ROOM).next_power_of_two();
        self.table.clear();
        self.table.resize(size, NOWHERE);
        for (index, state) in flipped.iter().enumerate() {
            let mut place = state.hash(size);
            while self.table[place] != NOWHERE {
                place = (place + 1) & (size - 1);
            }
            self.table[place] = index as u32;
        }
        for state in kept {
            let mut place = state.hash(size);
            while let Some(other) = flipped.get_mut(self.table[place] as usize) {
                if other.violated == state.violated && other.tag == state.tag {
                    state.absorb(other);
                    break;
                }
                place = (place + 1) & (size - 1);
            }
        }
    }

    /// The score just above that of the state at this rank, so that ties cannot keep the beam from shrinking.
    fn score_at_rank<const WORDS: usize>(&mut self, states: &[State<WORDS>], rank: usize) -> f64 {
        self.scores.clear();
        self.scores.extend(states.iter().map(|state| state.score));
        let (_, score, _) = self.scores.select_nth_unstable_by(rank.max(1), |a, b| b.total_cmp(a));
        score.next_up()
    }
}

impl<const WORDS: usize> State<WORDS> {
    fn times(self, factor: f64) -> Self {
        Self { score: self.score * factor, likeliest: self.likeliest * factor, ..self }
    }

    fn absorb(&mut self, other: &mut Self) {
        self.score += std::mem::take(&mut other.score);
        if other.likeliest > self.likeliest {
            self.likeliest = other.likeliest;
            self.last_flip = other.last_flip;
        }
    }

    /// A place in a table whose size is a power of two.
    fn hash(&self, size: usize) -> usize {
        let mix = |hash: u64, word: &u64| (hash.rotate_left(u64::BITS / 2) ^ word).wrapping_mul(SCATTER);
        (self.violated.iter().fold(self.tag, mix) >> (u64::BITS - size.ilog2())) as usize
    }
}
