//! The faults that leakage brings, with a flag and without one.
//!
//! A qubit that leaks is depolarized, and from then on so is its partner in each gate. A *flag* on a measurement or a herald
//! says that the qubit is leaked, but not since when. *Delayed erasure* (arXiv:2502.20558) therefore mixes all the times at
//! which it may have leaked. Say that it may have after each of three gates, with equal chances:
//!
//! ```text
//!                       gate 1   leak?   gate 2   leak?   gate 3   leak?   flag
//! the qubit itself               1/3              1/3              1/3
//! its partner           0                1/3              2/3
//! ```
//!
//! Those are the chances of a full depolarization, given the flag. Each becomes three independent faults: X, Y and Z. If no
//! reset follows the flag, the partners of the later gates are depolarized too, up to the next flag.
//!
//! The chances come from the circuit's `LEAKAGE` and `RELAX`, to first order, one qubit at a time. Leakage that spreads or
//! moves to a qubit counts as leakage of its own.

use crate::{EffectId, Operation, Role, Trace};

/// Where the circuit does not say how a qubit leaks, it may have been lost, which leaves its partners alone but for what its
/// own errors do to them. Or it may act as in Deltakit's model. This is the chance of the latter.
const UNKNOWN_PARTNER_SHARE: f64 = 0.5;

/// Independent faults with their probabilities. An effect may come more than once.
pub type Faults = Vec<(EffectId, f64)>;

/// The course of leakage on each qubit of a circuit.
#[derive(Debug)]
pub struct Leakage<'a> {
    trace: &'a Trace,
    /// For each qubit, its operations other than Pauli noise.
    lines: Vec<Vec<Step<'a>>>,
    /// For each measurement, its qubits, each with the place of the measurement in its line.
    places: Vec<Vec<(usize, usize)>>,
    /// Whether each measurement is a herald that is a detector by itself, so that a decoder sees it.
    is_seen: Vec<bool>,
}

/// What one operation does to one of its qubits.
#[derive(Debug)]
struct Step<'a> {
    operation: &'a Operation,
    /// The qubit's place among those of the operation.
    own: usize,
    /// The chance that it is leaked before, and that it leaks here.
    leaked: f64,
    onset: f64,
    /// The chance that it stays leaked, if it is.
    survival: f64,
}

impl<'a> Step<'a> {
    fn new(operation: &'a Operation, own: usize, leaked: &[f64]) -> Self {
        let leaked = |place: usize| leaked[operation.qubits[place] as usize];
        let (onset, survival) = match operation.role {
            Role::Leak(p) => (p, 1.0),
            Role::Relax(p) => (0.0, 1.0 - p),
            Role::Reset | Role::Measurement { resets: true } => (0.0, 0.0),
            Role::Spreading { spread, mobility } => {
                let other = 1 - own;
                (leaked(other) * (1.0 - (1.0 - spread[other]) * (1.0 - mobility[other])), 1.0 - mobility[own])
            }
            _ => (0.0, 1.0),
        };
        Self { operation, own, leaked: leaked(own), onset, survival }
    }

    fn leaked_after(&self, before: f64) -> f64 {
        before * self.survival + (1.0 - before * self.survival) * self.onset
    }

    fn is_herald(&self) -> bool {
        matches!(self.operation.role, Role::Herald { .. })
    }

    /// Whether a flag here would be of the same kind as one on `flag`, and so takes over from it.
    fn is_like(&self, flag: &Step) -> bool {
        self.operation.record.is_some() && self.is_herald() == flag.is_herald()
    }

    fn depolarize_own(&self, chance: f64, faults: &mut Faults) {
        depolarize(self.operation.errors_after[self.own], chance, faults);
    }

    fn depolarize_partner(&self, chance: f64, faults: &mut Faults) {
        if matches!(self.operation.role, Role::Spreading { .. }) {
            depolarize(self.operation.errors_after[1 - self.own], chance, faults);
        }
    }
}

/// Each parity is flipped by two of the three, so (1 − 2p)² = 1 − chance.
fn depolarize(errors: [EffectId; 3], chance: f64, faults: &mut Faults) {
    let p = (1.0 - (1.0 - chance).max(0.0).sqrt()) / 2.0;
    faults.extend(errors.into_iter().filter(|&error| p > 0.0 && error != Trace::NO_EFFECT).map(|error| (error, p)));
}

impl<'a> Leakage<'a> {
    /// Follows each qubit through the circuit.
    pub fn new(trace: &'a Trace) -> Self {
        let mut lines: Vec<_> = (0..trace.qubit_count).map(|_| Vec::new()).collect();
        let mut places = vec![Vec::new(); trace.measurement_count];
        let mut leaked = vec![0.0; trace.qubit_count];
        for operation in trace.operations.iter().filter(|operation| operation.role != Role::Noise) {
            let steps: Vec<_> = (0..operation.qubits.len()).map(|own| Step::new(operation, own, &leaked)).collect();
            for step in steps {
                let qubit = operation.qubits[step.own] as usize;
                operation
                    .record
                    .iter()
                    .for_each(|&(measurement, _)| places[measurement].push((qubit, lines[qubit].len())));
                leaked[qubit] = step.leaked_after(step.leaked);
                lines[qubit].push(step);
            }
        }
        let mut is_seen = vec![false; trace.measurement_count];
        herald_detectors(trace).into_iter().for_each(|(_, measurement)| is_seen[measurement] = true);
        Self { trace, lines, places, is_seen }
    }

