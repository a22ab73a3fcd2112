//! Lists a basis of the [7,4] Hamming code and explains one syndrome.

use gf2::{BitVector, SparseMatrix};

fn main() -> Result<(), gf2::Error> {
    let checks = SparseMatrix::from_rows(7, [[0, 2, 4, 6], [1, 2, 5, 6], [3, 4, 5, 6]])?.to_dense();
    println!("rank {}", checks.rank());
    for codeword in checks.kernel().rows() {
        println!("codeword {codeword}");
    }
    let syndrome = BitVector::from_support(3, [0, 2])?;
    if let Some(error) = checks.solve(&syndrome)? {
        println!("{error} has the syndrome {syndrome}");
    }
    Ok(())
}
