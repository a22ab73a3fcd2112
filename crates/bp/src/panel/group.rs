//! The members of a panel that share one vector. The arithmetic is that of the kernel's layered schedule.

use super::graph::{MESSAGE_CAP, PanelGraph};
use crate::LaneSet;
use crate::draws::Draws;
use crate::kernel::{Formula, Heard};
use crate::lane_set::MAX_LANES;
use crate::vector::{Simd, Twice};

/// A group on any back end.
pub(super) trait AnyGroup: Send {
    fn fork(&self) -> Box<dyn AnyGroup>;
    /// Clears the messages. A later leg keeps the posteriors for its memory.
    fn begin_leg(&mut self, graph: &PanelGraph, keys: &[Twice], members: &[Draws<i16>], is_first: bool);
    /// Runs one iteration. `keys` are given if any member has memory.
    fn iterate(&mut self, graph: &PanelGraph, keys: Option<&[Twice]>, scale: i16);
    /// The lanes that satisfy the watched checks now, and did not when this was asked before.
    fn newly_converged(&mut self, graph: &PanelGraph) -> u32;
    /// Lowers each record to the variable's posterior in any of these lanes, where that is below `bound`.
    fn record(&self, lanes: u32, bound: i16, lowest: &mut [i16]);
    /// Adds to each variable's set of members those of these lanes that flip it. `first` is the member in lane 0.
    fn record_flips(&self, lanes: u32, first: usize, flipped_by: &mut [u32]);
}

#[derive(Clone)]
pub(super) struct Group<S: Simd> {
    simd: S,
    draws: Draws<[i16; MAX_LANES]>,
    messages: Vec<S::Vector>,
    posteriors: Vec<S::Vector>,
    /// What each posterior now includes in place of the prior.
    biases: Vec<S::Vector>,
    /// For each check, with jitter.
    slacks: Vec<S::Vector>,
    /// A lane set for each variable.
    decisions: Vec<u32>,
    converged: u32,
    is_new_leg: bool,
}

impl<S: Simd> Group<S> {
    const ALL: u32 = LaneSet::first(S::LANES).0 as u32;

    pub(super) fn new(simd: S) -> Self {
        Self {
            simd,
            draws: Draws::default(),
            messages: Vec::new(),
            posteriors: Vec::new(),
            biases: Vec::new(),
            slacks: Vec::new(),
            decisions: Vec::new(),
            converged: 0,
            is_new_leg: true,
        }
    }

    #[inline(always)]
    fn reset(&mut self, graph: &PanelGraph, keys: &[Twice], is_first: bool) {
        let s = self.simd;
        let formula = Formula::new(s, &self.draws, u32::MAX);
        self.messages.clear();
        self.messages.resize(graph.edge_count(), s.splat(0));
        self.biases.resize(graph.priors.len(), s.splat(0));
        self.posteriors.resize(graph.priors.len(), s.splat(0));
        for (variable, (&prior, &key)) in graph.priors.iter().zip(keys).enumerate() {
            let draw = formula.first_draw(key);
            let jittered = formula.jittered(draw, s.splat(prior));
            let bias = if is_first { jittered } else { formula.bias(draw, jittered, self.posteriors[variable]) };
            self.biases[variable] = bias;
            self.posteriors[variable] = bias;
        }
        self.slacks.clear();
        for (check, &key) in graph.checks.iter().zip(&keys[graph.priors.len()..]) {
            let jittered = formula.jittered(formula.first_draw(key), s.splat(check.slack));
            self.slacks.push(s.min(jittered, s.splat(MESSAGE_CAP)));
        }
    }

    #[inline(always)]
    fn replace_biases(&mut self, graph: &PanelGraph, keys: &[Twice]) {
        let s = self.simd;
        let formula = Formula::new(s, &self.draws, u32::MAX);
        let variables = self.posteriors.iter_mut().zip(&mut self.biases);
        for ((posterior, bias), (&prior, &key)) in variables.zip(graph.priors.iter().zip(keys)) {
            let draw = formula.first_draw(key);
            let messages = s.sub(*posterior, *bias);
            *bias = formula.bias(draw, formula.jittered(draw, s.splat(prior)), *posterior);
            *posterior = s.add(*bias, messages);
        }
    }

