//! The master's rows: the power balance, the mix of each network's plans, and each watched line.

use super::Lines;
use crate::solve::dispatch::problem::Offer;
use crate::solve::dispatch::search::Stop;
use crate::solve::dispatch::tolerances::LINES_AT_ONCE;
use crate::solve::dispatch::wiring::{GridSide, GridSolution};
use crate::vectors::{add_scaled, dot};

impl Lines {
    pub(super) fn first_line_row(&self) -> usize {
        1 + self.bundles.len()
    }

    /// Turns injections by bus, in place of the angles, into angles. Lists the worst of the
    /// overloaded lines that are not yet watched, and returns whether any line is overloaded.
    pub(super) fn find_overloads(&mut self, grid: &GridSide, answer: &mut GridSolution) -> bool {
        grid.flow.angles(&mut answer.angles_rad, &mut self.room);
        self.overloads.clear();
        let mut is_overloaded = false;
        for &(line, least_mw, most_mw) in &self.limits {
            let flow_mw = grid.flow.flow_mw(line, &answer.angles_rad);
            let excess_mw = (flow_mw - most_mw).max(least_mw - flow_mw);
            if excess_mw > self.tolerance_mw {
                is_overloaded = true;
                if !self.watched.contains(&line) {
                    self.overloads.push((excess_mw / (most_mw - least_mw), line));
                }
            }
        }
        self.overloads.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.overloads.truncate(LINES_AT_ONCE);
        is_overloaded
    }

    /// Keeps the lines that were binding in the last congested step, and poses their rows anew.
    pub(super) fn open_rows(&mut self, grid: &GridSide, price: f64) {
        if self.master.rows() == 0 {
            (0..self.first_line_row()).for_each(|_| _ = self.master.push_row());
            self.master.row_mut(0)[..grid.parts.len()].fill(1.0);
            self.master.prices[0] = price;
        }
        for i in (0..self.watched.len()).rev() {
            let row = self.first_line_row() + i;
            if self.master.held.contains(&self.master.sum_of(row)) {
                self.master.swap_remove_row(row);
                self.watched.swap_remove(i);
            }
        }
        let (load_mw, sum) = (grid.loads_mw.iter().sum(), self.master.sum_of(0));
        self.master.offers[sum] = Offer::flat(load_mw, load_mw, 0.0);
        (0..self.watched.len()).for_each(|i| self.limit_row(grid, i));
    }

    fn limit_row(&mut self, grid: &GridSide, i: usize) {
        let line = self.watched[i];
        let sensitivity = grid.flow.sensitivity(line, &mut self.room);
        let base_mw = sensitivity.idle_mw - dot(&sensitivity.per_mw, &grid.loads_mw);
        let (least_mw, most_mw) = grid.flow.layout.lines[line].range_mw.unwrap_or_default();
        let sum = self.master.sum_of(self.first_line_row() + i);
        self.master.offers[sum] = Offer::flat(least_mw - base_mw, most_mw - base_mw, 0.0);
    }

    pub(super) fn watch_overloads(&mut self, grid: &GridSide) {
        for i in 0..self.overloads.len() {
            let (line, row) = (self.overloads[i].1, self.master.push_row());
            let per_mw = &grid.flow.sensitivity(line, &mut self.room).per_mw;
            for (weight, part) in self.master.row_mut(row).iter_mut().zip(&grid.parts) {
                *weight = per_mw[part.bus];
            }
            self.watched.push(line);
            self.limit_row(grid, self.watched.len() - 1);
            self.weigh_networks(grid, row, |bus| per_mw[bus]);
        }
    }

    fn weigh_networks(&mut self, grid: &GridSide, row: usize, per_mw: impl Fn(usize) -> f64) {
        let weights = self.master.row_mut(row);
        for ((bundle, places), buses) in self.bundles.iter().zip(&self.places).zip(&grid.feeders) {
            for (offer, weight) in weights[places.clone()].iter_mut().enumerate() {
                let terms = bundle.power_of(offer).iter().zip(buses);
                *weight = terms.map(|(mw, &bus)| mw * per_mw(bus)).sum();
            }
        }
    }

    /// Offers what is known of the networks, and returns whether any has ramps.
    pub(super) fn offer_networks(&mut self, grid: &GridSide, with_slopes: bool) -> bool {
        let mut has_ramps = false;
        for (i, (bundle, places)) in self.bundles.iter_mut().zip(&self.places).enumerate() {
            has_ramps |= bundle.offer(with_slopes);
            self.master.offers[places.clone()].copy_from_slice(&bundle.offers);
            self.master.row_mut(1 + i)[places.clone()][bundle.mixable()].fill(1.0);
            let sum = self.master.sum_of(1 + i);
            self.master.offers[sum] = Offer::flat(bundle.total, bundle.total, 0.0);
        }
        self.weigh_networks(grid, 0, |_| 1.0);
        for i in 0..self.watched.len() {
            let per_mw = &grid.flow.sensitivity(self.watched[i], &mut self.room).per_mw;
            self.weigh_networks(grid, self.first_line_row() + i, |bus| per_mw[bus]);
        }
        has_ramps
    }

    /// Solves the master, and again with more lines for as long as it overloads any.
    pub(super) fn solve(&mut self, grid: &GridSide, answer: &mut GridSolution) -> Result<(), Stop> {
        loop {
            self.master.solve(self.tolerance_mw)?;
            answer.parts_mw.copy_from_slice(&self.master.amounts[..grid.parts.len()]);
            inject(grid, answer, |network, connection| {
                let amounts = &self.master.amounts[self.places[network].clone()];
                self.bundles[network].mixed_mw(amounts, connection)
            });
            self.find_overloads(grid, answer);
            if self.overloads.is_empty() {
                return Ok(());
            }
            self.watch_overloads(grid);
        }
    }

    /// The price at each bus, from those of the rows.
    pub(super) fn price_buses(&mut self, grid: &GridSide, prices: &mut [f64]) {
        prices.fill(self.announced[0]);
        for (&line, &price) in self.watched.iter().zip(&self.announced[1 + self.bundles.len()..]) {
            let per_mw = &grid.flow.sensitivity(line, &mut self.room).per_mw;
            add_scaled(prices, price, per_mw);
        }
    }
}

/// Writes each bus's net injection in place of its angle.
pub(super) fn inject(
    grid: &GridSide,
    GridSolution { parts_mw, angles_rad: net_mw, .. }: &mut GridSolution,
    feeder_mw: impl Fn(usize, usize) -> f64,
) {
    net_mw.iter_mut().zip(&grid.loads_mw).for_each(|(net, load)| *net = -load);
    grid.parts.iter().zip(parts_mw).for_each(|(part, mw)| net_mw[part.bus] += *mw);
    for (network, buses) in grid.feeders.iter().enumerate() {
        for (connection, &bus) in buses.iter().enumerate() {
            net_mw[bus] += feeder_mw(network, connection);
        }
    }
}
