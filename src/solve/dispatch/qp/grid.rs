//! The grid in the reference: a balance for each bus, and flows that follow the angles.

use super::program::{Optimum, Program};
use super::row::Row;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Place, Problem, Solution};
use crate::solve::dispatch::tolerances::{QP_TIE_SLACK_MW, QP_ZERO_PRICE};
use crate::solve::dispatch::wiring::{GridSide, GridSolution};

/// The variable of each angle but the reference's, and the equality of each bus.
pub(super) struct Buses {
    angles: Vec<Option<usize>>,
    rows: Vec<usize>,
}

impl Buses {
    /// Adds the lines, and closes the balances. `limits` may widen a line's range.
    pub fn new(
        program: &mut Program,
        grid: &GridSide,
        mut balances: Vec<Row>,
        limits: impl Fn(usize, (f64, f64)) -> (f64, f64),
    ) -> Self {
        let layout = &grid.flow.layout;
        program.stalls_early = true;
        // An angle's variable is in radians times the base, so that it is of the size of a flow.
        let angle = |bus| (bus != layout.reference).then(|| program.variable(0.0));
        let angles: Vec<_> = (0..layout.buses.len()).map(angle).collect();
        for (i, line) in layout.lines.iter().enumerate() {
            let flow = program.variable(0.0);
            let ends = [(line.from, 1.0), (line.to, -1.0)];
            let across = ends.iter().filter_map(|&(bus, sign)| Some((angles[bus]?, sign)));
            let drop = (flow, -line.reactance_pu * line.tap);
            let row = program.equal(
                across.chain([drop]).collect(),
                line.shift_deg.to_radians() * layout.base_mva,
            );
            program.reactances.push((row, drop.1));
            ends.iter().for_each(|&(bus, sign)| balances[bus].terms.push((flow, -sign)));
            if let Some((least_mw, most_mw)) = line.range_mw.map(|range| limits(i, range)) {
                program.between(vec![(flow, 1.0)], least_mw, most_mw);
            }
        }
        let rows = balances.into_iter().map(|bus| program.equal(bus.terms, bus.demand_mw));
        Self { angles, rows: rows.collect() }
    }

    pub fn write_angles(&self, optimum: &Optimum, grid: &GridSide, answer: &mut GridSolution) {
        for (rad, angle) in answer.angles_rad.iter_mut().zip(&self.angles) {
            *rad = angle.map_or(0.0, |x| optimum.values[x] / grid.flow.layout.base_mva);
        }
    }

    pub fn write_prices(&self, optimum: &Optimum, answer: &mut GridSolution) {
        for (price, &row) in answer.prices.iter_mut().zip(&self.rows) {
            *price = optimum.prices[row];
        }
        answer.note_congestion();
    }
}

/// A second program moves power among the linear parts of one price, which costs nothing, until
/// they share as nearly pro rata as the lines allow.
pub(super) fn share_ties(problem: &Problem, grid: &GridSide, solution: &mut Solution) {
    let answer = &mut solution.grid;
    let offers: Vec<Offer> = grid.parts.iter().map(|part| part.of(&problem.power.offers)).collect();
    let mut tied: Vec<usize> = (0..offers.len()).collect();
    tied.retain(|&i| {
        let (offer, price) = (&offers[i], answer.prices[grid.parts[i].bus]);
        let is_marginal =
            (price - offer.linear).abs() <= 100.0 * QP_ZERO_PRICE * price.abs().max(1.0);
        let is_coupled = problem.coupling.entries_of(Place::Power(grid.parts[i].offer)).count() > 0;
        offer.quadratic == 0.0 && offer.max_mw > offer.min_mw && is_marginal && !is_coupled
    });
    tied.sort_by(|&a, &b| offers[a].linear.total_cmp(&offers[b].linear));
    let flows_mw: Vec<f64> = (0..grid.flow.layout.lines.len())
        .map(|i| grid.flow.flow_mw(i, &answer.angles_rad))
        .collect();
    let mut balances: Vec<Row> = grid.loads_mw.iter().map(|_| Row::of(0.0)).collect();
    for (line, flow_mw) in grid.flow.layout.lines.iter().zip(&flows_mw) {
        balances[line.from].demand_mw -= flow_mw;
        balances[line.to].demand_mw += flow_mw;
    }
    let (mut program, mut moves) = (Program::default(), Vec::new());
    let groups = tied.chunk_by(|&a, &b| offers[a].linear == offers[b].linear);
    for group in groups.filter(|group| group.len() > 1) {
        let first = moves.len();
        for &i in group {
            let (Offer { min_mw, max_mw, .. }, mw) = (offers[i], answer.parts_mw[i]);
            let moved = program.variable(2.0 * (mw - min_mw) / (max_mw - min_mw));
            program.add_product_cost(moved, moved, 1.0 / (max_mw - min_mw));
            program.between(vec![(moved, 1.0)], min_mw - mw, max_mw - mw);
            balances[grid.parts[i].bus].terms.push((moved, 1.0));
            moves.push((i, moved));
        }
        program.equal(moves[first..].iter().map(|&(_, moved)| (moved, 1.0)).collect(), 0.0);
    }
    if moves.is_empty() {
        return;
    }
    let buses = Buses::new(&mut program, grid, balances, |line, (least_mw, most_mw)| {
        (
            least_mw.min(flows_mw[line]) - QP_TIE_SLACK_MW,
            most_mw.max(flows_mw[line]) + QP_TIE_SLACK_MW,
        )
    });
    // Where the lines leave no room at all Clarabel may stall, and then there is nothing to move.
    if let Ok(optimum) = program.solve() {
        for (i, moved) in moves {
            answer.parts_mw[i] = offers[i].limit(answer.parts_mw[i] + optimum.values[moved]);
        }
        buses.write_angles(&optimum, grid, answer);
        answer.gather(grid, &problem.power.offers, &mut solution.offers_mw);
    }
}
