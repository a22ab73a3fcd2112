use bp::{Decoder, Decodings, Error, Problem, Status};
use gf2::{BitMatrix, words};

/// Decodes a joint problem with one decoder for its first checks and variables, and another for the next.
pub(crate) struct Sectors {
    problem: Problem,
    decoders: [Box<dyn Decoder>; 2],
    syndromes: BitMatrix,
    results: Decodings,
}

impl Sectors {
    pub(crate) fn new(problem: Problem, decoders: [Box<dyn Decoder>; 2]) -> Self {
        Self { problem, decoders, syndromes: BitMatrix::default(), results: Decodings::default() }
    }
}

impl Decoder for Sectors {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        out.prepare(&self.problem, syndromes)?;
        let (mut first_check, mut first_variable) = (0, 0);
        for decoder in &mut self.decoders {
            let checks = first_check..first_check + decoder.problem().check_count();
            self.syndromes.reset(syndromes.row_count(), checks.len());
            for shot in 0..syndromes.row_count() {
                let violated = words::support(syndromes.row_words(shot)).filter(|check| checks.contains(check));
                violated.for_each(|check| self.syndromes.flip(shot, check - first_check));
            }
            decoder.decode_into(&self.syndromes, &mut self.results)?;
            for (shot, part) in self.results.reports().iter().enumerate() {
                let (correction, report) = out.shot_mut(shot);
                let flipped = words::support(self.results.corrections().row_words(shot));
                flipped.for_each(|variable| words::flip(correction, first_variable + variable));
                report.iterations = report.iterations.max(part.iterations);
                if report.status.is_solved() && part.status != Status::Converged {
                    report.status = part.status;
                }
            }
            (first_check, first_variable) = (checks.end, first_variable + decoder.problem().variable_count());
        }
        Ok(())
    }
}
