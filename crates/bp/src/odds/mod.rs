//! Sum-product on vectors of `f64`, without a logarithm or an exponential.
//!
//! # The idea
//!
//! A belief is kept as its *odds* of a flip, e^(−LLR). A variable then multiplies where it would add. A check multiplies
//! *leanings*, the chance of no flip less that of a flip, which is tanh(LLR/2). One division turns either into the other:
//!
//! ```text
//! leaning = (1 − odds) / (1 + odds)        odds = (1 − leaning) / (1 + leaning)
//! ```
//!
//! Every CPU rounds these operations alike, so all back ends give the same bits. The results differ from those of
//! [`Float`](crate::float::Float) by rounding alone.
//!
//! # An example
//!
//! A violated check has three variables with the priors 0.1, 0.2 and 0.2: the odds 1/9, 1/4 and 1/4. The last two lean
//! 0.6 each, and the violation gives their product the sign: −0.36. So the check tells the first variable the odds
//! 1.36/0.64 = 2.125, which brings it to 0.236.
//!
//! In [`lanes`] a lane is a decoding, under any schedule. In [`solo`] one syndrome fills the vector.

mod block;
mod lanes;
mod priors;
mod solo;

use self::block::LANES;
use self::lanes::OddsLanes;
use self::solo::OddsSolo;
use crate::engine::{Engine, Plan, Width};
use crate::vector::{Simd, WithSimd};
use crate::{Backend, Error, Schedule};

/// The odds of a message lie within 2^±54, so a product of this many stays in the range of `f64`.
const MOST_MESSAGES: usize = 18;

pub(crate) fn suits(plan: &Plan) -> bool {
    let copies = if plan.repeats.entry_count() > 0 { 2 } else { 1 };
    !plan.varies_priors() && copies * plan.problem.graph().variables().max_row_weight() <= MOST_MESSAGES
}

pub(crate) fn build(backend: Backend, plan: Plan) -> Result<Box<dyn Engine>, Error> {
    backend.dispatch(Builder(plan))
}

struct Builder<'a>(Plan<'a>);

impl WithSimd for Builder<'_> {
    type Output = Box<dyn Engine>;

    fn call<S: Simd>(self, simd: S) -> Box<dyn Engine> {
        let Self(plan) = self;
        match plan.width {
            Width::One if plan.schedule == Schedule::Parallel && plan.is_plain() => {
                Box::new(OddsSolo::new(simd, &plan))
            }
            Width::One => Box::new(OddsLanes::<S, 1>::new(simd, plan)),
            Width::Few | Width::Many => Box::new(OddsLanes::<S, LANES>::new(simd, plan)),
        }
    }
}
