use codes::Bicycle;
use distance::Distance;

/// The best code found for one n and k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub(crate) bicycle: Bicycle,
    pub(crate) k: usize,
    pub(crate) copies: usize,
    pub(crate) distance: Distance,
}

impl Found {
    /// The code, which prints as its formula.
    pub fn bicycle(&self) -> &Bicycle {
        &self.bicycle
    }

    /// The number of physical qubits.
    pub fn n(&self) -> usize {
        2 * self.bicycle.ring().size()
    }

    /// The number of logical qubits.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The distance, or its bounds where the proof ran out of time.
    pub fn distance(&self) -> &Distance {
        &self.distance
    }

    /// Above 1, the code is a direct sum of this many copies of a smaller one.
    pub fn copies(&self) -> usize {
        self.copies
    }

    /// k·d²/n, with the proved lower bound for d. A surface code scores 1.
    pub fn merit(&self) -> f64 {
        (self.k * self.distance.lower().pow(2)) as f64 / self.n() as f64
    }
}

/// The codes that no other matches or beats in all of n, k and proved distance.
pub fn front(codes: &[Found]) -> Vec<&Found> {
    let parameters = |code: &Found| (code.n(), code.k, code.distance.lower());
    let is_beaten = |code: &Found| {
        let (n, k, d) = parameters(code);
        codes.iter().map(parameters).any(|other| other != (n, k, d) && other.0 <= n && other.1 >= k && other.2 >= d)
    };
    codes.iter().filter(|code| !is_beaten(code)).collect()
}
