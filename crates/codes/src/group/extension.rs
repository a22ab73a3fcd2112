//! Cyclic extensions: a group N gains a generator t, with t·g·t⁻¹ = φ(g) for each g in N, and tⁿ = w.
//!
//! That is a group of n·|N| elements g·tⁱ exactly if φ is an automorphism, φ(w) = w, and φⁿ is conjugation by w
//! (Hölder).

use super::{Group, LETTERS, Permutation, TOO_LARGE};
use crate::MAX_GROUP_ORDER;

const EXPECTED: &str = "expected an extension such as C4.2(a^-1;a^2), with one word for each earlier generator";

impl Group {
    /// From `n(W1,W2,…;W)`. The error is a reason.
    pub(super) fn extended(&self, text: &str) -> Result<Self, &'static str> {
        let (index, words) = text.trim().strip_suffix(')').and_then(|text| text.split_once('(')).ok_or(EXPECTED)?;
        let index: usize = index.trim().parse().ok().filter(|&index| index > 0).ok_or(EXPECTED)?;
        let (images, power) = words.split_once(';').unwrap_or((words, "1"));
        let element = |word| match self.parse_sum(word).as_deref() {
            Ok(&[element]) => Ok(element),
            _ => Err(EXPECTED),
        };
        let images = images.split(',').map(element).collect::<Result<Vec<_>, _>>()?;
        let power = element(power)?;
        if images.len() != self.generators.len() {
            return Err(EXPECTED);
        }
        if index.saturating_mul(self.order()) > MAX_GROUP_ORDER || self.generators.len() == LETTERS.len() {
            return Err(TOO_LARGE);
        }

        let action = self.automorphism(&images).ok_or("the words of an extension are no automorphism")?;
        let is_conjugated = |&generator: &usize| {
            let image = (0..index).fold(generator, |element, _| action[element]);
            self.mul(image, power) == self.mul(power, generator)
        };
        if action[power] != power || !self.generators.iter().all(is_conjugated) {
            return Err("in an extension with tⁿ = w, t must fix w, and act as w does when it is applied n times");
        }
        let r_and_s = (self.generators.len() == 1).then_some(0);
        Self::generate(&self.extended_generators(index, &action, power), r_and_s).ok_or(TOO_LARGE)
    }

    /// The image of each element, if those of the generators make an automorphism.
    fn automorphism(&self, images: &[usize]) -> Option<Vec<usize>> {
        let mut action = vec![None; self.order()];
        action[0] = Some(0);
        // Each element is a generator times an earlier one.
        for element in 0..self.order() {
            for (&generator, &image) in self.generators.iter().zip(images) {
                let wanted = self.mul(image, action[element]?);
                if *action[self.mul(generator, element)].get_or_insert(wanted) != wanted {
                    return None;
                }
            }
        }
        let action: Vec<_> = action.into_iter().collect::<Option<_>>()?;
        (!action[1..].contains(&0)).then_some(action)
    }

    /// Each multiplies the elements from the left. The element g·tⁱ is the point i·|N| + g.
    fn extended_generators(&self, index: usize, action: &[usize], power: usize) -> Vec<Permutation> {
        let order = self.order();
        let permutation = |image: &dyn Fn(usize, usize) -> (usize, usize)| {
            let images = (0..index * order).map(|point| image(point % order, point / order));
            images.map(|(element, exponent)| (exponent * order + element) as u16).collect()
        };
        let earlier = |&generator: &usize| permutation(&|element, exponent| (self.mul(generator, element), exponent));
        let further = permutation(&|element, exponent| match exponent + 1 {
            next if next < index => (action[element], next),
            _ => (self.mul(action[element], power), 0),
        });
        self.generators.iter().map(earlier).chain([further]).collect()
    }
}
