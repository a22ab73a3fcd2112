//! Lets two corrections of one syndrome take over each other's cheaper parts.
//!
//! Where they differ, the differing variables fall into clusters that share no check, and swapping a whole cluster
//! keeps the syndrome. On a large graph each member gets a few clusters slightly wrong, which hides the cost of the
//! one cluster that decides the logical class. Once both have the cheaper side of every cluster that flips no
//! observable, they differ only where it matters.
//!
//! Say that two corrections differ in three clusters, of which only the last flips an observable:
//!
//! ```text
//!              costs by cluster     total        after splicing
//! candidate    9    4    6          19           5 + 4 + 6 = 15
//! rival        5    7    8          20           5 + 4 + 8 = 17
//! ```

use bp::Problem;
use gf2::words;

/// Below this, a difference in cost is rounding.
const TIE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Splicer {
    difference: Vec<u64>,
    /// For each check, where the list of the differing variables on it starts in `links`.
    heads: Vec<usize>,
    links: Vec<Link>,
    cluster: Vec<usize>,
    flips: Vec<u64>,
    improved: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    variable: usize,
    following: usize,
}

const END: usize = usize::MAX;

impl Splicer {
    pub(super) fn new(problem: &Problem) -> Self {
        let zeros = vec![0; words::count(problem.variable_count())];
        Self {
            difference: zeros.clone(),
            heads: vec![END; problem.check_count()],
            links: Vec::new(),
            cluster: Vec::new(),
            flips: vec![0; words::count(problem.observables().row_count())],
            improved: zeros,
        }
    }

    /// Improves `candidate` in place, and returns an improved `rival` if there is one. Neither changes its class.
    pub(super) fn splice(&mut self, problem: &Problem, candidate: &mut [u64], rival: &[u64]) -> Option<&[u64]> {
        self.improved.copy_from_slice(rival);
        self.difference.copy_from_slice(rival);
        words::xor(&mut self.difference, candidate);
        self.links.clear();
        for variable in words::support(&self.difference) {
            for &check in problem.graph().checks_of(variable) {
                let following = std::mem::replace(&mut self.heads[check], self.links.len());
                self.links.push(Link { variable, following });
            }
        }
        for link in 0..self.links.len() {
            if !self.take_cluster(problem, self.links[link].variable) {
                continue;
            }
            self.flips.fill(0);
            self.cluster.iter().for_each(|&variable| problem.add_flips(variable, &mut self.flips));
            let signed = |&variable: &usize| {
                if words::get(rival, variable) { -problem.llrs()[variable] } else { problem.llrs()[variable] }
            };
            let excess: f64 = self.cluster.iter().map(signed).sum();
            if words::is_zero(&self.flips) && excess.abs() > TIE {
                let dearer = if excess > 0.0 { &mut *candidate } else { &mut self.improved };
                self.cluster.iter().for_each(|&variable| words::flip(dearer, variable));
            }
        }
        (self.improved != rival).then_some(&self.improved)
    }

    /// Moves the cluster of `start` out of the difference, unless it is gone already. That also empties its lists.
    fn take_cluster(&mut self, problem: &Problem, start: usize) -> bool {
        if !words::get(&self.difference, start) {
            return false;
        }
        words::flip(&mut self.difference, start);
        self.cluster.clear();
        self.cluster.push(start);
        let mut next = 0;
        while let Some(&taken) = self.cluster.get(next) {
            next += 1;
            for &check in problem.graph().checks_of(taken) {
                let mut link = std::mem::replace(&mut self.heads[check], END);
                while let Some(&Link { variable, following }) = self.links.get(link) {
                    if words::get(&self.difference, variable) {
                        words::flip(&mut self.difference, variable);
                        self.cluster.push(variable);
                    }
                    link = following;
                }
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use gf2::SparseMatrix;

    use super::*;

    #[test]
    fn each_side_takes_the_cheaper_clusters_and_keeps_its_class() {
        // Three checks, each with a likely and an unlikely variable. Only the last pair differs in an observable.
        let checks = SparseMatrix::from_rows(6, [[0, 1], [2, 3], [4, 5]]).unwrap();
        let problem = Problem::new(checks, [0.1, 0.01].repeat(3)).unwrap();
        let problem = problem.with_observables(SparseMatrix::from_rows(6, [[5]]).unwrap()).unwrap();
        let mut splicer = Splicer::new(&problem);
        let mut candidate = [0b10_01_10];
        assert_eq!(splicer.splice(&problem, &mut candidate, &[0b01_10_01]), Some(&[0b01_01_01][..]));
        assert_eq!(candidate, [0b10_01_01]);
        assert_eq!(splicer.splice(&problem, &mut candidate, &[0b01_01_01]), None);
    }
}
