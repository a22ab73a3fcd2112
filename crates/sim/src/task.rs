use std::sync::LazyLock;

use bp::Decoder;
use formats::results::Row;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::spec::only_auto_streams;
use crate::{Contender, DecoderSpec, Error, Experiment, OwnDecoder, Stream, Tally};

/// One decoder on one experiment: one point of a curve.
#[derive(Clone, Debug)]
pub struct Task {
    experiment: Experiment,
    contender: Contender,
}

impl Task {
    /// One of our decoders on an experiment.
    pub fn new(experiment: Experiment, decoder: DecoderSpec) -> Self {
        Self::of(experiment, decoder.into())
    }

    /// A decoder of your own on an experiment.
    pub fn own(experiment: Experiment, decoder: OwnDecoder) -> Self {
        Self::of(experiment, Contender::Own(decoder))
    }

    pub(crate) fn of(experiment: Experiment, contender: Contender) -> Self {
        Self { experiment, contender }
    }

    /// The same decoder on another experiment.
    pub fn with_experiment(&self, experiment: Experiment) -> Self {
        Self::of(experiment, self.contender.clone())
    }

    /// The experiment.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// The decoder that [`new`](Self::new) was given. For a task with a decoder of your own it is the default, and is not
    /// used: [`decoder_name`](Self::decoder_name) and [`build_decoder`](Self::build_decoder) serve both kinds.
    pub fn decoder(&self) -> &DecoderSpec {
        static DEFAULT: LazyLock<DecoderSpec> = LazyLock::new(DecoderSpec::default);
        if let Contender::Ours(spec) = &self.contender { spec } else { &DEFAULT }
    }

    pub(crate) fn is_foreign(&self) -> bool {
        matches!(self.contender, Contender::Foreign { .. })
    }

    /// The name that its results carry.
    pub fn decoder_name(&self) -> String {
        self.contender.name()
    }

    /// All that its `strong_id` says of the decoder.
    #[doc(hidden)]
    pub fn decoder_identity(&self) -> String {
        self.contender.identity()
    }

    /// Builds the decoder for the experiment's [problem](Experiment::problem), or for the [model](crate::Setup::decoder_model) that
    /// takes its place.
    pub fn build_decoder(&self) -> Result<Box<dyn Decoder>, Error> {
        match &self.contender {
            Contender::Ours(spec) => self.experiment.decoder(spec),
            Contender::Own(own) => self.experiment.decoder_from(own.uses_correlations(), |problem| own.build(problem)),
            Contender::Foreign { name, .. } => {
                Err(Error::Options(format!("only simulate can run {name}, which is not one of our decoders")))
            }
        }
    }

    /// `None` unless the experiment is a stream.
    pub(crate) fn build_stream(&self) -> Result<Option<::stream::Stream>, Error> {
        let Some(streamed) = self.experiment.streamed() else { return Ok(None) };
        Ok(Some(::stream::Stream::new(streamed.model(), &self.stream_settings()?)?))
    }

    fn stream_settings(&self) -> Result<::stream::Settings, Error> {
        match &self.contender {
            Contender::Ours(spec) => spec.stream_settings(),
            other => Err(only_auto_streams(other.name())),
        }
    }

    /// Which method the decoder chooses for the experiment, and why, in a sentence. It builds the decoder to find out.
    pub fn explanation(&self) -> Result<String, Error> {
        if let Some(decoder) = self.build_stream()? {
            return Ok(decoder.explanation());
        }
        Ok(decoders::explanation(&self.decoder_name(), &*self.build_decoder()?))
    }

    /// The task, and then the same as earlier versions labelled it.
    #[doc(hidden)]
    pub fn under_every_label(&self) -> Vec<Self> {
        let labelled = |label: &Value| self.with_experiment(self.experiment.clone().with_metadata(label.clone()));
        [self.clone()].into_iter().chain(self.experiment.earlier_labels().map(labelled)).collect()
    }

    /// For this many forks of its decoder, once that is built. One more is asked for, since the first has yet to take what it
    /// needs only as it decodes.
    #[doc(hidden)]
    pub fn require_memory_for_forks(&self, forks: usize) -> Result<(), bp::Error> {
        match &self.contender {
            Contender::Ours(spec) if forks > 0 => spec.require_memory(self.experiment.decoded_problem(), forks + 1),
            _ => Ok(()),
        }
    }

    /// Checks that the decoder has a name that a row can carry, and a confidence if shots are discarded by it.
    pub fn validate(&self) -> Result<(), Error> {
        let decoder = self.decoder_name();
        if decoder.is_empty() || decoder.trim() != decoder || decoder.contains(char::is_control) {
            return Err(Error::Options(format!(
                "a decoder's name must be one line of text without spaces around it, not {decoder:?}"
            )));
        }
        if self.experiment.streamed().is_some() {
            self.stream_settings()?;
        }
        if self.is_foreign() {
            crate::foreign::require_fit(&decoder, &self.experiment)?;
        }
        if self.experiment.min_confidence().is_some() && !self.contender.has_confidence() {
            return Err(Error::Options(format!(
                "{decoder} has no confidence to discard by; auto and mbbp:rule=class do"
            )));
        }
        Ok(())
    }

    /// A SHA-256 of the matrices, the priors, the metadata, any mask and model of the decoder, and the decoder's settings and
    /// [method version](DecoderSpec::method_version).
    pub fn strong_id(&self) -> String {
        let text = format!("{} {}", self.decoder_identity(), self.experiment.metadata());
        let hash = Sha256::new().chain_update(self.experiment.fingerprint()).chain_update(text);
        format!("{:x}", hash.chain_update(self.experiment.treatment_identity()).finalize())
    }

    /// A row of sinter's CSV for the shots of a stream from `first` on.
    pub fn row_from(&self, stream: Stream, first: u64, tally: &Tally) -> Row {
        let mut row = self.row(stream, tally);
        results::mark(&mut row, stream.into(), first);
        row
    }

    /// Like [`row_from`](Self::row_from), but the row does not say where in the stream its shots lie.
    pub fn row(&self, stream: Stream, tally: &Tally) -> Row {
        let mut row = results::Counts::from(*tally).to_row(stream.into());
        row.decoder = self.decoder_name();
        row.strong_id = self.strong_id();
        row.json_metadata = self.experiment.metadata().clone();
        row
    }
}
