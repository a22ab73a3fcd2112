//! [`decoders::Spec`] under the name, and with the error type, that version 0.2 gave it. Nothing here grows with a new
//! decoder or a new setting.

use std::fmt;
use std::str::FromStr;

use bp::decoding::keys::{Declare, Keys};
use bp::{Decoder, Problem};
use decoders::Spec;
use mbbp::{AutoSettings, ListDecoder, MbbpSettings};
use osd::{LsdSettings, Search};
use relay::RelaySettings;

use crate::Error;

/// One of our decoders with its settings, which parses from text such as `bposd:schedule=parallel,scale=0.625,order=7`.
///
/// It prints with the settings that differ from the defaults, or under `{:#}` with all of them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DecoderSpec {
    /// `bp`: plain belief propagation.
    Bp(bp::Settings),
    /// `bposd`: belief propagation with ordered statistics.
    BpOsd(bp::Settings, Search),
    /// `mbbp`: the paper's list decoder.
    Mbbp(MbbpSettings),
    /// `auto`: the strongest list decoder, and the default.
    Auto(AutoSettings),
    /// `bplsd`: belief propagation with localized statistics.
    BpLsd(bp::Settings, LsdSettings),
    /// `relay`: Relay-BP.
    Relay(RelaySettings),
    /// Any decoder that came after those.
    #[doc(hidden)]
    Later(Spec),
}

impl From<Spec> for DecoderSpec {
    fn from(spec: Spec) -> Self {
        match spec {
            Spec::Bp(bp) => Self::Bp(bp),
            Spec::BpOsd(bp, search) => Self::BpOsd(bp, search),
            Spec::Mbbp(settings) => Self::Mbbp(settings),
            Spec::Auto(settings) => Self::Auto(settings),
            Spec::BpLsd(bp, lsd) => Self::BpLsd(bp, lsd),
            Spec::Relay(settings) => Self::Relay(settings),
            later => Self::Later(later),
        }
    }
}

impl From<DecoderSpec> for Spec {
    fn from(spec: DecoderSpec) -> Self {
        match spec {
            DecoderSpec::Bp(bp) => Self::Bp(bp),
            DecoderSpec::BpOsd(bp, search) => Self::BpOsd(bp, search),
            DecoderSpec::Mbbp(settings) => Self::Mbbp(settings),
            DecoderSpec::Auto(settings) => Self::Auto(settings),
            DecoderSpec::BpLsd(bp, lsd) => Self::BpLsd(bp, lsd),
            DecoderSpec::Relay(settings) => Self::Relay(settings),
            DecoderSpec::Later(later) => later,
        }
    }
}

pub(crate) fn only_auto_streams(decoder: impl fmt::Display) -> Error {
    Error::Options(format!("only auto decodes a stream, not {decoder}"))
}

impl DecoderSpec {
    /// For a stream that decodes as this does.
    #[doc(hidden)]
    pub fn stream_settings(&self) -> Result<::stream::Settings, Error> {
        match self {
            Self::Auto(settings) => Ok(::stream::Settings::default().with_auto(*settings)),
            other => Err(only_auto_streams(other)),
        }
    }

    /// Builds the decoder.
    pub fn build(&self, problem: &Problem) -> Result<Box<dyn Decoder>, bp::Error> {
        Spec::from(*self).build(problem)
    }

    /// Builds a decoder that can show its list, which only `auto` and `mbbp` have.
    pub fn build_list(&self, problem: &Problem) -> Result<Box<dyn ListDecoder>, bp::Error> {
        Spec::from(*self).build_list(problem)
    }

    /// Checks that the memory for this many more decoders, or forks of one, can be had.
    pub fn require_memory(&self, problem: &Problem, decoders: usize) -> Result<(), bp::Error> {
        Spec::from(*self).require_memory(problem, decoders)
    }

    /// The [version of its method](Spec::method_version), which is part of every `strong_id`.
    pub fn method_version(&self) -> u32 {
        Spec::from(*self).method_version()
    }

    /// Whether its reports have a confidence.
    pub fn has_confidence(&self) -> bool {
        Spec::from(*self).has_confidence()
    }

    /// Every decoder, with its default settings.
    pub fn all() -> Vec<Self> {
        Spec::all().into_iter().map(Self::from).collect()
    }
}

impl Default for DecoderSpec {
    fn default() -> Self {
        Spec::default().into()
    }
}

impl Declare for DecoderSpec {
    fn declare(&mut self, keys: &mut impl Keys) {
        let mut spec = Spec::from(*self);
        spec.declare(keys);
        *self = spec.into();
    }
}

impl FromStr for DecoderSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(text.parse::<Spec>()?.into())
    }
}

impl fmt::Display for DecoderSpec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Spec::from(*self).fmt(formatter)
    }
}
