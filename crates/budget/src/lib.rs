//! Which gates, qubits, tags or rounds the logical errors come from.
//!
//! ```
//! use budget::By;
//! use budget::sim::inputs::NamedModel;
//! use budget::sim::{Settings, Setup, Task};
//!
//! // A repetition code, whose last qubit is the worst.
//! let circuit = "X_ERROR(0.02) 0 1\nX_ERROR(0.1) 2\nM 0 1 2\n\
//!     DETECTOR rec[-1] rec[-2]\nDETECTOR rec[-2] rec[-3]\nOBSERVABLE_INCLUDE(0) rec[-1]";
//! let model = NamedModel::from_circuit("three".into(), circuit.as_bytes())?;
//! let task = Task::new(Setup::default().on_model(&model)?, "auto".parse()?);
//!
//! let budget = budget::run(&task, Some(By::Qubit), &Settings::default(), |_| std::ops::ControlFlow::Continue(()))?;
//! assert_eq!(budget.shares[0].name, "qubit 2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The method
//!
//! The *sensitivity* of a group is the per cent by which the rate of failure grows if the group's noise grows by one per cent.
//! Its *share* is that, divided by the sum over all groups. The sum is the *exponent*: the rate goes as the noise to that power.
//!
//! All sensitivities come from one run. More noise in a group makes each shot likelier in proportion to the faults that it
//! has there. So the sensitivity is about the mean number of the group's faults in the shots that fail, less that in all
//! shots. If a qubit has 0.1 faults in a usual shot and 0.9 in a failed one, its sensitivity is 0.8.
//!
//! The decoder keeps its priors. For a good decoder that makes no difference, as it is at an optimum.
#![forbid(unsafe_code)]

mod error;
mod factors;
mod groups;
mod scores;

use std::ops::ControlFlow;

use device::Device;
pub use sim;
use sim::inputs::NamedModel;
use sim::{Settings, Shots, Tally, Task};

pub use self::error::Error;
pub use self::groups::By;
use self::groups::Groups;
use self::scores::Scores;

/// A share's interval is about ±1 per cent with so many failures.
const USUAL_FAILURES: u64 = 2000;
const USUAL_SHOTS: u64 = 10_000_000;

/// Where the failures of one task come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// What the groups are.
    pub by: By,
    /// The shots and the failures that it rests on.
    pub tally: Tally,
    /// The sum of all sensitivities.
    pub exponent: f64,
    /// The greatest first. They add up to 1.
    pub shares: Vec<Share>,
    /// A doubt about it that the user should hear.
    pub warning: Option<String>,
}

/// What one group accounts for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// Such as `CZ 3 4`, `qubit 7` or `round 2`.
    pub name: String,
    /// Its part of the whole. Noise can make a small one negative.
    pub share: f64,
    /// The ends of the share's 95% interval.
    pub interval: (f64, f64),
    /// The derivative of the rate's logarithm by that of the group's noise.
    pub sensitivity: f64,
}

/// The limits that [`run`] keeps to. With neither set, they are 10,000,000 shots and 2,000 failures.
pub fn limits(settings: &Settings) -> Settings {
    match (settings.max_shots, settings.max_errors) {
        (None, None) => settings.with_max_shots(USUAL_SHOTS).with_max_errors(USUAL_FAILURES),
        _ => *settings,
    }
}

/// Gives tasks on error models, such as learned ones, the gates and qubits of a circuit with the same detectors.
///
/// The model has the noise. A fault is shared among its places as in the circuit, but what it has beyond that goes to the
/// groups whose faults have grown most, and what it lacks comes off those whose faults have shrunk. A circuit without noise is refused.
pub fn with_circuit(tasks: &[Task], circuit: &NamedModel) -> Result<Vec<Task>, Error> {
    if circuit.has_leakage() {
        return Err(sim::Error::Options(format!("{} has leakage, which a budget cannot place", circuit.name)).into());
    }
    if circuit.problem.variable_count() == 0 {
        let cause = format!("{} has no noise, so it cannot tell where the model's faults occur", circuit.name);
        return Err(sim::Error::Options(cause).into());
    }
    let device = Device::new(circuit).map_err(sim::Error::from)?;
    let on_device = |task: &Task| {
        let experiment = task.experiment();
        let device = device.with_problem(experiment.problem().clone()).map_err(sim::Error::from)?;
        Ok(task.with_experiment(experiment.clone().with_device(Some(device))))
    };
    tasks.iter().map(on_device).collect()
}

/// Checks that a task has a budget by these groups.
pub fn validate(task: &Task, by: Option<By>) -> Result<(), Error> {
    if let Some(option) = task.experiment().option_of_simulate_alone() {
        return Err(sim::Error::Options(format!("{option} is for simulate, and does not apply to a budget")).into());
    }
    By::choose(by, task.experiment()).map(|_| ())
}

/// Simulates a task, and finds the share of each group. Without `by`, it takes the finest groups that the input has.
///
/// `progress` is that of [`sim::run`]. If it breaks, the budget rests on the failures so far.
pub fn run(
    task: &Task,
    by: Option<By>,
    settings: &Settings,
    progress: impl FnMut(&Tally) -> ControlFlow<()>,
) -> Result<Budget, Error> {
    validate(task, by)?;
    let by = By::choose(by, task.experiment())?;
    let groups = Groups::new(by, task.experiment())?;
    let warning = task.experiment().dependence().map(|cause| format!("{cause}; the budget is that of the model"));
    let task = match warning {
        Some(_) => task.with_experiment(task.experiment().sampling_its_model()),
        None => task.clone(),
    };

    let (mut scores, mut shot) = (Scores::new(&groups, task.experiment().problem().priors()), Shots::default());
    let on_failure = |index| {
        task.experiment().sample(settings.stream, index..index + 1, &mut shot);
        scores.add(gf2::words::support(shot.faults.row_words(0)));
    };
    let tally = sim::run_with_failures(&task, &limits(settings), Tally::default(), progress, on_failure)?;
    let (exponent, shares) =
        scores.shares().ok_or(Error::FewFailures { failures: tally.errors, shots: tally.shots })?;
    Ok(Budget { by, tally, exponent, shares, warning })
}
