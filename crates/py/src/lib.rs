//! `mbbp._native`. The Python modules beside it check and convert arguments; this half does the work.
#![forbid(unsafe_code)]

mod batch;
mod bits;
mod budgets;
mod code;
mod convert;
mod counter;
mod decoder;
mod device;
mod estimation;
mod learning;
mod ledger;
mod model;
mod output;
mod problem;
mod results;
mod searches;
mod setup;
mod simulation;
mod stand_in;
mod streams;
mod workers;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::budgets::budget;
    #[pymodule_export]
    use super::code::{Code, catalogue, code_names};
    #[pymodule_export]
    use super::counter::Counter;
    #[pymodule_export]
    use super::decoder::Decoder;
    #[pymodule_export]
    use super::device::{Device, Events};
    #[pymodule_export]
    use super::estimation::{estimate, older_estimates, time_to_build, validate_estimate};
    #[pymodule_export]
    use super::learning::learn;
    #[pymodule_export]
    use super::ledger::Ledger;
    #[pymodule_export]
    use super::model::{Model, labels};
    #[pymodule_export]
    use super::output::{Output, check_paths, code_files, is_standard_output, misleading_name};
    #[pymodule_export]
    use super::problem::Problem;
    #[pymodule_export]
    use super::results::{chart, convert_rate, fit, interval, merge};
    #[pymodule_export]
    use super::searches::{hunt, search_ub};
    #[pymodule_export]
    use super::setup::{Setup, load_schedule, parse_rates, suggestion};
    #[pymodule_export]
    use super::simulation::{Settings, Sweep, Task, decoder_names};
    #[pymodule_export]
    use super::stand_in::StandIn;
    #[pymodule_export]
    use super::streams::{Stream, StreamModel};
    #[pymodule_export]
    use super::workers::{ForeignWorker, Pace, Worker};

    #[pymodule_export]
    const CSV_HEADER: &str = formats::results::HEADER;
    #[pymodule_export]
    const LEARNING_DECODER: &str = jobs::LEARNING_DECODER;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
