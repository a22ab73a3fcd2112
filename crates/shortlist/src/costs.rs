//! The costs that the search reads for each part, laid out side by side.
//!
//! A problem has an LLR for each fault. A look wants those of a few parts' faults, which lie all over that array, and
//! it would spend most of its time waiting for them.

use std::ops::Range;
use std::sync::Arc;

use bp::Problem;
use bp::decoding::parts::Parts;
use trellis::cost::{self, Cost};

/// A clone shares the tables until it follows a shot's own priors.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    tables: Arc<Tables>,
    /// The parts whose costs may not be the usual ones.
    changed: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct Tables {
    parts: Vec<PartCosts>,
    unions: Vec<UnionCost>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PartCosts {
    /// The likeliest fault that consists of this part alone, and its cost.
    pub(crate) lone_fault: u32,
    pub(crate) lone: Cost,
    /// The cost that the part flips, by whichever fault.
    pub(crate) any: Cost,
    unions: Range<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UnionCost {
    pub(crate) other_part: u32,
    pub(crate) cost: Cost,
}

impl Costs {
    /// `part_problem` has the checks against the parts.
    pub(crate) fn new(parts: &Parts, problem: &Problem, part_problem: &Problem) -> Self {
        let mut tables = Tables::default();
        for part in 0..parts.count() {
            let start = tables.unions.len();
            let end = start + parts.unions(part).len();
            tables.unions.resize(end, UnionCost::default());
            tables.parts.push(PartCosts { unions: start as u32..end as u32, ..PartCosts::default() });
            tables.update(part, parts, problem, part_problem);
        }
        Self { tables: Arc::new(tables), changed: Vec::new() }
    }

    /// Takes over a shot's priors, which are the usual ones except for the `changed` parts.
    pub(crate) fn follow(
        &mut self,
        changed: impl ExactSizeIterator<Item = usize>,
        parts: &Parts,
        problem: &Problem,
        part_problem: &Problem,
    ) {
        let restored_count = self.changed.len();
        if restored_count + changed.len() == 0 {
            return;
        }
        let tables = Arc::make_mut(&mut self.tables);
        self.changed.extend(changed);
        self.changed.iter().for_each(|&part| tables.update(part, parts, problem, part_problem));
        self.changed.drain(..restored_count);
    }

    #[inline]
    pub(crate) fn of(&self, part: usize) -> &PartCosts {
        &self.tables.parts[part]
    }

    /// In the order of [`Parts::unions`].
    #[inline]
    pub(crate) fn unions(&self, part: usize) -> &[UnionCost] {
        let Range { start, end } = self.of(part).unions;
        &self.tables.unions[start as usize..end as usize]
    }
}

impl Tables {
    fn update(&mut self, part: usize, parts: &Parts, problem: &Problem, part_problem: &Problem) {
        let (llrs, costs) = (problem.llrs(), &mut self.parts[part]);
        let lone_fault = parts.lone_fault(part, llrs);
        costs.lone_fault = lone_fault as u32;
        costs.lone = cost::from_nats(llrs[lone_fault]);
        costs.any = cost::from_nats(part_problem.llrs()[part]);
        for (slot, union) in self.unions[costs.unions.start as usize..].iter_mut().zip(parts.unions(part)) {
            *slot = UnionCost { other_part: union.other_part as u32, cost: cost::from_nats(llrs[union.fault]) };
        }
    }
}
