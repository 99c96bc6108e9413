//! Kernel ridge regression on a few of its own rows as centres (the Nyström form).

use crate::Error;
use crate::forecast::matrix::Matrix;
use crate::vectors::dot;

const CENTRES: usize = 200;
/// The kernel halves at this many times the mean squared distance between two rows.
const REACH: f64 = 2.0;
const PENALTY: f64 = 0.5;
/// Keeps the system positive definite when two centres coincide.
const JITTER: f64 = 1e-6;
/// Whole stretches of time are held out, because neighbouring hours share their errors.
const FOLDS: usize = 5;

pub(super) struct Ridge {
    centres: Matrix,
    reach_squared: f64,
    coefficients: Vec<f64>,
    mean: f64,
}

impl Ridge {
    /// The model, and for each row what a model that never saw its stretch of time predicts.
    /// `weights` are the deviations of the input columns.
    pub fn fit(
        inputs: &Matrix,
        weights: &[f64],
        targets: &[f64],
    ) -> Result<(Self, Vec<f64>), Error> {
        let rows = targets.len();
        let count = CENTRES.min(rows);
        let mut model = Self {
            centres: inputs.select((0..count).map(|n| (n + 1) * rows / count - 1)),
            reach_squared: REACH * 2.0 * dot(weights, weights),
            coefficients: Vec::new(),
            mean: targets.iter().sum::<f64>() / rows as f64,
        };
        let basis = model.basis(inputs);
        let mut whole = Equations { matrix: model.basis(&model.centres), right: vec![0.0; count] };
        for (n, value) in whole.matrix.values.iter_mut().enumerate() {
            *value = PENALTY * *value + if n % (count + 1) == 0 { JITTER } else { 0.0 };
        }
        let mut folds = Vec::new();
        for fold in 0..FOLDS {
            let span = fold * rows / FOLDS..(fold + 1) * rows / FOLDS;
            let mut right = vec![0.0; count];
            for row in span.clone() {
                let target = targets[row] - model.mean;
                for (sum, value) in right.iter_mut().zip(basis.row(row)) {
                    *sum += target * value;
                }
            }
            let matrix = basis.gram(span.clone());
            let part = Equations { matrix, right };
            whole.add(&part, 1.0);
            folds.push((span, part));
        }
        let mut held_out = Vec::with_capacity(rows);
        for (span, part) in folds {
            let mut rest = whole.clone();
            rest.add(&part, -1.0);
            let coefficients = rest.matrix.solve(&rest.right)?;
            held_out.extend(span.map(|row| model.mean + dot(basis.row(row), &coefficients)));
        }
        model.coefficients = whole.matrix.solve(&whole.right)?;
        Ok((model, held_out))
    }

    pub fn predict(&self, inputs: &Matrix) -> Vec<f64> {
        (self.basis(inputs).rows()).map(|row| self.mean + dot(row, &self.coefficients)).collect()
    }

    /// The Cauchy kernel, whose long tail still answers for a storm unlike any in the history.
    fn basis(&self, inputs: &Matrix) -> Matrix {
        let reach = self.reach_squared;
        inputs.kernel(&self.centres, |distance| reach / (reach + distance))
    }
}

/// Normal equations. They are sums over rows, so a fold is left out by subtracting it.
#[derive(Clone)]
struct Equations {
    matrix: Matrix,
    right: Vec<f64>,
}

impl Equations {
    fn add(&mut self, other: &Self, sign: f64) {
        for (sum, value) in self.matrix.values.iter_mut().zip(&other.matrix.values) {
            *sum += sign * value;
        }
        for (sum, value) in self.right.iter_mut().zip(&other.right) {
            *sum += sign * value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_out_stretch_does_not_see_its_own_targets() {
        let values: Vec<f64> = (0..1000).map(|n| (f64::from(n) * 0.37).sin()).collect();
        let mut targets: Vec<f64> = values.iter().map(|x| x * x).collect();
        for target in &mut targets[..200] {
            *target += 1.0;
        }
        let inputs = Matrix { width: 1, values };
        let (model, held_out) = Ridge::fit(&inputs, &[0.7], &targets).unwrap();
        let fitted = model.predict(&inputs);
        for row in 0..200 {
            let square = inputs.values[row].powi(2);
            assert!((held_out[row] - square).abs() < 0.05, "{}", held_out[row]);
            assert!((fitted[row] - square - 0.2).abs() < 0.05, "{}", fitted[row]);
        }
    }
}
