use gf2::SparseMatrix;

/// Sorts the entries of a matrix into layers in which no two share a row or a column.
///
/// By Kőnig's theorem the largest degree is enough layers. Where an entry's row has only layer a free and its column
/// only layer b, swapping a and b along the path that starts at the column frees a there too.
pub(crate) fn layers(matrix: &SparseMatrix) -> Vec<Vec<(usize, usize)>> {
    let (row_count, depth) = (matrix.row_count(), matrix.max_row_weight().max(matrix.transpose().max_row_weight()));
    // Nodes are the rows, then the columns. Each has at most one partner in each layer.
    let mut partners = vec![vec![None; depth]; row_count + matrix.column_count()];
    for (row, columns) in matrix.rows().enumerate() {
        for column in columns.iter().map(|column| row_count + column) {
            let [a, b] = [row, column].map(|node| partners[node].iter().position(Option::is_none).unwrap_or_default());
            let (mut next, mut along, mut other) = (Some(column), a, b);
            while let Some(node) = next {
                next = partners[node][along];
                partners[node].swap(a, b);
                (along, other) = (other, along);
            }
            (partners[row][a], partners[column][a]) = (Some(column), Some(row));
        }
    }
    (0..depth)
        .map(|layer| (0..row_count).filter_map(|row| Some((row, partners[row][layer]? - row_count))).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

        #[test]
        fn layers_are_matchings_that_cover_the_matrix(entries in prop::collection::vec((0..9usize, 0..12usize), 0..70)) {
            let matrix = SparseMatrix::from_entries(9, 12, entries)?;
            let layers = layers(&matrix);
            for layer in &layers {
                let (rows, columns): (HashSet<_>, HashSet<_>) = layer.iter().copied().unzip();
                prop_assert!(rows.len() == layer.len() && columns.len() == layer.len());
            }
            prop_assert_eq!(layers.concat().len(), matrix.entry_count());
            prop_assert_eq!(SparseMatrix::from_entries(9, 12, layers.concat())?, matrix);
        }
    }
}
