use bp::{Backend, Error, Member};

use crate::Rule;

/// The settings of [`AutoDecoder`](crate::AutoDecoder). Only `effort` is meant for everyday use; the others switch
/// single parts, for research.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AutoSettings {
    /// Trades time for accuracy, by scaling the votes needed and the members allowed. From 0.01 to 100; default 1.
    pub effort: f64,
    /// Whether plain BP first settles the shots that converge at once.
    pub first_pass: bool,
    /// The interval of the members' memory strengths, or `None` to follow the problem. `(0, 0)` turns memory off.
    pub memory: Option<(f64, f64)>,
    /// The relative jitter on each member's priors, or `None` to follow the problem.
    pub jitter: Option<f64>,
    /// The most legs that a member runs, up to 64, or `None` to follow the problem.
    pub legs: Option<usize>,
    /// Whether to decode on the joint graph where the checks have an X side and a Z side.
    pub joint: bool,
    /// Whether, on circuits, candidates take over each other's cheaper parts.
    pub splice: bool,
    /// Whether, on codes, short stabilisers complete the list where classes compete.
    pub stabilisers: bool,
    /// How a correction is chosen from the list.
    pub rule: Rule,
    /// Whether OSD solves what the members do not.
    pub osd: bool,
    /// The seed of the members.
    pub seed: u64,
    /// The vector instructions to use, or `None` for [`Backend::detect`]. It changes no result.
    pub backend: Option<Backend>,
}

impl Default for AutoSettings {
    fn default() -> Self {
        Self {
            effort: 1.0,
            first_pass: true,
            memory: None,
            jitter: None,
            legs: None,
            joint: true,
            splice: true,
            stabilisers: true,
            rule: Rule::Class,
            osd: true,
            seed: 0,
            backend: None,
        }
    }
}

impl AutoSettings {
    /// Checks that every value is in range.
    pub fn validate(&self) -> Result<(), Error> {
        Error::require((0.01..=100.0).contains(&self.effort), "effort", "between 0.01 and 100")?;
        Error::require(self.legs.is_none_or(|legs| (1..=64).contains(&legs)), "legs", "between 1 and 64")?;
        let mut member = Member::default();
        (member.memory, member.jitter) = (self.memory.unwrap_or_default(), self.jitter.unwrap_or_default());
        member.validate()
    }
}