    /// Each detector that is a herald alone, with that herald's place in the measurement record.
    pub fn heralds(&self) -> Vec<(usize, usize)> {
        herald_detectors(self.trace)
    }

    /// The further faults of a shot in which this measurement is flagged.
    pub fn given_flag(&self, measurement: usize) -> Faults {
        let mut faults = Faults::new();
        for &(qubit, place) in &self.places[measurement] {
            let (before, [flag, after @ ..]) = self.lines[qubit].split_at(place) else { continue };
            let is_boundary = |step: &Step| step.is_like(flag) || step.survival == 0.0;
            let since = before.iter().rposition(is_boundary).unwrap_or(0);
            if flag.leaked > 0.0 {
                add_before_flag(&before[since..], flag, &mut faults);
            } else {
                add_before_unforeseen_flag(&before[since..], flag, &mut faults);
            }
            let mut leaked = flag.survival * if flag.leaked > 0.0 { 1.0 } else { UNKNOWN_PARTNER_SHARE };
            for step in after.iter().take_while(|step| !step.is_like(flag)) {
                step.depolarize_partner(leaked, &mut faults);
                leaked *= step.survival;
                if leaked == 0.0 {
                    break;
                }
            }
        }
        faults
    }

    /// The faults of leakage that no [herald](Self::heralds) tells of, and those that make the heralds fire.
    pub fn without_flags(&self) -> Faults {
        let mut faults = Faults::new();
        for line in &self.lines {
            // After each step, the chance that the next herald does not tell of a leak.
            let mut untold = vec![1.0; line.len()];
            for place in (1..line.len()).rev() {
                let next = &line[place];
                untold[place - 1] = self.miss(next).unwrap_or(1.0 - next.survival * (1.0 - untold[place]));
            }
            let mut unflagged = 0.0;
            for (step, untold) in line.iter().zip(untold) {
                step.depolarize_partner(unflagged * (1.0 - step.survival * (1.0 - untold)), &mut faults);
                if let Role::Leak(p) = step.operation.role {
                    step.depolarize_own(p * untold, &mut faults);
                }
                if let (Role::Herald { miss }, Some((_, effect))) = (step.operation.role, step.operation.record) {
                    faults.extend((effect != Trace::NO_EFFECT).then_some((effect, step.leaked * (1.0 - miss))));
                }
                unflagged = match self.miss(step) {
                    Some(miss) => step.leaked * miss,
                    None => step.leaked_after(unflagged),
                };
            }
        }
        faults
    }

    /// For a herald that a decoder sees, the chance that it misses a leak.
    fn miss(&self, step: &Step) -> Option<f64> {
        match (step.operation.role, step.operation.record) {
            (Role::Herald { miss }, Some((measurement, _))) if self.is_seen[measurement] => Some(miss),
            _ => None,
        }
    }
}

/// `steps` begin with the last reset, or with the last flag that could have told of this leak.
fn add_before_flag(steps: &[Step], flag: &Step, faults: &mut Faults) {
    // For each step, the chance of a leak that begins there and lasts until the flag.
    let mut onsets = vec![0.0; steps.len()];
    let mut lasting = 1.0;
    for (onset, step) in onsets.iter_mut().zip(steps).rev() {
        let missed = if let Role::Herald { miss } = step.operation.role { step.leaked * miss } else { 0.0 };
        *onset = lasting * (step.onset + missed);
        lasting *= step.survival;
    }
    let total: f64 = onsets.iter().sum();
    // Without any, it was leaked all along, and the flag before has told of that.
    if total == 0.0 {
        return;
    }
    let mut leaked = 0.0;
    for (step, onset) in steps.iter().zip(onsets) {
        step.depolarize_partner(leaked, faults);
        if !step.is_like(flag) {
            step.depolarize_own(onset / total, faults);
        }
        leaked += onset / total;
    }
}

/// For a qubit that cannot leak by the circuit's own instructions. It is as likely to have leaked after one operation as
/// after another, nothing is known of its state from then on, and its reading means nothing.
fn add_before_unforeseen_flag(steps: &[Step], flag: &Step, faults: &mut Faults) {
    for (place, step) in steps.iter().enumerate() {
        step.depolarize_partner(UNKNOWN_PARTNER_SHARE * place as f64 / steps.len() as f64, faults);
        step.depolarize_own((place + 1) as f64 / steps.len() as f64, faults);
    }
    let misreading = flag.operation.record.map(|(_, effect)| effect).filter(|&effect| effect != Trace::NO_EFFECT);
    faults.extend(misreading.map(|effect| (effect, 0.5)));
}

fn herald_detectors(trace: &Trace) -> Vec<(usize, usize)> {
    let records = || trace.operations.iter().filter_map(|operation| Some((operation.role, operation.record?)));
    let mut readers = foldhash::HashMap::<usize, usize>::default();
    for (_, (_, effect)) in records() {
        trace.effects[effect].detectors.iter().for_each(|&detector| *readers.entry(detector).or_default() += 1);
    }
    let alone = |(role, (measurement, effect)): (Role, (usize, EffectId))| {
        let [detector] = trace.effects[effect].detectors[..] else { return None };
        (matches!(role, Role::Herald { .. }) && readers[&detector] == 1).then_some((detector, measurement))
    };
    records().filter_map(alone).collect()
}
