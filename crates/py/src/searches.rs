use std::path::PathBuf;

use pyo3::prelude::*;
use search::{Hunt, Leader};

use crate::convert::{failure, interruptible, seconds};

/// The formula, n, k, the two bounds and the copies.
type Found = (String, usize, usize, usize, usize, usize);

#[pyfunction]
pub(crate) fn search_ub(
    py: Python,
    qubits: (usize, usize),
    weight: usize,
    max_power: Option<u32>,
    timeout: f64,
    threads: u16,
    front: bool,
) -> PyResult<Vec<Found>> {
    let mut settings = search::Settings::new(qubits.0..=qubits.1, weight).with_timeout(seconds(timeout)?);
    settings.max_power = max_power.unwrap_or(settings.max_power);
    let found = interruptible(py, threads, &settings.interrupt, || search::best_codes(&settings, |_, _| {}))?
        .map_err(failure)?;
    let describe = |code: &search::Found| {
        (
            code.bicycle().to_string(),
            code.n(),
            code.k(),
            code.distance().lower(),
            code.distance().upper(),
            code.copies(),
        )
    };
    let found = if front { search::front(&found) } else { found.iter().collect() };
    Ok(found.into_iter().map(describe).collect())
}

/// The keywords of `mbbp.search`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    family: String,
    n: (usize, usize),
    weight: usize,
    k: Option<(usize, usize)>,
    terms: Option<usize>,
    min_merit: f64,
    seconds: Option<f64>,
    timeout: f64,
    out: Option<PathBuf>,
    shard: String,
    front: bool,
    threads: u16,
}

/// The best codes, and whether the search was exhaustive.
#[pyfunction]
pub(crate) fn hunt(py: Python, options: Options) -> PyResult<(Vec<Found>, bool)> {
    let family = options.family.parse().map_err(failure)?;
    let mut hunt =
        Hunt::new(family, options.n.0..=options.n.1, options.weight).with_shard(&options.shard).map_err(failure)?;
    hunt.k = options.k.map_or(hunt.k, |(least, most)| least..=most);
    hunt.terms = options.terms;
    hunt.min_merit = options.min_merit;
    hunt.duration = options.seconds.map(seconds).transpose()?;
    hunt.timeout = seconds(options.timeout)?;
    let run = || jobs::hunt(&hunt, options.out.as_deref(), |_| {});
    let (outcome, saved) = interruptible(py, options.threads, &hunt.interrupt, run)?.map_err(failure)?;
    saved.map_err(failure)?;
    let leaders = if options.front { Leader::front(&outcome.leaders) } else { outcome.leaders.iter().collect() };
    let describe = |code: &Leader| (code.formula().into(), code.n(), code.k(), code.lower(), code.upper(), 1);
    Ok((leaders.into_iter().map(describe).collect(), outcome.is_exhaustive))
}
