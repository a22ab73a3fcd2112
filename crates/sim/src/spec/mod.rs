//! Decoders as text: a name, and settings such as `mbbp:tau=1,rule=lms`.

mod keys;
mod values;

use std::fmt;
use std::str::FromStr;

use bp::{BpDecoder, Decoder, Problem};
use mbbp::{AutoDecoder, AutoSettings};
use mbbp::{ListDecoder, MbbpDecoder, MbbpSettings};
use osd::{BpOsdDecoder, Search};

use crate::Error;

/// A decoder with its settings, which parses from text such as `bposd:schedule=parallel,scale=0.625,order=7`.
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
}

impl Default for DecoderSpec {
    fn default() -> Self {
        Self::Auto(AutoSettings::default())
    }
}

impl DecoderSpec {
    /// Builds the decoder.
    pub fn build(&self, problem: &Problem) -> Result<Box<dyn Decoder>, bp::Error> {
        Ok(match self {
            Self::Bp(settings) => Box::new(BpDecoder::new(problem, settings)?),
            Self::BpOsd(settings, search) => Box::new(BpOsdDecoder::new(problem, settings, *search)?),
            Self::Mbbp(_) | Self::Auto(_) => self.build_list(problem)?,
        })
    }

    /// Builds a decoder that can show its list, which `bp` and `bposd` do not have.
    pub fn build_list(&self, problem: &Problem) -> Result<Box<dyn ListDecoder>, bp::Error> {
        match self {
            Self::Mbbp(settings) => Ok(Box::new(MbbpDecoder::new(problem, settings)?)),
            Self::Auto(settings) => Ok(Box::new(AutoDecoder::new(problem, settings)?)),
            _ => Err(bp::Error::Setting { name: "a decoder with a list", requirement: "auto or mbbp" }),
        }
    }

    pub(crate) fn uses_correlations(&self) -> bool {
        matches!(self, Self::Auto(settings) if settings.joint)
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Bp(_) => "bp",
            Self::BpOsd(..) => "bposd",
            Self::Mbbp(_) => "mbbp",
            Self::Auto(_) => "auto",
        }
    }

    fn named(name: &str) -> Option<Self> {
        let bp = bp::Settings::default();
        let all =
            [Self::default(), Self::Mbbp(MbbpSettings::default()), Self::BpOsd(bp, Search::Sweep(10)), Self::Bp(bp)];
        all.into_iter().find(|spec| spec.name() == name)
    }

    fn validate(&self) -> Result<(), bp::Error> {
        match self {
            Self::Bp(settings) | Self::BpOsd(settings, _) => settings.validate(),
            Self::Mbbp(settings) => settings.validate(),
            Self::Auto(settings) => settings.validate(),
        }
    }
}

impl FromStr for DecoderSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, options) = text.split_once(':').unwrap_or((text, ""));
        let unknown = || Error::Syntax(format!("unknown decoder {name:?}: expected auto, mbbp, bposd or bp"));
        let mut spec = Self::named(name.trim()).ok_or_else(unknown)?;
        let mut given = keys::Parser::new(spec.name(), options)?;
        keys::visit(&mut spec, &mut given);
        given.finish()?;
        spec.validate()?;
        Ok(spec)
    }
}

impl fmt::Display for DecoderSpec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let print = |mut spec: Self| {
            let mut options = Vec::new();
            keys::visit(&mut spec, &mut options);
            options
        };
        let defaults = Self::named(self.name()).filter(|_| !formatter.alternate()).map(print).unwrap_or_default();
        let options: Vec<String> = print(*self).into_iter().filter(|option| !defaults.contains(option)).collect();
        formatter.pad(&format!("{}{}{}", self.name(), if options.is_empty() { "" } else { ":" }, options.join(",")))
    }
}
