//! The stages that take a problem apart. Each is a [`Reduction`](bp::decoding::reduction::Reduction).

mod blocks;
mod guarded;
mod heralds;
mod merged;
mod normal_form;
mod without_gauge;
mod without_heralds;

pub(super) use self::blocks::Blocks;
pub(super) use self::guarded::Guarded;
pub(super) use self::normal_form::NormalForm;
pub(super) use self::without_gauge::WithoutGauge;
pub(super) use self::without_heralds::WithoutHeralds;
