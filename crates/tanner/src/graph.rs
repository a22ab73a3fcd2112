use gf2::SparseMatrix;

/// The bipartite graph that joins each check (a row) to its variables (columns).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TannerGraph {
    checks: SparseMatrix,
    variables: SparseMatrix,
}

impl TannerGraph {
    /// The graph of a check matrix.
    pub fn new(checks: SparseMatrix) -> Self {
        Self { variables: checks.transpose(), checks }
    }

    /// The check matrix.
    pub fn checks(&self) -> &SparseMatrix {
        &self.checks
    }

    /// The transposed check matrix, with a row for each variable.
    pub fn variables(&self) -> &SparseMatrix {
        &self.variables
    }

    /// The number of checks.
    #[inline]
    pub fn check_count(&self) -> usize {
        self.checks.row_count()
    }

    /// The number of variables.
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.checks.column_count()
    }

    /// The variables of a check, ascending.
    #[inline]
    pub fn variables_of(&self, check: usize) -> &[usize] {
        self.checks.row(check)
    }

    /// The checks of a variable, ascending.
    #[inline]
    pub fn checks_of(&self, variable: usize) -> &[usize] {
        self.variables.row(variable)
    }
}
