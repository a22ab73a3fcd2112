//! What ends a search early.

/// What a shortage of memory is blamed on.
pub(super) const PURPOSE: &str = "the search for the distance";

/// The deadline has passed, or a list has grown too long to keep.
pub(super) struct Stopped;
