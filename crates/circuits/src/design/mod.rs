//! Designs schedules. Depth comes first, since every layer adds noise to every qubit, and then the [`hooks`].
//!
//! | Code | Its schedules |
//! |---|---|
//! | Two-block | [`interleave`]: one time for each term, in the least depth |
//! | Any other | [`squeeze`]: a sequential schedule loses one layer after another |
//! | The rotated surface code, in its usual layout | First choice: the usual four layers |
//!
//! All work is counted and seeded, so a code gets the same schedule on any machine.

mod hooks;
mod interleave;
mod orders;
mod random;
mod squeeze;
mod surface;

use codes::{Bicycle, CssCode, Pauli, TwoBlock};
use rand::SeedableRng;

use self::hooks::Hooks;
use self::orders::Orders;
use self::random::Random;
use crate::Schedule;
use crate::schedule::Times;

/// The first choice for a two-block code is the best of at most this many draws, and of this many gates in all.
const DRAWS: usize = 600;
const DRAWN_GATES: usize = 2_000_000;
/// Most schedules of the least depth need a step more in each round than a few do. Every other draw looks for those.
const TRIES_FOR_A_SHORT_ROUND: usize = 50;

impl Schedule {
    /// A shallow schedule that interleaves the X and Z checks, ordered against hook errors: the
    /// [designer's](Designer::first_choice). Pass the code's terms if they are known.
    pub fn auto(code: &CssCode, two_block: Option<&TwoBlock>) -> Self {
        Designer::new(code, two_block).first_choice()
    }
}

/// A source of good schedules for one code.
pub struct Designer {
    code: CssCode,
    two_block: Option<TwoBlock>,
    /// For each type.
    hooks: [Hooks; 2],
}

impl Designer {
    /// Finds the code's light logical operators. Without `two_block`, it looks for a bicycle code in the matrices.
    pub fn new(code: &CssCode, two_block: Option<&TwoBlock>) -> Self {
        let given = two_block.filter(|two_block| two_block.code() == *code).cloned();
        let two_block = given.or_else(|| Bicycle::recognise(code).as_ref().map(TwoBlock::from));
        Self { code: code.clone(), two_block, hooks: [Pauli::X, Pauli::Z].map(|pauli| Hooks::new(code, pauli)) }
    }

    /// A two-block code with checks of weight w gets depth w if a block has an even weight, and w + 1 otherwise.
    /// Among such schedules, this is one whose hook errors shorten the fewest light logical operators.
    pub fn first_choice(&self) -> Schedule {
        let mut random = Random::seed_from_u64(0);
        let Some(two_block) = &self.two_block else {
            return self.verified(surface::times(&self.code).unwrap_or_else(|| self.squeezed(&mut random, 0)));
        };
        let draws = (DRAWN_GATES / self.code.checks(Pauli::X).entry_count().max(1)).clamp(1, DRAWS);
        let scored = (0..draws).map(|_| {
            let term_times = interleave::draw(two_block, &mut random);
            let times = term_times.expand(&self.code, two_block);
            let danger = self.hooks[0].danger(&times[0]) + self.hooks[1].danger(&times[1]);
            (interleave::has_long_window(&term_times), danger, times)
        });
        let best = scored.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.verified(best.expect("there is a draw").2)
    }

    /// A random schedule of about the least depth, for a search to judge. Two seeds may give the same one.
    pub fn draw(&self, seed: u64) -> Schedule {
        let mut random = Random::seed_from_u64(seed);
        self.verified(match &self.two_block {
            Some(two_block) => {
                let tries = if seed.is_multiple_of(2) { TRIES_FOR_A_SHORT_ROUND } else { 1 };
                let mut drawn = interleave::draw(two_block, &mut random);
                for _ in 1..tries {
                    if interleave::has_long_window(&drawn) {
                        drawn = interleave::draw(two_block, &mut random);
                    }
                }
                drawn.expand(&self.code, two_block)
            }
            // Orders that look a little worse may be no worse in truth, and leave room to save a layer.
            None => self.squeezed(&mut random, (seed % 2) as usize),
        })
    }

    fn squeezed(&self, random: &mut Random, slack: usize) -> [Times; 2] {
        let orders =
            [Pauli::X, Pauli::Z].map(|pauli| Orders::new(&self.code, pauli, &self.hooks[pauli as usize], slack));
        squeeze::times(&self.code, &orders, random)
    }

    fn verified(&self, times: [Times; 2]) -> Schedule {
        Schedule::from_times(&self.code, times).expect("every method keeps its schedule valid")
    }
}
