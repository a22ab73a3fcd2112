//! Between our rows of bits and the library's, which are those of Stim's format `b8`.

use std::ops::Range;

use gf2::{BitMatrix, words};

pub(super) fn pack(matrix: &BitMatrix) -> Vec<u8> {
    (0..matrix.row_count()).flat_map(|row| words::to_bytes(matrix.row_words(row), matrix.column_count())).collect()
}

/// Replaces `matrix` with these rows.
pub(super) fn unpack(bytes: &[u8], width: usize, rows: Range<usize>, matrix: &mut BitMatrix) {
    matrix.reset(rows.len(), width);
    for (row, bytes) in bytes.chunks(width.div_ceil(8).max(1)).skip(rows.start).enumerate() {
        words::from_bytes(matrix.row_words_mut(row), bytes, width);
    }
}
