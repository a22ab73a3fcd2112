//! Takes the shots of a plan on all threads. A shot is a function of the spectrum, the stream, its kind and its index.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use gf2::words;
use rand::SeedableRng;
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use sim::{Experiment, Shots, Stream};

use crate::band::Band;
use crate::evidence::{Counts, Evidence, Kind};
use crate::failures::Failures;
use crate::faults::{Faults, Random, Shot};
use crate::judge::{Judge, in_time};
use crate::plan::{self, Plan};
use crate::{Error, check, sets};
use resources::Deadline;

/// A plan is cut into at least this many batches for each thread, so that they end together.
const BATCHES_PER_THREAD: usize = 3;

pub(crate) struct Crew {
    pub(crate) faults: Arc<Faults>,
    pub(crate) judges: Vec<Judge>,
    /// What the seeds of all shots rest on.
    key: String,
    stream: Stream,
    /// The failing shot with the fewest draws.
    pub(crate) lightest: Option<Shot>,
    failures: Failures,
}

/// Consecutive shots of one kind.
type Piece = (Kind, Range<u64>);

/// What a batch found.
struct Haul {
    /// For each piece.
    counts: Vec<Counts>,
    lightest: Option<Shot>,
}

impl Crew {
    pub(crate) fn new(band: &Band, stream: Stream) -> Result<Self, Error> {
        let (experiment, threads) = (band.reference.experiment(), rayon::current_num_threads());
        let decoder = band.reference.build_decoder()?;
        band.reference.require_memory_for_forks(threads - 1)?;
        let faults = Arc::new(Faults::new(experiment.problem().priors()));
        let forks = (1..threads).map(|_| decoder.fork()).collect::<Result<Vec<_>, _>>()?;
        let judges = forks.into_iter().chain([decoder]).map(|decoder| Judge::new(decoder, faults.clone())).collect();
        let key = format!("{} {}", band.id, stream.label());
        Ok(Self { faults, judges, key, stream, lightest: None, failures: Failures::default() })
    }

    /// The likeliest that any judge has seen.
    pub(crate) fn gather_failures(&mut self) -> &Failures {
        self.judges.iter_mut().for_each(|judge| self.failures.absorb(std::mem::take(&mut judge.failures)));
        &self.failures
    }

    /// A seed for each purpose.
    pub(crate) fn seed(&self, purpose: &str) -> u64 {
        seed(&self.key, purpose)
    }

    pub(crate) fn offer(&mut self, failing: Option<Shot>) {
        self.lightest = self.lightest.take().into_iter().chain(failing).min_by_key(|shot| shot.draws.len());
    }

    /// Adds to the evidence as much of the plan as there is time for.
    pub(crate) fn take(&mut self, plan: &Plan, evidence: &mut Evidence, deadline: &Deadline) -> Result<(), Error> {
        let batches = self.batches(plan, evidence);
        let mut directs = BTreeMap::new();
        for &(kind, _) in plan {
            if let Kind::Direct(rung) = kind {
                let problem = self.judges[0].problem().with_priors(self.faults.priors_at(check::mean_at(rung)))?;
                directs.insert(rung, Experiment::model("", problem));
            }
        }
        let source = Source { faults: &self.faults, key: &self.key, stream: self.stream, directs };
        let next = AtomicUsize::new(0);
        let work = |judge: &mut Judge| {
            let mut hauls = Vec::new();
            loop {
                let place = next.fetch_add(1, Ordering::Relaxed);
                let Some(batch) = batches.get(place) else { return Ok(hauls) };
                let Some(haul) = in_time(source.decode(batch, judge, deadline))? else { return Ok(hauls) };
                hauls.push((place, haul));
            }
        };
        let hauls = self.judges.par_iter_mut().map(work).collect::<Result<Vec<_>, bp::Error>>()?;

        for (place, haul) in hauls.into_iter().flatten().collect::<BTreeMap<_, _>>() {
            for ((kind, range), counts) in batches[place].iter().zip(&haul.counts) {
                // Where an earlier batch was cut off, later shots of its kind would leave a gap.
                if evidence.of(*kind).tally.shots == range.start {
                    evidence.counts.entry(*kind).or_default().add(counts);
                }
            }
            self.offer(haul.lightest);
        }
        Ok(())
    }

    /// Small pieces share a batch, to fill the lanes.
    fn batches(&self, plan: &Plan, evidence: &Evidence) -> Vec<Vec<Piece>> {
        let cost = |kind| match kind {
            Kind::Stratum(weight) | Kind::Sets { size: weight, .. } => plan::cost(evidence, weight),
            Kind::Direct(rung) => plan::cost(evidence, check::mean_at(rung) as usize),
        };
        let total: f64 = plan.iter().map(|&(kind, shots)| cost(kind) * shots as f64).sum();
        let work_a_batch = total / (BATCHES_PER_THREAD * self.judges.len()) as f64;
        let (mut batches, mut batch, mut room) = (Vec::new(), Vec::new(), 1.0);
        for &(kind, shots) in plan {
            let size = (cost(kind) / work_a_batch).max(1.0 / self.judges[0].batch_size() as f64);
            let mut first = evidence.of(kind).tally.shots;
            let end = first.saturating_add(shots);
            while first < end {
                let taken = ((room / size) as u64).clamp(1, end - first);
                batch.push((kind, first..first + taken));
                first += taken;
                room -= taken as f64 * size;
                if room < size {
                    batches.push(std::mem::take(&mut batch));
                    room = 1.0;
                }
            }
        }
        batches.extend((!batch.is_empty()).then_some(batch));
        batches
    }
}

