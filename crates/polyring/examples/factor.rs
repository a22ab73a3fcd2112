//! Factors x⁶³ − 1 and shows which factors divide 1 + x + x⁶.

use polyring::CyclicRing;

fn main() -> Result<(), polyring::Error> {
    let ring = CyclicRing::new(63)?;
    let a = ring.parse("1 + x + x^6")?;
    for (factor, _) in ring.factors() {
        println!("{factor}{}", if a.gcd(&factor) == factor { "  divides a" } else { "" });
    }
    println!("a^8 = {}", ring.frobenius(&a, 3));
    Ok(())
}
