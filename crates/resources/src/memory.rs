//! Asks for memory before the work that needs it. A failed allocation would end the process.

/// What the message of every [`Shortage`] starts with.
pub const SHORTAGE: &str = "not enough memory";
/// Less than this is not worth asking about.
const SMALL: usize = 32 << 20;

/// Memory that the system will not give.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{SHORTAGE}: {purpose} needs about {:.2} GB", *bytes as f64 / 1e9)]
pub struct Shortage {
    bytes: usize,
    purpose: &'static str,
}

/// Reserves this many bytes without touching them, and gives them back.
///
/// That sees a limit on the address space, and on Linux a request beyond all memory and swap. It cannot see a
/// container's limit, or what other processes will take.
///
/// ```
/// assert!(resources::memory::require(1000, "a vector").is_ok());
/// assert!(resources::memory::require(usize::MAX / 4, "a vector").is_err());
/// ```
pub fn require(bytes: usize, purpose: &'static str) -> Result<(), Shortage> {
    let mut probe = Vec::<u8>::new();
    let is_granted = bytes < SMALL || probe.try_reserve_exact(bytes).is_ok();
    // An allocation that is never used may be optimised away.
    std::hint::black_box(&mut probe);
    if is_granted { Ok(()) } else { Err(Shortage { bytes, purpose }) }
}

/// Asks for memory as work goes on, where its size cannot be known before.
///
/// The work reports what it allocates. Each time that has grown by a quarter, as much again is asked for, since a
/// vector or a hash table may double at any moment.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Growth {
    purpose: &'static str,
    used: usize,
    next_check: usize,
}

impl Growth {
    /// For work that has allocated nothing yet.
    pub fn new(purpose: &'static str) -> Self {
        Self { purpose, used: 0, next_check: SMALL }
    }

    /// Call it before these bytes are allocated, or just after if they are few.
    #[inline]
    pub fn add(&mut self, bytes: usize) -> Result<(), Shortage> {
        self.used = self.used.saturating_add(bytes);
        if self.used < self.next_check {
            return Ok(());
        }
        self.next_check = self.used.saturating_add(self.used / 4);
        let in_all = self.used.saturating_add(self.next_check);
        require(self.next_check, self.purpose).map_err(|shortage| Shortage { bytes: in_all, ..shortage })
    }
}
