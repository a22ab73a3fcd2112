//! Small groups, as permutations.
//!
//! Each factor of a group permutes points of its own. The dihedral group D3 has a rotation `a = [1, 2, 0]` and a
//! reflection `b = [0, 2, 1]`, and multiplying by those two until nothing new turns up gives its six elements.

mod extension;

use std::collections::HashMap;
use std::str::FromStr;

use polyring::sums;

use crate::{Error, MAX_GROUP_ORDER};

/// The image of each point.
type Permutation = Vec<u16>;

/// A direct product of small groups, which parses from text such as `D6xC2`, or an extension of one.
///
/// The generators of all factors are called `a`, `b`, `c` and so on, in order. If just one factor has two
/// generators, those are also called `r` and `s`, and otherwise those of a group with at most two in all.
///
/// | Factor | Order | Generators |
/// |---|---|---|
/// | `Cn`, cyclic | n | one |
/// | `Dn`, dihedral | 2n | a rotation, a reflection |
/// | `Mm,n,r`, metacyclic | mn | a of order m, and b of order n with b·a·b⁻¹ = aʳ |
/// | `Sn`, symmetric | n! | (1 2), (1 2 … n) |
/// | `An`, alternating | n!/2 | (1 2 3), and (1 2 … n) for odd n or (2 3 … n) for even n |
///
/// `G.n(W1,W2,…;W)` extends all that stands before it by a further generator t. It has a word for each earlier generator:
/// t·a·t⁻¹ = W1, t·b·t⁻¹ = W2, and so on. Last, tⁿ = W, which may be left out if it is 1. So `C4.2(a^-1)` is D4, and
/// `C4.2(a^-1;a^2)` is the quaternion group. Every solvable group arises in this way.
#[derive(Clone, Debug)]
pub struct Group {
    generators: Vec<usize>,
    /// The place of `r` among the generators, which `s` follows.
    r_and_s: Option<usize>,
    /// The identity comes first.
    elements: Vec<Permutation>,
    indices: HashMap<Permutation, usize>,
}

impl FromStr for Group {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |reason| Error::Group { text: text.into(), reason };
        let mut parts = text.split('.');
        let product = Self::product(parts.next().unwrap_or_default()).map_err(refuse)?;
        parts.try_fold(product, |group, part| group.extended(part)).map_err(refuse)
    }
}

impl Group {
    /// The error is a reason.
    fn product(text: &str) -> Result<Self, &'static str> {
        let mut generators: Vec<Permutation> = Vec::new();
        let mut pairs = Vec::new();
        for name in text.split(['x', '*', '×']) {
            let own = factor(name.trim())?;
            let (offset, degree) = (generators.first().map_or(0, Vec::len), own[0].len());
            if offset + degree > 2 * MAX_GROUP_ORDER || generators.len() + own.len() > LETTERS.len() {
                return Err(TOO_LARGE);
            }
            pairs.extend((own.len() == 2).then_some(generators.len()));
            let points = |range: std::ops::Range<usize>| range.map(|point| point as u16);
            generators.iter_mut().for_each(|earlier| earlier.extend(points(offset..offset + degree)));
            let shifted = |own: Vec<usize>| {
                points(0..offset).chain(own.into_iter().map(|point| (offset + point) as u16)).collect()
            };
            generators.extend(own.into_iter().map(shifted));
        }
        let r_and_s = match pairs[..] {
            [only] => Some(only),
            _ => (generators.len() <= 2).then_some(0),
        };
        Self::generate(&generators, r_and_s).ok_or(TOO_LARGE)
    }
}

const LETTERS: &str = "abcdefgh";
const TOO_LARGE: &str = "it is too large, with over 2,048 elements or 8 generators";

