//! Shortest paths from one check, by Dijkstra's algorithm. `None` in place of a check stands for the boundary.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tanner::TannerGraph;

#[derive(Clone, Debug, Default)]
pub(crate) struct Paths {
    /// For the boundary and then each check, the best way to it so far.
    ways: Vec<Option<Way>>,
    reached: Vec<Option<usize>>,
    queue: BinaryHeap<Reverse<(i64, Option<usize>)>>,
}

#[derive(Clone, Copy, Debug)]
struct Way {
    length: i64,
    /// There is none at the start.
    last_fault: Option<usize>,
}

impl Paths {
    /// Visits the checks, the nearest first and each with its distance, until `is_enough`. No path crosses the boundary.
    pub(crate) fn grow(
        &mut self,
        graph: &TannerGraph,
        start: usize,
        cost: impl Fn(usize) -> Option<u32>,
        mut is_enough: impl FnMut(Option<usize>, i64) -> bool,
    ) {
        self.reached.drain(..).for_each(|check| self.ways[place(check)] = None);
        self.ways.resize(graph.check_count() + 1, None);
        self.queue.clear();
        self.offer(Some(start), Way { length: 0, last_fault: None });
        while let Some(Reverse((length, check))) = self.queue.pop() {
            if self.ways[place(check)].is_some_and(|way| way.length < length) {
                continue;
            }
            if is_enough(check, length) {
                return;
            }
            let faults = check.map_or(&[][..], |check| graph.variables_of(check));
            for &fault in faults.iter().filter(|&&fault| graph.checks_of(fault).len() <= 2) {
                let Some(cost) = cost(fault) else { continue };
                let way = Way { length: length + i64::from(cost), last_fault: Some(fault) };
                self.offer(other_end(graph, fault, check), way);
            }
        }
    }

    /// Adds the faults on the way to a check that was visited.
    pub(crate) fn trace(&self, graph: &TannerGraph, mut check: Option<usize>, faults: &mut Vec<usize>) {
        while let Some(fault) = self.ways[place(check)].and_then(|way| way.last_fault) {
            faults.push(fault);
            check = other_end(graph, fault, check);
        }
    }

    fn offer(&mut self, check: Option<usize>, way: Way) {
        let known = &mut self.ways[place(check)];
        if known.is_none() {
            self.reached.push(check);
        }
        if known.is_none_or(|known| way.length < known.length) {
            *known = Some(way);
            self.queue.push(Reverse((way.length, check)));
        }
    }
}

fn place(check: Option<usize>) -> usize {
    check.map_or(0, |check| check + 1)
}

fn other_end(graph: &TannerGraph, fault: usize, end: Option<usize>) -> Option<usize> {
    graph.checks_of(fault).iter().copied().find(|&check| Some(check) != end)
}
