//! The orders in which `ldpc` takes variables, as its wheels for Linux produce them.

use rand_mt::Mt;

/// The order of the serial schedule. A random or a relative schedule changes it from iteration to iteration, and from
/// shot to shot.
#[derive(Clone, Debug)]
pub(crate) struct SerialOrder {
    pub(crate) variables: Vec<usize>,
    generator: Box<Mt>,
}

impl SerialOrder {
    pub(crate) fn new(variable_count: usize) -> Self {
        Self { variables: (0..variable_count).collect(), generator: Box::new(Mt::new_unseeded()) }
    }

    pub(crate) fn is_usual(&self) -> bool {
        self.variables.iter().copied().eq(0..self.variables.len())
    }

    pub(crate) fn reseed(&mut self, seed: u32) {
        self.generator.reseed(seed);
    }

    /// A Fisher-Yates shuffle that uses its random numbers as GNU's C++ library does, so that a seed gives `ldpc`'s
    /// orders. Where two indices fit in one 32-bit number, it draws them together.
    pub(crate) fn shuffle(&mut self) {
        let len = self.variables.len();
        let draws_pairs = u32::try_from(len.saturating_mul(len)).is_ok();
        let mut next = 1;
        while next < len {
            if draws_pairs && (len - next).is_multiple_of(2) {
                let both = self.below((next + 1) * (next + 2));
                self.variables.swap(next, both / (next + 2));
                self.variables.swap(next + 1, both % (next + 2));
                next += 2;
            } else {
                let other = self.below(next + 1);
                self.variables.swap(next, other);
                next += 1;
            }
        }
    }

    /// A uniform number below `count`, by Lemire's multiplication.
    fn below(&mut self, count: usize) -> usize {
        let count = count as u32;
        let rejected_below = count.wrapping_neg() % count;
        loop {
            let product = u64::from(self.generator.next_u32()) * u64::from(count);
            if product as u32 >= rejected_below {
                return (product >> 32) as usize;
            }
        }
    }
}

/// A stable sort by ascending `value`.
///
/// In `ldpc`'s arithmetic a posterior can be NaN, and then the result depends on the very steps of the sort. These are
/// the steps of GNU's C library: halve, sort both halves, and merge. Rust's own sorts may panic on such values.
pub(crate) fn merge_sort(items: &mut [usize], scratch: &mut Vec<usize>, value: &impl Fn(usize) -> f64) {
    if items.len() < 2 {
        return;
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], scratch, value);
    merge_sort(&mut items[middle..], scratch, value);
    scratch.clear();
    scratch.extend_from_slice(&items[..middle]);
    let mut right = middle;
    let mut place = 0;
    for &left in scratch.iter() {
        while right < items.len() && value(left) > value(items[right]) {
            items[place] = items[right];
            right += 1;
            place += 1;
        }
        items[place] = left;
        place += 1;
    }
}
