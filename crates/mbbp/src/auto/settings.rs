use bp::decoding::keys::{Declare, Keys};
use bp::{Backend, Error, Member};
use lists::{MemberSettings, Rule};

/// The settings of [`AutoDecoder`](crate::AutoDecoder). Only `effort` is meant for everyday use; the others switch
/// single parts, for research.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AutoSettings {
    /// Trades time for accuracy, by scaling the votes, the members and the beams. From 0.01 to 100; default 1.
    pub effort: f64,
    /// Whether elimination first deals with the variables whose prior is ½, in the problem or in a shot, and
    /// whether the detectors that herald an erasure are read as such priors.
    pub erasures: bool,
    /// Whether a trellis sums the classes, in place of a vote, on circuits, strings, and small or long problems.
    pub shortlist: bool,
    /// Whether a cheap first pass settles the easy shots: plain BP in the ensemble, and elimination in the shortlist.
    pub first_pass: bool,
    /// The interval of the members' memory strengths, or `None` to follow the problem. `(0, 0)` turns memory off.
    pub memory: Option<(f64, f64)>,
    /// The relative jitter on each member's priors, or `None` to follow the problem.
    pub jitter: Option<f64>,
    /// The most legs that a member runs, up to 64, or `None` to follow the problem.
    pub legs: Option<usize>,
    /// Whether to decode on the joint graph where the checks have an X side and a Z side.
    pub joint: bool,
    /// Whether the shortlist takes over a new answer piece by piece, in place of all of it or none.
    pub splice: bool,
    /// Whether, on codes, short stabilisers complete the list where classes compete.
    pub stabilisers: bool,
    /// How a correction is chosen from the list.
    pub rule: Rule,
    /// Whether OSD, in its local form LSD, solves what the other stages do not.
    pub osd: bool,
    /// Whether an answer gives way to one or two faults that explain the syndrome far better.
    pub lookup: bool,
    /// The seed of the members.
    pub seed: u64,
    /// The vector instructions to use, or `None` for [`Backend::detect`]. It changes no result.
    pub backend: Option<Backend>,
}

impl Default for AutoSettings {
    fn default() -> Self {
        Self {
            effort: 1.0,
            erasures: true,
            shortlist: true,
            first_pass: true,
            memory: None,
            jitter: None,
            legs: None,
            joint: true,
            splice: true,
            stabilisers: true,
            rule: Rule::Class,
            osd: true,
            lookup: true,
            seed: 0,
            backend: None,
        }
    }
}

impl AutoSettings {
    /// Sets [`effort`](Self::effort).
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Sets [`erasures`](Self::erasures).
    pub fn with_erasures(self, erasures: bool) -> Self {
        Self { erasures, ..self }
    }

    /// Sets [`shortlist`](Self::shortlist).
    pub fn with_shortlist(self, shortlist: bool) -> Self {
        Self { shortlist, ..self }
    }

    /// Sets [`first_pass`](Self::first_pass).
    pub fn with_first_pass(self, first_pass: bool) -> Self {
        Self { first_pass, ..self }
    }

    /// Sets [`memory`](Self::memory).
    pub fn with_memory(self, low: f64, high: f64) -> Self {
        Self { memory: Some((low, high)), ..self }
    }

    /// Sets [`jitter`](Self::jitter).
    pub fn with_jitter(self, jitter: f64) -> Self {
        Self { jitter: Some(jitter), ..self }
    }

    /// Sets [`legs`](Self::legs).
    pub fn with_legs(self, legs: usize) -> Self {
        Self { legs: Some(legs), ..self }
    }

    /// Sets [`joint`](Self::joint).
    pub fn with_joint(self, joint: bool) -> Self {
        Self { joint, ..self }
    }

    /// Sets [`splice`](Self::splice).
    pub fn with_splice(self, splice: bool) -> Self {
        Self { splice, ..self }
    }

    /// Sets [`stabilisers`](Self::stabilisers).
    pub fn with_stabilisers(self, stabilisers: bool) -> Self {
        Self { stabilisers, ..self }
    }

    /// Sets [`rule`](Self::rule).
    pub fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Sets [`osd`](Self::osd).
    pub fn with_osd(self, osd: bool) -> Self {
        Self { osd, ..self }
    }

    /// Sets [`lookup`](Self::lookup).
    pub fn with_lookup(self, lookup: bool) -> Self {
        Self { lookup, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`backend`](Self::backend).
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Checks that every value is in range.
    pub fn validate(&self) -> Result<(), Error> {
        Error::require((0.01..=100.0).contains(&self.effort), "effort", "between 0.01 and 100")?;
        Error::require(self.legs.is_none_or(|legs| (1..=64).contains(&legs)), "legs", "between 1 and 64")?;
        let (low, high) = self.memory.unwrap_or_default();
        Member::default().with_memory(low, high).with_jitter(self.jitter.unwrap_or_default()).validate()
    }

    pub(super) fn for_members(&self) -> MemberSettings {
        let Self { effort, memory, jitter, legs, seed, backend, .. } = *self;
        MemberSettings { effort, memory, jitter, legs, seed, backend }
    }

    pub(super) fn for_shortlist(&self) -> shortlist::Settings {
        let Self { first_pass, splice, osd, .. } = *self;
        shortlist::Settings { members: self.for_members(), elimination: first_pass, splice, growth: osd }
    }

    pub(super) fn for_ensemble(&self) -> ensemble::Settings {
        let Self { first_pass, stabilisers, osd, .. } = *self;
        ensemble::Settings { members: self.for_members(), first_pass, stabilisers, may_leave_a_side: osd }
    }
}

impl Declare for AutoSettings {
    fn declare(&mut self, keys: &mut impl Keys) {
        let Self {
            effort,
            erasures,
            shortlist,
            first_pass,
            memory,
            jitter,
            legs,
            joint,
            splice,
            stabilisers,
            rule,
            osd,
            lookup,
            seed,
            backend: _,
        } = self;
        keys.key("effort", effort);
        keys.later_key("erasures", erasures, true);
        keys.later_key("shortlist", shortlist, true);
        keys.key("first_pass", first_pass);
        keys.key("memory", memory);
        keys.key("jitter", jitter);
        keys.key("legs", legs);
        keys.key("joint", joint);
        keys.key("splice", splice);
        keys.key("rule", rule);
        keys.key("stabilisers", stabilisers);
        keys.key("osd", osd);
        keys.later_key("lookup", lookup, true);
        keys.key("seed", seed);
    }
}
