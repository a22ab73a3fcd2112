//! The states of a sweep, laid out so that one vector instruction serves a block of them.
//!
//! In each step a state has two successors: one that keeps the variable as it is, and one that flips it. The kept one
//! stays in its place, and the flipped one is added if it is within the beam, which few are. States that have died or
//! become equal cost little, so they stay until the next [`tidy`](States::tidy).
//!
//! All of this must be inlined into [`Instructions::enable`](crate::Instructions::enable), to get the vector instructions.

use crate::cost::{self, Cost};
use crate::paths::{Path, Paths, ROOT};
use crate::plan::{Step, Touch};

pub(crate) const BLOCK: usize = 16;
/// The score of a place without a state. No step can bring it back into the beam, or out of range.
const DEAD: Cost = 1 << 30;
/// 2⁶⁴ divided by the golden ratio, which scatters similar states.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
/// The hash table has this many places for each state in it.
const TABLE_ROOM: usize = 4;
const NOWHERE: u32 = u32::MAX;
/// A full beam is cut at one of this many depths.
const CUT_DEPTHS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct States {
    count: usize,
    /// The places in each array, which are whole blocks.
    capacity: usize,
    /// The first word of each state's bits, then the second of each, and so on.
    bits: Vec<u32>,
    /// The cost of all ways to each state, with the outlooks.
    scores: Vec<Cost>,
    flipped_scores: Vec<Cost>,
    records: Vec<Record>,
    /// The bits that the step's variable flips.
    toggled: Vec<u32>,
    hashes: Vec<u64>,
    table: Vec<u32>,
}

/// What no step needs of a state that it keeps.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    tag: u64,
    /// The likeliest way to the state, and how much more it costs than all ways together.
    path: Path,
    excess: Cost,
}

impl States {
    /// Starts from the one state in which nothing has flipped.
    #[inline(always)]
    pub(crate) fn begin(&mut self, bit_count: u32, capacity: usize) {
        self.scores[..self.count].fill(DEAD);
        self.count = 1;
        self.capacity = capacity.next_multiple_of(BLOCK);
        let word_count = bit_count.div_ceil(u32::BITS) as usize;
        self.toggled.resize(word_count, 0);
        self.bits.resize(self.bits.len().max(word_count * self.capacity), 0);
        self.scores.resize(self.capacity, DEAD);
        self.flipped_scores.resize(self.capacity, DEAD);
        self.records.resize(self.capacity, Record::default());
        self.hashes.resize(self.capacity, 0);

        (0..word_count).for_each(|word| self.bits[word * self.capacity] = 0);
        self.scores[0] = 0;
        self.records[0] = Record { tag: 0, path: ROOT, excess: 0 };
    }

    /// The places in use, of which some may be dead.
    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Scores both successors of each state up to `floor`, counting from `best`. Returns the best of the new scores.
    #[inline(always)]
    pub(crate) fn branch(&mut self, cost: Cost, touches: &[Touch], best: Cost, floor: Cost) -> Cost {
        let to_flip = cost + touches.iter().map(|touch| touch.after).sum::<Cost>();
        let mut lowest = [DEAD; BLOCK];
        for start in (0..self.count).step_by(BLOCK) {
            let scores = block(&self.scores, start);
            let mut kept = [0; BLOCK];
            let mut flipped = [0; BLOCK];
            for lane in 0..BLOCK {
                let is_dead = is_negative(floor - scores[lane]);
                kept[lane] = (is_dead & DEAD) | (!is_dead & (scores[lane] - best));
                flipped[lane] = kept[lane] + to_flip;
            }
            for touch in touches {
                let (word, mask) = locate(touch.bit);
                let bits = block(&self.bits, word * self.capacity + start);
                let (if_kept, if_flipped) = (touch.after - touch.before, -touch.after - touch.before);
                for lane in 0..BLOCK {
                    let has_bit = is_negative((bits[lane] << mask.leading_zeros()) as Cost);
                    kept[lane] += has_bit & if_kept;
                    flipped[lane] += has_bit & if_flipped;
                }
            }
            for lane in 0..BLOCK {
                lowest[lane] = lowest[lane].min(kept[lane]).min(flipped[lane]);
            }
            self.scores[start..start + BLOCK].copy_from_slice(&kept);
            self.flipped_scores[start..start + BLOCK].copy_from_slice(&flipped);
        }
        lowest.into_iter().fold(DEAD, Cost::min)
    }

    /// Forgets the checks that close, and adds the flipped successors up to `floor`. That at most doubles the count.
    #[inline(always)]
    pub(crate) fn add_flipped(&mut self, step: &Step, touches: &[Touch], floor: Cost, paths: &mut Paths) {
        let end = self.count.next_multiple_of(BLOCK);
        for touch in touches {
            let (word, mask) = locate(touch.bit);
            if touch.closes {
                let (blocks, _) = self.bits[word * self.capacity..][..end].as_chunks_mut::<BLOCK>();
                blocks.iter_mut().for_each(|bits| *bits = bits.map(|bits| bits & !mask));
            } else {
                self.toggled[word] |= mask;
            }
        }
        for start in (0..end).step_by(BLOCK) {
            for index in up_to(floor, &self.flipped_scores, start) {
                let is_kept = self.scores[index] <= floor;
                let place = if is_kept { self.count } else { index };
                self.count += usize::from(is_kept);
                for (word, toggled) in self.toggled.iter().enumerate() {
                    self.bits[word * self.capacity + place] = self.bits[word * self.capacity + index] ^ toggled;
                }
                let Record { tag, path, excess } = self.records[index];
                self.scores[place] = self.flipped_scores[index];
                self.records[place] = Record { tag: tag ^ step.tag, path: paths.flip(path, step.name), excess };
            }
        }
        touches.iter().for_each(|touch| self.toggled[locate(touch.bit).0] = 0);
    }

