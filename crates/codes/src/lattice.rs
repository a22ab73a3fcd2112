use gf2::SparseMatrix;

use crate::css::require_size;
use crate::{CssCode, Error};

/// A family of codes on a lattice, with one code for each distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lattice {
    /// The rotated surface code, \[\[d², 1, d\]\].
    Surface,
    /// The toric code, \[\[2d², 2, d\]\].
    Toric,
    /// The colour code on a triangle of hexagons, \[\[(3d² + 1)/4, 1, d\]\] for odd d.
    Colour,
}

impl Lattice {
    /// The code of this distance.
    pub fn code(self, distance: usize) -> Result<CssCode, Error> {
        if distance < 2 || self == Self::Colour && distance.is_multiple_of(2) {
            return Err(Error::LatticeDistance(distance));
        }
        require_size(distance.saturating_mul(distance) / 4 * 3)?;
        match self {
            Self::Surface => surface(distance),
            Self::Toric => {
                let ring = matrix(distance, (0..distance).map(|bit| vec![bit, (bit + 1) % distance]));
                CssCode::hypergraph_product(&ring, &ring)
            }
            Self::Colour => colour(distance),
        }
    }
}

fn matrix(qubit_count: usize, checks: impl Iterator<Item = Vec<usize>>) -> SparseMatrix {
    SparseMatrix::from_rows(qubit_count, checks).expect("the qubits lie on the lattice")
}

/// The checks are the squares of a chessboard whose corners are the qubits. Half squares of X type close the top and
/// the bottom, and those of Z type the sides.
fn surface(side: usize) -> Result<CssCode, Error> {
    let beside = |line: usize| line.saturating_sub(1)..side.min(line + 1);
    let square =
        |(row, column)| beside(row).flat_map(|row| beside(column).map(move |column| row * side + column)).collect();
    let squares = || (0..=side).flat_map(|row| (0..=side).map(move |column| (row, column)));
    let is_inner = |line| (1..side).contains(&line);
    let x_squares = squares().filter(|&(row, column)| (row + column) % 2 == 0 && is_inner(column));
    let z_squares = squares().filter(|&(row, column)| (row + column) % 2 == 1 && is_inner(row));
    CssCode::new(matrix(side * side, x_squares.map(square)), matrix(side * side, z_squares.map(square)))
}

/// Every third point of a triangular lattice is the centre of a hexagon, and the others are the qubits.
fn colour(distance: usize) -> Result<CssCode, Error> {
    const NEIGHBOURS: [(isize, isize); 6] = [(-1, -1), (-1, 0), (0, -1), (0, 1), (1, 0), (1, 1)];
    let last_row = 3 * (distance as isize - 1) / 2;
    let points = (0..=last_row).flat_map(|row| (0..=row).map(move |column| (row, column)));
    let (centres, qubits): (Vec<_>, Vec<_>) = points.partition(|(row, column)| (row + column) % 3 == 1);
    let face = |&(row, column): &(isize, isize)| {
        NEIGHBOURS.iter().filter_map(|(down, right)| qubits.binary_search(&(row + down, column + right)).ok()).collect()
    };
    let checks = matrix(qubits.len(), centres.iter().map(face));
    CssCode::new(checks.clone(), checks)
}
