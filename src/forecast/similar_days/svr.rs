//! Support vector regression with a radial kernel, by smartcore.

use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::svm::Kernels;
use smartcore::svm::svr::{SVR, SVRParameters};

use crate::Error;
use crate::forecast::matrix::Matrix;

const COST: f64 = 1.0;
/// Errors up to this size cost nothing.
const EPSILON: f64 = 0.1;

/// Learns `targets` from `inputs` with the kernel exp(−γ·distance²), and answers `queries`.
pub(super) fn fit_and_predict(
    inputs: &Matrix,
    targets: Vec<f64>,
    gamma: f64,
    queries: &Matrix,
) -> Result<Vec<f64>, Error> {
    let dense = |m: &Matrix| DenseMatrix::new(m.height(), m.width, m.values.clone(), false);
    let parameters = SVRParameters::default()
        .with_c(COST)
        .with_eps(EPSILON)
        .with_kernel(Kernels::rbf().with_gamma(gamma));
    let solve = || {
        let (inputs, queries) = (dense(inputs)?, dense(queries)?);
        SVR::fit(&inputs, &targets, &parameters)?.predict(&queries)
    };
    solve().map_err(|error| Error::Run(format!("support vector regression failed: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Expected: scikit-learn 1.9.1, `SVR(C=1, epsilon=0.1, gamma=0.5, tol=1e-6)`, on this sample.
    #[test]
    fn agrees_with_scikit_learn() {
        let (mut values, mut targets) = (Vec::new(), Vec::new());
        for n in (0..60).map(f64::from) {
            let (a, b) = ((0.7 * n).sin(), (1.3 * n).cos());
            values.extend([a, b]);
            targets.push(a * a + 0.5 * b + 0.3 * (2.9 * n).sin());
        }
        let queries = Matrix { width: 2, values: vec![0.0, 0.0, 0.5, -0.5, -0.9, 0.8, 2.0, 2.0] };
        let found = fit_and_predict(&Matrix { width: 2, values }, targets, 0.5, &queries).unwrap();
        let expected = [0.02770718, 0.05664341, 1.18146655, 1.35326986];
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(expected) {
            // The solver stops at a gap of 1e-3, as scikit-learn's does by default.
            assert!((found - expected).abs() < 1e-3, "{found} {expected}");
        }
    }
}
