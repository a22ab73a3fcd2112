//! Reads a circuit or a model for streams, and unrolls no more of its loop than they need.

use std::io::Read;
use std::sync::Arc;

use inputs::{ModelKind, NamedModel};
use shortlist::Rolling;

use crate::Error;
use crate::frame::Frame;
use crate::loops::MainLoop;

/// The most passes after which a loop may repeat itself. That of Stim's colour code takes three.
const LONGEST_PERIOD: u64 = 12;
/// A loop is first tried with so many periods and passes, which leaves room for its irregular ends.
const TRIAL_PERIODS: u64 = 5;
const SPARE_PASSES: u64 = 6;
const TRIALS: usize = 4;

/// A circuit or a detector error model, made ready for [`Stream`](crate::Stream)s. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Model {
    text: Arc<Text>,
    frame: Arc<Frame>,
    looped: Option<Looped>,
    warning: Option<String>,
    is_approximate: bool,
}

#[derive(Debug)]
struct Text {
    name: String,
    kind: ModelKind,
    content: String,
}

/// A main loop that may end after other numbers of passes than it states.
#[derive(Clone, Debug)]
pub(crate) struct Looped {
    pub(crate) main: MainLoop,
    /// The passes of the frame, and of a period.
    frame_passes: u64,
    pub(crate) period_passes: u64,
}

impl Text {
    fn read(&self, content: &str) -> Result<NamedModel, Error> {
        let read = if self.kind == ModelKind::Circuit { NamedModel::from_circuit } else { NamedModel::from_dem };
        let model = read(self.name.clone(), content.as_bytes())?;
        if model.has_leakage() { Err(Error::Leakage) } else { Ok(model) }
    }

    /// With at least `least` passes, and a whole number of periods more or fewer than stated.
    fn unroll(&self, main: &MainLoop, period_passes: u64, least: u64) -> Result<(NamedModel, Frame, Looped), Error> {
        let frame_passes =
            least + (main.passes % period_passes + period_passes - least % period_passes) % period_passes;
        let model = self.read(&main.text_with(&self.content, frame_passes))?;
        let from_middle = main.detectors_after + (frame_passes + period_passes).div_ceil(2) * main.pass_len;
        let middle = model.problem.check_count().saturating_sub(from_middle as usize);
        let ending_len = if self.kind == ModelKind::Circuit { main.detectors_after as usize } else { 0 };
        let ending = model.problem.check_count().saturating_sub(ending_len);
        let frame = Frame::repeating(&model.problem, middle, (period_passes * main.pass_len) as usize, ending)?;
        Ok((model, frame, Looped { main: main.clone(), frame_passes, period_passes }))
    }

    /// The frame of the loop, or `None` if it does not repeat itself after so many passes.
    fn frame_with_period(
        &self,
        main: &MainLoop,
        period_passes: u64,
    ) -> Result<Option<(NamedModel, Frame, Looped)>, Error> {
        let mut passes = TRIAL_PERIODS * period_passes + SPARE_PASSES;
        // Each frame tells how long the next must be.
        for _ in 0..TRIALS {
            let (model, frame, looped) = self.unroll(main, period_passes, passes)?;
            let Some(period) = &frame.period else { break };
            let needed_end = period.regular.start + Rolling::history(frame.span()) + period.slices;
            let lacking = needed_end.saturating_sub(period.regular.end);
            if lacking == 0 {
                return Ok(Some((model, frame, looped)));
            }
            passes = looped.frame_passes + lacking.div_ceil(period.slices) as u64 * period_passes;
        }
        Ok(None)
    }
}

impl Model {
    /// Reads a Stim circuit. The name only labels its warnings and results.
    pub fn from_circuit(name: String, reader: impl Read) -> Result<Self, Error> {
        Self::new(name, ModelKind::Circuit, reader)
    }

    /// Reads a detector error model.
    pub fn from_dem(name: String, reader: impl Read) -> Result<Self, Error> {
        Self::new(name, ModelKind::Dem, reader)
    }

    fn new(name: String, kind: ModelKind, reader: impl Read) -> Result<Self, Error> {
        let text = Text { name, kind, content: formats::circuit::read(reader).map_err(inputs::Error::from)? };
        let main = MainLoop::find(&text.content, kind == ModelKind::Circuit);
        let (model, frame, looped) = match main.map(|main| Self::shortest_period(&text, &main)).transpose()?.flatten() {
            Some((model, frame, looped)) => (model, frame, Some(looped)),
            None => {
                let model = text.read(&text.content)?;
                let frame = Frame::flat(&model.problem)?;
                (model, frame, None)
            }
        };
        let is_approximate = model.sampler.is_some();
        Ok(Self { text: text.into(), frame: frame.into(), looped, warning: model.warning, is_approximate })
    }

