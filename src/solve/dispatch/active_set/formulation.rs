//! A dispatch problem as a separable program.
//!
//! The rows are the power balance, the heat balances, the further balances, the terms of the losses,
//! the CHP units' edges and the monitored lines. The columns are the power offers (with lines, their
//! parts), each network's CHP units and offers, the blocks, and a slack for each row past the balances.

use super::cholesky::Cholesky;
use super::chp::{ChpColumns, shear};
use super::separable::{Matrix, Separable};
use crate::solve::dispatch::flows::Flows;
use crate::solve::dispatch::loss_passes::LossModel;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Balance, Place, Problem, Solution};
use crate::solve::dispatch::tolerances::{UNLIMITED_MW, UNLIMITED_REACH};
use crate::solve::region::Point;
use crate::vectors::{add_scaled, dot};

#[derive(Debug)]
pub(super) struct Formulation {
    matrix: Matrix,
    offers: Vec<Offer>,
    demands: Vec<f64>,
    chps: Vec<Vec<ChpColumns>>,
    /// The first column of each network, and then of the blocks.
    firsts: Vec<usize>,
    pub first_slack: usize,
    /// The losses are the sum of the squares of these vectors' products with the listed power.
    loss_terms: Cholesky,
    /// The lines that have rows. Whoever changes them calls [`Self::invalidate`].
    pub lines: Vec<usize>,
    /// All numbers that the matrix was assembled from, and room to list them again.
    coefficients: [Vec<f64>; 2],
}

impl Formulation {
    pub fn new(problem: &Problem) -> Self {
        let power = &problem.power;
        let mut firsts = vec![power.grid.as_ref().map_or(power.offers.len(), |g| g.parts.len())];
        for (i, side) in problem.networks.iter().enumerate() {
            firsts.push(firsts[i] + 2 * side.chps.len() + side.offers.len());
        }
        let mut loss_terms = Cholesky::with_capacity(0);
        if let Some(losses) = &power.losses {
            let mut matrix: Vec<f64> = losses.matrix.rows().flatten().copied().collect();
            loss_terms.factorise(&mut matrix, losses.connections.len());
        }
        let chps = problem.networks.iter().map(|side| side.chps.iter().map(ChpColumns::new));
        Self {
            matrix: Matrix::default(),
            offers: Vec::new(),
            demands: Vec::new(),
            chps: chps.map(Iterator::collect).collect(),
            first_slack: firsts[problem.networks.len()] + problem.coupling.blocks.len(),
            firsts,
            loss_terms,
            lines: Vec::new(),
            coefficients: Default::default(),
        }
    }

    /// Beside those of lines.
    pub fn most_rows(&self, problem: &Problem) -> usize {
        let edges: usize = self.chps.iter().flatten().map(ChpColumns::most_rows).sum();
        balances(problem) + self.loss_terms.vectors().len() + edges
    }

