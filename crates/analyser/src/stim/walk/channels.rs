//! The faults of each noise channel.
//!
//! A channel's *cases* are the sums of a few basic errors. Case k holds those whose bits are set in k: with the basic
//! errors X and Z, the cases 1, 2 and 3 are X, Z and Y.

use stabilizer_qec::circuit::{Instr, Pauli};
use stabilizer_qec::dem::{depolarize1_component, depolarize2_component, pauli_channel_1_independent};

use super::disjoint::{self, Case};
use super::tracker::{Target, X, Z};
use super::{DisjointCases, Walk};
use crate::{Error, InexactChannel};

/// The case of I, X, Y and Z, which is Stim's order, if the basic errors are X and Z.
const CASE_OF_PAULI: [usize; 4] = [0b00, 0b01, 0b11, 0b10];
/// The same with a herald, if the basic errors are Z, X and the herald.
const CASE_OF_HERALDED_PAULI: [usize; 4] = [0b100, 0b110, 0b111, 0b101];

impl Walk<'_> {
    pub(super) fn add_channel(&mut self, channel: &Instr) -> Result<(), Error> {
        if self.record.is_none() {
            return Ok(());
        }
        let on_one = |&qubit: &u32| vec![(qubit, X), (qubit, Z)];
        let on_two = |&(first, second): &(u32, u32)| vec![(second, X), (second, Z), (first, X), (first, Z)];
        match channel {
            Instr::PauliError { pauli, p, qubits } => {
                self.add_independent(qubits.iter().map(|&qubit| vec![(qubit, *pauli)]), &[0.0, *p])
            }
            Instr::Depolarize1 { p, qubits } => {
                self.add_independent(qubits.iter().map(on_one), &[depolarize1_component(*p); 4])
            }
            Instr::Depolarize2 { p, pairs } => {
                self.add_independent(pairs.iter().map(on_two), &[depolarize2_component(*p); 16])
            }
            Instr::PauliChannel1 { px, py, pz, qubits } => match pauli_channel_1_independent(*px, *py, *pz) {
                Ok((x, y, z)) => self.add_independent(qubits.iter().map(on_one), &[0.0, x, z, y]),
                Err(_) => self.add_disjoint(qubits.iter().map(on_one), &[0.0, *px, *pz, *py]),
            },
            Instr::PauliChannel2 { probs, pairs } => {
                let mut chances = [0.0; 16];
                for (paulis, &p) in (1..).zip(probs) {
                    chances[CASE_OF_PAULI[paulis / 4] << 2 | CASE_OF_PAULI[paulis % 4]] = p;
                }
                self.add_disjoint(pairs.iter().map(on_two), &chances)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn undo_heralded(&mut self, is_erasure: bool, paulis: &[f64; 4], qubits: &[u32]) -> Result<(), Error> {
        let mut chances = [0.0; 8];
        CASE_OF_HERALDED_PAULI.iter().zip(paulis).for_each(|(&case, &p)| chances[case] = p);
        self.findings.has_disjoint_channel |= is_erasure || has_several_cases(&chances);
        for &qubit in qubits.iter().rev() {
            let mut basic = self.effects(&[(qubit, Z), (qubit, X)])?;
            basic.push(self.tracker.take_record());
            let cases = self.cases(&basic, &chances)?;
            self.add_cases(merge_twins(cases), true)?;
        }
        Ok(())
    }

    /// An `E` and its `ELSE_CORRELATED_ERROR`s. Each can strike only if none before it has.
    pub(super) fn add_correlated<'p>(
        &mut self,
        chain: impl Iterator<Item = (f64, &'p [(u32, Pauli)])>,
    ) -> Result<(), Error> {
        let (mut cases, mut none_yet) = (Vec::new(), 1.0);
        for (p, paulis) in chain {
            cases.push((self.tracker.of_product(paulis, self.meter)?, p * none_yet));
            none_yet *= 1.0 - p;
        }
        self.findings.has_disjoint_channel |= cases.len() > 1;
        self.add_cases(cases, false)
    }

    /// `sites` has the basic errors of each place that the channel acts on.
    fn add_independent(
        &mut self,
        sites: impl Iterator<Item = Vec<(u32, Pauli)>>,
        chances: &[f64],
    ) -> Result<(), Error> {
        for site in sites {
            let basic = self.effects(&site)?;
            self.cases(&basic, chances)?.iter().try_for_each(|(effect, p)| self.add_fault(effect, *p))?;
        }
        Ok(())
    }

    fn add_disjoint(&mut self, sites: impl Iterator<Item = Vec<(u32, Pauli)>>, chances: &[f64]) -> Result<(), Error> {
        self.findings.has_disjoint_channel |= has_several_cases(chances);
        for site in sites {
            let basic = self.effects(&site)?;
            let cases = self.cases(&basic, chances)?;
            self.add_cases(merge_twins(cases), false)?;
        }
        Ok(())
    }

    /// For cases that exclude each other.
    fn add_cases(&mut self, mut cases: Vec<Case>, is_heralded: bool) -> Result<(), Error> {
        cases.retain(|(effect, p)| !effect.is_empty() && *p > 0.0);
        if self.disjoint_cases == DisjointCases::ExactWherePossible && self.record.is_some() {
            match disjoint::as_independent(&cases) {
                Some(faults) => cases = faults,
                None => self.note_inexact(disjoint::overlap(&cases), is_heralded),
            }
        }
        cases.iter().try_for_each(|(effect, p)| self.add_fault(effect, *p))
    }

    fn note_inexact(&mut self, overlap: f64, is_heralded: bool) {
        let worst = &mut self.findings.worst_channel;
        if worst.is_none_or(|worst| (is_heralded, overlap) >= (worst.is_heralded, worst.overlap)) {
            *worst = Some(InexactChannel { line: self.line.unwrap_or_default(), overlap, is_heralded });
        }
    }

    pub(super) fn effects(&mut self, errors: &[(u32, Pauli)]) -> Result<Vec<Vec<Target>>, Error> {
        errors.iter().map(|&error| self.tracker.of_product(&[error], self.meter)).collect()
    }

    fn cases(&mut self, basic: &[Vec<Target>], chances: &[f64]) -> Result<Vec<Case>, Error> {
        self.meter.spend(chances.len() * basic.iter().map(Vec::len).sum::<usize>())?;
        Ok(disjoint::all_sums(basic).into_iter().zip(chances.iter().copied()).collect())
    }
}

fn has_several_cases(chances: &[f64]) -> bool {
    chances.iter().filter(|&&p| p > 0.0).count() > 1
}

/// Two cases that differ by one that flips nothing are *twins*. The first of them gets the probability of both.
fn merge_twins(mut cases: Vec<Case>) -> Vec<Case> {
    for unseen in 1..cases.len() {
        if cases[unseen].0.is_empty() {
            for first in (0..cases.len()).filter(|&first| first < first ^ unseen) {
                cases[first].1 += std::mem::take(&mut cases[first ^ unseen].1);
            }
        }
    }
    cases
}
