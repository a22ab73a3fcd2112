use std::sync::Arc;

use mbbp::bp::BpDecoder;
use mbbp::gf2::{BitVector, SparseMatrix};
use mbbp::osd::{Growth, Search};
use mbbp::{Decoder, Decoding, Error, Problem, Report, Status};

use crate::engine::{First, Found, Lazy, Priors, Second};
use crate::order::SerialOrder;
use crate::{BpOptions, Kind};

/// A decoder that keeps the results of its last shot. They last until the next, whatever else is changed.
#[derive(Clone, Debug)]
pub struct StandIn {
    /// The graph and the observables. The priors in force are `priors`.
    problem: Problem,
    priors: Priors,
    options: BpOptions,
    kind: Kind,
    order: SerialOrder,
    keeps_history: bool,
    first: First,
    second: Second,
    /// Gives the posteriors where `first` has none. It is built when they are first asked for.
    plain: Option<Lazy<BpDecoder>>,
    last: Shot,
}

#[derive(Clone, Debug)]
struct Shot {
    syndrome: BitVector,
    priors: Priors,
    /// `None` until they are asked for, where the decoder did not need them.
    posteriors: Option<Vec<f64>>,
    bp_decision: BitVector,
    bp_converged: bool,
    decoding: Decoding,
    /// How LSD's clusters grew, if it ran.
    history: Option<Vec<(usize, usize, Growth)>>,
}

impl StandIn {
    /// A decoder for these checks, without observables.
    pub fn new(checks: SparseMatrix, priors: Vec<f64>, options: BpOptions, kind: Kind) -> Result<Self, Error> {
        Self::for_problem(&Problem::new(checks, priors)?, options, kind)
    }

    /// A decoder for this problem.
    pub fn for_problem(problem: &Problem, options: BpOptions, kind: Kind) -> Result<Self, Error> {
        let order = SerialOrder::new(problem.variable_count());
        let first = First::new(problem, &options, &kind, &order)?;
        let second = Second::new(problem, &options, &kind, &first)?;
        let priors = Arc::new(problem.priors().to_vec());
        let mut last = Shot::trivial(problem, &priors);
        last.posteriors = Some(vec![0.0; problem.variable_count()]);
        last.bp_converged = false;
        last.decoding.report.status = Status::Unconverged;
        Ok(Self {
            problem: problem.clone(),
            priors,
            options,
            kind,
            order,
            keeps_history: false,
            first,
            second,
            plain: None,
            last,
        })
    }

    /// Changes the settings. After an error nothing has changed.
    pub fn configure(&mut self, options: BpOptions, kind: Kind) -> Result<(), Error> {
        let problem = self.problem.with_priors(self.priors.to_vec())?;
        let first = First::new(&problem, &options, &kind, &self.order)?;
        self.second = Second::new(&problem, &options, &kind, &first)?;
        self.first = first;
        self.plain = None;
        self.options = options;
        self.kind = kind;
        Ok(())
    }

    /// Whether BP runs in `ldpc`'s own arithmetic.
    pub fn is_exact(&self) -> bool {
        self.first.is_exact()
    }

    /// Whether BP or OSD follows `ldpc`, so that no decoder of this workspace gives the same answers in a batch.
    pub fn follows_ldpc(&self) -> bool {
        self.is_exact() || matches!(self.second, Second::ExactOsd(..))
    }

    /// The number of bits in a syndrome.
    pub fn check_count(&self) -> usize {
        self.problem.check_count()
    }

    /// The priors.
    pub fn priors(&self) -> &[f64] {
        &self.priors
    }

