//! The words for each type of setting.

use std::mem::discriminant;

use bp::{Method, Precision, Scale, Schedule};
use mbbp::{Fallback, Repeats, Rule};
use osd::Search;

pub(super) trait Value: Sized {
    /// The value, or what was expected.
    fn parse(text: &str) -> Result<Self, String>;
    fn print(&self) -> String;
}

/// An enum whose variants have names. What a variant holds is a setting of its own, and starts at the value here.
trait Named: Copy + 'static {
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

impl Named for Method {
    const NAMES: &[(&str, Self)] = &[("min-sum", Self::MinSum(Scale::Adaptive)), ("sum-product", Self::SumProduct)];
}

impl Named for Schedule {
    const NAMES: &[(&str, Self)] = &[
        ("serial", Self::Serial),
        ("parallel", Self::Parallel),
        ("layered", Self::Layered),
        ("coloured", Self::Coloured),
    ];
}

impl Named for Precision {
    const NAMES: &[(&str, Self)] = &[("i16", Self::I16), ("f64", Self::F64)];
}

impl Named for Search {
    const NAMES: &[(&str, Self)] = &[("sweep", Self::Sweep(10)), ("exhaustive", Self::Exhaustive(10))];
}

impl Named for Rule {
    const NAMES: &[(&str, Self)] =
        &[("fws", Self::FrequencyWeighted), ("lms", Self::LeastMetric), ("class", Self::Class)];
}

impl Named for Repeats {
    const NAMES: &[(&str, Self)] = &[("subtrees", Self::Subtrees), ("random", Self::Random)];
}

impl Named for Fallback {
    const NAMES: &[(&str, Self)] = &[
        ("none", Self::None),
        ("unconverged", Self::Unconverged),
        ("longer", Self::Longer(1000)),
        ("osd", Self::Osd(Search::Sweep(10))),
    ];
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

impl Value for Scale {
    fn parse(text: &str) -> Result<Self, String> {
        if text == "adaptive" {
            Ok(Self::Adaptive)
        } else {
            text.parse().map(Self::Fixed).map_err(|_| "adaptive or a number".into())
        }
    }

    fn print(&self) -> String {
        if let Self::Fixed(scale) = self { scale.to_string() } else { "adaptive".into() }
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
