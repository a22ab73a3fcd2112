use super::verdict::Claim;

/// What a part adds to the report.
pub(super) struct Section {
    pub(super) text: String,
    pub(super) claims: Vec<Claim>,
}
