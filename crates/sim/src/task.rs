use bp::Decoder;
use decoders::Spec;
use formats::results::Row;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::spec::only_auto_streams;
use crate::{DecoderSpec, Error, Experiment, OwnDecoder, Stream, Tally};

/// One decoder on one experiment: one point of a curve.
#[derive(Clone, Debug)]
pub struct Task {
    experiment: Experiment,
    spec: DecoderSpec,
    /// It takes the place of `spec`.
    own: Option<OwnDecoder>,
}

impl Task {
    /// One of our decoders on an experiment.
    pub fn new(experiment: Experiment, decoder: DecoderSpec) -> Self {
        Self { experiment, spec: decoder, own: None }
    }

    /// A decoder of your own on an experiment.
    pub fn own(experiment: Experiment, decoder: OwnDecoder) -> Self {
        Self { experiment, spec: DecoderSpec::default(), own: Some(decoder) }
    }

    /// The same decoder on another experiment.
    pub fn with_experiment(&self, experiment: Experiment) -> Self {
        Self { experiment, spec: self.spec, own: self.own.clone() }
    }

    /// The experiment.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// The decoder that [`new`](Self::new) was given. For a task with a decoder of your own it is the default, and is not
    /// used: [`decoder_name`](Self::decoder_name) and [`build_decoder`](Self::build_decoder) serve both kinds.
    pub fn decoder(&self) -> &DecoderSpec {
        &self.spec
    }

    /// The name that its results carry.
    pub fn decoder_name(&self) -> String {
        self.own.as_ref().map_or_else(|| self.spec.to_string(), |own| own.name().into())
    }

    /// All that its `strong_id` says of the decoder.
    #[doc(hidden)]
    pub fn decoder_identity(&self) -> String {
        self.own.as_ref().map_or_else(|| Spec::from(self.spec).identity(), OwnDecoder::identity)
    }

    /// Builds the decoder for the experiment's [problem](Experiment::problem).
    pub fn build_decoder(&self) -> Result<Box<dyn Decoder>, Error> {
        match &self.own {
            Some(own) => self.experiment.decoder_from(own.uses_correlations(), |problem| own.build(problem)),
            None => self.experiment.decoder(&self.spec),
        }
    }

    /// `None` unless the experiment is a stream.
    pub(crate) fn build_stream(&self) -> Result<Option<::stream::Stream>, Error> {
        let Some(streamed) = self.experiment.streamed() else { return Ok(None) };
        Ok(Some(::stream::Stream::new(streamed.model(), &self.stream_settings()?)?))
    }

    fn stream_settings(&self) -> Result<::stream::Settings, Error> {
        match &self.own {
            Some(own) => Err(only_auto_streams(own.name())),
            None => self.spec.stream_settings(),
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
        if forks == 0 || self.own.is_some() {
            return Ok(());
        }
        self.spec.require_memory(self.experiment.problem(), forks + 1)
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
        let has_confidence = self.own.as_ref().map_or(self.spec.has_confidence(), OwnDecoder::has_confidence);
        if self.experiment.min_confidence().is_some() && !has_confidence {
            return Err(Error::Options(format!(
                "{decoder} has no confidence to discard by; auto and mbbp:rule=class do"
            )));
        }
        Ok(())
    }

    /// A SHA-256 of the matrices, the priors, the metadata, and the decoder's settings and
    /// [method version](DecoderSpec::method_version).
    pub fn strong_id(&self) -> String {
        let text = format!("{} {}", self.decoder_identity(), self.experiment.metadata());
        format!("{:x}", Sha256::new().chain_update(self.experiment.fingerprint()).chain_update(text).finalize())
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
