//! Twins: variables that violate the same checks and flip different observables.
//!
//! Of two variables on the same checks, BP often settles on whichever it visits first. Between twins that is a logical
//! error, and the less likely one is never part of the likeliest correction. So BP starts as if it could not occur.

use gf2::SparseMatrix;

use crate::CERTAIN;

#[derive(Debug, Default)]
pub(crate) struct Twins {
    /// Each family holds all the variables on one set of checks, in ascending order.
    families: Vec<Vec<Twin>>,
}

#[derive(Debug)]
struct Twin {
    variable: usize,
    /// Equal within a family for variables that flip the same observables.
    effect: usize,
}

impl Twins {
    /// `columns` and `flips` have a row for each variable: its checks and its observables.
    pub(crate) fn find(columns: &SparseMatrix, flips: &SparseMatrix) -> Self {
        if flips.entry_count() == 0 {
            return Self::default();
        }
        let mut order: Vec<_> =
            (0..columns.row_count()).filter(|&variable| !columns.row(variable).is_empty()).collect();
        order.sort_by(|&a, &b| columns.row(a).cmp(columns.row(b)).then_with(|| flips.row(a).cmp(flips.row(b))));

        let mut families = Vec::new();
        for variables in order.chunk_by(|&a, &b| columns.row(a) == columns.row(b)) {
            let by_effect = || variables.chunk_by(|&a, &b| flips.row(a) == flips.row(b));
            if by_effect().count() > 1 {
                let mut family = Vec::new();
                for (effect, alike) in by_effect().enumerate() {
                    family.extend(alike.iter().map(|&variable| Twin { variable, effect }));
                }
                family.sort_by_key(|twin| twin.variable);
                families.push(family);
            }
        }
        Self { families }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.families.is_empty()
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.families.iter().flatten().map(|twin| twin.variable)
    }

    /// Writes each twin's starting LLR: its own, or [`CERTAIN`] where a likelier twin overshadows it.
    pub(crate) fn rule_out(&self, llrs: &[f64], starting_llrs: &mut [f64]) {
        let llr = |twin: &Twin| llrs[twin.variable];
        for family in &self.families {
            let likeliest = family.iter().filter(|twin| llr(twin) >= 0.0).min_by(|a, b| llr(a).total_cmp(&llr(b)));
            for twin in family {
                let is_overshadowed = likeliest.is_some_and(|best| llr(twin) > llr(best) && twin.effect != best.effect);
                starting_llrs[twin.variable] = if is_overshadowed { CERTAIN } else { llr(twin) };
            }
        }
    }
}
