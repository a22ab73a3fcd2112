//! Decoders as text: a name, and settings such as `mbbp:tau=1,rule=lms`.

use std::fmt;
use std::str::FromStr;

use bp::decoding::keys::{Declare, Keys};
use bp::{BpDecoder, Decoder, Problem};
use mbbp::{AutoDecoder, AutoSettings, ListDecoder, MbbpDecoder, MbbpSettings};
use osd::{BpLsdDecoder, BpOsdDecoder, LsdSettings, Search};
use relay::{RelayDecoder, RelaySettings};

use crate::error::Error;
use crate::keys::{Parser, Printer};
use crate::memory::{self, Extra, Need};

/// A decoder with its settings, which parses from text such as `bposd:schedule=parallel,scale=0.625,order=7`.
///
/// It prints with the settings that differ from the defaults, or under `{:#}` with all of them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spec {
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
}

impl Default for Spec {
    fn default() -> Self {
        Self::Auto(AutoSettings::default())
    }
}

impl Spec {
    /// Builds the decoder.
    pub fn build(&self, problem: &Problem) -> Result<Box<dyn Decoder>, bp::Error> {
        self.require(problem, "the decoder", |need| need.shared + need.each)?;
        Ok(match self {
            Self::Bp(settings) => Box::new(BpDecoder::new(problem, settings)?),
            Self::BpOsd(settings, search) => Box::new(BpOsdDecoder::new(problem, settings, *search)?),
            Self::BpLsd(settings, lsd) => Box::new(BpLsdDecoder::new(problem, settings, lsd)?),
            Self::Relay(settings) => Box::new(RelayDecoder::new(problem, settings)?),
            Self::Mbbp(_) | Self::Auto(_) => self.build_list(problem)?,
        })
    }

    /// Builds a decoder that can show its list, which only `auto` and `mbbp` have.
    pub fn build_list(&self, problem: &Problem) -> Result<Box<dyn ListDecoder>, bp::Error> {
        match self {
            Self::Mbbp(settings) => Ok(Box::new(MbbpDecoder::new(problem, settings)?)),
            Self::Auto(settings) => Ok(Box::new(AutoDecoder::new(problem, settings)?)),
            _ => Err(bp::Error::Setting { name: "a decoder with a list", requirement: "auto or mbbp" }),
        }
    }

    /// Checks that the memory for this many more decoders, or forks of one, can be had.
    pub fn require_memory(&self, problem: &Problem, decoders: usize) -> Result<(), bp::Error> {
        let purpose = if decoders == 1 { "the decoder" } else { "a decoder for each thread" };
        self.require(problem, purpose, |need| need.each * decoders as f64)
    }

    /// Estimates the memory from the BP that a decoder runs. The default BP will do for one that runs none, if it is small.
    fn require(&self, problem: &Problem, purpose: &'static str, bytes: impl Fn(Need) -> f64) -> Result<(), bp::Error> {
        let (bp, extra) = match self {
            Self::Auto(settings) => return memory::require_for_auto(problem, settings, purpose, bytes),
            Self::Bp(bp) | Self::Mbbp(MbbpSettings { bp, .. }) => (*bp, Extra::None),
            Self::BpOsd(bp, _) => (*bp, Extra::Osd),
            Self::BpLsd(bp, _) => (*bp, Extra::Lsd),
            Self::Relay(_) => (bp::Settings::default(), Extra::None),
        };
        memory::require(bytes(Need::of_bp(problem, &bp, extra)), purpose)
    }

    /// The version of the decoder's method, which is part of every `strong_id`.
    ///
    /// It rises when, and only when, the decoder's answers change, so that results from before and after never add
    /// up. The other decoders keep theirs, and their runs still resume.
    pub fn method_version(&self) -> u32 {
        match self {
            Self::Bp(bp) | Self::BpOsd(bp, _) | Self::BpLsd(bp, _) | Self::Mbbp(MbbpSettings { bp, .. })
                if bp.method == bp::Method::SumProduct =>
            {
                2
            }
            Self::Bp(_) => 1,
            Self::BpOsd(..) => 1,
            Self::BpLsd(..) => 1,
            Self::Relay(_) => 1,
            Self::Mbbp(_) => 1,
            Self::Auto(_) => 7,
        }
    }

