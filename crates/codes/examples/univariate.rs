//! Builds a UB code from its polynomial and prints its first pair of logical operators.

use codes::polyring::CyclicRing;
use codes::{Bicycle, Pauli};

fn main() -> Result<(), codes::Error> {
    let ring = CyclicRing::new(63)?;
    let bicycle = Bicycle::univariate(ring, &ring.parse("1 + x^2 + x^3 + x^9")?, 3)?;
    let code = bicycle.code();
    println!("{bicycle} is [[{}, {}]] with checks of weight {}", code.n(), code.k(), code.weight());
    for pauli in [Pauli::X, Pauli::Z] {
        println!("logical {pauli} on {:?}", code.logicals(pauli).row(0).support().collect::<Vec<_>>());
    }
    Ok(())
}
