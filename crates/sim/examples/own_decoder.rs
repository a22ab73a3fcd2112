//! Simulates a decoder of your own, on every core. Run it again, and it resumes from `own_decoder.csv`.

use std::ops::ControlFlow;

use sim::mbbp::gf2::{BitMatrix, words};
use sim::mbbp::{Decoder, Decodings, Error, Problem, Status};
use sim::{Experiment, Ledger, Noise, OwnDecoder, Settings, Task};

/// Flips each variable whose checks are all violated, one after another.
struct Flip(Problem);

impl Decoder for Flip {
    fn problem(&self) -> &Problem {
        &self.0
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        out.prepare(&self.0, syndromes)?;
        for shot in 0..syndromes.row_count() {
            let mut residual = syndromes.row_words(shot).to_vec();
            let (correction, report) = out.shot_mut(shot);
            for (variable, checks) in self.0.graph().variables().rows().enumerate() {
                if checks.iter().all(|&check| words::get(&residual, check)) {
                    words::flip(correction, variable);
                    checks.iter().for_each(|&check| words::flip(&mut residual, check));
                }
            }
            report.status = if words::is_zero(&residual) { Status::Converged } else { Status::Unconverged };
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let code = "bb144".parse::<sim::codes::Bicycle>()?.code();
    let experiment = Experiment::code("bb144", &code, Noise::BitFlip, 0.005)?;
    let task = Task::own(experiment, OwnDecoder::new("flip", |problem| Ok(Flip(problem.clone()))));

    let mut ledger = Ledger::open("own_decoder.csv".as_ref())?;
    let more = ledger.tally(&task, Default::default()).shots + 100_000;
    let tally = ledger.run(&task, &Settings::default().with_max_shots(more), |_| ControlFlow::Continue(()))?;
    println!("{} of {} shots failed", tally.errors, tally.shots);
    Ok(())
}
