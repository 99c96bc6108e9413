//! faer's sparse LU, for a matrix whose pattern stays while its values change.

use std::fmt;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::lu::{
    LuRef, LuSymbolicParams, NumericLu, SymbolicLu, factorize_symbolic_lu,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

#[derive(Debug)]
pub(super) struct SparseLu {
    pattern: SymbolicSparseColMat<usize>,
    /// One for each entry of the pattern; see [`Self::place`].
    pub values: Vec<f64>,
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
}

/// Working memory, apart from the factors so that threads can share those.
pub(super) struct Scratch(MemBuffer);

impl fmt::Debug for Scratch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Scratch")
    }
}

impl SparseLu {
    /// A square matrix of zeros at these rows and columns, which may repeat.
    pub fn new(size: usize, entries: impl Iterator<Item = (usize, usize)>) -> Result<Self, String> {
        let mut entries: Vec<_> = entries.map(|(row, column)| (column, row)).collect();
        entries.sort_unstable();
        entries.dedup();
        let starts = (0..=size).map(|column| entries.partition_point(|entry| entry.0 < column));
        let rows = entries.iter().map(|entry| entry.1).collect();
        let pattern = SymbolicSparseColMat::new_checked(size, size, starts.collect(), None, rows);
        // Grids are too sparse for dense blocks to pay.
        let settings = LuSymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..LuSymbolicParams::default()
        };
        let symbolic = factorize_symbolic_lu(pattern.as_ref(), settings)
            .map_err(|error| format!("the grid is too large to factorise: {error}"))?;
        Ok(Self { pattern, values: vec![0.0; entries.len()], symbolic, numeric: NumericLu::new() })
    }

    /// Where an entry of the pattern is in `values`.
    pub fn place(&self, row: usize, column: usize) -> usize {
        let span = self.pattern.col_range(column);
        span.start + self.pattern.row_idx()[span].partition_point(|&other| other < row)
    }

    pub fn scratch(&self) -> Scratch {
        let factorise =
            self.symbolic.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default());
        Scratch(MemBuffer::new(
            factorise.or(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)),
        ))
    }

    /// Whether it could. A matrix that is singular by its values may instead give solutions that
    /// are not finite.
    pub fn factorise(&mut self, scratch: &mut Scratch) -> bool {
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &self.values);
        let stack = MemStack::new(&mut scratch.0);
        (self.symbolic)
            .factorize_numeric_lu(&mut self.numeric, matrix, Par::Seq, stack, Default::default())
            .is_ok()
    }

    /// Replaces a right-hand side by the solution, once the matrix is factorised.
    pub fn solve(&self, side: &mut [f64], scratch: &mut Scratch) {
        let size = side.len();
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(side, size, 1),
            Par::Seq,
            MemStack::new(&mut scratch.0),
        );
    }
}
