//! A linear program for Clarabel, written with none of the engine's code.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

pub type Sum = Vec<(usize, f64)>;

#[derive(Default)]
pub struct Program {
    pub constant: f64,
    costs: Vec<f64>,
    equations: Vec<(Sum, f64)>,
    limits: Vec<(Sum, f64)>,
}

impl Program {
    pub fn variable(&mut self, least: f64, most: f64, cost: f64) -> usize {
        let own = self.costs.len();
        self.costs.push(cost);
        self.limits.extend([(vec![(own, 1.0)], most), (vec![(own, -1.0)], -least)]);
        own
    }

    /// Weights on points, which add up to `sum`.
    pub fn weights(&mut self, costs: impl Iterator<Item = f64>, sum: f64) -> Vec<usize> {
        let weights: Vec<usize> = costs.map(|cost| self.variable(0.0, 1.0, cost)).collect();
        self.equal(weights.iter().map(|&weight| (weight, 1.0)).collect(), sum);
        weights
    }

    pub fn equal(&mut self, sum: Sum, value: f64) {
        self.equations.push((sum, value));
    }

    pub fn least_cost(&self) -> f64 {
        let (size, all) = (self.costs.len(), self.equations.iter().chain(&self.limits));
        let mut rows = vec![vec![0.0; size]; all.clone().count()];
        for (row, (sum, _)) in rows.iter_mut().zip(all.clone()) {
            sum.iter().for_each(|&(variable, factor)| row[variable] += factor);
        }
        let values: Vec<f64> = all.map(|row| row.1).collect();
        let cones = [
            SupportedConeT::ZeroConeT(self.equations.len()),
            SupportedConeT::NonnegativeConeT(self.limits.len()),
        ];
        let (squares, rows) = (CscMatrix::zeros((size, size)), CscMatrix::from(&rows));
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let mut solver =
            DefaultSolver::new(&squares, &self.costs, &rows, &values, &cones, settings).unwrap();
        solver.solve();
        assert_eq!(solver.solution.status, SolverStatus::Solved);
        solver.solution.obj_val + self.constant
    }
}
