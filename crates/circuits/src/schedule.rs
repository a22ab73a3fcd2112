use codes::{Bicycle, CssCode, Pauli};

use crate::colouring;

/// The `(check, qubit)` pairs of each layer of CNOTs.
pub(crate) type Layers = Vec<Vec<(usize, usize)>>;

/// The order in which each check meets its qubits during one round.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub(crate) code: CssCode,
    /// The Z checks start at time 0, and the X checks at `x_start`.
    pub(crate) z_layers: Layers,
    pub(crate) x_layers: Layers,
    pub(crate) x_start: usize,
}

impl Schedule {
    /// All Z checks and then all X checks, each in the fewest layers: an edge colouring. It suits any code.
    pub fn for_code(code: &CssCode) -> Self {
        let [x_layers, z_layers] = [Pauli::X, Pauli::Z].map(|pauli| {
            let mut layers = colouring::layers(code.checks(pauli));
            layers.resize(layers.len().max(1), Vec::new());
            layers
        });
        Self { code: code.clone(), x_start: z_layers.len(), z_layers, x_layers }
    }

    /// The depth-7 schedule of Bravyi et al. (arXiv:2308.07915) where both polynomials have three terms, which it
    /// takes in the order written. Other bicycle codes get [`for_code`](Self::for_code).
    pub fn for_bicycle(bicycle: &Bicycle) -> Self {
        let (ring, [a, b]) = (bicycle.ring(), bicycle.polynomials());
        let (&[a1, a2, a3], &[b1, b2, b3]) = (a.terms(), b.terms()) else {
            return Self::for_code(&bicycle.code());
        };
        // H_X = [A, B] and H_Z = [Bᵀ, Aᵀ], so a term acts on the left or the right half of the qubits.
        let layer = |term, half: usize, is_transposed: bool| {
            let shift = ring.matrix(&ring.element([term]));
            let shift = if is_transposed { shift.transpose() } else { shift };
            shift.rows().enumerate().map(|(check, qubit)| (check, half * ring.size() + qubit[0])).collect()
        };
        let x_terms = [(a2, 0), (b2, 1), (b1, 1), (b3, 1), (a1, 0), (a3, 0)];
        let z_terms = [(a1, 1), (a3, 1), (b1, 0), (b2, 0), (b3, 0), (a2, 1)];
        Self {
            code: bicycle.code(),
            x_layers: x_terms.map(|(term, half)| layer(term, half, false)).into(),
            z_layers: z_terms.map(|(term, half)| layer(term, half, true)).into(),
            x_start: 1,
        }
    }

    /// The number of layers of CNOTs in a round.
    pub fn depth(&self) -> usize {
        self.x_start + self.x_layers.len()
    }
}
