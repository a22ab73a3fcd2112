use formats::results::Row;
use sha2::{Digest, Sha256};

use crate::{DecoderSpec, Error, Experiment, Stream, Tally};

pub(crate) const UNCONVERGED: &str = "unconverged";

/// One decoder on one experiment: one point of a curve.
#[derive(Clone, Debug)]
pub struct Task {
    experiment: Experiment,
    decoder: DecoderSpec,
}

impl Task {
    /// Pairs the two.
    pub fn new(experiment: Experiment, decoder: DecoderSpec) -> Self {
        Self { experiment, decoder }
    }

    /// The experiment.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// The decoder.
    pub fn decoder(&self) -> &DecoderSpec {
        &self.decoder
    }

    /// The task, and then the same as earlier versions labelled it.
    #[doc(hidden)]
    pub fn under_every_label(&self) -> Vec<Self> {
        let earlier =
            self.experiment.earlier_labels().map(|label| self.experiment.clone().with_metadata(label.clone()));
        [self.clone()].into_iter().chain(earlier.map(|experiment| Self::new(experiment, self.decoder))).collect()
    }

    /// For this many forks of its decoder, once that is built. One more is asked for, since the first has yet to take what it
    /// needs only as it decodes.
    #[doc(hidden)]
    pub fn require_memory_for_forks(&self, forks: usize) -> Result<(), bp::Error> {
        if forks == 0 { Ok(()) } else { self.decoder.require_memory(self.experiment.problem(), forks + 1) }
    }

    /// Checks that the decoder has a confidence, if shots are discarded by it.
    pub fn validate(&self) -> Result<(), Error> {
        if self.experiment.min_confidence().is_some() && !self.decoder.has_confidence() {
            let decoder = self.decoder;
            return Err(Error::Options(format!(
                "{decoder} has no confidence to discard by; auto and mbbp:rule=class do"
            )));
        }
        Ok(())
    }

    /// A SHA-256 of the matrices, the priors, the metadata, and the decoder's settings and
    /// [method version](DecoderSpec::method_version).
    pub fn strong_id(&self) -> String {
        let text = format!("{} {}", self.decoder.identity(), self.experiment.metadata());
        format!("{:x}", Sha256::new().chain_update(self.experiment.fingerprint()).chain_update(text).finalize())
    }

    /// A row of sinter's CSV for the shots of a stream from `first` on.
    pub fn row_from(&self, stream: Stream, first: u64, tally: &Tally) -> Row {
        let mut row = self.row(stream, tally);
        crate::results::spans::mark(&mut row, stream, first);
        row
    }

    /// Like [`row_from`](Self::row_from), but the row does not say where in the stream its shots lie.
    pub fn row(&self, stream: Stream, tally: &Tally) -> Row {
        let mut row = Row::default();
        row.shots = tally.shots;
        row.errors = tally.errors;
        row.discards = tally.discards;
        row.seconds = tally.seconds;
        row.decoder = self.decoder.to_string();
        row.strong_id = self.strong_id();
        row.json_metadata = self.experiment.metadata().clone();
        let counts = [(stream.label(), tally.shots), (UNCONVERGED.into(), tally.unconverged)];
        row.custom_counts = counts.into_iter().filter(|(_, count)| *count > 0).collect();
        row
    }
}
