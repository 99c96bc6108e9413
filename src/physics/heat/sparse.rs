//! A sparse positive definite system with a fixed pattern, solved again and again without allocating.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

pub(super) struct SparseSystem {
    /// Where each unknown stands in the order that keeps the factor sparse.
    position: Vec<usize>,
    /// The upper triangle, in that order.
    pattern: SymbolicSparseColMat<usize>,
    values: Vec<f64>,
    symbolic: SymbolicSimplicialCholesky<usize>,
    factor: Vec<f64>,
    ordered: Vec<f64>,
    scratch: MemBuffer,
}

impl SparseSystem {
    /// A system with a full diagonal and the entries `couplings`. None if memory runs out.
    pub fn new(size: usize, couplings: &[(usize, usize)]) -> Option<Self> {
        let mut position: Vec<usize> = (0..size).collect();
        let natural = upper_triangle(&position, couplings);
        let entries = natural.row_idx().len();
        let mut scratch = MemBuffer::try_new(StackReq::any_of(&[
            amd::order_scratch::<usize>(size, entries),
            simplicial::prefactorize_symbolic_cholesky_scratch::<usize>(size, entries),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<usize>(size),
            simplicial::factorize_simplicial_numeric_llt_scratch::<usize, f64>(size),
        ]))
        .ok()?;
        let stack = MemStack::new(&mut scratch);
        let (mut order, control) = (vec![0; size], amd::Control::default());
        amd::order(&mut order, &mut position, natural.as_ref(), control, stack).ok()?;

        let pattern = upper_triangle(&position, couplings);
        let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
        let shape = pattern.as_ref();
        let tree =
            simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, shape, stack);
        let symbolic =
            simplicial::factorize_simplicial_symbolic_cholesky(shape, tree, &counts, stack).ok()?;
        Some(Self {
            position,
            pattern,
            values: vec![0.0; entries],
            factor: vec![0.0; symbolic.len_val()],
            symbolic,
            ordered: vec![0.0; size],
            scratch,
        })
    }

    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// Adds to a diagonal entry, or to a coupling and its mirror image.
    pub fn add(&mut self, a: usize, b: usize, value: f64) {
        let (a, b) = (self.position[a], self.position[b]);
        let column = self.pattern.col_range(a.max(b));
        let above = self.pattern.row_idx()[column.clone()].partition_point(|&row| row < a.min(b));
        self.values[column.start + above] += value;
    }

    /// Replaces `right` by the solution. None if the matrix is not positive definite.
    pub fn solve(&mut self, right: &mut [f64]) -> Option<()> {
        let stack = MemStack::new(&mut self.scratch);
        simplicial::factorize_simplicial_numeric_llt::<usize, f64>(
            &mut self.factor,
            SparseColMatRef::new(self.pattern.as_ref(), &self.values),
            Default::default(),
            &self.symbolic,
            stack,
        )
        .ok()?;
        for (&value, &position) in right.iter().zip(&self.position) {
            self.ordered[position] = value;
        }
        let column = MatMut::from_column_major_slice_mut(&mut self.ordered, right.len(), 1);
        simplicial::SimplicialLltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            stack,
        );
        for (value, &position) in right.iter_mut().zip(&self.position) {
            *value = self.ordered[position];
        }
        Some(())
    }
}

fn upper_triangle(position: &[usize], couplings: &[(usize, usize)]) -> SymbolicSparseColMat<usize> {
    let size = position.len();
    let mut entries: Vec<(usize, usize)> = couplings
        .iter()
        .map(|&(a, b)| (position[a].max(position[b]), position[a].min(position[b])))
        .chain((0..size).map(|i| (i, i)))
        .collect();
    entries.sort_unstable();
    entries.dedup();
    let starts =
        (0..=size).map(|column| entries.partition_point(|entry| entry.0 < column)).collect();
    let rows = entries.iter().map(|entry| entry.1).collect();
    SymbolicSparseColMat::new_checked(size, size, starts, None, rows)
}
