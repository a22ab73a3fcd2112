use bp::{BpDecoder, Decoder, Decodings, Error, Problem, Settings, Status};
use gf2::{BitMatrix, words};
use osd::{BpOsdDecoder, Search};

/// What [`MbbpDecoder`](crate::MbbpDecoder) does when no member converges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// Return the zero vector as [`Status::Unconverged`], as the paper does.
    None,
    /// Let the rule choose among the members' last decisions. The result is still [`Status::Unconverged`].
    Unconverged,
    /// Run plain BP for this many iterations.
    Longer(u32),
    /// Run BP-OSD with this search.
    Osd(Search),
}

/// A second decoder, for whatever part of a syndrome the first decoder's correction leaves unexplained.
pub(crate) struct Rescue {
    decoder: Box<dyn Decoder>,
    /// The caller's variable for each of this decoder's.
    variables: Vec<usize>,
    shots: Vec<usize>,
    residuals: BitMatrix,
    results: Decodings,
}

impl Rescue {
    pub(crate) fn new(problem: &Problem, mut settings: Settings, fallback: Fallback) -> Result<Option<Self>, Error> {
        let decoder: Box<dyn Decoder> = match fallback {
            Fallback::None | Fallback::Unconverged => return Ok(None),
            Fallback::Longer(iterations) => {
                settings.iterations = iterations;
                Box::new(BpDecoder::new(problem, &settings)?)
            }
            Fallback::Osd(search) => Box::new(BpOsdDecoder::new(problem, &settings, search)?),
        };
        let variables = (0..problem.variable_count()).collect();
        Ok(Some(Self {
            decoder,
            variables,
            shots: Vec::new(),
            residuals: BitMatrix::default(),
            results: Decodings::default(),
        }))
    }

    /// For a decoder of some of the caller's variables only.
    pub(crate) fn on_variables(self, variables: Vec<usize>) -> Self {
        Self { variables, ..self }
    }

    /// Completes the corrections of the shots that are not solved.
    pub(crate) fn run(&mut self, problem: &Problem, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.shots.clear();
        self.shots.extend((0..syndromes.row_count()).filter(|&shot| !out.reports()[shot].status.is_solved()));
        self.residuals.reset(0, syndromes.column_count());
        for (row, &shot) in self.shots.iter().enumerate() {
            self.residuals.push_words(syndromes.row_words(shot));
            let flipped = words::support(out.corrections().row_words(shot));
            flipped
                .flat_map(|variable| problem.graph().checks_of(variable))
                .for_each(|&check| self.residuals.flip(row, check));
        }
        self.decoder.decode_into(&self.residuals, &mut self.results)?;
        for (row, (&shot, second)) in self.shots.iter().zip(self.results.reports()).enumerate() {
            let (correction, report) = out.shot_mut(shot);
            report.iterations = report.iterations.saturating_add(second.iterations);
            report.status = second.status;
            if second.status.is_solved() {
                let flipped = words::support(self.results.corrections().row_words(row));
                flipped.for_each(|variable| words::flip(correction, self.variables[variable]));
                report.status = Status::Fallback;
            }
        }
        Ok(())
    }
}
