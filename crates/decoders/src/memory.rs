//! The memory that decoders take. The factors are measured, on circuits and on codes.

use bp::{Backend, Method, Precision, Problem};
use mbbp::{AutoDecoder, AutoSettings};

/// The bytes of one message in all lanes: `f64` in 8 lanes, with a second array beside it.
const FLOAT_VECTOR: f64 = 128.0;
/// What the tables that follow from the graph take for each cell.
const TABLE_BYTES: f64 = 20.0;
/// The trellis of `auto`, whose beam does not grow with the problem.
const TRELLIS_BYTES: f64 = 32e6;

/// What all threads share, and what each adds as it decodes.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    pub(crate) shared: f64,
    pub(crate) each: f64,
}

/// What a decoder runs after BP.
pub(crate) enum Extra {
    None,
    Osd,
    Lsd,
}

/// A kernel holds one vector for each entry, and two for each row and column.
fn cells(problem: &Problem) -> f64 {
    (problem.graph().checks().entry_count() + 2 * (problem.variable_count() + problem.check_count())) as f64
}

/// The bytes of one message of min-sum in all lanes.
fn integer_vector() -> f64 {
    let lanes = if matches!(Backend::detect(), Ok(Backend::Avx512)) { 32.0 } else { 16.0 };
    lanes * size_of::<i16>() as f64
}

impl Need {
    /// For a decoder with one kernel.
    pub(crate) fn of_bp(problem: &Problem, bp: &bp::Settings, extra: Extra) -> Self {
        let has_float_lanes = bp.method == Method::SumProduct && bp.precision == Precision::I16;
        let vector = if has_float_lanes { FLOAT_VECTOR } else { integer_vector() };
        let (kernel, tables) = (vector * cells(problem), TABLE_BYTES * cells(problem));
        let extra = match extra {
            Extra::None => 0.0,
            // Beyond this many checks OSD is refused, with a message of its own.
            Extra::Osd => 1.5 * tables + (problem.check_count().min(osd::MAX_CHECKS) as f64).powi(2) / 8.0,
            Extra::Lsd => 1.5 * tables,
        };
        // A small batch gets a narrower kernel beside the full one.
        Self { shared: tables, each: 1.5 * kernel + extra }
    }

    /// `working` is the problem that the kernels run on.
    fn of_auto(problem: &Problem, working: &Problem) -> Self {
        let (kernel, tables) = (integer_vector() * cells(working), TABLE_BYTES * cells(problem));
        Self { shared: 2.0 * tables + kernel, each: 3.5 * kernel + 0.5 * tables + TRELLIS_BYTES }
    }
}

pub(crate) fn require(bytes: f64, purpose: &'static str) -> Result<(), bp::Error> {
    Ok(resources::memory::require(bytes as usize, purpose)?)
}

/// `auto` needs less on a problem with two sides. Finding those takes a while, so it is done only where it decides.
pub(crate) fn require_for_auto(
    problem: &Problem,
    settings: &AutoSettings,
    purpose: &'static str,
    bytes: impl Fn(Need) -> f64,
) -> Result<(), bp::Error> {
    let ask = |working: &Problem| require(bytes(Need::of_auto(problem, working)), purpose);
    let Err(shortage) = ask(problem) else { return Ok(()) };
    require(2.0 * TABLE_BYTES * cells(problem), purpose)?;
    AutoDecoder::sides_of(problem, settings)?.map_or(Err(shortage), |sides| ask(&sides))
}
