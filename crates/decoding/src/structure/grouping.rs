use tanner::Partition;

/// A division of the checks into groups, which are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouping {
    of_checks: Vec<usize>,
    count: usize,
    source: Source,
}

/// Where a [`Grouping`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The coordinates of the detectors.
    Coordinates,
    /// The loops of the circuit or the model.
    Loops,
    /// The check matrix and the observables.
    Matrix,
}

impl Grouping {
    /// No number below the highest may be left out.
    pub(super) fn new(of_checks: Vec<usize>, source: Source) -> Self {
        let count = of_checks.iter().max().map_or(0, |last| last + 1);
        Self { of_checks, count, source }
    }

    /// The groups are numbered by their first checks.
    pub(super) fn of_partition(partition: Partition, source: Source) -> Self {
        let (_, of_checks) = partition.sets();
        Self::new(of_checks, source)
    }

    /// A group for each distinct key, in ascending order. There is a key for each check.
    pub(super) fn by_key<Key: Ord>(check_count: usize, key: impl Fn(usize) -> Key, source: Source) -> Self {
        let mut checks: Vec<_> = (0..check_count).collect();
        checks.sort_by_key(|&check| key(check));
        let mut of_checks = vec![0; check_count];
        for (group, members) in checks.chunk_by(|&a, &b| key(a) == key(b)).enumerate() {
            members.iter().for_each(|&check| of_checks[check] = group);
        }
        Self::new(of_checks, source)
    }

    /// The group of each check.
    #[inline]
    pub fn of_checks(&self) -> &[usize] {
        &self.of_checks
    }

    /// The number of groups.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The checks of each group, ascending.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.count];
        self.of_checks.iter().enumerate().for_each(|(check, &group)| groups[group].push(check));
        groups
    }

    /// Where it comes from.
    pub fn source(&self) -> Source {
        self.source
    }

    pub(super) fn to_partition(&self) -> Partition {
        Partition::connecting(self.of_checks.len(), self.groups().iter().map(Vec::as_slice))
    }
}
