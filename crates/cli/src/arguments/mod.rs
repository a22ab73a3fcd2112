//! The arguments that several commands share. Doc comments on their fields are the text of `--help`.

mod rows;
mod run;
mod shots;
mod sources;
mod sweep;

use std::fmt::Write;

use sim::DecoderSpec;

pub(crate) use self::rows::Rows;
pub(crate) use self::run::RunOptions;
pub(crate) use self::shots::{ShotOptions, require_one_standard_input};
pub(crate) use self::sources::{Codes, Models, circuit_and_model};
pub(crate) use self::sweep::{CountingOptions, MemoryOptions, SweepOptions};

pub(crate) const EXPLAIN_HELP: &str = "Say on standard error which search the decoder chose, and why";
pub(crate) const THREADS_HELP: &str = "The number of threads, or 0 for one a core. It changes no result";

pub(crate) fn decoder_help() -> String {
    let names: Vec<_> = DecoderSpec::all().iter().map(DecoderSpec::to_string).collect();
    format!("One of {}, with optional settings, as in auto:effort=4", names.join(", "))
}

/// The end of a command's help: its examples, and every decoder's settings.
pub(crate) fn help_with_decoders(examples: &str) -> String {
    let mut text = format!("{examples}\n\nDecoders, with their settings at the defaults:\n");
    DecoderSpec::all().iter().for_each(|spec| _ = writeln!(text, "  {spec:#}"));
    text
}

pub(crate) fn seconds(text: &str) -> Result<std::time::Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, 0 or more")
}

/// A count, also written as 1e6 or 1_000_000.
pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let whole = |value: f64| (value.fract() == 0.0 && (0.0..1e19).contains(&value)).then_some(value as u64);
    text.parse().ok().or_else(|| whole(text.parse().ok()?)).ok_or("expected a whole number, such as 10000 or 1e6")
}
