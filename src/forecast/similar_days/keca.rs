//! Kernel entropy component analysis (the paper's A5 to A9).

use crate::Error;
use crate::forecast::matrix::Matrix;

/// An eigenvalue below this share of their sum is rounding noise, which A9 would magnify.
const LEAST_EIGENVALUE: f64 = 1e-12;

pub(super) struct Keca {
    points: Matrix,
    sigma: f64,
    /// A row for each component: its eigenvector over the root of its eigenvalue.
    axes: Matrix,
}

impl Keca {
    /// Keeps the components that carry most of the Rényi entropy estimate, λ·(Σe)². These need
    /// not be those with the largest λ, which kernel PCA would keep.
    pub fn fit(points: Matrix, sigma: f64, components: usize) -> Result<Self, Error> {
        let count = points.height();
        let mut ranked: Vec<_> = (kernel(&points, &points, sigma).eigenpairs()?.into_iter())
            .filter(|(value, _)| *value > LEAST_EIGENVALUE * count as f64)
            .map(|(value, vector)| (value * vector.iter().sum::<f64>().powi(2), value, vector))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let values = (ranked.iter().take(components))
            .flat_map(|(_, value, vector)| vector.iter().map(|entry| entry / value.sqrt()))
            .collect();
        Ok(Self { points, sigma, axes: Matrix { width: count, values } })
    }

    /// A9. For the fitted points it equals A8.
    pub fn project(&self, points: &Matrix) -> Matrix {
        kernel(points, &self.points, self.sigma).dots(&self.axes)
    }
}

fn kernel(a: &Matrix, b: &Matrix, sigma: f64) -> Matrix {
    a.kernel(b, |distance| (-distance / (2.0 * sigma * sigma)).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(values: &[f64]) -> Matrix {
        Matrix { width: 1, values: values.to_vec() }
    }

    /// An eigenvector's sign is free.
    fn assert_sizes(found: &Matrix, expected: &[f64]) {
        assert_eq!(found.values.len(), expected.len());
        for (found, expected) in found.values.iter().zip(expected) {
            assert!((found.abs() - expected).abs() < 1e-9, "{found} {expected}");
        }
    }

    /// Points 0 and 2 with σ 1 give K = [1 k; k 1], k = e⁻², whose first pair is 1 + k and
    /// (1, 1)/√2. Both project to √((1 + k)/2), and the point 1 to 2e^(−1/2)/√(2(1 + k)).
    #[test]
    fn two_points_worked_by_hand() {
        let keca = Keca::fit(line(&[0.0, 2.0]), 1.0, 1).unwrap();
        let k = (-2.0_f64).exp();
        let own = ((1.0 + k) / 2.0).sqrt();
        let between = 2.0 * (-0.5_f64).exp() / (2.0 * (1.0 + k)).sqrt();
        assert_sizes(&keca.project(&line(&[0.0, 2.0, 1.0])), &[own, own, between]);
    }

    /// Two points at 0, two at 2 and one far off. The eigenvalues are 2(1 + k), 2(1 − k) = 1.73
    /// and 1; their entropies 8(1 + k), 0 and 1. So the far point's axis comes second, where
    /// ranking by eigenvalue would put the contrast between the pairs.
    #[test]
    fn components_are_ranked_by_entropy_not_by_eigenvalue() {
        let keca = Keca::fit(line(&[0.0, 0.0, 2.0, 2.0, 50.0]), 1.0, 2).unwrap();
        let near = ((1.0 + (-2.0_f64).exp()) / 2.0).sqrt();
        let projected = keca.project(&line(&[0.0, 2.0, 50.0]));
        assert_sizes(&projected, &[near, 0.0, near, 0.0, 0.0, 1.0]);
    }
}
