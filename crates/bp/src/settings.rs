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
    /// The arithmetic of min-sum. Sum-product always runs in `f64`.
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
    /// 16-bit integers, on the vector kernel.
    I16,
    /// 64-bit floats, one decoding at a time.
    F64,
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

    /// Checks that every value is in range.
    pub fn validate(&self) -> Result<(), Error> {
        if let Method::MinSum(Scale::Fixed(scale)) = self.method {
            Error::require(scale > 0.0 && scale <= 1.0, "scale", "adaptive or a number in (0, 1]")?;
        }
        Error::require(self.iterations > 0, "the number of iterations", "at least 1")
    }
}
