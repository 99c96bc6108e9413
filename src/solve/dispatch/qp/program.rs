//! A quadratic program in rows and terms, solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
    ZeroConeT,
};

use super::scale::unit_for;
use crate::solve::dispatch::tolerances::{
    QP_BINDING_SHARE, QP_FLOW_MISS_MW, QP_MISS_MW, QP_REACH, QP_REGULARISATIONS, QP_RUNAWAY_PRICE,
    QP_STALLED_TOLERANCE, QP_TOLERANCE, QP_WIDEST_COST_RATIO, UNLIMITED_MW,
};
use crate::vectors::largest;

/// Coefficients by variable.
pub(crate) type LinearForm = Vec<(usize, f64)>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Program {
    linear: Vec<f64>,
    /// Cost terms `coefficient·x_i·x_j`.
    products: Vec<(usize, usize, f64)>,
    equalities: Vec<(LinearForm, f64)>,
    upper_limits: Vec<(LinearForm, f64)>,
    /// Whether other paths are tried before a stalled answer is taken, as a grid's angles need.
    pub(super) stalls_early: bool,
    /// The equality of each line's angles, and its reactance, by which an error there becomes a flow.
    pub(super) reactances: Vec<(usize, f64)>,
}

pub(crate) struct Optimum {
    pub values: Vec<f64>,
    /// For each equality, the rise in cost with its right-hand side.
    pub prices: Vec<f64>,
    /// For each upper limit, the fall in cost with it.
    limit_prices: Vec<f64>,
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
    pub fn equal(&mut self, terms: LinearForm, value: f64) -> usize {
        self.equalities.push((terms, value));
        self.equalities.len() - 1
    }

    pub fn at_most(&mut self, terms: LinearForm, value: f64) {
        if value < UNLIMITED_MW {
            self.upper_limits.push((terms, value));
        }
    }

    pub fn between(&mut self, terms: LinearForm, least: f64, most: f64) {
        if least == most {
            self.equal(terms, least);
        } else {
            self.at_most(terms.iter().map(|&(i, a)| (i, -a)).collect(), -least);
            self.at_most(terms, most);
        }
    }

    /// Clarabel, set up on this program with its amounts and prices in these units.
    pub(super) fn solver(
        &self,
        [mw, money]: [f64; 2],
        settings: DefaultSettings<f64>,
    ) -> Result<DefaultSolver<f64>, String> {
        let size = self.linear.len();
        // Clarabel minimises ½·xᵀPx and reads the upper triangle.
        let doubled = self
            .products
            .iter()
            .map(|&(i, j, a)| (i, j, if i == j { 2.0 * a } else { a } * mw / money));
        let rows = || self.equalities.iter().chain(&self.upper_limits);
        let entries = (rows().enumerate())
            .flat_map(|(row, (terms, _))| terms.iter().map(move |&(column, a)| (row, column, a)));
        let bounds: Vec<f64> = rows().map(|&(_, value)| value / mw).collect();
        let linear: Vec<f64> = self.linear.iter().map(|cost| cost / money).collect();
        let cones = [ZeroConeT(self.equalities.len()), NonnegativeConeT(self.upper_limits.len())];
        DefaultSolver::new(
            &sparse(size, size, doubled),
            &linear,
            &sparse(bounds.len(), size, entries),
            &bounds,
            &cones,
            DefaultSettings { verbose: false, ..settings },
        )
        .map_err(|error| format!("the QP solver refused the step: {error}"))
    }

    /// To all the digits that Clarabel has, and where the costs lie too far apart for those, twice.
    pub fn solve(&self) -> Result<Optimum, String> {
        let first = self.solve_precisely()?;
        let most = largest(&self.linear).max(largest(&first.prices));
        let is_drowned = |cost: &f64| *cost != 0.0 && cost.abs() * QP_WIDEST_COST_RATIO < most;
        let refined = self.linear.iter().any(is_drowned).then(|| self.refine(&first, most));
        let mut optimum = refined.flatten().unwrap_or(first);
        self.restore_rows(&mut optimum.values);
        Ok(optimum)
    }

