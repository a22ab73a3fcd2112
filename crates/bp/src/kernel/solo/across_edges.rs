//! The layered schedules on long rows, such as a circuit's. A row is padded to whole vectors with a spare variable.

use std::ops::Range;
use std::sync::Arc;

use gf2::words;

use super::across::{Across, SILENCE};
use crate::engine::Plan;
use crate::kernel::check::Heard;
use crate::kernel::clock::Clock;
use crate::kernel::runs::row_order;
use crate::lane_set::MAX_LANES;
use crate::vector::{Indexed, List, Simd};

/// On shorter rows than this, on average, comparing the lanes with each other takes longer than they save.
const LONG_ROW: usize = 12;

#[derive(Clone)]
pub(in crate::kernel) struct AcrossEdges<S: Simd> {
    /// Each check in the order visited, with its vectors.
    rows: Arc<[(usize, Range<usize>)]>,
    messages: Vec<S::Vector>,
    /// Indexed by the lanes of `messages`. The last is that of the spare variable.
    posteriors: Indexed<i16>,
    syndrome: Vec<u64>,
    watched: Range<usize>,
}

impl<S: Simd> AcrossEdges<S> {
    pub(in crate::kernel) fn suits(plan: &Plan) -> bool {
        let checks = plan.problem.graph().checks();
        plan.schedule.is_layered() && plan.is_plain() && checks.entry_count() >= LONG_ROW * checks.row_count()
    }

    pub(in crate::kernel) fn new(simd: S, plan: &Plan) -> Self {
        let checks = plan.problem.graph().checks();
        let spare = checks.column_count();
        let mut variables = Vec::new();
        let mut rows = Vec::new();
        for check in row_order(plan) {
            let first = variables.len() / S::LANES;
            variables.extend(checks.row(check));
            variables.resize(variables.len().next_multiple_of(S::LANES), spare);
            rows.push((check, first..variables.len() / S::LANES));
        }
        Self {
            rows: rows.into(),
            messages: vec![simd.splat(0); variables.len() / S::LANES],
            posteriors: Indexed::new(SILENCE, spare + 1, variables),
            syndrome: vec![0; words::count(checks.row_count())],
            watched: 0..checks.row_count(),
        }
    }
}

/// The posteriors of each vector of a row.
#[inline(always)]
fn lists<'a, S: Simd>(posteriors: &'a mut Indexed<i16>, vectors: &Range<usize>) -> impl Iterator<Item = List<'a, i16>> {
    posteriors.lists(vectors.start * S::LANES..vectors.end * S::LANES, S::LANES)
}

#[inline(always)]
fn gather<S: Simd>(s: S, posteriors: List<i16>) -> S::Vector {
    let mut lanes = [0; MAX_LANES];
    for (position, lane) in lanes[..S::LANES].iter_mut().enumerate() {
        *lane = posteriors.at(position).get();
    }
    s.load(&lanes)
}

impl<S: Simd> Across<S> for AcrossEdges<S> {
    fn watch(&mut self, checks: Range<usize>) {
        self.watched = checks;
    }

    fn set_syndrome(&mut self, syndrome: &[u64]) {
        self.syndrome.copy_from_slice(syndrome);
    }

    #[inline(always)]
    fn begin(&mut self, s: S, priors: &[S::Vector]) {
        self.messages.fill(s.splat(0));
        if let [own @ .., _spare] = self.posteriors.values_mut() {
            own.copy_from_slice(&bytemuck::cast_slice(priors)[..own.len()]);
        }
    }

    #[inline(always)]
    fn sweep(&mut self, s: S, clock: &Clock<S>, cap: i16, _priors: &[S::Vector], posteriors: &mut [S::Vector]) {
        let spare = self.posteriors.values().len() - 1;
        for (check, vectors) in self.rows.iter() {
            let messages = &mut self.messages[vectors.clone()];
            // The syndrome must count once, so one lane has it.
            let violated = u32::from(words::get(&self.syndrome, *check));
            let mut heard = Heard::new(s, violated, s.splat(cap), s.splat(cap));
            for (message, list) in messages.iter_mut().zip(lists::<S>(&mut self.posteriors, vectors)) {
                *message = s.sub(gather(s, list), *message);
                heard.hear(*message);
            }
            heard.join_lanes();
            for (message, list) in messages.iter_mut().zip(lists::<S>(&mut self.posteriors, vectors)) {
                let incoming = *message;
                *message = heard.reply(incoming, clock.scale);
                let posterior = s.add(incoming, *message);
                for lane in 0..S::LANES {
                    list.at(lane).set(S::lane(&posterior, lane));
                }
            }
            self.posteriors.values_mut()[spare] = SILENCE;
        }
        bytemuck::cast_slice_mut(posteriors)[..spare].copy_from_slice(&self.posteriors.values()[..spare]);
    }

    #[inline(always)]
    fn is_violated(&mut self, s: S) -> bool {
        for (check, vectors) in self.rows.iter().filter(|(check, _)| self.watched.contains(check)) {
            let mut signs = s.splat(0);
            for list in lists::<S>(&mut self.posteriors, vectors) {
                signs = s.xor(signs, gather(s, list));
            }
            if (s.negative_bits(signs).count_ones() % 2 == 1) != words::get(&self.syndrome, *check) {
                return true;
            }
        }
        false
    }
}
