//! Designs schedules. The [exposure](windows) comes first, since every layer adds noise to every qubit, and then the [`hooks`].
//!
//! | Code | Its schedules |
//! |---|---|
//! | Two-block | [`interleave`]: one time for each term, in the least depth |
//! | Any other | [`squeeze`]: the X checks are pushed in among the Z checks. A product code may be interleaved instead |
//! | The rotated surface code, in its usual layout | First choice: the usual four layers |
//!
//! All work is counted and seeded, so a code gets the same schedule on any machine.

mod form;
mod hooks;
mod interleave;
mod orders;
mod random;
mod squeeze;
mod surface;
mod windows;

use codes::{Bicycle, CssCode, Pauli, TwoBlock};
use rand::SeedableRng;
use symmetry::{Order, Symmetry, Terms};

use self::form::Form;
use self::hooks::Hooks;
use self::orders::Orders;
use self::random::Random;
use self::windows::Windows;
use crate::Schedule;
use crate::schedule::Times;

/// The first choice for a two-block code is the best of at most this many draws, and of this many gates in all.
const DRAWS: usize = 600;
const DRAWN_GATES: usize = 2_000_000;
/// That for any other code is the best of at most this many.
const SQUEEZES: usize = 40;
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
    /// Unless it has the very matrices of a two-block formula, it is in its canonical order. Its schedules are then the same
    /// however it was written.
    code: CssCode,
    /// From that order back to the given one.
    to_given: Option<Order>,
    symmetry: Option<Symmetry>,
    form: Option<Form>,
    /// The rotated surface code's usual schedule.
    usual: Option<Schedule>,
    /// For each type.
    hooks: [Hooks; 2],
}

impl Designer {
    /// Finds the code's light logical operators. Without `two_block`, it looks for that form in the matrices.
    pub fn new(code: &CssCode, two_block: Option<&TwoBlock>) -> Self {
        let given = two_block.filter(|two_block| two_block.code() == *code).cloned();
        let two_block = given.or_else(|| Bicycle::recognise(code).as_ref().map(TwoBlock::from));
        let usual = surface::times(code).map(|times| verified(code, times));
        let as_given = two_block.is_none().then(|| Symmetry::of(code)).flatten();
        let to_given = as_given.as_ref().map(|symmetry| symmetry.canonical_order().inverse());
        let code = as_given.as_ref().map_or_else(|| code.clone(), Symmetry::canonical_code);
        let symmetry = as_given.and_then(|_| Symmetry::of(&code));
        let form = match two_block {
            Some(two_block) => Some(Form::of_formula(&code, &two_block)),
            None => Terms::find(&code, symmetry.as_ref()).as_ref().map(Form::of_matrices),
        };
        let hooks = [Pauli::X, Pauli::Z].map(|pauli| Hooks::new(&code, pauli));
        Self { code, to_given, symmetry, form, usual, hooks }
    }

    /// A two-block code with checks of weight w gets depth w if a block has an even weight, and w + 1 otherwise.
    /// Among such schedules, this is one whose hook errors shorten the fewest light logical operators.
    pub fn first_choice(&self) -> Schedule {
        if let Some(usual) = &self.usual {
            return usual.clone();
        }
        let mut random = Random::seed_from_u64(0);
        let mut candidates = Vec::from_iter(self.form.as_ref().map(|form| self.best_interleaved(form, &mut random)));
        if !self.form.as_ref().is_some_and(|form| form.is_two_block) {
            candidates.extend(self.squeezed(0, SQUEEZES, &mut random));
        }
        let scored =
            candidates.into_iter().map(|times| (Windows::of(&times).exposure(&self.code), self.danger(&times), times));
        self.finished(scored.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).expect("there is a candidate").2)
    }

    /// A random schedule of about the least depth, for a search to judge. Two seeds may give the same one.
    pub fn draw(&self, seed: u64) -> Schedule {
        let mut random = Random::seed_from_u64(seed);
        self.finished(match self.form.as_ref().filter(|form| form.is_two_block) {
            Some(form) => {
                let tries = if seed.is_multiple_of(2) { TRIES_FOR_A_SHORT_ROUND } else { 1 };
                let mut drawn = interleave::draw(form.counts, &mut random);
                for _ in 1..tries {
                    if interleave::has_long_window(&drawn) {
                        drawn = interleave::draw(form.counts, &mut random);
                    }
                }
                form.expand(&drawn)
            }
            // Orders that look a little worse may be no worse in truth, and leave room to save a layer.
            None => self.squeezed((seed % 2) as usize, 1, &mut random).remove(0),
        })
    }

    fn best_interleaved(&self, form: &Form, random: &mut Random) -> [Times; 2] {
        let draws = (DRAWN_GATES / self.code.checks(Pauli::X).entry_count().max(1)).clamp(1, DRAWS);
        let scored = (0..draws).map(|_| {
            let term_times = interleave::draw(form.counts, random);
            let times = form.expand(&term_times);
            (interleave::has_long_window(&term_times), self.danger(&times), times)
        });
        scored.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).expect("there is a draw").2
    }

    fn danger(&self, times: &[Times; 2]) -> f64 {
        self.hooks[0].danger(&times[0]) + self.hooks[1].danger(&times[1])
    }

    fn squeezed(&self, slack: usize, count: usize, random: &mut Random) -> Vec<[Times; 2]> {
        let orders =
            [Pauli::X, Pauli::Z].map(|pauli| Orders::new(&self.code, pauli, &self.hooks[pauli as usize], slack));
        squeeze::schedules(
            &self.code,
            &symmetry::gate_orbits(&self.code, self.symmetry.as_ref()),
            &orders,
            count,
            random,
        )
    }

    /// For the code as it was given.
    fn finished(&self, times: [Times; 2]) -> Schedule {
        let schedule = verified(&self.code, times);
        self.to_given.as_ref().map(|order| schedule.reordered(order)).unwrap_or(schedule)
    }
}

fn verified(code: &CssCode, times: [Times; 2]) -> Schedule {
    Schedule::from_times(code, times).expect("every method keeps its schedule valid")
}