    fn shortest_period(text: &Text, main: &MainLoop) -> Result<Option<(NamedModel, Frame, Looped)>, Error> {
        for period_passes in 1..=LONGEST_PERIOD {
            match text.frame_with_period(main, period_passes) {
                Ok(Some(found)) => return Ok(Some(found)),
                // The circuit may be valid only for other counts. If it is for none, it is read as it stands, which tells why.
                Ok(None) | Err(Error::Input(_) | Error::NoRounds { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.text.name
    }

    /// The detectors of a shot whose loop makes the passes that the text states.
    pub fn detector_count(&self) -> u64 {
        self.looped.as_ref().map_or(self.frame_len(), |looped| self.len_with(looped, looped.main.passes))
    }

    /// The number of observables.
    pub fn observable_count(&self) -> usize {
        self.frame.problem.observables().row_count()
    }

    /// The detectors of one pass of the main loop. `None` if every shot has the stated length.
    pub fn pass_len(&self) -> Option<u64> {
        self.looped.as_ref().map(|looped| looped.main.pass_len)
    }

    /// A number of bits that [`finish`](crate::Stream::finish) takes: for a circuit with a loop the detectors after that, and
    /// otherwise those of the last round.
    pub fn ending_len(&self) -> u64 {
        let last_round = self.frame_len() - self.frame.starts[self.frame.round_count() - 1] as u64;
        self.fixed_ending_len().unwrap_or(last_round)
    }

    /// A doubt about it that the user should hear.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Whether it is a circuit or a model.
    #[doc(hidden)]
    pub fn kind(&self) -> ModelKind {
        self.text.kind
    }

    /// Whether it is a circuit with disjoint channels, which its faults only approximate.
    #[doc(hidden)]
    pub fn is_approximate(&self) -> bool {
        self.is_approximate
    }

    /// The frame of a shot of the stated length. That shot may have further periods.
    #[doc(hidden)]
    pub fn stated_frame(&self) -> Result<Arc<Frame>, Error> {
        self.frame_of(self.detector_count())
    }

    /// The frame for shots of a length that the model [allows](Self::require_length).
    pub(crate) fn frame_of(&self, len: u64) -> Result<Arc<Frame>, Error> {
        let Some(looped) = self.looped.as_ref().filter(|_| len < self.frame_len()) else {
            return Ok(self.frame.clone());
        };
        let passes = looped.frame_passes - (self.frame_len() - len) / looped.main.pass_len;
        let problem = self.text.read(&looped.main.text_with(&self.text.content, passes))?.problem;
        Ok(Frame::short(&problem, &self.frame, len as usize)?.into())
    }

    /// The frame of the longest shots.
    #[doc(hidden)]
    pub fn frame(&self) -> &Arc<Frame> {
        &self.frame
    }

    pub(crate) fn frame_len(&self) -> u64 {
        self.frame.problem.check_count() as u64
    }

    fn len_with(&self, looped: &Looped, passes: u64) -> u64 {
        let without_loop = self.frame_len() - looped.frame_passes * looped.main.pass_len;
        without_loop.saturating_add(passes.saturating_mul(looped.main.pass_len))
    }

    /// A model's loop does not show where its rounds end, so only a circuit fixes the bits that finish a shot.
    fn fixed_ending_len(&self) -> Option<u64> {
        self.looped.as_ref().filter(|_| self.kind() == ModelKind::Circuit).map(|looped| looped.main.detectors_after)
    }

    /// The fewest bits that can finish a shot.
    pub(crate) fn least_ending_len(&self) -> u64 {
        let of_model = self.looped.as_ref().map_or(0, |looped| u64::from(!looped.main.is_last));
        self.fixed_ending_len().unwrap_or(of_model)
    }

    /// Checks that a shot can end with `given` bits after `pushed` ones.
    pub(crate) fn require_length(&self, pushed: u64, given: u64) -> Result<(), Error> {
        if self.fixed_ending_len().is_some_and(|len| len != given) || given < self.least_ending_len() {
            return Err(Error::Ending { expected: self.ending_len(), found: given });
        }
        let len = pushed.saturating_add(given);
        let (least, step) = self.looped.as_ref().map_or((self.frame_len(), None), |looped| {
            let passes = (looped.frame_passes - 1) % looped.period_passes + 1;
            (self.len_with(looped, passes), Some(looped.period_passes * looped.main.pass_len))
        });
        let lengths = match step {
            Some(step) if len >= least && (len - least).is_multiple_of(step) => return Ok(()),
            None if len == least => return Ok(()),
            Some(step) => {
                format!(
                    "{least} detectors and any multiple of {step} more; none can end in the middle of a pass of its loop"
                )
            }
            None => format!("{least} detectors"),
        };
        Err(Error::Length { pushed, given, lengths })
    }
}
