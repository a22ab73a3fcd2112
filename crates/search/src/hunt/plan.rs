//! The sizes and the spaces that a hunt covers, and the hunts that are refused.

use std::ops::RangeInclusive;

use polyring::BivariateRing;
use resources::Deadline;

use super::{Family, Hunt, Space};
use crate::Error;
use crate::arrays::Arrays;
use crate::groups::{self, Name, is_prime};
use crate::pairs::{Pairs, SampledPairs};
use crate::screen::MOST_QUBITS;

const WEIGHTS: RangeInclusive<usize> = 4..=16;
/// With more polynomials in a block than this, a group's codes are drawn at random. Listing them would take minutes.
const MOST_LISTED: f64 = 1e6;
/// Beyond order 255 a group may need more generators than a formula has.
const MOST_GROUP_ORDER: usize = 255;
const MOST_SHARDS: usize = 1_000_000;
const ARRAY_ROWS: RangeInclusive<usize> = 2..=7;

/// What it takes to build a [`Space`].
pub(super) enum Recipe {
    Pairs(Name),
    /// With the rows of the array.
    Arrays(BivariateRing, usize),
}

impl Recipe {
    /// Its name in a record.
    pub(super) fn key(&self) -> String {
        match self {
            Self::Pairs(name) => name.prefix(),
            Self::Arrays(ring, rows) => format!("qc:{} in {rows} rows", groups::size_text(*ring)),
        }
    }

    /// `None` if the deadline came first.
    pub(super) fn build(&self, hunt: &Hunt, n: usize, deadline: Deadline) -> Option<Box<dyn Space>> {
        let (counts, least_k) = (term_counts(hunt), (*hunt.k.start()).max(1));
        Some(match self {
            Self::Pairs(name) if polynomials(hunt, n) > MOST_LISTED => {
                Box::new(SampledPairs::new(name, counts, least_k))
            }
            Self::Pairs(name) => Box::new(Pairs::new(name, counts, least_k, deadline)?),
            Self::Arrays(ring, rows) => Box::new(Arrays::new(*ring, *rows, hunt.weight)),
        })
    }
}

/// Those of one size. `None` if the deadline came first.
pub(super) fn recipes(hunt: &Hunt, n: usize, deadline: Deadline) -> Option<Vec<Recipe>> {
    let abelian = groups::abelian(n / 2).map(|ring| Recipe::Pairs(Name::Abelian(ring)));
    Some(match hunt.family {
        Family::Generalized => abelian.take(1).collect(),
        Family::Bivariate => abelian.collect(),
        Family::TwoBlockGroup => {
            groups::non_abelian(n / 2, deadline)?.into_iter().map(Name::Other).map(Recipe::Pairs).collect()
        }
        Family::QuasiCyclic => {
            let on_rings =
                |rows: usize| groups::abelian(n / (2 * rows + 2)).map(move |ring| Recipe::Arrays(ring, rows));
            array_rows(hunt, n).flat_map(on_rings).collect()
        }
    })
}

/// The terms of A and of B, the fewer first.
pub(super) fn term_counts(hunt: &Hunt) -> [usize; 2] {
    let first = hunt.terms.unwrap_or(hunt.weight / 2);
    let second = hunt.weight.saturating_sub(first);
    [first.min(second), first.max(second)]
}

/// Those of the heavier block that hold the identity.
fn polynomials(hunt: &Hunt, n: usize) -> f64 {
    (1..term_counts(hunt)[1]).map(|term| (n / 2 - term) as f64 / term as f64).product()
}

/// The rows that an array on n qubits can have. Its circulants must be larger than a check, or two checks would share
/// two qubits.
fn array_rows(hunt: &Hunt, n: usize) -> impl Iterator<Item = usize> {
    ARRAY_ROWS.filter(move |rows| {
        let size = n / (2 * rows + 2);
        n.is_multiple_of(2 * rows + 2) && size > hunt.weight && 2 * size <= *hunt.k.end()
    })
}

