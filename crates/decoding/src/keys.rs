//! A decoder's settings as `key=value` text.
//!
//! Each settings type implements [`Declare`] beside its definition. That one walk over its fields serves parsing,
//! printing and the ids of results, so they cannot drift apart. It starts by taking the struct apart without `..`, so
//! a new field does not compile until it is declared.
//!
//! ```
//! use decoding::keys::{Declare, Keys, Value};
//!
//! struct Greedy {
//!     steps: u32,
//! }
//!
//! impl Declare for Greedy {
//!     fn declare(&mut self, keys: &mut impl Keys) {
//!         let Self { steps } = self;
//!         keys.key("steps", steps);
//!     }
//! }
//!
//! struct Printer(String);
//!
//! impl Keys for Printer {
//!     fn key(&mut self, name: &'static str, value: &mut impl Value) {
//!         self.0 += &format!("{name}={}", value.print());
//!     }
//! }
//!
//! let mut printer = Printer(String::new());
//! Greedy { steps: 3 }.declare(&mut printer);
//! assert_eq!(printer.0, "steps=3");
//! ```

use std::mem::discriminant;

/// Settings that name their keys.
pub trait Declare {
    /// Shows each setting to `keys`, which may read or replace it. The order is part of the ids of results.
    fn declare(&mut self, keys: &mut impl Keys);
}

/// Something done to each setting, such as parsing or printing it.
pub trait Keys {
    /// A setting that the decoder has had since its first release.
    fn key(&mut self, name: &'static str, value: &mut impl Value);

    /// A setting that came later. While it has the value `neutral`, it is left out of the ids of results, so that
    /// older results still resume.
    fn later_key<V: Value>(&mut self, name: &'static str, value: &mut V, neutral: V) {
        _ = neutral;
        self.key(name, value);
    }
}

/// The words for a type of setting.
pub trait Value: Sized {
    /// The value, or what was expected.
    fn parse(text: &str) -> Result<Self, String>;
    /// The text that parses to this value.
    fn print(&self) -> String;
}

/// An enum whose variants have names. What a variant holds is a setting of its own.
pub trait Named: Copy + 'static {
    /// Every variant, with the values that it starts with.
    const NAMES: &[(&str, Self)];
}

impl<T: Named> Value for T {
    fn parse(text: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|(name, _)| *name == text).map(|(_, value)| *value);
        found.ok_or_else(|| Self::NAMES.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or "))
    }

    fn print(&self) -> String {
        let found = Self::NAMES.iter().find(|(_, value)| discriminant(value) == discriminant(self));
        found.expect("every variant has a name").0.into()
    }
}

macro_rules! numbers {
    ($($type:ty: $expected:literal),*) => {$(
        impl Value for $type {
            fn parse(text: &str) -> Result<Self, String> {
                text.parse().map_err(|_| $expected.into())
            }

            fn print(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
numbers!(u32: "a whole number below 2^32", u64: "a whole number", usize: "a whole number", f64: "a number");

impl Value for bool {
    fn parse(text: &str) -> Result<Self, String> {
        if matches!(text, "on" | "off") { Ok(text == "on") } else { Err("on or off".into()) }
    }

    fn print(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }
}

/// An interval, as `LOW..HIGH`.
impl Value for (f64, f64) {
    fn parse(text: &str) -> Result<Self, String> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        low.parse().ok().zip(high.parse().ok()).ok_or_else(|| "an interval such as -0.24..0.66".into())
    }

    fn print(&self) -> String {
        format!("{}..{}", self.0, self.1)
    }
}

/// A value that the decoder chooses unless it is given.
impl<T: Value> Value for Option<T> {
    fn parse(text: &str) -> Result<Self, String> {
        if text == "default" { Ok(None) } else { T::parse(text).map(Some) }
    }

    fn print(&self) -> String {
        self.as_ref().map_or("default".into(), T::print)
    }
}
