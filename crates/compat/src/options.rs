use mbbp::bp::{self, Method, Precision, Scale, Schedule};
use mbbp::osd::{LsdSettings, Search};
use mbbp::{AutoSettings, MbbpSettings};

/// `ldpc`'s settings of belief propagation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BpOptions {
    /// Min-sum, or else sum-product.
    pub is_min_sum: bool,
    /// Min-sum's factor. 0 stands for the adaptive scale.
    pub scale: f64,
    /// The schedule. `ldpc` has the parallel and the serial one.
    pub schedule: Schedule,
    /// Before each serial iteration, sort the variables by descending posterior.
    pub is_relative: bool,
    /// Before each serial iteration, shuffle the variables. It overrides `is_relative`.
    pub is_random: bool,
    /// The most iterations.
    pub iterations: u32,
    /// Unless it is [`Precision::F64`], BP runs on the vector kernels wherever those have the other settings.
    pub precision: Precision,
}

/// What runs after belief propagation, or in its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// Nothing.
    Bp,
    /// OSD where BP does not converge.
    BpOsd(Search),
    /// LSD where BP does not converge, or with `true` on every shot.
    BpLsd(LsdSettings, bool),
    /// The paper's list decoder, with its own settings of BP.
    Mbbp(MbbpSettings),
    /// `auto`, which takes no settings of BP.
    Auto(AutoSettings),
}

impl BpOptions {
    /// `ldpc`'s defaults, parallel sum-product, for this many iterations.
    pub fn new(iterations: u32) -> Self {
        Self {
            is_min_sum: false,
            scale: 1.0,
            schedule: Schedule::Parallel,
            is_relative: false,
            is_random: false,
            iterations,
            precision: Precision::F64,
        }
    }

    /// The nearest settings of the crate `bp`, which has no order of the variables but the usual one.
    pub(crate) fn settings(&self) -> bp::Settings {
        let scale = if self.scale == 0.0 { Scale::Adaptive } else { Scale::Fixed(self.scale) };
        let method = if self.is_min_sum { Method::MinSum(scale) } else { Method::SumProduct };
        bp::Settings::new(method, self.schedule, self.iterations).with_precision(self.precision)
    }

    /// Whether BP runs in `ldpc`'s arithmetic. `is_in_order` is whether the serial order is the usual one.
    pub(crate) fn are_exact(&self, is_in_order: bool) -> bool {
        let suits_kernel = self.precision != Precision::F64 && (!self.is_min_sum || (0.0..=1.0).contains(&self.scale));
        match self.schedule {
            Schedule::Parallel => !suits_kernel,
            Schedule::Serial => !suits_kernel || self.is_relative || self.is_random || !is_in_order,
            _ => false,
        }
    }
}
