use lists::MemberSettings;

/// What the ensemble is told. `mbbp::AutoSettings` describes and validates what users can set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// Those of its members.
    pub members: MemberSettings,
    /// Whether plain BP settles the easy shots.
    pub first_pass: bool,
    /// Whether short stabilisers complete the list.
    pub stabilisers: bool,
    /// Whether members may leave a side without observables unexplained, since a later stage completes their answer.
    pub may_leave_a_side: bool,
}