/// The numbers of qubits that the family has.
pub(super) fn sizes(hunt: &Hunt) -> Result<Vec<usize>, Error> {
    let Hunt { family, weight, .. } = *hunt;
    let (first, last) = (*hunt.qubits.start(), *hunt.qubits.end());
    let ([fewer_terms, more_terms], is_array) = (term_counts(hunt), family == Family::QuasiCyclic);
    let most_qubits = if family == Family::TwoBlockGroup { 2 * MOST_GROUP_ORDER } else { MOST_QUBITS };
    require(WEIGHTS.contains(&weight), || {
        format!("the weight must be from {} to {}, not {weight}", WEIGHTS.start(), WEIGHTS.end())
    })?;
    require(!is_array || (weight.is_multiple_of(2) && weight >= 6), || {
        format!("the weight of a qc code must be even and at least 6, not {weight}")
    })?;
    require(first <= last && !hunt.k.is_empty(), || "a range must begin with its lower end".into())?;
    require(!is_array || hunt.terms.is_none(), || "a qc code has no two blocks to share the terms".into())?;
    require(fewer_terms >= 2, || format!("each block needs at least 2 of the {weight} terms"))?;
    require(hunt.min_merit >= 0.0 && hunt.min_merit.is_finite(), || {
        format!("the least k·d²/n cannot be {}", hunt.min_merit)
    })?;
    require((1..=MOST_SHARDS).contains(&hunt.shard.1), || format!("a search has 1 to {MOST_SHARDS} shards"))?;
    require(last <= most_qubits, || {
        format!("the search is far too large: for {family} it goes up to {most_qubits} qubits")
    })?;
    require(*hunt.k.end() > 0 && *hunt.k.start() < last, || "k must be at least 1, and below n".into())?;
    let is_one_odd_k = hunt.k.start() == hunt.k.end() && hunt.k.start() % 2 == 1;
    require(family == Family::TwoBlockGroup || !is_one_odd_k, || format!("the k of a {family} code is even"))?;

    let (has_size, rule): (&dyn Fn(usize) -> bool, _) = match family {
        Family::QuasiCyclic => (
            &|n| array_rows(hunt, n).next().is_some(),
            "n must be 6, 8, 10, 12, 14 or 16 times the size of the circulants, which is above the weight; \
             k is at least twice that size",
        ),
        Family::TwoBlockGroup => {
            (&|n| has_non_abelian_group(n / 2), "n must be twice the order of a non-abelian group")
        }
        _ => (&|_| true, "n must be even, and at least twice the terms of a block"),
    };
    let sizes: Vec<_> = (first.max(2 * more_terms)..=last).filter(|&n| n.is_multiple_of(2) && has_size(n)).collect();
    let range = if first == last { first.to_string() } else { format!("{first} to {last}") };
    require(!sizes.is_empty(), || format!("no {family} code of weight {weight} has {range} qubits: {rule}"))?;

    let count = polynomials(hunt, last);
    require(is_array || count <= MOST_LISTED || hunt.duration.is_some(), || {
        format!(
            "the search is far too large to finish: on {last} qubits a block has {count:.1e} polynomials, \
             and the limit is {MOST_LISTED:e}; with --seconds it draws codes at random"
        )
    })?;
    Ok(sizes)
}

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Scope(complaint())) }
}

/// By Dickson's theorem: a cube of a prime divides the order, or a prime that does divides one less than a prime power
/// that does.
fn has_non_abelian_group(order: usize) -> bool {
    let primes: Vec<_> = (2..=order).filter(|&prime| order.is_multiple_of(prime) && is_prime(prime)).collect();
    let mut powers =
        primes.iter().flat_map(|&prime| [prime, prime * prime]).filter(|&power| order.is_multiple_of(power));
    primes.iter().any(|prime| order.is_multiple_of(prime.pow(3)))
        || powers.any(|power| primes.iter().any(|&prime| (power - 1).is_multiple_of(prime)))
}
