//! The memory that decoders take. The factors are measured, on circuits and on codes.

use bp::{Backend, Method, Precision, Problem};
use mbbp::{AutoDecoder, MbbpSettings};

use super::DecoderSpec;

/// The bytes of one message in all lanes: `f64` in 8 lanes, with a second array beside it.
const FLOAT_VECTOR: f64 = 128.0;
/// What the tables that follow from the graph take for each cell.
const TABLE_BYTES: f64 = 20.0;
/// The trellis of `auto`, whose beam does not grow with the problem.
const TRELLIS_BYTES: f64 = 32e6;

/// What all threads share, and what each adds as it decodes.
#[derive(Clone, Copy)]
struct Need {
    shared: f64,
    each: f64,
}

/// A kernel holds one vector for each entry, and two for each row and column.
fn cells(problem: &Problem) -> f64 {
    (problem.graph().checks().entry_count() + 2 * (problem.variable_count() + problem.check_count())) as f64
}

impl DecoderSpec {
    /// Checks that the memory for this many more decoders, or forks of one, can be had.
    pub fn require_memory(&self, problem: &Problem, decoders: usize) -> Result<(), bp::Error> {
        let purpose = if decoders == 1 { "the decoder" } else { "a decoder for each thread" };
        self.require(problem, purpose, |need| need.each * decoders as f64)
    }

    pub(super) fn require_memory_to_build(&self, problem: &Problem) -> Result<(), bp::Error> {
        self.require(problem, "the decoder", |need| need.shared + need.each)
    }

    fn require(&self, problem: &Problem, purpose: &'static str, bytes: impl Fn(Need) -> f64) -> Result<(), bp::Error> {
        let ask = |working: &Problem| gf2::memory::require(bytes(self.need(problem, working)) as usize, purpose);
        let Err(shortage) = ask(problem) else { return Ok(()) };
        let Self::Auto(settings) = self else { return Err(shortage.into()) };
        // Finding the sides takes a while, so it is done only where it decides.
        gf2::memory::require((2.0 * TABLE_BYTES * cells(problem)) as usize, purpose)?;
        Ok(AutoDecoder::sides_of(problem, settings)?.map_or(Err(shortage), |sides| ask(&sides))?)
    }

    /// `working` is the problem that the kernels run on.
    fn need(&self, problem: &Problem, working: &Problem) -> Need {
        let lanes = if matches!(Backend::detect(), Ok(Backend::Avx512)) { 32.0 } else { 16.0 };
        let vector = match self {
            Self::Bp(bp) | Self::BpOsd(bp, _) | Self::BpLsd(bp, _) | Self::Mbbp(MbbpSettings { bp, .. })
                if bp.method == Method::SumProduct && bp.precision == Precision::I16 =>
            {
                FLOAT_VECTOR
            }
            _ => lanes * size_of::<i16>() as f64,
        };
        let (kernel, tables) = (vector * cells(working), TABLE_BYTES * cells(problem));
        // A small batch gets a narrower kernel beside the full one.
        let plain = Need { shared: tables, each: 1.5 * kernel };
        match self {
            Self::Auto(_) => Need { shared: 2.0 * tables + kernel, each: 3.5 * kernel + 0.5 * tables + TRELLIS_BYTES },
            // Beyond this many checks OSD is refused, with a message of its own.
            Self::BpOsd(..) => {
                let elimination = (problem.check_count().min(osd::MAX_CHECKS) as f64).powi(2) / 8.0;
                Need { each: plain.each + 1.5 * tables + elimination, ..plain }
            }
            Self::BpLsd(..) => Need { each: plain.each + 1.5 * tables, ..plain },
            Self::Bp(_) | Self::Relay(_) | Self::Mbbp(_) => plain,
        }
    }
}
