//! The settings of each decoder. One walk over them serves both parsing and printing, so the two cannot drift apart.

use bp::Method;
use mbbp::{AutoSettings, MbbpSettings};
use osd::Search;

use super::DecoderSpec;
use super::values::Value;
use crate::Error;

pub(super) trait Visitor {
    fn key(&mut self, name: &'static str, value: &mut impl Value);
}

pub(super) fn visit(spec: &mut DecoderSpec, visitor: &mut impl Visitor) {
    match spec {
        DecoderSpec::Bp(settings) => visit_bp(settings, visitor),
        DecoderSpec::BpOsd(settings, search) => {
            visit_bp(settings, visitor);
            visit_search(search, visitor);
        }
        DecoderSpec::Mbbp(settings) => visit_mbbp(settings, visitor),
        DecoderSpec::Auto(settings) => visit_auto(settings, visitor),
    }
}

fn visit_bp(settings: &mut bp::Settings, visitor: &mut impl Visitor) {
    visitor.key("method", &mut settings.method);
    visitor.key("schedule", &mut settings.schedule);
    if let Method::MinSum(scale) = &mut settings.method {
        visitor.key("scale", scale);
        visitor.key("precision", &mut settings.precision);
    }
    visitor.key("iters", &mut settings.iterations);
}

fn visit_search(search: &mut Search, visitor: &mut impl Visitor) {
    visitor.key("search", search);
    if let Search::Sweep(order) | Search::Exhaustive(order) = search {
        visitor.key("order", order);
    }
}

fn visit_mbbp(settings: &mut MbbpSettings, visitor: &mut impl Visitor) {
    visit_bp(&mut settings.bp, visitor);
    visitor.key("tau", &mut settings.tau);
    visitor.key("rule", &mut settings.rule);
    visitor.key("permutations", &mut settings.permutations);
    visitor.key("members", &mut settings.members);
    visitor.key("repeats", &mut settings.repeats);
    visitor.key("fallback", &mut settings.fallback);
    match &mut settings.fallback {
        mbbp::Fallback::Longer(iterations) => visitor.key("longer_iters", iterations),
        mbbp::Fallback::Osd(search) => visit_search(search, visitor),
        _ => {}
    }
    visitor.key("seed", &mut settings.seed);
}

fn visit_auto(settings: &mut AutoSettings, visitor: &mut impl Visitor) {
    visitor.key("effort", &mut settings.effort);
    visitor.key("first_pass", &mut settings.first_pass);
    visitor.key("memory", &mut settings.memory);
    visitor.key("jitter", &mut settings.jitter);
    visitor.key("legs", &mut settings.legs);
    visitor.key("joint", &mut settings.joint);
    visitor.key("splice", &mut settings.splice);
    visitor.key("rule", &mut settings.rule);
    visitor.key("stabilisers", &mut settings.stabilisers);
    visitor.key("osd", &mut settings.osd);
    visitor.key("seed", &mut settings.seed);
}

/// Prints each setting as `key=value`.
impl Visitor for Vec<String> {
    fn key(&mut self, name: &'static str, value: &mut impl Value) {
        self.push(format!("{name}={}", value.print()));
    }
}

/// Assigns the settings that a user gave.
pub(super) struct Parser<'a> {
    decoder: &'static str,
    unused: Vec<(&'a str, &'a str)>,
    known: Vec<&'static str>,
    error: Option<String>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(decoder: &'static str, options: &'a str) -> Result<Self, Error> {
        let split = |option: &'a str| match option.split_once('=') {
            Some((key, value)) => Ok((key.trim(), value.trim())),
            None => Err(Error::Syntax(format!("bad setting {option:?} of {decoder}: expected KEY=VALUE"))),
        };
        let unused =
            options.split(',').filter(|option| !option.trim().is_empty()).map(split).collect::<Result<_, _>>()?;
        Ok(Self { decoder, unused, known: Vec::new(), error: None })
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        let leftover = self.unused.first().map(|(key, _)| match self.known.contains(key) {
            true => format!("the setting {key} is given twice"),
            false => format!("unknown setting {key:?}: here {} takes {}", self.decoder, self.known.join(", ")),
        });
        self.error.or(leftover).map_or(Ok(()), |message| Err(Error::Syntax(message)))
    }
}

impl Visitor for Parser<'_> {
    fn key(&mut self, name: &'static str, value: &mut impl Value) {
        self.known.push(name);
        if let Some(place) = self.unused.iter().position(|(key, _)| *key == name) {
            let (_, text) = self.unused.remove(place);
            match Value::parse(text) {
                Ok(parsed) => *value = parsed,
                Err(expected) => _ = self.error.get_or_insert(format!("bad {name} {text:?}: expected {expected}")),
            }
        }
    }
}
