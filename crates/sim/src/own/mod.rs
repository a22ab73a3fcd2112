//! Decoders that users write.

mod guest;

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use bp::{Decoder, Problem};

use self::guest::{Build, Guest};

/// A decoder of your own, for a [`Task`](crate::Task::own). It gets the same shots as ours, and the same threads, results
/// file and resuming. The file `examples/own_decoder.rs` is a whole program.
///
/// ```
/// use sim::mbbp::bp::BpDecoder;
/// use sim::{Experiment, OwnDecoder, Settings, Tally, Task};
///
/// let problem = sim::inputs::model("error(0.1) D0 L0\nerror(0.2) D0".as_bytes())?;
/// let own = OwnDecoder::new("my-bp", |problem| BpDecoder::new(problem, &Default::default()));
/// let task = Task::own(Experiment::model("coin", problem), own);
///
/// let settings = Settings::default().with_max_shots(1000);
/// let tally = sim::run(&task, &settings, Tally::default(), |_| std::ops::ControlFlow::Continue(()))?;
/// assert!((70..130).contains(&tally.errors));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A shot fails if its correction gets an observable wrong, or if its report says that it is not solved. Each thread gets a
/// [fork](Decoder::fork), or a decoder of its own if yours has no forks. A panic in your decoder ends the run with an error.
#[derive(Clone)]
pub struct OwnDecoder {
    name: Arc<str>,
    version: u32,
    has_confidence: bool,
    uses_correlations: bool,
    /// No decoder is used again after a panic.
    build: Arc<AssertUnwindSafe<Box<Build>>>,
}

impl OwnDecoder {
    /// `build` makes the decoder for a problem. Results carry the name, which must tell it from every other decoder and
    /// from itself under other settings, as `flip:passes=3` does.
    pub fn new<D: Decoder + 'static>(
        name: &str,
        build: impl Fn(&Problem) -> Result<D, bp::Error> + Send + Sync + 'static,
    ) -> Self {
        let build: Box<Build> = Box::new(move |problem| Ok(Box::new(build(problem)?)));
        let build = Arc::new(AssertUnwindSafe(build));
        Self { name: name.into(), version: 1, has_confidence: false, uses_correlations: false, build }
    }

    /// Sets the version of its method, which starts at 1. Raise it when the answers change, and a run will not add to the
    /// counts from before.
    pub fn with_version(self, version: u32) -> Self {
        Self { version, ..self }
    }

    /// Says that its reports have a confidence, so that shots can be [discarded](crate::Setup::min_confidence) by it.
    pub fn with_confidence(self) -> Self {
        Self { has_confidence: true, ..self }
    }

    /// Under depolarizing and biased noise, gives it the X, Z and Y errors as one problem. Otherwise it is built twice, for
    /// the X errors and for the Z errors.
    pub fn with_correlations(self) -> Self {
        Self { uses_correlations: true, ..self }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// All that a `strong_id` says of it. That of one of ours starts with a number, so the two never meet.
    pub(crate) fn identity(&self) -> String {
        let sectors = if self.uses_correlations { "together" } else { "apart" };
        format!("own {} {sectors} {:?}", self.version, self.name)
    }

    pub(crate) fn has_confidence(&self) -> bool {
        self.has_confidence
    }

    pub(crate) fn uses_correlations(&self) -> bool {
        self.uses_correlations
    }

    pub(crate) fn build(&self, problem: &Problem) -> Result<Box<dyn Decoder>, bp::Error> {
        Ok(Box::new(Guest::new(self.name.clone(), self.build.clone(), problem)?))
    }
}

impl fmt::Debug for OwnDecoder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.identity())
    }
}
