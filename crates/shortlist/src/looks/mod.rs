//! The looks. Each only joins the three steps: it proposes, infers and checks.

mod first;
mod ladder;
mod later;
mod poll;

use bp::{Error, Problem};

use self::first::FirstLook;
pub(crate) use self::ladder::RUNGS;
use self::later::LaterLooks;
pub(crate) use self::poll::Poll;
use crate::correction::Correction;
use crate::doubts::Doubts;
use crate::infer::Inference;
use crate::layout::Layout;
use crate::propose::Growth;
use crate::settings::Settings;

/// All that follows the initial BP, for a whole shot and for a stream alike.
#[derive(Clone, Debug)]
pub(crate) struct Looks {
    pub(crate) first: FirstLook,
    pub(crate) growth: Option<Growth>,
    pub(crate) later: LaterLooks,
    pub(crate) inference: Inference,
    pub(crate) correction: Correction,
    pub(crate) doubts: Doubts,
}

impl Looks {
    /// `part_problem` has the checks against the parts.
    pub(crate) fn new(
        layout: &Layout,
        problem: &Problem,
        part_problem: &Problem,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Ok(Self {
            first: FirstLook::new(layout, problem, settings),
            growth: settings.growth.then(|| Growth::new(part_problem)).transpose()?,
            later: LaterLooks::new(layout, settings)?,
            inference: Inference::new(layout, settings.members.backend)?,
            correction: Correction::default(),
            doubts: Doubts::default(),
        })
    }

    /// Starts a shot, with as much of its packed syndrome as is known.
    pub(crate) fn begin(&mut self, syndrome: &[u64]) {
        self.correction.begin(syndrome);
        self.doubts.clear();
        self.later.check.begin();
    }
}