fn seed(key: &str, purpose: &str) -> u64 {
    Sha256::digest(format!("{key} {purpose}")).iter().take(8).fold(0, |seed, &byte| seed << 8 | u64::from(byte))
}

/// Makes shots of every kind.
struct Source<'a> {
    faults: &'a Faults,
    key: &'a str,
    stream: Stream,
    /// For each rung. Direct shots come from the sampler of `simulate`, so that they check ours.
    directs: BTreeMap<i32, Experiment>,
}

/// Lists the variables of one piece's shots, one shot after another.
type Lister<'a> = Box<dyn FnMut(&mut Vec<usize>) + 'a>;

impl Source<'_> {
    fn decode(&self, batch: &[Piece], judge: &mut Judge, deadline: &Deadline) -> Result<Haul, bp::Error> {
        let (started, len) = (Instant::now(), |range: &Range<u64>| (range.end - range.start) as usize);
        let mut pieces = batch.iter().map(|piece| (len(&piece.1), self.lister(piece)));
        let mut current: Option<(usize, Lister)> = None;
        let verdicts = judge.decide(batch.iter().map(|piece| len(&piece.1)).sum(), deadline, |_, variables| {
            if current.as_ref().is_none_or(|(left, _)| *left == 0) {
                current = pieces.next();
            }
            if let Some((left, list)) = &mut current {
                *left -= 1;
                list(variables);
            }
        })?;

        let seconds_a_unit =
            started.elapsed().as_secs_f64() / verdicts.iter().map(|verdict| verdict.work as f64).sum::<f64>();
        let (mut haul, mut rest) = (Haul { counts: Vec::new(), lightest: None }, &verdicts[..]);
        for (kind, range) in batch {
            let own;
            (own, rest) = rest.split_at(len(range));
            let mut tally =
                sim::Tally::new(own.len() as u64, own.iter().filter(|verdict| verdict.fails).count() as u64);
            let work = own.iter().map(|verdict| verdict.work).sum();
            tally.seconds = work as f64 * seconds_a_unit;
            haul.counts.push(Counts { tally, work, longest_stream: 0 });
            let failing = own
                .iter()
                .position(|verdict| verdict.fails)
                .and_then(|place| self.shot(*kind, range.start + place as u64));
            haul.lightest = haul.lightest.take().into_iter().chain(failing).min_by_key(|shot| shot.draws.len());
        }
        Ok(haul)
    }

    fn lister(&self, (kind, range): &Piece) -> Lister<'_> {
        let (mut indices, mut shot) = (range.clone(), Shot::default());
        match *kind {
            Kind::Stratum(weight) => {
                let seed = self.stratum_seed(weight);
                Box::new(move |variables| {
                    self.faults.redraw(
                        weight,
                        &mut Random::seed_from_u64(seed ^ indices.next().unwrap_or(0)),
                        &mut shot,
                    );
                    self.faults.list(&shot, variables);
                })
            }
            Kind::Sets { size, .. } => {
                let mut set = sets::at(range.start, size, self.faults.possible.len());
                Box::new(move |variables| {
                    shot.draws.clear();
                    shot.draws.extend(set.iter().map(|&member| self.faults.possible[member]));
                    self.faults.list(&shot, variables);
                    sets::advance(&mut set);
                })
            }
            Kind::Direct(rung) => {
                let (mut shots, mut rows) = (Shots::default(), 0..);
                self.directs[&rung].sample(self.stream, indices, &mut shots);
                Box::new(move |variables| {
                    variables.extend(words::support(shots.faults.row_words(rows.next().unwrap_or(0))))
                })
            }
        }
    }

    fn stratum_seed(&self, weight: usize) -> u64 {
        seed(self.key, &format!("stratum {weight}"))
    }

    /// One shot again, unless it is a direct one.
    fn shot(&self, kind: Kind, index: u64) -> Option<Shot> {
        let mut shot = Shot::default();
        match kind {
            Kind::Stratum(weight) => {
                self.faults.redraw(weight, &mut Random::seed_from_u64(self.stratum_seed(weight) ^ index), &mut shot)
            }
            Kind::Sets { size, .. } => {
                let possible = &self.faults.possible;
                shot.draws.extend(sets::at(index, size, possible.len()).into_iter().map(|member| possible[member]));
            }
            Kind::Direct(_) => return None,
        }
        Some(shot)
    }
}
