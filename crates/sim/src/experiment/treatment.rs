//! What is done with an experiment's shots once they are drawn. None of it changes the shots themselves.

use std::sync::Arc;

use bp::Problem;
use device::Device;
use gf2::BitVector;
use inputs::Postselection;

use super::{Experiment, fingerprint};
use crate::{DecoderModel, Error};

#[derive(Clone, Debug, Default)]
pub(crate) struct Treatment {
    pub(crate) min_confidence: Option<f64>,
    /// The faults of the shots must then be known, which those of a circuit's sampler are not.
    pub(crate) is_audited: bool,
    pub(crate) counts_by_observable: bool,
    /// A one for each detector that discards a shot.
    pub(crate) mask: Option<Arc<BitVector>>,
    pub(crate) model: Option<DecoderModel>,
}

impl Experiment {
    pub(crate) fn with_treatment(self, treatment: Treatment) -> Self {
        Self { treatment, ..self }
    }

    /// The label says only how many detectors it covers, so a mask has one id however it was written.
    pub(crate) fn postselecting(mut self, postselection: &Postselection) -> Result<Self, Error> {
        self.require_whole_shots("postselect")?;
        let mask =
            postselection.mask(&self.problem).map_err(|error| Error::Options(format!("{}: {error}", self.name())))?;
        let count = mask.weight();
        self.treatment.mask = Some(mask.into());
        Ok(self.with_label("postselected_detectors", count.into()))
    }

    pub(crate) fn decoded_by(mut self, model: &DecoderModel) -> Result<Self, Error> {
        self.require_whole_shots(&model.key())?;
        if self.is_audited() || self.has_erasures() {
            let need = if self.is_audited() { "an audit" } else { "erasure noise" };
            return Err(Error::Options(format!("{need} needs the decoder to have the very faults that are sampled")));
        }
        let counts = |problem: &Problem| {
            [("detectors", problem.check_count()), ("observables", problem.observables().row_count())]
        };
        for ((what, sampled), (_, decoded)) in counts(&self.problem).into_iter().zip(counts(model.problem())) {
            if sampled != decoded {
                let (name, other) = (self.name(), model.name());
                return Err(Error::Options(format!(
                    "{name} has {sampled} {what}, but the decoder is built for {other}, with {decoded}"
                )));
            }
        }
        self.treatment.model = Some(model.clone());
        Ok(self.with_label(&model.key(), model.name().into()))
    }

    fn require_whole_shots(&self, option: &str) -> Result<(), Error> {
        match self.streamed {
            Some(_) => Err(Error::Options(format!("the option {option} does not apply to a stream"))),
            None => Ok(()),
        }
    }

    /// What a `strong_id` says of the mask and the decoder's model. Without those it is empty, as it was in version 0.2.
    pub(crate) fn treatment_identity(&self) -> Vec<u8> {
        let of_mask = self.mask().into_iter().flat_map(BitVector::words).flat_map(|word| word.to_le_bytes());
        let of_model = self.treatment.model.iter().flat_map(|model| fingerprint(model.problem()));
        of_mask.chain(of_model).collect()
    }

    pub(crate) fn doubt_about_mask(&self) -> Option<String> {
        let is_empty = self.mask().is_some_and(BitVector::is_zero);
        is_empty.then(|| format!("{}: the post-selection covers no detector, so it discards nothing", self.name()))
    }

    /// The first option, if it has any, under which its rate is not simply that of its problem's faults.
    #[doc(hidden)]
    pub fn option_of_simulate_alone(&self) -> Option<&'static str> {
        let options = [
            ("post-selection", self.mask().is_some()),
            ("a decoder's own model", self.has_decoder_model()),
            ("counting by observable", self.counts_by_observable()),
        ];
        options.into_iter().find(|&(_, is_set)| is_set).map(|(option, _)| option)
    }

    /// The confidence below which a shot is discarded.
    pub fn min_confidence(&self) -> Option<f64> {
        self.treatment.min_confidence
    }

    /// Whether its failures are [audited](crate::Setup::audit).
    pub fn is_audited(&self) -> bool {
        self.treatment.is_audited
    }

    /// Whether [each observable's failures](crate::Setup::per_observable) are counted.
    pub fn counts_by_observable(&self) -> bool {
        self.treatment.counts_by_observable
    }

    /// Under [post-selection](crate::Setup::postselect), a one for each detector that discards a shot.
    pub fn mask(&self) -> Option<&BitVector> {
        self.treatment.mask.as_deref()
    }

    pub(crate) fn has_decoder_model(&self) -> bool {
        self.treatment.model.is_some()
    }

    /// The problem that a decoder is built for.
    #[doc(hidden)]
    pub fn decoded_problem(&self) -> &Problem {
        self.treatment.model.as_ref().map_or(&self.problem, DecoderModel::problem)
    }

    /// The circuit behind that, if there is one.
    #[doc(hidden)]
    pub fn decoded_device(&self) -> Option<&Device> {
        self.treatment.model.as_ref().map_or(self.device.as_ref(), DecoderModel::device)
    }
}
