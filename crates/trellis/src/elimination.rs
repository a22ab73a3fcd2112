use gf2::sparse_echelon::{Added, SparseEchelon};

use crate::error::Error;
use crate::fault::Fault;

/// Gaussian elimination on a list of faults, which spares most shots the trellis.
///
/// If the faults hold no logical operator, all corrections among them are in one class, and any of them will do.
/// Costs play no part, but adding the likeliest faults first makes the correction a likely one.
///
/// ```
/// use trellis::{Elimination, Fault};
///
/// // A repetition code, v₀ ─ c₀ ─ v₁ ─ c₁ ─ v₂, where v₂ flips the observable.
/// let fault = |name, tag, checks| Fault { name, cost: 0, tag, checks };
/// let mut elimination = Elimination::new(2);
/// assert!(!elimination.add(fault(0, 0, &[0]))?);
/// assert!(!elimination.add(fault(1, 0, &[0, 1]))?);
/// assert_eq!(elimination.solve(&[0b01], &[0b11])?, Some(&[0][..]));
///
/// // With v₂ there is a second way to explain c₀, in another class.
/// assert!(elimination.add(fault(2, 1, &[1]))?);
/// # Ok::<(), trellis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Elimination {
    check_count: usize,
    echelon: SparseEchelon,
    residual: Vec<u64>,
}

impl Elimination {
    /// An empty list of faults on this many checks.
    pub fn new(check_count: usize) -> Self {
        Self { check_count, echelon: SparseEchelon::new(check_count), residual: Vec::new() }
    }

    /// Empties the list.
    #[inline]
    pub fn clear(&mut self) {
        self.echelon.clear();
    }

    /// Adds a fault. Returns whether it makes a logical operator with the earlier ones.
    #[inline]
    pub fn add(&mut self, fault: Fault) -> Result<bool, Error> {
        fault.validate(self.check_count)?;
        let added = self.echelon.add(fault.name, fault.checks.iter().copied(), fault.tag);
        Ok(matches!(added, Added::Dependent { tag } if tag != 0))
    }

    /// The names of faults that explain the syndrome on the given checks, if any do. Both vectors are packed.
    pub fn solve(&mut self, syndrome: &[u64], checks: &[u64]) -> Result<Option<&[usize]>, Error> {
        Error::require_syndrome(syndrome, self.check_count)?;
        Error::require_syndrome(checks, self.check_count)?;
        self.residual.clear();
        self.residual.extend(syndrome.iter().zip(checks).map(|(syndrome, checks)| syndrome & checks));
        Ok(self.echelon.solve(&mut self.residual))
    }
}
