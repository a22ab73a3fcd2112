use lists::MemberSettings;

/// What the shortlist is told. `mbbp::AutoSettings` describes and validates what users can set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// Those of its members. Their effort scales the beams and the thresholds too.
    pub members: MemberSettings,
    /// Whether elimination may settle an observed side, in place of the trellis.
    pub elimination: bool,
    /// Whether a new answer is taken over piece by piece, in place of all of it or none.
    pub splice: bool,
    /// Whether clusters grow to explain what the first look leaves of the syndrome.
    pub growth: bool,
}
