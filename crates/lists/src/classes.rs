//! Candidates grouped into logical classes: those that flip the same observables.

use bp::Problem;
use gf2::words;

/// Without observables, each candidate is a class of its own.
#[derive(Clone, Debug, Default)]
pub struct Classes {
    /// The observables that each class flips, packed, end to end.
    flips: Vec<u64>,
    classes: Vec<Class>,
    candidates: Vec<Entry>,
}

#[derive(Clone, Debug)]
struct Class {
    /// −ln of the total probability, on the scale of [`Problem::cost`].
    cost: f64,
    likeliest: usize,
}

#[derive(Clone, Debug)]
struct Entry {
    class: usize,
    cost: f64,
}

impl Classes {
    /// Forgets all candidates.
    #[inline]
    pub fn clear(&mut self) {
        self.flips.clear();
        self.classes.clear();
        self.candidates.clear();
    }

    /// Adds the next candidate, which differs from all before it.
    pub fn add(&mut self, problem: &Problem, correction: &[u64]) {
        let candidate = self.candidates.len();
        let cost = problem.cost(correction);
        let known = self.find_class(problem, correction);
        self.candidates.push(Entry { class: known.unwrap_or(self.classes.len()), cost });
        let Some(class) = known.map(|class| &mut self.classes[class]) else {
            return self.classes.push(Class { cost, likeliest: candidate });
        };
        class.cost = cost_of_either(class.cost, cost);
        if cost < self.candidates[class.likeliest].cost {
            class.likeliest = candidate;
        }
    }

    /// The class of a correction if it is known. Otherwise its flips stay in place, as those of the next class.
    fn find_class(&mut self, problem: &Problem, correction: &[u64]) -> Option<usize> {
        let stride = words::count(problem.observables().row_count());
        let known_words = self.classes.len() * stride;
        self.flips.resize(known_words + stride, 0);
        let (known, flips) = self.flips.split_at_mut(known_words);
        flips.fill(0);
        words::support(correction).for_each(|variable| problem.add_flips(variable, flips));
        known.chunks_exact(stride.max(1)).position(|other| other == flips)
    }

    /// The heaviest class: the first of those with the greatest total probability.
    #[inline]
    pub fn leader(&self) -> Option<usize> {
        (0..self.classes.len())
            .reduce(|best, class| if self.classes[class].cost < self.classes[best].cost { class } else { best })
    }

    /// By how many nats a class is heavier than the heaviest other. It is infinite where there is no other.
    #[inline]
    pub fn gap(&self, class: usize) -> f64 {
        let others = self.classes.iter().enumerate().filter(|&(other, _)| other != class);
        others.map(|(_, other)| other.cost).fold(f64::INFINITY, f64::min) - self.classes[class].cost
    }

    /// The likeliest candidate of a class.
    #[inline]
    pub fn likeliest(&self, class: usize) -> usize {
        self.classes[class].likeliest
    }

    /// The class of a candidate.
    #[inline]
    pub fn class_of(&self, candidate: usize) -> usize {
        self.candidates[candidate].class
    }

    /// The cost of a candidate.
    #[inline]
    pub fn cost_of(&self, candidate: usize) -> f64 {
        self.candidates[candidate].cost
    }

    /// The cost of the likeliest candidate of all.
    #[inline]
    pub fn least_cost(&self) -> f64 {
        self.candidates.iter().map(|entry| entry.cost).fold(f64::INFINITY, f64::min)
    }
}

/// −ln(e⁻ᵃ + e⁻ᵇ), without overflow.
fn cost_of_either(a: f64, b: f64) -> f64 {
    let ratio = (-(a - b).abs()).exp();
    a.min(b) - ratio.ln_1p()
}
