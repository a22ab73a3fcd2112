//! The screen: decodes one side of a shot from the glance's suspects alone, and notes where it is in doubt.
//!
//! One side has far fewer states than both together. The other side still has its say, as in correlated matching: a
//! part costs less if it makes a Y fault with a strong suspect there, and may become a suspect for that reason.
//!
//! The [sieve](super::sieve) settles a side whose suspects hold a single class. The others get a narrow trellis.

use super::cost::{self, Cost};
use super::draft::Draft;
use super::glance::Scene;
use super::layout::Side;
use super::sieve::Sieve;
use super::trellis::{Beam, Entry, Trellis};
use crate::auto::AutoSettings;

const BEAM: Beam = Beam::new(48, 14.0);
/// A part is a strong suspect below this many nats. A correction that needs any other is trouble.
const STRONG: f64 = 4.0;
/// A posterior overstates the chance of a flip by about this much.
const OVERSTATEMENT: Cost = cost::from_nats(1.0);
/// The other side's word never makes a part cheaper than this.
const LEAST_COST: Cost = cost::from_nats(0.1);
const NO_UNION: Cost = Cost::MAX;

#[derive(Clone, Debug)]
pub(super) struct Screen {
    beam: Beam,
    /// Whether the sieve may settle an observed side.
    sieves_observed: bool,
    sieve: Sieve,
    suspects: Vec<Suspect>,
    /// For each part, its cost by way of a Y fault with a strong suspect, and the parts that have one.
    union_costs: Vec<Cost>,
    partners: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Suspect {
    level: Cost,
    part: u32,
}

impl Screen {
    pub(super) fn new(check_count: usize, part_count: usize, settings: &AutoSettings) -> Self {
        Self {
            beam: BEAM.scaled(settings.effort),
            sieves_observed: settings.first_pass,
            sieve: Sieve::new(check_count),
            suspects: Vec::new(),
            union_costs: vec![NO_UNION; part_count],
            partners: Vec::new(),
        }
    }

    pub(super) fn run(&mut self, scene: &Scene, side: &Side, trellis: &mut Trellis, draft: &mut Draft) {
        self.partners.drain(..).for_each(|part| self.union_costs[part] = NO_UNION);
        if side.is_observed {
            self.hear_the_other_side(scene, side);
        }
        self.list_suspects(scene, side);

        // The sieve flips as little as it can, which is wrong for a variable that is likely to flip.
        let may_sift = !scene.problem.has_likely_variables() && (self.sieves_observed || !side.is_observed);
        if may_sift && self.sift(scene, side, draft.residual()) {
            self.sieve.solution().iter().for_each(|&part| draft.flip(scene.layout, part));
        } else {
            self.search(scene, side, trellis, draft);
        }
    }

    fn hear_the_other_side(&mut self, scene: &Scene, side: &Side) {
        for suspect in scene.suspects.iter().filter(|suspect| !side.parts.contains(&suspect.variable)) {
            let level = cost::from_nats(suspect.llr);
            if level >= strong_bound(scene) {
                continue;
            }
            // The cost that the suspect has flipped, less the cost that it would have had to pay for that.
            let has_flipped = -cost::either(0, -level - OVERSTATEMENT);
            let surcharge = has_flipped - cost::from_nats(scene.part_llrs[suspect.variable]);
            for union in scene.layout.parts.unions(suspect.variable) {
                let known = &mut self.union_costs[union.other_part];
                if *known == NO_UNION {
                    self.partners.push(union.other_part);
                }
                *known = cost::either(*known, cost::from_nats(scene.problem.llrs()[union.fault]) + surcharge);
            }
        }
    }

    fn list_suspects(&mut self, scene: &Scene, side: &Side) {
        let first = scene.suspects.partition_point(|suspect| suspect.variable < side.parts.start);
        let end = scene.suspects.partition_point(|suspect| suspect.variable < side.parts.end);
        self.suspects.clear();
        for suspect in scene.suspects[first..end].iter().filter(|own| self.union_costs[own.variable] == NO_UNION) {
            self.suspects.push(Suspect { level: cost::from_nats(suspect.llr), part: suspect.variable as u32 });
        }
        for &part in &self.partners {
            let level = self.level(scene, part);
            if level < cost::from_nats(scene.bound) {
                self.suspects.push(Suspect { level, part: part as u32 });
            }
        }
    }

    /// The part's cost before and after the other side is heard. The first lies between that of its lone fault, which
    /// holds if no partner has flipped, and that of all its faults, which holds if nothing is known of them.
    #[inline]
    fn costs(&self, scene: &Scene, part: usize) -> (Cost, Cost) {
        let lone = scene.layout.parts.lone_cost(part, scene.problem.llrs());
        let before = cost::from_nats(f64::midpoint(lone, scene.part_llrs[part]));
        (before, cost::either(before, self.union_costs[part]).max(LEAST_COST).min(before))
    }

    /// The part's posterior, less half of what the other side saves it.
    #[inline]
    fn level(&self, scene: &Scene, part: usize) -> Cost {
        let (before, after) = self.costs(scene, part);
        cost::from_nats(scene.posterior(part)) - (before - after) / 2
    }

    /// Whether the sieve has a solution that can stand.
    fn sift(&mut self, scene: &Scene, side: &Side, syndrome: &[u64]) -> bool {
        let mut strong_count = 0;
        for index in 0..self.suspects.len() {
            let is_strong = self.suspects[index].level < strong_bound(scene);
            self.suspects.swap(index, strong_count);
            strong_count += usize::from(is_strong);
        }
        let (strong, weak) = self.suspects.split_at_mut(strong_count);
        let sieve = &mut self.sieve;
        let holds_logical = |sieve: &mut Sieve, suspects: &[Suspect]| {
            let mut parts = suspects.iter().map(|suspect| suspect.part as usize);
            parts.any(|part| sieve.add(part, scene.layout.parts.checks.row(part), scene.layout.part_tags[part]))
        };

        sieve.clear();
        strong.sort_unstable();
        if holds_logical(sieve, strong) {
            return false;
        }
        let is_explained = sieve.solve(syndrome, &side.checks);
        if side.is_observed {
            return is_explained && !holds_logical(sieve, weak);
        }
        is_explained || {
            weak.sort_unstable();
            !holds_logical(sieve, weak) && sieve.solve(syndrome, &side.checks)
        }
    }

    fn search(&self, scene: &Scene, side: &Side, trellis: &mut Trellis, draft: &mut Draft) {
        let layout = scene.layout;
        let entry = |suspect: &Suspect| {
            let name = suspect.part as usize;
            let (_, cost) = self.costs(scene, name);
            Entry { name, cost, tag: layout.part_tags[name], checks: layout.parts.checks.row(name) }
        };
        let verdict =
            trellis.infer(self.suspects.iter().map(entry), draft.residual(), self.beam.stretched(scene.stretch));
        for &part in &verdict.chosen {
            draft.flip(layout, part);
            if side.is_observed && self.level(scene, part) >= strong_bound(scene) {
                draft.add_trouble(layout.slice_of(part));
            }
        }
        verdict.rivals().for_each(|(gap, parts)| draft.add_rival(layout, gap, parts.iter().copied()));
    }
}

fn strong_bound(scene: &Scene) -> Cost {
    cost::from_nats(STRONG * scene.stretch)
}
