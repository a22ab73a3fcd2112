//! Turns the suspects of a shot into a shortlist of faults.
//!
//! Without a joint graph the suspects are faults already. With one they are parts: each brings its lone faults, and two
//! of them bring the Y fault that they make together, if that is plausible.

use bp::Suspect;

use crate::auto::joint::Parts;

/// A Y fault is listed if the LLRs of its parts, less what it saves, come to under this.
const UNION_BOUND: f64 = 2.5;
/// The share of a Y fault's saving by which one part makes the other more suspect.
const PARTNER_SHARE: f64 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Roster {
    /// For each variable, its lowest LLR so far, which is infinite unless it is a suspect.
    llrs: Vec<f64>,
    suspects: Vec<usize>,
    faults: Vec<usize>,
}

impl Roster {
    pub(super) fn new(variable_count: usize) -> Self {
        Self { llrs: vec![f64::INFINITY; variable_count], suspects: Vec::new(), faults: Vec::new() }
    }

    pub(super) fn add(&mut self, suspect: Suspect) {
        let llr = &mut self.llrs[suspect.variable];
        if *llr == f64::INFINITY {
            self.suspects.push(suspect.variable);
        }
        *llr = llr.min(suspect.llr);
    }

    /// BP on the parts alone knows nothing of Y faults. This adds the parts that are under `bound` given this one.
    pub(super) fn add_partners(
        &mut self,
        parts: &Parts,
        fault_llrs: &[f64],
        suspect: Suspect,
        lowest_posterior: impl Fn(usize) -> f64,
        bound: f64,
    ) {
        for &union in parts.unions(suspect.variable) {
            let bonus = PARTNER_SHARE * parts.saving(suspect.variable, union, fault_llrs);
            let llr = suspect.llr.max(0.0) + lowest_posterior(union.other_part) - bonus;
            if llr < bound {
                self.add(Suspect::new(union.other_part, llr));
            }
        }
    }

    /// The shortlist. The roster is then empty again.
    pub(super) fn finish(&mut self, parts: Option<&Parts>, fault_llrs: &[f64]) -> &[usize] {
        self.suspects.sort_unstable();
        self.faults.clear();
        match parts {
            Some(parts) => self.list_faults_of_parts(parts, fault_llrs),
            None => self.faults.extend(&self.suspects),
        }
        self.suspects.drain(..).for_each(|variable| self.llrs[variable] = f64::INFINITY);
        &self.faults
    }

    fn list_faults_of_parts(&mut self, parts: &Parts, fault_llrs: &[f64]) {
        for &part in &self.suspects {
            self.faults.extend(parts.lone_faults.row(part));
            for &union in parts.unions(part) {
                let both = self.llrs[part].max(0.0) + self.llrs[union.other_part].max(0.0);
                let is_new_pair = union.other_part > part && both.is_finite();
                if is_new_pair && both - parts.saving(part, union, fault_llrs) < UNION_BOUND {
                    self.faults.push(union.fault);
                }
            }
        }
    }
}
