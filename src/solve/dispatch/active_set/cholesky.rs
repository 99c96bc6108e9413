//! The Cholesky factor of a small positive semidefinite matrix, with pivoting.

use crate::vectors::{add_scaled, dot, largest};

/// A pivot under this share of the matrix's scale is rounding.
const RANK_SHARE: f64 = 1e-13;

/// Vectors whose outer products sum to the matrix. Each is 0 at the pivots of those before it.
#[derive(Debug)]
pub(super) struct Cholesky {
    size: usize,
    vectors: Vec<f64>,
    pivots: Vec<usize>,
}

impl Cholesky {
    pub fn with_capacity(size: usize) -> Self {
        Self { size, vectors: Vec::with_capacity(size * size), pivots: Vec::with_capacity(size) }
    }

    /// Uses up `matrix`.
    pub fn factorise(&mut self, matrix: &mut [f64], size: usize) {
        let scale = largest(matrix);
        self.size = size;
        self.vectors.clear();
        self.pivots.clear();
        for _ in 0..size {
            let diagonal = |i: usize| matrix[i * size + i];
            let pivot = (0..size).max_by(|&a, &b| diagonal(a).total_cmp(&diagonal(b))).unwrap_or(0);
            if diagonal(pivot) <= RANK_SHARE * scale {
                return;
            }
            let (root, start) = (diagonal(pivot).sqrt(), self.vectors.len());
            self.vectors.extend(matrix[pivot * size..][..size].iter().map(|entry| entry / root));
            self.pivots.push(pivot);
            let vector = &self.vectors[start..];
            for (row, &entry) in matrix.chunks_exact_mut(size).zip(vector) {
                add_scaled(row, -entry, vector);
                row[pivot] = 0.0;
            }
            matrix[pivot * size..][..size].fill(0.0);
        }
    }

    pub fn vectors(&self) -> impl DoubleEndedIterator<Item = &[f64]> + ExactSizeIterator {
        self.vectors.chunks_exact(self.size.max(1))
    }

    /// Replaces `side` by the solution of `matrix·x = side`. If more than `tolerance` of it is out
    /// of the matrix's reach, it gives instead an `x` with `matrix·x = 0` and `side·x > 0`.
    pub fn solve(&self, side: &mut [f64], tolerance: f64, weights: &mut Vec<f64>) {
        weights.clear();
        for (vector, &pivot) in self.vectors().zip(&self.pivots) {
            let weight = side[pivot] / vector[pivot];
            add_scaled(side, -weight, vector);
            side[pivot] = 0.0;
            weights.push(weight);
        }
        if side.iter().any(|rest| rest.abs() > tolerance) {
            weights.fill(0.0);
        } else {
            side.fill(0.0);
        }
        for ((vector, &pivot), weight) in self.vectors().zip(&self.pivots).zip(&*weights).rev() {
            side[pivot] = (weight - dot(vector, side)) / vector[pivot];
        }
    }
}
