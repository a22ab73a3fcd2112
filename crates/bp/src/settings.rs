use decoding::keys::{Declare, Keys, Named, Value};
use tanner::TannerGraph;

use crate::{Backend, Error};

/// How belief propagation runs. The default is serial min-sum with the adaptive scale, for 100 iterations.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The rule at the checks.
    pub method: Method,
    /// The order of the updates.
    pub schedule: Schedule,
    /// The most iterations for one decoding, at least 1.
    pub iterations: u32,
    /// The arithmetic.
    pub precision: Precision,
    /// The vector instructions to use, or `None` for [`Backend::detect`]. It changes no result.
    pub backend: Option<Backend>,
}

/// How a check combines its incoming messages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The smallest magnitude, times a scale.
    MinSum(Scale),
    /// The tanh rule, which is exact on trees.
    SumProduct,
}

/// The factor on min-sum's check messages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// A constant in (0, 1].
    Fixed(f64),
    /// 1 − 2⁻ᵗ in iteration t = 1, 2, …, which the paper and `ldpc` write as a scale of 0.
    Adaptive,
}

/// The order in which messages are updated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// All checks, then all variables.
    Parallel,
    /// Variable by variable in index order, each from the newest messages.
    Serial,
    /// Check by check in index order, each from the newest posteriors.
    Layered,
    /// Like `Layered`, but in the order of [`TannerGraph::layers`]. On short rows it is faster, since the CPU can
    /// overlap checks that share no variable.
    Coloured,
}

impl Schedule {
    pub(crate) fn is_layered(self) -> bool {
        matches!(self, Self::Layered | Self::Coloured)
    }

    pub(crate) fn check_order(self, graph: &TannerGraph) -> Vec<usize> {
        if self == Self::Coloured { graph.layers().concat() } else { (0..graph.check_count()).collect() }
    }
}

/// The numbers that carry messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// The vector kernels: 16-bit integers for min-sum, and odds in 64-bit floats for sum-product.
    I16,
    /// 64-bit floats, one decoding at a time.
    F64,
    /// 8-bit integers, for min-sum without memory or jitter. There are twice as many lanes as with 16 bits, and the coarser
    /// messages make more mistakes where noise is very low.
    I8,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(Method::MinSum(Scale::Adaptive), Schedule::Serial, 100)
    }
}

impl Settings {
    /// Settings for the vector kernel, on the best back end.
    pub fn new(method: Method, schedule: Schedule, iterations: u32) -> Self {
        Self { method, schedule, iterations, precision: Precision::I16, backend: None }
    }

    /// Sets [`method`](Self::method).
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets [`schedule`](Self::schedule).
    pub fn with_schedule(self, schedule: Schedule) -> Self {
        Self { schedule, ..self }
    }

    /// Sets [`iterations`](Self::iterations).
    pub fn with_iterations(self, iterations: u32) -> Self {
        Self { iterations, ..self }
    }

    /// Sets [`precision`](Self::precision).
    pub fn with_precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// Sets [`backend`](Self::backend).
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Checks that every value is in range.
    pub fn validate(&self) -> Result<(), Error> {
        if let Method::MinSum(Scale::Fixed(scale)) = self.method {
            Error::require(scale > 0.0 && scale <= 1.0, "scale", "adaptive or a number in (0, 1]")?;
        }
        let is_byte_sum_product = self.precision == Precision::I8 && self.method == Method::SumProduct;
        Error::require(!is_byte_sum_product, "the precision of sum-product", "i16 or f64")?;
        Error::require(self.iterations > 0, "the number of iterations", "at least 1")
    }
}

impl Declare for Settings {
    fn declare(&mut self, keys: &mut impl Keys) {
        // The back end changes no result, so it is no part of a spec.
        let Self { method, schedule, iterations, precision, backend: _ } = self;
        keys.key("method", method);
        keys.key("schedule", schedule);
        if let Method::MinSum(scale) = method {
            keys.key("scale", scale);
            keys.key("precision", precision);
        } else {
            keys.later_key("precision", precision, Precision::I16);
        }
        keys.key("iters", iterations);
    }
}

impl Named for Method {
    const NAMES: &[(&str, Self)] = &[("min-sum", Self::MinSum(Scale::Adaptive)), ("sum-product", Self::SumProduct)];
}

impl Named for Schedule {
    const NAMES: &[(&str, Self)] = &[
        ("serial", Self::Serial),
        ("parallel", Self::Parallel),
        ("layered", Self::Layered),
        ("coloured", Self::Coloured),
    ];
}

impl Named for Precision {
    const NAMES: &[(&str, Self)] = &[("i16", Self::I16), ("f64", Self::F64), ("i8", Self::I8)];
}

impl Value for Scale {
    fn parse(text: &str) -> Result<Self, String> {
        if text == "adaptive" {
            return Ok(Self::Adaptive);
        }
        text.parse().map(Self::Fixed).map_err(|_| "adaptive or a number".into())
    }

    fn print(&self) -> String {
        if let Self::Fixed(scale) = self { scale.to_string() } else { "adaptive".into() }
    }
}