    /// All that a `strong_id` says of the decoder.
    #[doc(hidden)]
    pub fn identity(&self) -> String {
        format!("{} {}", self.method_version(), self.text(&self.options(Printer::for_ids())))
    }

    /// Whether its reports have a confidence.
    pub fn has_confidence(&self) -> bool {
        match self {
            Self::Auto(_) => true,
            Self::Mbbp(settings) => settings.rule == mbbp::Rule::Class,
            _ => false,
        }
    }

    /// Whether it takes the X and the Z errors of a code together, so that a simulation need not split them.
    pub fn uses_correlations(&self) -> bool {
        matches!(self, Self::Auto(settings) if settings.joint)
    }

    /// Its name, without the settings.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Bp(_) => "bp",
            Self::BpOsd(..) => "bposd",
            Self::BpLsd(..) => "bplsd",
            Self::Relay(_) => "relay",
            Self::Mbbp(_) => "mbbp",
            Self::Auto(_) => "auto",
        }
    }

    /// Every decoder, with its default settings.
    pub fn all() -> Vec<Self> {
        let bp = bp::Settings::default();
        vec![
            Self::Auto(AutoSettings::default()),
            Self::Mbbp(MbbpSettings::default()),
            Self::Relay(RelaySettings::default()),
            Self::BpOsd(bp, Search::Sweep(10)),
            Self::BpLsd(bp, LsdSettings::default()),
            Self::Bp(bp),
        ]
    }

    fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|spec| spec.name() == name)
    }

    fn validate(&self) -> Result<(), bp::Error> {
        match self {
            Self::Bp(settings) | Self::BpOsd(settings, _) | Self::BpLsd(settings, _) => settings.validate(),
            Self::Relay(settings) => settings.validate(),
            Self::Mbbp(settings) => settings.validate(),
            Self::Auto(settings) => settings.validate(),
        }
    }

    fn options(mut self, mut printer: Printer) -> Vec<String> {
        self.declare(&mut printer);
        printer.options
    }

    fn text(&self, options: &[String]) -> String {
        if options.is_empty() { self.name().into() } else { format!("{}:{}", self.name(), options.join(",")) }
    }
}

impl Declare for Spec {
    fn declare(&mut self, keys: &mut impl Keys) {
        match self {
            Self::Bp(settings) => settings.declare(keys),
            Self::BpOsd(settings, search) => {
                settings.declare(keys);
                search.declare(keys);
            }
            Self::BpLsd(settings, lsd) => {
                settings.declare(keys);
                lsd.declare(keys);
            }
            Self::Relay(settings) => settings.declare(keys),
            Self::Mbbp(settings) => settings.declare(keys),
            Self::Auto(settings) => settings.declare(keys),
        }
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.replace("color", "colour").replace("stabiliz", "stabilis");
        let (name, options) = text.split_once(':').unwrap_or((&text, ""));
        let Some(mut spec) = Self::named(name.trim()) else {
            let names: Vec<_> = Self::all().iter().map(Self::name).collect();
            let suggestion = bp::decoding::suggestion(name, &names);
            return Err(Error::Syntax(format!(
                "unknown decoder {name:?}: expected one of {}{}",
                names.join(", "),
                if suggestion.is_empty() { " (Python's simulate also runs sinter's decoders)" } else { &suggestion }
            )));
        };
        let mut parser = Parser::new(spec.name(), options)?;
        spec.declare(&mut parser);
        parser.finish()?;
        spec.validate()?;
        Ok(spec)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut options = self.options(Printer::default());
        if let Some(default) = Self::named(self.name()).filter(|_| !formatter.alternate()) {
            let defaults = default.options(Printer::default());
            options.retain(|option| !defaults.contains(option));
        }
        formatter.pad(&self.text(&options))
    }
}
