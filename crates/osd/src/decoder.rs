use bp::{Decoder, Decodings, Error, Lanes, Member, Problem, Settings, Status};
use gf2::BitMatrix;

use crate::{Osd, Search};

/// Belief propagation, and OSD on its posteriors wherever it does not converge.
pub struct BpOsdDecoder {
    lanes: Lanes,
    osd: Osd,
    posteriors: Vec<f64>,
}

impl BpOsdDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &Settings, search: Search) -> Result<Self, Error> {
        Ok(Self {
            osd: Osd::new(problem, search)?,
            lanes: Lanes::new(problem, settings, &[Member::default()])?,
            posteriors: vec![0.0; problem.variable_count()],
        })
    }
}

impl Decoder for BpOsdDecoder {
    fn problem(&self) -> &Problem {
        self.lanes.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.lanes.decode_into(syndromes, out, |lanes, lane, shot, out| {
            lanes.posteriors(lane, &mut self.posteriors);
            let (correction, report) = out.shot_mut(shot);
            let is_solved = self.osd.solve(syndromes.row_words(shot), &self.posteriors, correction);
            report.status = if is_solved { Status::Fallback } else { Status::Unsolvable };
        })
    }
}
