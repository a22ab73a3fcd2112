//! What is done to a decoder's settings as they [declare](bp::decoding::keys) themselves: parsing and printing.

use bp::decoding::keys::{Keys, Value};

use crate::error::Error;

/// Prints each setting as `key=value`.
#[derive(Default)]
pub(crate) struct Printer {
    pub(crate) options: Vec<String>,
    /// Leave out the settings that came after a decoder's first release, while they are neutral.
    is_for_ids: bool,
}

impl Printer {
    pub(crate) fn for_ids() -> Self {
        Self { options: Vec::new(), is_for_ids: true }
    }
}

impl Keys for Printer {
    fn key(&mut self, name: &'static str, value: &mut impl Value) {
        self.options.push(format!("{name}={}", value.print()));
    }

    fn later_key<V: Value>(&mut self, name: &'static str, value: &mut V, neutral: V) {
        if !self.is_for_ids || value.print() != neutral.print() {
            self.key(name, value);
        }
    }
}

/// Assigns the settings that a user gave.
pub(crate) struct Parser<'a> {
    decoder: &'static str,
    unused: Vec<(&'a str, &'a str)>,
    known: Vec<&'static str>,
    error: Option<String>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(decoder: &'static str, options: &'a str) -> Result<Self, Error> {
        let split = |option: &'a str| match option.split_once('=') {
            Some((key, value)) => Ok((key.trim(), value.trim())),
            None => Err(Error::Syntax(format!("bad setting {option:?} of {decoder}: expected KEY=VALUE"))),
        };
        let unused =
            options.split(',').filter(|option| !option.trim().is_empty()).map(split).collect::<Result<_, _>>()?;
        Ok(Self { decoder, unused, known: Vec::new(), error: None })
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        let leftover = self.unused.first().map(|(key, _)| match self.known.contains(key) {
            true => format!("the setting {key} is given twice"),
            false => {
                let suggestion = bp::decoding::suggestion(key, &self.known);
                format!("unknown setting {key:?}: here {} takes {}{suggestion}", self.decoder, self.known.join(", "))
            }
        });
        self.error.or(leftover).map_or(Ok(()), |message| Err(Error::Syntax(message)))
    }
}

impl Keys for Parser<'_> {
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
