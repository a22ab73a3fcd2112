use gf2::BitVector;

/// A group's products. The identity is 0.
#[derive(Clone)]
pub(crate) struct Table {
    order: usize,
    products: Vec<u16>,
    inverses: Vec<u16>,
}

impl Table {
    pub(crate) fn new(order: usize, product: impl Fn(usize, usize) -> usize) -> Self {
        let mut products = Vec::with_capacity(order * order);
        (0..order).for_each(|left| products.extend((0..order).map(|right| product(left, right) as u16)));
        let inverse = |row: &[u16]| row.iter().position(|&product| product == 0).unwrap_or(0) as u16;
        Self { order, inverses: products.chunks(order).map(inverse).collect(), products }
    }

    pub(crate) fn order(&self) -> usize {
        self.order
    }

    #[inline]
    pub(crate) fn mul(&self, left: usize, right: usize) -> usize {
        self.products[left * self.order + right].into()
    }

    #[inline]
    pub(crate) fn inverse(&self, element: usize) -> usize {
        self.inverses[element].into()
    }

    /// by · element · by⁻¹.
    #[inline]
    pub(crate) fn conjugate(&self, element: usize, by: usize) -> usize {
        self.mul(self.mul(by, element), self.inverse(by))
    }

    pub(crate) fn is_central(&self, element: usize) -> bool {
        (0..self.order).all(|other| self.mul(element, other) == self.mul(other, element))
    }

    /// The subgroup that some elements generate.
    pub(crate) fn span(&self, generators: &[usize]) -> BitVector {
        let mut members = BitVector::zeros(self.order);
        let mut pending = vec![0];
        members.set(0, true);
        while let Some(element) = pending.pop() {
            for product in generators.iter().map(|&generator| self.mul(element, generator)) {
                if !members.get(product) {
                    members.set(product, true);
                    pending.push(product);
                }
            }
        }
        members
    }

    /// Each element as a word of the fewest powers, such as `a^2*b`, where the generators are `a`, `b` and so on.
    pub(super) fn words(&self, generators: &[usize]) -> Vec<String> {
        let mut words = vec![None; self.order];
        words[0] = Some("1".to_owned());
        let mut queue = std::collections::VecDeque::from([(0, String::new())]);
        while let Some((element, start)) = queue.pop_front() {
            for (letter, &generator) in ('a'..).zip(generators) {
                let products = std::iter::successors(Some(element), |&product| Some(self.mul(product, generator)));
                for (exponent, product) in products.enumerate().skip(1).take_while(|&(_, product)| product != element) {
                    words[product].get_or_insert_with(|| {
                        let word = if exponent == 1 {
                            format!("{start}{letter}")
                        } else {
                            format!("{start}{letter}^{exponent}")
                        };
                        queue.push_back((product, format!("{word}*")));
                        word
                    });
                }
            }
        }
        words.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// A number for each element that any isomorphism keeps. It starts from its order and its square roots, and takes
    /// in those of its products with every other element.
    pub(super) fn colours(&self) -> Vec<u64> {
        const REFINEMENTS: usize = 2;
        let mut colours = vec![0u64; self.order];
        for element in 0..self.order {
            let powers = std::iter::successors(Some(element), |&power| (power != 0).then(|| self.mul(power, element)));
            colours[element] += (powers.count() * (self.order + 1)) as u64;
            colours[self.mul(element, element)] += 1;
        }
        for _ in 0..REFINEMENTS {
            let refined = |element: usize| {
                let with = |other: usize| {
                    let (product, reversed) = (self.mul(element, other), self.mul(other, element));
                    let commutator = self.mul(product, self.inverse(reversed));
                    let same_square = u64::from(self.mul(element, element) == self.mul(other, other));
                    mix(colours[other]
                        ^ colours[product].rotate_left(21)
                        ^ colours[commutator].rotate_left(42)
                        ^ same_square << 63)
                };
                (0..self.order).map(with).fold(colours[element], u64::wrapping_add)
            };
            colours = (0..self.order).map(refined).map(mix).collect();
        }
        colours
    }

    /// Isomorphic groups have the same one, and others nearly never do.
    pub(super) fn fingerprint(&self) -> u64 {
        self.colours().into_iter().fold(0, u64::wrapping_add)
    }
}

/// The last step of SplitMix64.
fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
