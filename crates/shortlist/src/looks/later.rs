//! The later looks: each decodes the windows in doubt again, on both sides at once, until the check is satisfied.

use std::ops::Range;

use bp::{Batch, Error, Panel};
use trellis::cost::{self, Cost};

use super::ladder::{self, Reach};
use crate::beliefs::Beliefs;
use crate::check::Check;
use crate::correction::Correction;
use crate::doubts::{Closeness, Doubts};
use crate::infer::Inference;
use crate::layout::Layout;
use crate::propose::{Matched, Proposer, WindowList};
use crate::settings::Settings;
use crate::splice::Splice;

/// The trellis sums each class, so it may rightly prefer one whose likeliest correction is dearer. If the two are not
/// close, it has more likely pruned the other.
const TRUST: Cost = cost::from_nats(ladder::CLOSE);
/// Matching takes all of the scope at once, which is slow, so it waits for the remainders that the lowest rung leaves.
const MATCHING_RUNG: usize = 1;

#[derive(Clone, Debug)]
pub(crate) struct LaterLooks {
    rungs: Vec<(Reach, Proposer)>,
    windows: Vec<Range<usize>>,
    list: WindowList,
    matched: Option<Matched>,
    splice: Splice,
    pub(crate) check: Check,
}

impl LaterLooks {
    pub(crate) fn new(layout: &Layout, settings: &Settings) -> Result<Self, Error> {
        let rungs = ladder::rungs(&settings.members)?;
        Ok(Self {
            rungs,
            windows: Vec::new(),
            list: WindowList::new(layout),
            matched: Matched::new(layout),
            splice: Splice { is_by_piece: settings.splice },
            check: Check::default(),
        })
    }

    /// The gaps below which a rung takes up a doubt.
    pub(crate) fn closeness(&self, beliefs: &Beliefs, rung: usize) -> Closeness {
        let (reach, _) = &self.rungs[rung];
        closeness(beliefs, &reach.with_thresholds_times(beliefs.thresholds.scale))
    }

    /// Climbs at most so many rungs. Returns the iterations of all members together. If it is interrupted, the correction is
    /// the best so far.
    pub(crate) fn run(
        &mut self,
        batch: &Batch,
        rung_count: usize,
        beliefs: &Beliefs,
        inference: &mut Inference,
        correction: &mut Correction,
        doubts: &mut Doubts,
    ) -> Result<u32, Error> {
        let Self { rungs, windows, list, matched, splice, check } = self;
        check.find_remainders(beliefs, correction, doubts);

        let of_remainders = Closeness::of_remainders(beliefs);
        let mut iterations = 0u32;
        for (rung, (reach, proposer)) in rungs.iter_mut().take(rung_count).enumerate() {
            let reach = reach.with_thresholds_times(beliefs.thresholds.scale);
            let (closeness, scope) = (closeness(beliefs, &reach), beliefs.scope.slices());
            let needs_matching = rung == MATCHING_RUNG && doubts.has_close(of_remainders);
            let matched = matched.as_mut().filter(|_| needs_matching);
            if let Some(faults) = matched.and_then(|matched| matched.propose(beliefs, correction)) {
                doubts.age_rivals();
                splice.run(beliefs, &scope, &faults, 0, correction, doubts);
                // Matching cannot miss a lighter class, so it counts for a whole panel.
                if beliefs.layout.tag_of(faults) == beliefs.layout.tag_of(correction.faults_in(&scope)) {
                    check.add_support(beliefs.layout, correction.faults_in(&scope), Panel::MEMBERS as u32);
                }
                check.find_remainders(beliefs, correction, doubts);
            }

            doubts.age_rivals();
            doubts.find_windows(closeness, reach.margin, scope, windows);
            if windows.is_empty() {
                break;
            }
            let mut outcome = Ok(());
            for window in windows.iter() {
                outcome = batch.check_interrupt();
                if outcome.is_err() {
                    break;
                }
                list.open(beliefs, correction, doubts, window, reach.plausible);
                iterations = iterations.saturating_add(list.propose(beliefs, proposer, reach.suspect));

                let has_remainder = doubts.close(of_remainders).any(|doubt| window.contains(&doubt.slices.start));
                let beam = if has_remainder { reach.beam } else { reach.beam_for_rivals() };
                let chosen = inference.in_window(beliefs, list, beam, doubts);
                splice.run(beliefs, window, chosen, TRUST, correction, doubts);

                let tag = beliefs.layout.tag_of(correction.faults_in(window));
                let members = list.members_in_class(beliefs.layout, &proposer.panel, tag);
                check.add_support(beliefs.layout, correction.faults_in(window), members);
            }
            doubts.end_look();
            check.find_remainders(beliefs, correction, doubts);
            outcome?;
        }
        Ok(iterations)
    }
}

fn closeness(beliefs: &Beliefs, reach: &Reach) -> Closeness {
    let clear_margin = cost::from_nats(ladder::CLOSE * beliefs.thresholds.scale);
    Closeness { rival: cost::from_nats(reach.close_rival), clear_margin, ..Closeness::of_remainders(beliefs) }
}
