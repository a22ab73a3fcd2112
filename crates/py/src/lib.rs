//! `mbbp._native`. The Python modules beside it check and convert arguments; this half does the work.
#![forbid(unsafe_code)]

mod code;
mod convert;
mod decoder;
mod simulation;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::code::{Code, catalogue, search_ub};
    #[pymodule_export]
    use super::decoder::{Decoder, Problem};
    #[pymodule_export]
    use super::simulation::{Ledger, Settings, Task, Worker, interval};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