    #[inline(always)]
    fn update_checks(&mut self, graph: &PanelGraph, scale: i16) {
        let s = self.simd;
        let posteriors = &mut self.posteriors[..];
        let mut later_messages = &mut self.messages[..];
        for (check, &slack) in graph.checks.iter().zip(&self.slacks) {
            let variables = graph.variables_of(check);
            let messages;
            (messages, later_messages) = later_messages.split_at_mut(variables.len());

            // The slack is one more incoming message, which is never negative.
            let violated = if check.is_violated { u32::MAX } else { 0 };
            let mut heard = Heard::new(s, violated, slack, s.splat(MESSAGE_CAP));
            for (message, &variable) in messages.iter_mut().zip(variables) {
                *message = s.sub(posteriors[variable as usize], *message);
                heard.hear(*message);
            }
            for (message, &variable) in messages.iter_mut().zip(variables) {
                let incoming = *message;
                *message = heard.reply(incoming, s.splat(scale));
                posteriors[variable as usize] = s.add(incoming, *message);
            }
        }
    }
}

impl<S: Simd> AnyGroup for Group<S> {
    fn fork(&self) -> Box<dyn AnyGroup> {
        Box::new(Self::new(self.simd))
    }

    fn begin_leg(&mut self, graph: &PanelGraph, keys: &[Twice], members: &[Draws<i16>], is_first: bool) {
        members.iter().enumerate().for_each(|(lane, member)| self.draws.set_lane(lane, member));
        self.is_new_leg = true;
        if is_first {
            self.converged = 0;
        }
        self.simd.enable(
            #[inline(always)]
            || self.reset(graph, keys, is_first),
        );
    }

    fn iterate(&mut self, graph: &PanelGraph, keys: Option<&[Twice]>, scale: i16) {
        let is_new_leg = std::mem::take(&mut self.is_new_leg);
        self.simd.enable(
            #[inline(always)]
            || {
                if let Some(keys) = keys.filter(|_| !is_new_leg) {
                    self.replace_biases(graph, keys);
                }
                self.update_checks(graph, scale);
            },
        );
    }

    fn newly_converged(&mut self, graph: &PanelGraph) -> u32 {
        self.decisions.resize(self.posteriors.len(), 0);
        self.simd.enable(
            #[inline(always)]
            || {
                for (decision, &posterior) in self.decisions.iter_mut().zip(&self.posteriors) {
                    *decision = self.simd.negative_bits(posterior);
                }
            },
        );
        let mut lanes = Self::ALL & !self.converged;
        for check in graph.checks.iter().filter(|check| check.is_watched && !graph.variables_of(check).is_empty()) {
            let syndrome = if check.is_violated { u32::MAX } else { 0 };
            let decisions = graph.variables_of(check).iter().map(|&variable| self.decisions[variable as usize]);
            lanes &= !decisions.fold(syndrome, |parity, decision| parity ^ decision);
            if lanes == 0 {
                break;
            }
        }
        self.converged |= lanes;
        lanes
    }

    fn record_flips(&self, lanes: u32, first: usize, flipped_by: &mut [u32]) {
        let s = self.simd;
        s.enable(
            #[inline(always)]
            || {
                for (members, &posterior) in flipped_by.iter_mut().zip(&self.posteriors) {
                    *members |= (s.negative_bits(posterior) & lanes & Self::ALL) << first;
                }
            },
        );
    }

    fn record(&self, lanes: u32, bound: i16, lowest: &mut [i16]) {
        let s = self.simd;
        s.enable(
            #[inline(always)]
            || {
                for (lowest, posterior) in lowest.iter_mut().zip(&self.posteriors) {
                    let below = LaneSet((s.negative_bits(s.sub(*posterior, s.splat(bound))) & lanes).into());
                    for lane in below.iter() {
                        *lowest = S::lane(posterior, lane).min(*lowest);
                    }
                }
            },
        );
    }
}
