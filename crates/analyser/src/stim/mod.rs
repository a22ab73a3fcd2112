//! From a circuit's text to its model, in three steps:
//!
//! | Module | What it makes |
//! |---|---|
//! | [`circuit`] | A tree of instructions, each as a few basic steps. All that can be refused by its line is refused here |
//! | [`walk`] | The faults, found by going through the circuit backwards |
//! | [`model`] | Their text |
//!
//! The crate `stabilizer_qec` breaks Stim's gates into basic steps, draws the shots of the [`Sampler`] and runs
//! the [`Converter`]. Its version is pinned, since those shots rest on it and we reach below its stable API. Its own analysis is not used: that cannot say
//! which faults are a gauge, has a limit on work that no circuit can be checked against beforehand, and ends the process
//! when memory runs out.

mod circuit;
mod converter;
mod model;
mod packed;
mod sampler;
mod walk;

use self::circuit::Circuit;
pub use self::converter::Converter;
pub use self::sampler::Sampler;
use self::walk::DisjointCases;
use crate::leakage::Leakage;
use crate::{Analysis, Error, Trace};

pub(crate) fn analyse(text: String) -> Result<Analysis, Error> {
    let circuit = Circuit::parse(&text)?;
    let mut findings = walk::find_faults(&circuit, DisjointCases::AsStim)?;
    if circuit.has_leakage {
        let trace = trace(&text)?;
        findings.add_first(&trace, &Leakage::new(&trace).without_flags());
    }
    let written = model::write(&findings.entries, &circuit)?;
    let (warnings, round_starts) = (circuit.warnings(), circuit.round_starts());
    let sampler =
        (findings.has_disjoint_channel || circuit.has_leakage).then(|| Sampler::new(circuit, text)).transpose()?;
    let has_gauge = !written.gauge_lines.is_empty();
    Ok(Analysis { model: written.text, sampler, has_gauge, gauge_lines: written.gauge_lines, round_starts, warnings })
}

pub(crate) fn trace(text: &str) -> Result<Trace, Error> {
    walk::trace(&Circuit::split(text)?)
}
