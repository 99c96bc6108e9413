//! The solver for the shapes that double-λ does not take: general rows, and lines that bind. It
//! keeps a dense inverse, so it takes no more than [`MAX_ROWS`] rows.

mod ascent;
mod basis;
mod cholesky;
mod chp;
mod dual;
mod formulation;
mod iterate;
mod separable;
mod ties;

use super::flows::Flows;
use super::loss_passes::LossModel;
use super::problem::{Problem, Solution};
use super::stop::Stop;
use super::tolerances::{IDLE_LINES, MAX_ROWS};
use dual::DualMethod;
use formulation::Formulation;
use iterate::Status;
use ties::Ties;

#[derive(Debug)]
pub(super) struct ActiveSet {
    formulation: Formulation,
    method: DualMethod,
    ties: Ties,
    most_lines: usize,
    tolerance_mw: f64,
}

impl ActiveSet {
    /// None if the problem has too many rows.
    pub fn new(problem: &Problem, tolerance_mw: f64) -> Option<Self> {
        let formulation = Formulation::new(problem);
        let rows = formulation.most_rows(problem);
        let columns = formulation.first_slack + rows;
        Some(Self {
            most_lines: MAX_ROWS.checked_sub(rows)?,
            formulation,
            method: DualMethod::with_capacity(rows, columns),
            ties: Ties::with_capacity(rows, columns),
            tolerance_mw,
        })
    }

    pub fn forget(&mut self) {
        self.formulation.lines.clear();
        self.formulation.invalidate();
        self.method.forget();
        self.ties.method.forget();
    }

    /// Solves with each CHP unit on its hull, or on the piece it is confined to. A line gets its
    /// row when a dispatch overloads it.
    pub fn solve(
        &mut self,
        problem: &Problem,
        loss_model: LossModel,
        flows: &mut Option<Flows>,
        solution: &mut Solution,
    ) -> Result<(), Stop> {
        self.drop_idle_lines();
        loop {
            if self.formulation.lines.len() > self.most_lines {
                return Err(Stop::TooLarge);
            }
            self.formulation.pose(problem, loss_model, flows);
            let Self { formulation, method, ties, tolerance_mw, .. } = self;
            method.solve(formulation.program(), formulation.first_slack, *tolerance_mw)?;
            let mut overloads = |amounts: &[f64]| {
                formulation.write_amounts(problem, amounts, solution);
                flows
                    .as_mut()
                    .is_some_and(|own| own.overloads(problem, solution, &formulation.lines))
            };
            if !overloads(&method.iterate.amounts)
                && !ties.share(formulation, method, *tolerance_mw).is_some_and(overloads)
            {
                formulation.write_prices(problem, &method.iterate.prices, flows, solution);
                return Ok(());
            }
            formulation.lines.extend(flows.iter().flat_map(Flows::worst_lines));
            formulation.invalidate();
        }
    }

    /// Lines that did not bind keep their rows until they are many, since they often bind again.
    fn drop_idle_lines(&mut self) {
        let Self { formulation, method, ties, .. } = self;
        let (count, statuses) = (formulation.lines.len(), &method.iterate.statuses);
        let is_warm =
            statuses.len() == formulation.program().offers.len() && count <= self.most_lines;
        let slacks = statuses.iter().rev().take(count);
        if !is_warm || slacks.filter(|&&status| status == Status::Basic).count() <= IDLE_LINES {
            return;
        }
        let (first_row, first_slack) = formulation.place_of_line(0);
        for i in (0..count).rev() {
            if method.iterate.statuses[first_slack + i] == Status::Basic {
                method.swap_remove(first_row + i, first_slack + i);
                formulation.lines.swap_remove(i);
            }
        }
        formulation.invalidate();
        ties.method.forget();
    }
}
