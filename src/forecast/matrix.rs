//! Dense rows of numbers, and the linear algebra that faer does on them.

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::Solve;
use faer::{Accum, MatMut, MatRef, Par, Side};

use crate::Error;
use crate::vectors::dot;

#[derive(Debug, Clone)]
pub(super) struct Matrix {
    /// At least 1.
    pub width: usize,
    /// Row after row.
    pub values: Vec<f64>,
}

impl Matrix {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.width)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().skip(column).step_by(self.width).copied()
    }

    pub fn select(&self, rows: impl Iterator<Item = usize>) -> Self {
        Self { width: self.width, values: rows.flat_map(|row| self.row(row)).copied().collect() }
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(&self.values, self.height(), self.width)
    }

    /// The dot product of each of these rows with each row of `other`, which must have one.
    pub fn dots(&self, other: &Self) -> Self {
        let (height, width) = (self.height(), other.height());
        let mut values = vec![0.0; height * width];
        faer::linalg::matmul::matmul(
            MatMut::from_row_major_slice_mut(&mut values, height, width),
            Accum::Replace,
            self.view(),
            other.view().transpose(),
            1.0,
            Par::Seq,
        );
        Self { width, values }
    }

    /// `kernel` of the squared distance from each of these rows to each row of `other`.
    pub fn kernel(&self, other: &Self, kernel: impl Fn(f64) -> f64) -> Self {
        let other_squares: Vec<f64> = other.rows().map(|row| dot(row, row)).collect();
        let mut result = self.dots(other);
        for (dots, row) in (result.values.chunks_exact_mut(result.width)).zip(self.rows()) {
            let square = dot(row, row);
            for (value, other_square) in dots.iter_mut().zip(&other_squares) {
                *value = kernel(square + other_square - 2.0 * *value);
            }
        }
        result
    }

    /// The lower triangle of XᵀX, where X is the given rows.
    pub fn gram(&self, rows: std::ops::Range<usize>) -> Self {
        let width = self.width;
        let part = self.view().subrows(rows.start, rows.len());
        let mut values = vec![0.0; width * width];
        triangular::matmul(
            MatMut::from_row_major_slice_mut(&mut values, width, width),
            BlockStructure::TriangularLower,
            Accum::Replace,
            part.transpose(),
            BlockStructure::Rectangular,
            part,
            BlockStructure::Rectangular,
            1.0,
            Par::Seq,
        );
        Self { width, values }
    }

    /// Solves a positive definite system given by its lower triangle.
    pub fn solve(&self, right: &[f64]) -> Result<Vec<f64>, Error> {
        let factor = self.view().llt(Side::Lower).map_err(|error| {
            Error::Run(format!("the kernel regression has no solution: {error}"))
        })?;
        let mut solution = right.to_vec();
        let column = MatMut::from_column_major_slice_mut(&mut solution, right.len(), 1);
        factor.solve_in_place(column);
        Ok(solution)
    }

    /// Each eigenvalue of a symmetric matrix, with its unit eigenvector.
    pub fn eigenpairs(&self) -> Result<Vec<(f64, Vec<f64>)>, Error> {
        let eigen = self.view().self_adjoint_eigen(Side::Lower).map_err(|error| {
            Error::Run(format!("the kernel matrix has no eigenvalues: {error:?}"))
        })?;
        Ok((0..self.width)
            .map(|n| (eigen.S()[n], eigen.U().col(n).iter().copied().collect()))
            .collect())
    }
}

/// Brings each column to mean 0 and deviation 1 as they were in training, then weights it.
pub(super) struct Scaler {
    /// Mean, reciprocal deviation and weight of each column.
    columns: Vec<(f64, f64, f64)>,
}

impl Scaler {
    /// Beyond this many deviations an input would pull a kernel towards "no similar case".
    const LIMIT: f64 = 6.0;

    pub fn fit(inputs: &Matrix, weights: &[f64]) -> Self {
        let columns = weights.iter().enumerate().map(|(column, &weight)| {
            let (mean, deviation) = mean_and_deviation(inputs.column(column));
            let varies = deviation > 1e-9 * (1.0 + mean.abs());
            (mean, if varies { 1.0 / deviation } else { 0.0 }, weight)
        });
        Self { columns: columns.collect() }
    }

    /// A missing value becomes the mean.
    pub fn apply(&self, mut inputs: Matrix) -> Matrix {
        for row in inputs.values.chunks_exact_mut(inputs.width) {
            for (value, (mean, scale, weight)) in row.iter_mut().zip(&self.columns) {
                let score = ((*value - mean) * scale).clamp(-Self::LIMIT, Self::LIMIT);
                *value = if score.is_nan() { 0.0 } else { score * weight };
            }
        }
        inputs
    }
}

/// Of the values that are not NaN; NaN if there are none.
pub(super) fn mean_and_deviation(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let known = values.filter(|value| !value.is_nan());
    let (count, sum) = (known.clone()).fold((0.0, 0.0), |(n, sum), value| (n + 1.0, sum + value));
    let mean = sum / count;
    let squares: f64 = known.map(|value| (value - mean) * (value - mean)).sum();
    (mean, (squares / count).sqrt())
}

/// Linear between `points`, which rise in x and are not empty; level beyond them.
pub(super) fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    let above = points.partition_point(|point| point.0 <= x);
    let (x0, y0) = points[above.saturating_sub(1)];
    match points.get(above) {
        Some(&(x1, y1)) if above > 0 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        _ => y0,
    }
}
