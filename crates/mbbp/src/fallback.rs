//! The fallback: a second decoder, for whatever part of a syndrome the first decoder's correction leaves unexplained.

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::decoding::keys::{Declare, Keys, Named};
use bp::{Batch, BpDecoder, Decoder, Decodings, Error, Problem, Settings, Status};
use gf2::{BitMatrix, words};
use osd::{BpLsdDecoder, BpOsdDecoder, LsdSettings, Search};

use crate::translation::{SameVariables, Translation};

/// What [`MbbpDecoder`](crate::MbbpDecoder) does when no member converges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// Return the zero vector as [`Status::Unconverged`], as the paper does.
    None,
    /// Let the rule choose among the members' last decisions. The result is still [`Status::Unconverged`].
    Unconverged,
    /// Run plain BP for this many iterations.
    Longer(u32),
    /// Run BP-OSD with this search.
    Osd(Search),
}

impl Named for Fallback {
    const NAMES: &[(&str, Self)] = &[
        ("none", Self::None),
        ("unconverged", Self::Unconverged),
        ("longer", Self::Longer(1000)),
        ("osd", Self::Osd(Search::Sweep(10))),
    ];
}

impl Declare for Fallback {
    fn declare(&mut self, keys: &mut impl Keys) {
        keys.key("fallback", self);
        match self {
            Self::None | Self::Unconverged => {}
            Self::Longer(iterations) => keys.key("longer_iters", iterations),
            Self::Osd(search) => search.declare(keys),
        }
    }
}

#[derive(Clone, Debug)]
enum Second {
    Bp(Box<BpDecoder>),
    BpOsd(Box<BpOsdDecoder>),
    BpLsd(Box<BpLsdDecoder>),
}

impl Second {
    fn decoder(&mut self) -> &mut dyn Decoder {
        match self {
            Self::Bp(decoder) => &mut **decoder,
            Self::BpOsd(decoder) => &mut **decoder,
            Self::BpLsd(decoder) => &mut **decoder,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FallbackDecoder {
    second: Second,
    translation: Arc<dyn Translation>,
    shot: ShotProblem,
    /// The unsolved shots, and for each what is left of its syndrome and the changes to its priors.
    unsolved: Vec<usize>,
    residuals: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
    results: Decodings,
}

impl FallbackDecoder {
    /// `None` for a fallback that runs no second decoder.
    pub(crate) fn new(problem: &Problem, settings: Settings, fallback: Fallback) -> Result<Option<Self>, Error> {
        let second = match fallback {
            Fallback::None | Fallback::Unconverged => return Ok(None),
            Fallback::Longer(count) => Second::Bp(BpDecoder::new(problem, &settings.with_iterations(count))?.into()),
            Fallback::Osd(search) => Second::BpOsd(BpOsdDecoder::new(problem, &settings, search)?.into()),
        };
        Ok(Some(Self::running(second, problem)))
    }

    pub(crate) fn lsd(problem: &Problem, settings: &Settings, lsd: &LsdSettings) -> Result<Self, Error> {
        Ok(Self::running(Second::BpLsd(BpLsdDecoder::new(problem, settings, lsd)?.into()), problem))
    }

    fn running(second: Second, problem: &Problem) -> Self {
        Self {
            second,
            translation: Arc::new(SameVariables),
            shot: ShotProblem::new(problem),
            unsolved: Vec::new(),
            residuals: BitMatrix::default(),
            changes: Vec::new(),
            results: Decodings::default(),
        }
    }

    /// For a fallback whose problem has other variables than the first decoder's.
    pub(crate) fn with_translation(self, translation: Arc<dyn Translation>) -> Self {
        Self { translation, ..self }
    }

    /// Follows the priors of the first decoder's problem.
    pub(crate) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.second.decoder().set_priors(&self.translation.priors(problem))
    }

    /// Completes the corrections of the shots that are not solved.
    pub(crate) fn run(&mut self, problem: &Problem, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        self.unsolved.clear();
        self.unsolved.extend((0..batch.len()).filter(|&shot| !out.reports()[shot].status.is_solved()));
        self.find_residuals(problem, batch, out);
        let mut residuals = batch.derive(&self.residuals);
        if batch.has_priors() {
            self.translation.changes_of_shots(problem, batch, &self.unsolved, &mut self.shot, &mut self.changes);
            residuals = residuals.with_changes(&self.changes);
        }
        self.second.decoder().decode_shots_into(&residuals, &mut self.results)?;
        self.add_results(problem, batch, out);
        Ok(())
    }

    fn find_residuals(&mut self, problem: &Problem, batch: &Batch, out: &Decodings) {
        self.residuals.reset(0, problem.check_count());
        for (row, &shot) in self.unsolved.iter().enumerate() {
            self.residuals.push_words(batch.syndromes().row_words(shot));
            for variable in words::support(out.corrections().row_words(shot)) {
                problem.graph().checks_of(variable).iter().for_each(|&check| self.residuals.flip(row, check));
            }
        }
    }

    fn add_results(&mut self, problem: &Problem, batch: &Batch, out: &mut Decodings) {
        for (row, (&shot, second)) in self.unsolved.iter().zip(self.results.reports()).enumerate() {
            let (correction, report) = out.shot_mut(shot);
            report.iterations = report.iterations.saturating_add(second.iterations);
            report.status = if second.status.is_solved() { Status::Fallback } else { second.status };
            if second.status.is_solved() {
                self.shot.load(problem, &batch.shot(shot));
                for variable in words::support(self.results.corrections().row_words(row)) {
                    words::flip(correction, self.translation.variable(variable, self.shot.problem()));
                }
            }
        }
    }
}