    pub fn program(&self) -> Separable<'_> {
        Separable { matrix: &self.matrix, offers: &self.offers, demands: &self.demands }
    }

    pub fn invalidate(&mut self) {
        self.coefficients[0].clear();
    }

    /// The row and the slack of a monitored line, as last posed.
    pub fn place_of_line(&self, i: usize) -> (usize, usize) {
        let from_end = self.lines.len() - i;
        (self.demands.len() - from_end, self.offers.len() - from_end)
    }

    /// Whether a column is an output of a unit or a link, and no mere aid to a further balance.
    pub fn is_output(&self, column: usize) -> bool {
        let is_in_heat = |&(row, _): &(usize, f64)| row < self.firsts.len();
        column < self.firsts[self.chps.len()]
            || (column < self.first_slack && self.matrix.column(column).iter().any(is_in_heat))
    }

    pub fn pose(&mut self, problem: &Problem, loss_model: LossModel, flows: &mut Option<Flows>) {
        let [assembled, now] = &mut self.coefficients;
        now.clear();
        for side in &problem.networks {
            side.chps.iter().for_each(|chp| now.extend([chp.delivery, shear(&chp.cost)]));
            side.offers.iter().for_each(|heat| now.extend([heat.delivery, heat.power_per_heat]));
        }
        now.extend(problem.coupling.entries.iter().map(|entry| entry.coefficient));
        // The tangent of the losses moves with each pass, and no number equals NaN.
        now.push(if matches!(loss_model, LossModel::Load(_)) { 0.0 } else { f64::NAN });
        if now != assembled {
            assembled.clone_from(now);
            self.assemble(problem, loss_model, flows);
        }
        self.pose_offers(problem, loss_model, flows);
        self.bound_the_unlimited();
    }

    fn bound_the_unlimited(&mut self) {
        // A part of an unlimited offer has only a share of its width.
        let is_limit = |mw: f64| mw.abs() < UNLIMITED_MW / 1e4;
        let size_mw = |mw: f64| if is_limit(mw) { mw.abs() } else { 0.0 };
        let limits = self.offers.iter().map(|offer| size_mw(offer.min_mw) + size_mw(offer.max_mw));
        let total_mw = limits.sum::<f64>() + self.demands.iter().map(|mw| mw.abs()).sum::<f64>();
        let share = (1.0 + UNLIMITED_REACH * total_mw) / UNLIMITED_MW;
        for Offer { min_mw, max_mw, .. } in &mut self.offers {
            [min_mw, max_mw].into_iter().filter(|mw| !is_limit(**mw)).for_each(|mw| *mw *= share);
        }
    }

    fn pose_offers(&mut self, problem: &Problem, loss_model: LossModel, flows: &mut Option<Flows>) {
        let Self { offers, demands, .. } = self;
        demands.clear();
        demands.push(problem.power.load_mw);
        demands.extend(problem.networks.iter().map(|side| side.demand_mw));
        demands.extend(&problem.coupling.demands_mw);
        demands.resize(self.matrix.rows, 0.0);
        offers.clear();
        match &problem.power.grid {
            Some(grid) => offers.extend(grid.parts.iter().map(|p| p.of(&problem.power.offers))),
            None => offers.extend_from_slice(&problem.power.offers),
        }
        offers.resize(self.firsts[self.chps.len()], Offer::default());
        offers.extend_from_slice(&problem.coupling.blocks);
        if let LossModel::Load(mw) = loss_model {
            demands[0] += mw;
        }
        for term in self.loss_terms.vectors() {
            let (at, quadratic) = loss_model.tangent(term);
            let linear = -2.0 * quadratic * at;
            offers.push(Offer { min_mw: -UNLIMITED_MW, max_mw: UNLIMITED_MW, quadratic, linear });
            demands[0] -= at * at;
        }
        for ((side, chps), &first) in problem.networks.iter().zip(&mut self.chps).zip(&self.firsts)
        {
            for (i, (chp, columns)) in side.chps.iter().zip(chps).enumerate() {
                let (own, slacks) = columns.offers(chp);
                offers[first + 2 * i..][..2].copy_from_slice(&own);
                offers.extend_from_slice(slacks);
            }
            let own = offers[first + 2 * side.chps.len()..].iter_mut();
            own.zip(&side.offers).for_each(|(offer, heat)| *offer = heat.offer);
        }
        let Some((grid, flows)) = problem.power.grid.as_ref().zip(flows.as_mut()) else { return };
        for &line in &self.lines {
            let shift = flows.shift_factors(grid, line);
            let base_mw = shift.idle_mw - dot(&shift.per_mw, &grid.loads_mw);
            let (least_mw, most_mw) = grid.flow.layout.lines[line].range_mw.unwrap_or_default();
            offers.push(Offer::flat(least_mw - base_mw, most_mw - base_mw, 0.0));
        }
    }

    fn assemble(&mut self, problem: &Problem, loss_model: LossModel, flows: &mut Option<Flows>) {
        for (side, chps) in problem.networks.iter().zip(&mut self.chps) {
            side.chps.iter().zip(chps).for_each(|(chp, columns)| columns.set_cost(&chp.cost));
        }
        let Self { matrix, chps, firsts, .. } = self;
        let add = |matrix: &mut Matrix, row: usize, place: Place, value: f64| match place {
            Place::Power(offer) => match &problem.power.grid {
                Some(grid) => (grid.parts.iter().enumerate())
                    .filter(|(_, part)| part.offer == offer)
                    .for_each(|(column, _)| matrix.add(row, column, value)),
                None => matrix.add(row, offer, value),
            },
            Place::Heat { network, offer } => {
                matrix.add(row, firsts[network] + 2 * chps[network].len() + offer, value);
            }
            Place::Chp { network, chp } => matrix.add(row, firsts[network] + 2 * chp + 1, value),
            Place::ChpHeat { network, chp } => {
                let values = chps[network][chp].coefficients(Point::new(value, 0.0));
                (0..2).for_each(|i| matrix.add(row, firsts[network] + 2 * chp + i, values[i]));
            }
            Place::Block(block) => matrix.add(row, firsts[chps.len()] + block, value),
        };
        let add_power = |matrix: &mut Matrix, row: usize, weight: &dyn Fn(usize) -> f64| {
            let parts = problem.power.parts().enumerate();
            parts.for_each(|(column, part)| matrix.add(row, column, weight(part.bus)));
            problem.each_feeder(|place, bus, power| add(matrix, row, place, power * weight(bus)));
        };
        add_power(matrix, 0, &|_| 1.0);
        for (network, side) in problem.networks.iter().enumerate() {
            for (chp, unit) in side.chps.iter().enumerate() {
                add(matrix, 1 + network, Place::ChpHeat { network, chp }, unit.delivery);
            }
            for (offer, heat) in side.offers.iter().enumerate() {
                add(matrix, 1 + network, Place::Heat { network, offer }, heat.delivery);
            }
        }
        for entry in &problem.coupling.entries {
            let row = match entry.balance {
                Balance::Heat(network) => 1 + network,
                Balance::Further(row) => 1 + chps.len() + row,
            };
            add(matrix, row, entry.place, entry.coefficient);
        }
        let mut row = balances(problem);
        let slack = |row: usize| self.first_slack + row - balances(problem);
        for term in self.loss_terms.vectors() {
            let listed = problem.power.losses.iter().flat_map(|losses| &losses.connections);
            listed.zip(term).for_each(|(unit, &value)| add(matrix, row, unit.place(), value));
            matrix.add(0, slack(row), -2.0 * loss_model.tangent(term).0);
            row += 1;
        }
        for (chps, &first) in chps.iter().zip(&*firsts) {
            for (chp, columns) in chps.iter().enumerate() {
                for values in columns.normals().iter().map(|&normal| columns.coefficients(normal)) {
                    (0..2).for_each(|i| matrix.add(row, first + 2 * chp + i, values[i]));
                    row += 1;
                }
            }
        }
        if let Some((grid, flows)) = problem.power.grid.as_ref().zip(flows.as_mut()) {
            for &line in &self.lines {
                let per_mw = &flows.shift_factors(grid, line).per_mw;
                add_power(matrix, row, &|bus| per_mw[bus]);
                row += 1;
            }
        }
        (balances(problem)..row).for_each(|row| matrix.add(row, slack(row), -1.0));
        matrix.assemble(row, slack(row));
    }

    /// With lines, this leaves the parts to be summed into their offers.
    pub fn write_amounts(&self, problem: &Problem, amounts: &[f64], solution: &mut Solution) {
        let own = match problem.power.grid {
            Some(_) => &mut solution.grid.parts_mw,
            None => &mut solution.offers_mw,
        };
        own.copy_from_slice(&amounts[..self.firsts[0]]);
        for (i, (answer, chps)) in solution.networks.iter_mut().zip(&self.chps).enumerate() {
            let (pairs, rest) =
                amounts[self.firsts[i]..self.firsts[i + 1]].split_at(2 * chps.len());
            for ((point, columns), pair) in answer.chps.iter_mut().zip(chps).zip(pairs.chunks(2)) {
                *point = columns.point(pair);
            }
            answer.offers_mw.copy_from_slice(rest);
        }
        solution
            .blocks_mw
            .copy_from_slice(&amounts[self.firsts[self.chps.len()]..self.first_slack]);
    }

    pub fn write_prices(
        &self,
        problem: &Problem,
        prices: &[f64],
        flows: &mut Option<Flows>,
        solution: &mut Solution,
    ) {
        solution.power_price = prices[0];
        let heat = solution.networks.iter_mut().map(|answer| &mut answer.heat_price);
        heat.chain(&mut solution.further_prices).zip(&prices[1..]).for_each(|(to, at)| *to = *at);
        let Some((grid, flows)) = problem.power.grid.as_ref().zip(flows.as_mut()) else { return };
        let answer = &mut solution.grid;
        answer.prices.fill(prices[0]);
        for (&line, &price) in self.lines.iter().zip(&prices[prices.len() - self.lines.len()..]) {
            add_scaled(&mut answer.prices, price, &flows.shift_factors(grid, line).per_mw);
        }
        answer.note_congestion();
        solution.power_price = answer.gather(grid, &problem.power.offers, &mut solution.offers_mw);
    }
}

fn balances(problem: &Problem) -> usize {
    1 + problem.networks.len() + problem.coupling.demands_mw.len()
}
