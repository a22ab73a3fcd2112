use bp::decoding::keys::{Declare, Keys};
use bp::{Backend, Error, Member, Precision, Scale};

const MAX_LEGS: usize = 1_000_000;

/// The settings of [`RelayDecoder`](crate::RelayDecoder). The defaults are those of Relay-5 for the gross code.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RelaySettings {
    /// Stop once this many legs have converged.
    pub solutions: usize,
    /// The memory strength of every variable in the first leg: the paper's γ₀.
    pub first_memory: f64,
    /// The most iterations of the first leg.
    pub first_iterations: u32,
    /// The most legs after the first, up to a million.
    pub legs: usize,
    /// The interval in (−1, 1) from which each of those legs draws each variable's memory strength.
    pub memory: (f64, f64),
    /// The most iterations of each of those legs.
    pub iterations: u32,
    /// The factor on the check messages.
    pub scale: Scale,
    /// The arithmetic.
    pub precision: Precision,
    /// The seed of the draws.
    pub seed: u64,
    /// The vector instructions to use, or `None` for [`Backend::detect`]. It changes no result.
    pub backend: Option<Backend>,
}

impl Default for RelaySettings {
    fn default() -> Self {
        Self {
            solutions: 5,
            first_memory: 0.125,
            first_iterations: 80,
            legs: 300,
            memory: (-0.24, 0.66),
            iterations: 60,
            scale: Scale::Fixed(1.0),
            precision: Precision::I16,
            seed: 0,
            backend: None,
        }
    }
}

impl RelaySettings {
    /// Sets [`solutions`](Self::solutions).
    pub fn with_solutions(self, solutions: usize) -> Self {
        Self { solutions, ..self }
    }

    /// Sets [`first_memory`](Self::first_memory).
    pub fn with_first_memory(self, first_memory: f64) -> Self {
        Self { first_memory, ..self }
    }

    /// Sets [`first_iterations`](Self::first_iterations).
    pub fn with_first_iterations(self, first_iterations: u32) -> Self {
        Self { first_iterations, ..self }
    }

    /// Sets [`legs`](Self::legs).
    pub fn with_legs(self, legs: usize) -> Self {
        Self { legs, ..self }
    }

    /// Sets [`memory`](Self::memory).
    pub fn with_memory(self, low: f64, high: f64) -> Self {
        Self { memory: (low, high), ..self }
    }

    /// Sets [`iterations`](Self::iterations).
    pub fn with_iterations(self, iterations: u32) -> Self {
        Self { iterations, ..self }
    }

    /// Sets [`scale`](Self::scale).
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Sets [`precision`](Self::precision).
    pub fn with_precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`backend`](Self::backend).
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Checks that every value is in range.
    pub fn validate(&self) -> Result<(), Error> {
        Error::require(self.solutions > 0, "solutions", "at least 1")?;
        Error::require(self.first_memory.abs() < 1.0, "the first leg's memory", "within (-1, 1)")?;
        Error::require(self.first_iterations > 0, "the first leg's iterations", "at least 1")?;
        Error::require(self.legs <= MAX_LEGS, "legs", "at most 1000000")?;
        let (low, high) = self.memory;
        Member::default().with_memory(low, high).validate()?;
        self.bp().validate()
    }

    /// The BP of a leg after the first.
    pub(crate) fn bp(&self) -> bp::Settings {
        let method = bp::Method::MinSum(self.scale);
        let mut bp = bp::Settings::new(method, bp::Schedule::Parallel, self.iterations).with_precision(self.precision);
        bp.backend = self.backend;
        bp
    }
}

impl Declare for RelaySettings {
    fn declare(&mut self, keys: &mut impl Keys) {
        let Self {
            solutions,
            first_memory,
            first_iterations,
            legs,
            memory,
            iterations,
            scale,
            precision,
            seed,
            backend: _,
        } = self;
        keys.key("solutions", solutions);
        keys.key("first_memory", first_memory);
        keys.key("first_iters", first_iterations);
        keys.key("legs", legs);
        keys.key("memory", memory);
        keys.key("iters", iterations);
        keys.key("scale", scale);
        keys.key("precision", precision);
        keys.key("seed", seed);
    }
}
