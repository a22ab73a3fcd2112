mod hunt;
mod ub;

use std::ops::RangeInclusive;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub(crate) enum Family {
    /// Univariate bicycle codes, with b(x) = a(x)^(2^l): the greatest distance for each n and each k above 2
    Ub(ub::Arguments),
    /// Generalized bicycle codes: two blocks over a cyclic group
    Gb(hunt::Arguments),
    /// Bivariate bicycle codes: two blocks over any abelian group with two generators, twisted tori included
    Bb(hunt::Arguments),
    /// Two-block codes over the built-in non-abelian groups
    #[command(name = "2bga")]
    TwoBlockGroup(hunt::Arguments),
    /// Arrays of circulants, which have higher rates. They are drawn at random, until --seconds or Ctrl-C
    Qc(hunt::Arguments),
}

impl Family {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Ub(arguments) => arguments.run(),
            Self::Gb(arguments) => arguments.run(search::Family::Generalized),
            Self::Bb(arguments) => arguments.run(search::Family::Bivariate),
            Self::TwoBlockGroup(arguments) => arguments.run(search::Family::TwoBlockGroup),
            Self::Qc(arguments) => arguments.run(search::Family::QuasiCyclic),
        }
    }
}

fn range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let ends = first.parse().ok().zip(last.trim_start_matches('=').parse().ok());
    ends.map(|(first, last)| first..=last).ok_or("expected a number such as 126, or a range such as 100..200")
}
