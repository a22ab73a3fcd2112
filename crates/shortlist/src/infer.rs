//! Inferring: the heaviest class among the corrections that a shortlist allows, and its rivals. No BP runs here.

use bp::{Backend, Error};
use trellis::{Beam, Elimination, Fault, Instructions, Trellis, cost};

use crate::beliefs::Beliefs;
use crate::doubts::Doubts;
use crate::layout::{Layout, Side};
use crate::propose::{SideList, SideSuspect, WindowList};

const FAULTS_ARE_VALID: &str = "the faults are the problem's, and the beams are in range";

#[derive(Clone, Debug)]
pub(crate) struct Inference {
    elimination: Elimination,
    trellis: Trellis<Vectors>,
    /// The parts that the last elimination chose.
    chosen: Vec<usize>,
}

/// Lends the trellis the vector instructions of BP's back end.
#[derive(Clone, Copy, Debug)]
struct Vectors(Backend);

impl Instructions for Vectors {
    #[inline(always)]
    fn enable(&self, sweep: impl FnOnce()) {
        self.0.enable(sweep).expect("the initial BP was built for the same back end");
    }
}

impl Inference {
    pub(crate) fn new(layout: &Layout, backend: Option<Backend>) -> Result<Self, Error> {
        let vectors = Vectors(backend.map_or_else(Backend::detect, Ok)?);
        Ok(Self {
            elimination: Elimination::new(layout.check_count()),
            trellis: Trellis::with_slices(layout.check_slices.clone(), vectors),
            chosen: Vec::new(),
        })
    }

    /// Adds to `parts` a correction of a side by elimination, if its suspects hold a single class. Returns whether it did.
    ///
    /// The strong suspects must explain the syndrome by themselves. With weak ones, elimination would return a correction
    /// that is far from the likeliest.
    pub(crate) fn eliminate(
        &mut self,
        beliefs: &Beliefs,
        side: &Side,
        list: &mut SideList,
        syndrome: &[u64],
        parts: &mut Vec<usize>,
    ) -> bool {
        let (strong, weak) = split_off_strong(&mut list.suspects, beliefs);
        self.elimination.clear();
        strong.sort_unstable();
        if self.finds_logical(beliefs, strong) {
            return false;
        }
        // Only on an observed side could the weak suspects hold another class.
        let is_settled = self.solve(side, syndrome) && !(side.is_observed && self.finds_logical(beliefs, weak));
        if is_settled {
            parts.extend(&self.chosen);
        }
        is_settled
    }

    /// Whether some of these parts make a logical operator.
    pub(crate) fn holds_logical(&mut self, beliefs: &Beliefs, mut parts: impl Iterator<Item = usize>) -> bool {
        self.elimination.clear();
        parts.any(|part| self.elimination.add(part_as_fault(beliefs, part, 0)).expect(FAULTS_ARE_VALID))
    }

    /// Adds suspects to the elimination until they make a logical operator. Returns whether they do.
    fn finds_logical(&mut self, beliefs: &Beliefs, suspects: &[SideSuspect]) -> bool {
        suspects.iter().any(|suspect| {
            let fault = part_as_fault(beliefs, suspect.part as usize, 0);
            self.elimination.add(fault).expect(FAULTS_ARE_VALID)
        })
    }

    /// Whether the suspects so far explain a side. If so, `chosen` says how.
    fn solve(&mut self, side: &Side, syndrome: &[u64]) -> bool {
        let solution = self.elimination.solve(syndrome, &side.checks).expect(FAULTS_ARE_VALID);
        self.chosen.clear();
        self.chosen.extend(solution.unwrap_or_default());
        solution.is_some()
    }

    /// Corrects a side with the trellis, and notes its rivals. Returns the parts that it chose.
    pub(crate) fn on_side(
        &mut self,
        beliefs: &Beliefs,
        list: &SideList,
        syndrome: &[u64],
        beam: Beam,
        doubts: &mut Doubts,
    ) -> &[usize] {
        let parts = list.suspects.iter().map(|suspect| suspect.part as usize);
        let faults = parts.map(|part| part_as_fault(beliefs, part, list.cost(beliefs, part)));
        let verdict = self.trellis.infer(faults, syndrome, beam).expect(FAULTS_ARE_VALID);
        for (gap, parts) in verdict.rivals().filter(|(_, parts)| parts.iter().any(|&part| beliefs.is_kept(part))) {
            doubts.add_rival(beliefs, gap, parts.iter().map(|&part| beliefs.lone_fault(part)));
        }
        verdict.chosen()
    }

    /// Corrects a window with the trellis, and notes its rivals. Returns the faults that it chose.
    pub(crate) fn in_window(
        &mut self,
        beliefs: &Beliefs,
        list: &WindowList,
        beam: Beam,
        doubts: &mut Doubts,
    ) -> &[usize] {
        let Beliefs { layout, problem, .. } = *beliefs;
        let listed = list.faults.iter().map(|&name| Fault {
            name,
            cost: beliefs.cost(name),
            tag: layout.fault_tags[name],
            checks: problem.graph().checks_of(name),
        });
        let verdict = self.trellis.infer(listed, &list.syndrome, beam).expect(FAULTS_ARE_VALID);
        verdict.rivals().for_each(|(gap, faults)| doubts.add_rival(beliefs, gap, faults.iter().copied()));
        verdict.chosen()
    }
}

#[inline]
fn part_as_fault<'a>(beliefs: &Beliefs<'a>, part: usize, cost: cost::Cost) -> Fault<'a> {
    let layout = beliefs.layout;
    Fault { name: part, cost, tag: layout.part_tags[part], checks: beliefs.scope.known(layout.parts.checks.row(part)) }
}

/// Moves the strong suspects to the front. It swaps whether or not one is strong, which spares it a branch.
fn split_off_strong<'a>(
    suspects: &'a mut [SideSuspect],
    beliefs: &Beliefs,
) -> (&'a mut [SideSuspect], &'a mut [SideSuspect]) {
    let strong_bound = beliefs.thresholds.strong_bound;
    let mut strong_count = 0;
    for index in 0..suspects.len() {
        let is_strong = suspects[index].posterior < strong_bound;
        suspects.swap(index, strong_count);
        strong_count += usize::from(is_strong);
    }
    suspects.split_at_mut(strong_count)
}
