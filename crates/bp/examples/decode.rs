//! Decodes a batch of syndromes of the gross code under each schedule.

use bp::gf2::{BitMatrix, BitVector};
use bp::{BpDecoder, Decoder, Method, Problem, Scale, Schedule, Settings};
use codes::{Bicycle, Pauli};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let checks = "bb144".parse::<Bicycle>()?.code().checks(Pauli::Z).clone();
    let mut syndromes = BitMatrix::zeros(0, checks.row_count());
    for stride in 1..=100 {
        let error = BitVector::from_support(144, (1..=7).map(|step| step * step * stride % 139))?;
        syndromes.push_row(&checks.mul_vector(&error)?)?;
    }
    let problem = Problem::uniform(checks, 0.05)?;
    for schedule in [Schedule::Parallel, Schedule::Serial, Schedule::Layered] {
        let settings = Settings::new(Method::MinSum(Scale::Fixed(0.875)), schedule, 50);
        let decodings = BpDecoder::new(&problem, &settings)?.decode_batch(&syndromes)?;
        let solved = decodings.reports().iter().filter(|report| report.status.is_solved()).count();
        let iterations: u32 = decodings.reports().iter().map(|report| report.iterations).sum();
        println!("{schedule:?}: {solved} of 100 converged, in {iterations} iterations altogether");
    }
    Ok(())
}
