//! Decodes one syndrome of the gross code with MBBP-LD, and shows the list behind the answer.

use codes::{Bicycle, Pauli};
use mbbp::gf2::BitVector;
use mbbp::{ListDecoder, MbbpDecoder, MbbpSettings, Problem};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let code = "bb144".parse::<Bicycle>()?.code();
    let checks = code.checks(Pauli::Z);
    let settings = MbbpSettings::default().with_tau(1.0).with_permutations(3);
    let mut decoder = MbbpDecoder::new(&Problem::uniform(checks.clone(), 0.06)?, &settings)?;

    // Half of a stabiliser has a twin of the same weight, and either half is a right answer.
    let half = code.checks(Pauli::X).row(0)[..3].iter().copied();
    let error = BitVector::from_support(144, half.chain([40, 77, 120]))?;
    let (decoding, list) = decoder.decode_list(&checks.mul_vector(&error)?)?;
    for candidate in list.iter() {
        let qubits: Vec<_> = candidate.correction().support().collect();
        println!("{:2} of {} members found {qubits:?}", candidate.multiplicity(), decoder.member_count());
    }
    println!("chosen: {:?}", decoding.correction.support().collect::<Vec<_>>());
    Ok(())
}