    /// Replaces the priors. It only checks and stores them; the next shot does the rest.
    pub fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        Error::require_length("priors", self.problem.variable_count(), priors.len())?;
        Error::require_probabilities(priors)?;
        // Priors that a shot has used stay as they are, since its attributes may yet be read.
        match Arc::get_mut(&mut self.priors) {
            Some(unused) => unused.copy_from_slice(priors),
            None => self.priors = Arc::new(priors.to_vec()),
        }
        Ok(())
    }

    /// The order of the serial schedule, as the last iteration left it.
    pub fn serial_order(&self) -> &[usize] {
        &self.order.variables
    }

    /// Replaces the order of the serial schedule.
    pub fn set_serial_order(&mut self, order: Vec<usize>) -> Result<(), Error> {
        let count = self.problem.variable_count();
        Error::require_length("places in the serial order", count, order.len())?;
        order.iter().try_for_each(|&variable| Error::require_index("variable", variable, count))?;
        self.order.variables = order;
        self.configure(self.options.clone(), self.kind.clone())
    }

    /// Seeds the shuffles of a random schedule.
    pub fn set_seed(&mut self, seed: u32) {
        self.order.reseed(seed);
    }

    /// Whether LSD keeps a [`history`](Self::history) from now on.
    pub fn keep_history(&mut self, keeps: bool) {
        self.keeps_history = keeps;
    }

    /// Decodes one syndrome. As in `ldpc`, the zero syndrome gets the zero correction under any priors.
    pub fn decode(&mut self, syndrome: &BitVector) -> Result<&Decoding, Error> {
        Error::require_length("syndrome bits", self.problem.check_count(), syndrome.len())?;
        self.last = self.run(syndrome, syndrome.is_zero())?;
        Ok(&self.last.decoding)
    }

    /// Decodes a received word of a classical code. The result's "correction" is the corrected word.
    pub fn decode_word(&mut self, word: &BitVector) -> Result<&Decoding, Error> {
        Error::require_length("bits in the received vector", self.problem.variable_count(), word.len())?;
        let syndrome = self.problem.graph().checks().mul_vector(word).expect("the length was checked");
        self.last = self.run(&syndrome, word.is_zero())?;
        word.support().for_each(|variable| self.last.decoding.correction.flip(variable));
        Ok(&self.last.decoding)
    }

    fn run(&mut self, syndrome: &BitVector, is_trivial: bool) -> Result<Shot, Error> {
        if is_trivial {
            return Ok(Shot::trivial(&self.problem, &self.priors));
        }
        let Found { decision, report, posteriors } =
            self.first.decode(&self.problem, &self.priors, &mut self.order, syndrome)?;
        let mut shot = Shot {
            syndrome: syndrome.clone(),
            priors: self.priors.clone(),
            posteriors,
            bp_decision: decision.clone(),
            bp_converged: report.status == Status::Converged,
            decoding: Decoding::new(decision, report),
            history: None,
        };
        if !shot.bp_converged || matches!(self.kind, Kind::BpLsd(_, true)) {
            self.run_second(&mut shot)?;
        }
        Ok(shot)
    }

    fn run_second(&mut self, shot: &mut Shot) -> Result<(), Error> {
        let Some(posteriors) = &shot.posteriors else { return Ok(()) };
        if let Second::Lsd(lsd) = &mut self.second {
            lsd.decoder.keep_history(self.keeps_history);
        }
        let Decoding { correction, report, .. } = &mut shot.decoding;
        report.status =
            self.second.solve(&self.priors, &shot.syndrome, posteriors, correction)?.unwrap_or(report.status);
        if let Second::Lsd(lsd) = &self.second {
            shot.history = Some(lsd.decoder.history().to_vec());
        }
        Ok(())
    }

    /// The last shot's syndrome.
    pub fn syndrome(&self) -> &BitVector {
        &self.last.syndrome
    }

    /// The last shot's result.
    pub fn decoding(&self) -> &Decoding {
        &self.last.decoding
    }

    /// Whether the first decoder converged on the last shot.
    pub fn converged(&self) -> bool {
        self.last.bp_converged
    }

    /// The first decoder's decision on the last shot.
    pub fn bp_decision(&self) -> &BitVector {
        &self.last.bp_decision
    }

    /// The last shot's posteriors. For a list decoder they are those of plain BP, which runs when they are asked for.
    pub fn posteriors(&mut self) -> Result<&[f64], Error> {
        let posteriors = match self.last.posteriors.take() {
            Some(posteriors) => posteriors,
            None if self.last.syndrome.is_zero() => {
                self.problem.with_priors(self.last.priors.to_vec())?.llrs().to_vec()
            }
            None => {
                let build = || BpDecoder::new(&self.problem, &self.options.settings()).map(Lazy::new);
                let plain = self.plain.take().map_or_else(build, Ok)?;
                let plain = self.plain.insert(plain).under(&self.last.priors, BpDecoder::set_priors)?;
                plain.decode_soft(&self.last.syndrome)?.1
            }
        };
        Ok(self.last.posteriors.insert(posteriors))
    }

    /// What OSD of order 0 gives for the last shot, or BP's decision if that converged.
    pub fn osd0_decision(&self) -> Result<BitVector, Error> {
        let Shot { syndrome, priors, posteriors, bp_decision, bp_converged, .. } = &self.last;
        let mut decision = bp_decision.clone();
        if let Some(posteriors) = posteriors.as_ref().filter(|_| !bp_converged && !syndrome.is_zero()) {
            let mut osd = Second::new(&self.problem, &self.options, &Kind::BpOsd(Search::Sweep(0)), &self.first)?;
            osd.solve(priors, syndrome, posteriors, &mut decision)?;
        }
        Ok(decision)
    }

    /// If LSD ran on the last shot, how its clusters grew. It is empty unless it was [kept](Self::keep_history).
    pub fn history(&self) -> Option<&[(usize, usize, Growth)]> {
        self.last.history.as_deref()
    }
}

impl Shot {
    fn trivial(problem: &Problem, priors: &Priors) -> Self {
        let zeros = BitVector::zeros(problem.variable_count());
        Self {
            syndrome: BitVector::zeros(problem.check_count()),
            priors: priors.clone(),
            posteriors: None,
            bp_decision: zeros.clone(),
            bp_converged: true,
            decoding: Decoding::new(zeros, Report::new(Status::Converged, 0)),
            history: None,
        }
    }
}