    /// Clarabel's error grows with the plant, and the audit's tolerance does not. Values that miss a
    /// row by too much are moved to the nearest that keep all, by a program in their small errors.
    fn restore_rows(&self, values: &mut [f64]) {
        let left = |(terms, value): &(LinearForm, f64)| {
            terms.iter().fold(*value, |left, &(variable, weight)| left - weight * values[variable])
        };
        let misses = self.equalities.iter().map(|row| left(row).abs());
        let miss_mw =
            misses.chain(self.upper_limits.iter().map(|row| -left(row))).fold(0.0, f64::max);
        let keeps_flow = |&(row, reactance): &(usize, f64)| {
            left(&self.equalities[row]).abs() <= QP_FLOW_MISS_MW * reactance.abs()
        };
        if miss_mw <= QP_MISS_MW && self.reactances.iter().all(keeps_flow) {
            return;
        }
        let moved = |row: &(LinearForm, f64)| (row.0.clone(), left(row).min(QP_REACH * miss_mw));
        let nearest = Self {
            linear: vec![0.0; values.len()],
            products: (0..values.len()).map(|own| (own, own, 1.0 / miss_mw)).collect(),
            equalities: self.equalities.iter().map(moved).collect(),
            upper_limits: self.upper_limits.iter().map(moved).collect(),
            ..Self::default()
        };
        // If there are none, the audit is the judge of those that there are.
        if let Ok(moves) = nearest.solve_with([DefaultSettings::default()]) {
            values.iter_mut().zip(moves.values).for_each(|(value, moved)| *value += moved);
        }
    }

    /// A limit with a high price binds for sure, and so is an equality. With the equalities' prices
    /// taken off the costs the optimum stays, and only the small costs are left.
    fn refine(&self, first: &Optimum, most: f64) -> Option<Optimum> {
        let (mut rest, mut prices) = (self.clone(), first.prices.clone());
        let limits = std::mem::take(&mut rest.upper_limits).into_iter().zip(&first.limit_prices);
        for (row, &price) in limits {
            if price > QP_BINDING_SHARE * most {
                rest.equalities.push(row);
                prices.push(-price);
            } else {
                rest.upper_limits.push(row);
            }
        }
        for ((terms, _), price) in rest.equalities.iter().zip(&prices) {
            terms.iter().for_each(|&(variable, weight)| rest.linear[variable] -= price * weight);
        }
        let mut second = rest.solve_precisely().ok()?;
        second.prices.iter_mut().zip(prices).for_each(|(own, taken)| *own += taken);
        // Where the prices are not unique, these may be a set that only the equalities allow.
        if second.prices.split_off(first.prices.len()).iter().any(|&price| price > 0.0) {
            second.prices.clone_from(&first.prices);
        }
        Some(second)
    }

    fn solve_precisely(&self) -> Result<Optimum, String> {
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
        let bounds = self.equalities.iter().chain(&self.upper_limits).map(|row| row.1);
        let (mw, dearest) = (unit_for(bounds), largest(&self.linear));
        // Beside one huge cost the typical ones make Clarabel think that the cost has no floor.
        let moneys = [unit_for(self.linear.iter().copied()), unit_for([dearest].into_iter())];
        let attempts: Vec<_> = attempts.into_iter().collect();
        let mut status = SolverStatus::Unsolved;
        for (money, settings) in
            moneys.into_iter().flat_map(|money| attempts.iter().map(move |own| (money, own)))
        {
            let most = QP_RUNAWAY_PRICE * (dearest / money).max(1e3);
            let mut solver = self.solver([mw, money], settings.clone())?;
            solver.solve();
            let DefaultSolution { x, z, .. } = &solver.solution;
            status = solver.solution.status;
            let is_solved = matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved);
            if is_solved && self.stalls_early && largest(z) > most {
                status = SolverStatus::NumericalError;
            } else if is_solved {
                let (equalities, limits) = z.split_at(self.equalities.len());
                let times =
                    |values: &[f64], unit: f64| values.iter().map(|own| own * unit).collect();
                let (values, prices) = (times(x, mw), times(equalities, -money));
                return Ok(Optimum { values, prices, limit_prices: times(limits, money) });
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
