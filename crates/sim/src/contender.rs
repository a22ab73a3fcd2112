use decoders::Spec;

use crate::{DecoderSpec, OwnDecoder};

/// Any decoder that a [task](crate::Task) can have.
#[derive(Clone, Debug)]
pub enum Contender {
    /// One of ours.
    Ours(DecoderSpec),
    /// One that a user wrote in Rust.
    Own(OwnDecoder),
    /// One of another library, which only a [`ForeignWorker`](crate::ForeignWorker) can run.
    Foreign {
        /// The name that its results carry.
        name: String,
        /// All else that its answers depend on.
        settings: String,
    },
}

impl From<DecoderSpec> for Contender {
    fn from(spec: DecoderSpec) -> Self {
        Self::Ours(spec)
    }
}

impl Contender {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Ours(spec) => spec.to_string(),
            Self::Own(own) => own.name().into(),
            Self::Foreign { name, .. } => name.clone(),
        }
    }

    /// All that a `strong_id` says of it. Those of the three kinds start differently, and so never meet.
    pub(crate) fn identity(&self) -> String {
        match self {
            Self::Ours(spec) => Spec::from(*spec).identity(),
            Self::Own(own) => own.identity(),
            Self::Foreign { name, settings } => format!("foreign {name:?} {settings:?}"),
        }
    }

    pub(crate) fn has_confidence(&self) -> bool {
        match self {
            Self::Ours(spec) => spec.has_confidence(),
            Self::Own(own) => own.has_confidence(),
            Self::Foreign { .. } => false,
        }
    }
}
