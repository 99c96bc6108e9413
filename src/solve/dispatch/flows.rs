//! The DC flows of a dispatch, and the lines that they overload.

use super::problem::{Problem, Solution};
use super::tolerances::{LINE_BALANCE_SHARE, LINES_AT_ONCE};
use super::wiring::GridSide;
use crate::physics::grid::{DcScratch, ShiftFactors};

#[derive(Debug)]
pub(super) struct Flows {
    /// Each line that has limits, and those.
    limits: Vec<(usize, f64, f64)>,
    tolerance_mw: f64,
    /// Each overload as a share of its line's range, and the line.
    overloads: Vec<(f64, usize)>,
    scratch: DcScratch,
}

impl Flows {
    pub fn new(grid: &GridSide, tolerance_mw: f64) -> Self {
        let lines = grid.flow.layout.lines.iter().enumerate();
        let limits = lines.filter_map(|(i, line)| line.range_mw.map(|range| (i, range.0, range.1)));
        Self {
            limits: limits.collect(),
            tolerance_mw: tolerance_mw * LINE_BALANCE_SHARE,
            overloads: Vec::new(),
            scratch: grid.flow.scratch(),
        }
    }

    pub fn shift_factors<'a>(&mut self, grid: &'a GridSide, line: usize) -> &'a ShiftFactors {
        grid.flow.shift_factors(line, &mut self.scratch)
    }

    /// Spreads a dispatch for one bus over the grid. Returns whether the lines carry it.
    pub fn carry(&mut self, problem: &Problem, solution: &mut Solution) -> bool {
        let Solution { power_price, offers_mw, grid: answer, .. } = solution;
        for (mw, part) in answer.parts_mw.iter_mut().zip(problem.power.parts()) {
            *mw = offers_mw[part.offer] * part.share;
        }
        answer.prices.fill(*power_price);
        answer.is_congested = false;
        !self.overloads(problem, solution, &[])
    }

    /// Writes the angles, and returns whether any line but the `monitored` is overloaded.
    pub fn overloads(
        &mut self,
        problem: &Problem,
        solution: &mut Solution,
        monitored: &[usize],
    ) -> bool {
        let Some(grid) = &problem.power.grid else { return false };
        let mut net = std::mem::take(&mut solution.grid.angles_rad);
        net.iter_mut().zip(&grid.loads_mw).for_each(|(mw, load_mw)| *mw = -load_mw);
        grid.parts.iter().zip(&solution.grid.parts_mw).for_each(|(part, mw)| net[part.bus] += mw);
        problem.each_feeder(|place, bus, power| net[bus] += power * solution.mw_at(place));
        grid.flow.angles(&mut net, &mut self.scratch);
        self.overloads.clear();
        for &(line, least_mw, most_mw) in &self.limits {
            let flow_mw = grid.flow.flow_mw(line, &net);
            let excess_mw = (flow_mw - most_mw).max(least_mw - flow_mw);
            if excess_mw > self.tolerance_mw && !monitored.contains(&line) {
                self.overloads.push((excess_mw / (most_mw - least_mw), line));
            }
        }
        solution.grid.angles_rad = net;
        self.overloads.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        !self.overloads.is_empty()
    }

    /// Of those that the last dispatch overloaded.
    pub fn worst_lines(&self) -> impl Iterator<Item = usize> {
        self.overloads.iter().take(LINES_AT_ONCE).map(|overload| overload.1)
    }
}