/// The generators of one factor.
fn factor(name: &str) -> Result<Vec<Vec<usize>>, &'static str> {
    const EXPECTED: &str = "expected factors such as C6, D5, M7,3,2, S4 or A5, joined by x";
    let (family, numbers) = name.split_at_checked(1).ok_or(EXPECTED)?;
    let numbers: Vec<usize> =
        numbers.split(',').map(|number| number.trim().parse().or(Err(EXPECTED))).collect::<Result<_, _>>()?;
    if numbers.iter().any(|&number| number > MAX_GROUP_ORDER) {
        return Err(TOO_LARGE);
    }
    // The points from `first` to `end` take a step round, and the others of the n stay.
    let cycle = |n: usize, first: usize, end: usize| {
        let mut images: Vec<_> = (0..n).collect();
        images[first..end].rotate_left(1);
        images
    };
    match (family, &numbers[..]) {
        ("C" | "Z", &[n @ (1..)]) => Ok(vec![cycle(n, 0, n)]),
        ("D", &[n @ (1..)]) => metacyclic(n, 2, n - 1),
        ("M", &[m @ (1..), n @ (1..), r]) => metacyclic(m, n, r),
        ("S", &[n @ (2..)]) => Ok(vec![cycle(n, 0, 2), cycle(n, 0, n)]),
        ("A", &[n @ (3..)]) => Ok(vec![cycle(n, 0, 3), cycle(n, 1 - n % 2, n)]),
        _ => Err(EXPECTED),
    }
}

/// a adds 1 modulo m, and b multiplies by r. On n further points, b counts its own powers.
fn metacyclic(m: usize, n: usize, r: usize) -> Result<Vec<Vec<usize>>, &'static str> {
    if (0..n).fold(1, |power, _| power * r % m) != 1 % m {
        return Err("Mm,n,r needs rⁿ to be 1 modulo m");
    }
    let a = (0..m).map(|point| (point + 1) % m).chain(m..m + n);
    let b = (0..m).map(|point| point * r % m).chain((0..n).map(|point| m + (point + 1) % n));
    Ok(vec![a.collect(), b.collect()])
}

/// `right` acts first.
fn compose(left: &Permutation, right: &Permutation) -> Permutation {
    right.iter().map(|&point| left[usize::from(point)]).collect()
}

impl Group {
    /// `None` if it is too large.
    fn generate(generators: &[Permutation], r_and_s: Option<usize>) -> Option<Self> {
        let identity: Permutation = (0..generators[0].len() as u16).collect();
        let mut indices = HashMap::from([(identity.clone(), 0)]);
        let mut elements = vec![identity];
        let mut done = 0;
        while done < elements.len() && elements.len() <= MAX_GROUP_ORDER {
            for generator in generators {
                indices.entry(compose(generator, &elements[done])).or_insert_with_key(|product| {
                    elements.push(product.clone());
                    elements.len() - 1
                });
            }
            done += 1;
        }
        let generators = generators.iter().map(|generator| indices[generator]).collect();
        (elements.len() <= MAX_GROUP_ORDER).then_some(Self { generators, r_and_s, elements, indices })
    }

    /// The number of elements. They are known by their indices, and 0 is the identity.
    pub fn order(&self) -> usize {
        self.elements.len()
    }

    /// The elements `a`, `b`, `c` and so on.
    #[doc(hidden)]
    pub fn generators(&self) -> &[usize] {
        &self.generators
    }

    /// The product of two elements. Panics if either is not below the order.
    pub fn mul(&self, left: usize, right: usize) -> usize {
        self.indices[&compose(&self.elements[left], &self.elements[right])]
    }

    /// The elements in a sum of words, such as `1 + a^2*b + ba^-1`. Equal ones cancel.
    pub fn parse_sum(&self, text: &str) -> Result<Vec<usize>, Error> {
        let terms = sums::parse(text, &Words(self))
            .map_err(|_| Error::Word { text: text.trim().into(), letters: &LETTERS[..self.generators.len()] })?;
        let mut elements = Vec::new();
        for element in terms {
            match elements.iter().position(|&other| other == element) {
                Some(place) => _ = elements.remove(place),
                None => elements.push(element),
            }
        }
        Ok(elements)
    }
}

/// A group, as the parser of sums sees it.
struct Words<'a>(&'a Group);

impl sums::Terms for Words<'_> {
    type Element = usize;

    fn symbols(&self) -> Vec<(&'static str, usize)> {
        let Group { generators, r_and_s, .. } = self.0;
        let letters = (0..LETTERS.len()).map(|place| &LETTERS[place..=place]).zip(generators.iter().copied());
        let in_papers = r_and_s.iter().flat_map(|&r| ["r", "s"].into_iter().zip(generators[r..].iter().copied()));
        letters.chain(in_papers).collect()
    }

    fn one(&self) -> usize {
        0
    }

    fn product(&self, left: usize, right: usize) -> usize {
        self.0.mul(left, right)
    }

    fn power(&self, element: usize, exponent: i64) -> usize {
        (0..exponent.rem_euclid(self.0.order() as i64)).fold(0, |product, _| self.0.mul(product, element))
    }
}
