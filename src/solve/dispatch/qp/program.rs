//! A quadratic program in rows and terms, solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus, ZeroConeT,
};

use crate::solve::dispatch::tolerances::{
    QP_REGULARISATIONS, QP_RUNAWAY_PRICE, QP_STALLED_TOLERANCE, QP_TOLERANCE, UNLIMITED_MW,
};

/// Coefficients by variable.
pub(crate) type Terms = Vec<(usize, f64)>;

#[derive(Debug, Default)]
pub(crate) struct Program {
    linear: Vec<f64>,
    /// Cost terms `coefficient·x_i·x_j`.
    products: Vec<(usize, usize, f64)>,
    equalities: Vec<(Terms, f64)>,
    upper_limits: Vec<(Terms, f64)>,
    /// Whether other paths are tried before a stalled answer is taken, as a grid's angles need.
    pub(super) stalls_early: bool,
}

pub(crate) struct Optimum {
    pub values: Vec<f64>,
    /// For each equality, the rise in cost with its right-hand side.
    pub prices: Vec<f64>,
}

impl Program {
    pub fn variable(&mut self, linear_cost: f64) -> usize {
        self.linear.push(linear_cost);
        self.linear.len() - 1
    }

    pub fn add_linear_cost(&mut self, variable: usize, coefficient: f64) {
        self.linear[variable] += coefficient;
    }

    pub fn add_product_cost(&mut self, first: usize, second: usize, coefficient: f64) {
        if coefficient != 0.0 {
            self.products.push((first.min(second), first.max(second), coefficient));
        }
    }

    /// Returns the place of this equality's price in the optimum.
    pub fn equal(&mut self, terms: Terms, value: f64) -> usize {
        self.equalities.push((terms, value));
        self.equalities.len() - 1
    }

    pub fn at_most(&mut self, terms: Terms, value: f64) {
        if value < UNLIMITED_MW {
            self.upper_limits.push((terms, value));
        }
    }

    pub fn between(&mut self, terms: Terms, least: f64, most: f64) {
        if least == most {
            self.equal(terms, least);
        } else {
            self.at_most(terms.iter().map(|&(i, a)| (i, -a)).collect(), -least);
            self.at_most(terms, most);
        }
    }

    /// Clarabel, set up on this program.
    pub fn solver(&self, settings: DefaultSettings<f64>) -> Result<DefaultSolver<f64>, String> {
        let size = self.linear.len();
        // Clarabel minimises ½·xᵀPx and reads the upper triangle.
        let doubled =
            self.products.iter().map(|&(i, j, a)| (i, j, if i == j { 2.0 * a } else { a }));
        let rows = || self.equalities.iter().chain(&self.upper_limits);
        let entries = (rows().enumerate())
            .flat_map(|(row, (terms, _))| terms.iter().map(move |&(column, a)| (row, column, a)));
        let bounds: Vec<f64> = rows().map(|&(_, value)| value).collect();
        let cones = [ZeroConeT(self.equalities.len()), NonnegativeConeT(self.upper_limits.len())];
        DefaultSolver::new(
            &sparse(size, size, doubled),
            &self.linear,
            &sparse(bounds.len(), size, entries),
            &bounds,
            &cones,
            DefaultSettings { verbose: false, ..settings },
        )
        .map_err(|error| format!("the QP solver refused the step: {error}"))
    }

    pub fn solve(&self) -> Result<Optimum, String> {
        let precise = DefaultSettings {
            tol_gap_abs: QP_TOLERANCE,
            tol_gap_rel: QP_TOLERANCE,
            tol_feas: QP_TOLERANCE,
            reduced_tol_gap_abs: QP_STALLED_TOLERANCE,
            reduced_tol_gap_rel: QP_STALLED_TOLERANCE,
            reduced_tol_feas: QP_STALLED_TOLERANCE,
            ..DefaultSettings::default()
        };
        // Now and then the iterates stall; shorter steps or no scaling take another path.
        let attempts = [
            precise.clone(),
            DefaultSettings { max_step_fraction: 0.8, ..precise.clone() },
            DefaultSettings { equilibrate_enable: false, max_step_fraction: 0.7, ..precise },
        ];
        let regularisations = QP_REGULARISATIONS.into_iter().filter(|_| self.stalls_early);
        let stricter = regularisations.flat_map(|static_regularization_constant| {
            attempts.clone().map(|settings| DefaultSettings {
                reduced_tol_gap_abs: QP_STALLED_TOLERANCE / 100.0,
                reduced_tol_gap_rel: QP_STALLED_TOLERANCE / 100.0,
                reduced_tol_feas: QP_STALLED_TOLERANCE / 100.0,
                static_regularization_constant,
                ..settings
            })
        });
        self.solve_with(stricter.chain(attempts.clone()))
    }

    /// Tries each of the settings in turn, until one solves it.
    pub fn solve_with(
        &self,
        attempts: impl IntoIterator<Item = DefaultSettings<f64>>,
    ) -> Result<Optimum, String> {
        let mut status = SolverStatus::Unsolved;
        for settings in attempts {
            let mut solver = self.solver(settings)?;
            solver.solve();
            status = solver.solution.status;
            let most = QP_RUNAWAY_PRICE * self.linear.iter().fold(1e3, |most, c| c.abs().max(most));
            let is_solved = matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved);
            if is_solved && self.stalls_early && solver.solution.z.iter().any(|z| z.abs() > most) {
                status = SolverStatus::NumericalError;
            } else if is_solved {
                let prices =
                    solver.solution.z[..self.equalities.len()].iter().map(|z| -z).collect();
                return Ok(Optimum { values: solver.solution.x, prices });
            }
        }
        Err(format!("the QP solver stopped with the status {status:?}"))
    }
}

fn sparse(
    rows: usize,
    columns: usize,
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> CscMatrix<f64> {
    let (i, j, values): (Vec<_>, Vec<_>, Vec<_>) = entries.collect();
    if values.is_empty() {
        return CscMatrix::zeros((rows, columns));
    }
    CscMatrix::new_from_triplets(rows, columns, i, j, values)
}