    /// Drops the states beyond `floor`, and adds up those that are equal.
    #[inline(always)]
    pub(crate) fn tidy(&mut self, floor: Cost) {
        let size = (self.count * TABLE_ROOM).next_power_of_two();
        self.table.clear();
        self.table.resize(size, NOWHERE);
        let mut count = 0;
        for start in (0..self.count).step_by(BLOCK) {
            for index in up_to(floor, &self.scores, start) {
                let hash = self.hash(index, self.records[index].tag);
                let mut slot = (hash >> (u64::BITS - size.ilog2())) as usize;
                while self.table[slot] != NOWHERE && self.hashes[self.table[slot] as usize] != hash {
                    slot = (slot + 1) & (size - 1);
                }
                if self.table[slot] == NOWHERE {
                    self.table[slot] = count as u32;
                    self.hashes[count] = hash;
                    self.copy(index, count);
                    count += 1;
                } else {
                    self.absorb(self.table[slot] as usize, index);
                }
            }
        }
        self.truncate(count);
    }

    /// Keeps at most `width` of the states, which are within `depth` of `best`. Returns the depth of those.
    #[inline(always)]
    pub(crate) fn cut(&mut self, width: usize, best: Cost, depth: Cost) -> Cost {
        let shift = (depth as usize / CUT_DEPTHS + 1).next_power_of_two().ilog2();
        let mut counts = [0; CUT_DEPTHS];
        for &score in &self.scores[..self.count] {
            counts[(score - best).max(0) as usize >> shift] += 1;
        }
        let mut total = 0;
        let fitting = counts.iter().take_while(|&count| {
            total += count;
            total <= width
        });
        let depth = (((fitting.count() as Cost) << shift) - 1).max(0);

        let mut count = 0;
        for index in 0..self.count {
            // Where very many tie for the best, the depth alone would not be enough.
            let is_kept = self.scores[index] <= best + depth && count < width;
            self.copy(index, count);
            count += usize::from(is_kept);
        }
        self.truncate(count);
        depth
    }

    /// Where tidy states differ only in their class, keeps the heaviest, with a note of at most `noted` others.
    pub(crate) fn settle_classes(&mut self, noted: usize, paths: &mut Paths) {
        if self.count == 1 {
            return;
        }
        let mut order: Vec<_> = (0..self.count).map(|index| (self.hash(index, 0), self.scores[index], index)).collect();
        order.sort_unstable();
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            let (_, winning_score, winner) = group[0];
            for &(_, score, rival) in group[1..].iter().take(noted) {
                let path = paths.beat(self.records[winner].path, self.records[rival].path, score - winning_score);
                self.records[winner].path = path;
            }
            group[1..].iter().for_each(|&(_, _, rival)| self.scores[rival] = DEAD);
        }
    }

    pub(crate) fn best_path(&self) -> Path {
        (0..self.count).min_by_key(|&index| self.scores[index]).map_or(ROOT, |index| self.records[index].path)
    }

    /// Two states with the same hash count as equal. One pair in 2⁶⁴ is not, and then a correction is missed.
    #[inline(always)]
    fn hash(&self, index: usize, tag: u64) -> u64 {
        let mut hash = tag;
        for word in 0..self.toggled.len() {
            hash =
                hash.wrapping_mul(SCATTER).rotate_left(u32::BITS) ^ u64::from(self.bits[word * self.capacity + index]);
        }
        hash.wrapping_mul(SCATTER)
    }

    #[inline(always)]
    fn copy(&mut self, from: usize, to: usize) {
        for word in 0..self.toggled.len() {
            self.bits[word * self.capacity + to] = self.bits[word * self.capacity + from];
        }
        self.scores[to] = self.scores[from];
        self.records[to] = self.records[from];
    }

    #[inline(always)]
    fn absorb(&mut self, index: usize, other: usize) {
        let score = cost::either(self.scores[index], self.scores[other]);
        let way = |index: usize| (self.scores[index] + self.records[index].excess, self.records[index].path);
        let (likeliest, path) = way(index).min(way(other));
        self.scores[index] = score;
        self.records[index].path = path;
        self.records[index].excess = likeliest - score;
    }

    #[inline(always)]
    fn truncate(&mut self, count: usize) {
        self.scores[count..self.count].fill(DEAD);
        self.count = count;
    }
}

/// The word of a state that holds a bit, and its mask there.
#[inline(always)]
fn locate(bit: u32) -> (usize, u32) {
    ((bit / u32::BITS) as usize, 1 << (bit % u32::BITS))
}

/// All ones if it is, and 0 if not. With `if` in its place, the compiler would branch for each lane.
#[inline(always)]
fn is_negative(value: Cost) -> Cost {
    value >> (Cost::BITS - 1)
}

#[inline(always)]
fn block<T: Copy>(values: &[T], start: usize) -> [T; BLOCK] {
    *values[start..].first_chunk().expect("the arrays hold whole blocks")
}

/// The places in a block whose scores are at most `floor`.
#[inline(always)]
fn up_to(floor: Cost, scores: &[Cost], start: usize) -> impl Iterator<Item = usize> + use<> {
    let mut lanes: Cost = 0;
    for (lane, score) in block(scores, start).into_iter().enumerate() {
        lanes |= !is_negative(floor - score) & 1 << lane;
    }
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros())?;
        lanes &= lanes - 1;
        Some(start + lane as usize)
    })
}
