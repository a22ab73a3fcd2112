use bp::{Batch, Decoder, Decodings, Error, Lanes, Member, Problem, Report, ShotPriors, Status};
use gf2::{BitMatrix, words};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::RelaySettings;

/// Relay-BP. A shot's legs depend on each other, so each shot takes one lane, and only a batch fills them all.
///
/// [`Report::iterations`] is the sum over the legs. A shot on which no leg converges gets the first leg's decision.
#[derive(Clone, Debug)]
pub struct RelayDecoder {
    settings: RelaySettings,
    lanes: Lanes,
    /// For each lane.
    flights: Vec<Flight>,
    decision: Vec<u64>,
}

/// A shot under way.
#[derive(Clone, Debug)]
struct Flight {
    shot: usize,
    priors: ShotPriors,
    leg: usize,
    solutions: usize,
    least_cost: f64,
}

impl RelayDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &RelaySettings) -> Result<Self, Error> {
        settings.validate()?;
        let mut seeds = SplitMix64::seed_from_u64(settings.seed);
        let (low, high) = settings.memory;
        let mut legs = vec![Member::default().with_memory(settings.first_memory, settings.first_memory)];
        legs.extend((0..settings.legs).map(|_| Member::default().with_memory(low, high).with_seed(seeds.next_u64())));
        let flight = Flight { shot: 0, priors: ShotPriors::new(problem), leg: 0, solutions: 0, least_cost: 0.0 };
        Ok(Self {
            settings: *settings,
            lanes: Lanes::new(problem, &settings.bp(), &legs)?,
            flights: vec![flight; Lanes::MAX],
            decision: vec![0; words::count(problem.variable_count())],
        })
    }

    /// Starts a shot's first leg, unless the shot is trivial. Returns whether it did.
    fn start(&mut self, lane: usize, batch: &Batch, shot: usize) -> bool {
        let flight = &mut self.flights[lane];
        let syndrome = batch.syndromes().row_words(shot);
        self.lanes.prepare(&batch.shot(shot), &mut flight.priors);
        if flight.priors.problem().is_trivial(syndrome) {
            return false;
        }
        flight.shot = shot;
        flight.leg = 0;
        flight.solutions = 0;
        flight.least_cost = f64::INFINITY;
        self.lanes.start_with(lane, syndrome, 0, &flight.priors);
        self.lanes.set_limit(lane, self.settings.first_iterations);
        true
    }

    /// Keeps what the leg in this lane found, and starts the next leg unless the shot is done.
    fn finish_leg(&mut self, lane: usize, converged: bool, out: &mut Decodings) {
        let flight = &mut self.flights[lane];
        let (correction, report) = out.shot_mut(flight.shot);
        if converged {
            self.lanes.decision(lane, &mut self.decision);
            let cost = flight.priors.problem().cost(&self.decision);
            if cost < flight.least_cost {
                flight.least_cost = cost;
                correction.copy_from_slice(&self.decision);
            }
            flight.solutions += 1;
        } else if flight.leg == 0 {
            self.lanes.decision(lane, correction);
        }
        let status = if flight.solutions > 0 { Status::Converged } else { Status::Unconverged };
        *report = Report::new(status, report.iterations.saturating_add(self.lanes.iterations(lane)));

        if flight.solutions < self.settings.solutions && flight.leg < self.settings.legs {
            flight.leg += 1;
            self.lanes.relay(lane, flight.leg);
        }
    }
}

impl Decoder for RelayDecoder {
    fn problem(&self) -> &Problem {
        self.lanes.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        out.prepare_batch(self.problem(), batch)?;
        self.lanes.fit(batch.len());
        let mut waiting = 0..batch.len();
        loop {
            for lane in self.lanes.idle().iter() {
                if !waiting.any(|shot| self.start(lane, batch, shot)) {
                    break;
                }
            }
            if self.lanes.running().is_empty() {
                return Ok(());
            }
            batch.check_interrupt()?;
            let step = self.lanes.step();
            step.converged.iter().for_each(|lane| self.finish_leg(lane, true, out));
            step.expired.iter().for_each(|lane| self.finish_leg(lane, false, out));
        }
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.lanes.set_priors(priors)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(self.clone()))
    }
}
