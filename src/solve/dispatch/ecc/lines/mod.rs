//! Clearing the power market within line limits.
//!
//! The step is first cleared as on one bus. If that overloads no line, it stands. Otherwise the
//! centre watches the overloaded lines, and those that were binding last time, and takes turns: it
//! announces a price for each connection, the networks quote, and a master clears its own offers
//! with what is known of theirs and gives new prices. It ends when the master's dispatch is, for
//! every offer and network, as good as their best reply to the announced prices.

mod bundle;
mod rows;
mod ties;

use std::ops::Range;

use super::RoundLog;
use crate::physics::grid::DcRoom;
use crate::solve::dispatch::master::Master;
use crate::solve::dispatch::messages::GridCentre;
use crate::solve::dispatch::problem::{Offer, Solution};
use crate::solve::dispatch::search::Stop;
use crate::solve::dispatch::tolerances::{
    FIRST_PRESSURE, LINE_BALANCE_SHARE, MAX_LINE_PASSES, MOST_PRESSURE, PLAN_PRICE_HAIR,
    REGRET_SHARE,
};
use crate::solve::dispatch::wiring::{GridSide, GridSolution};
use crate::vectors::largest;
use bundle::Bundle;

#[derive(Debug)]
pub(super) struct Lines {
    /// Its offers are the grid's parts, and then each network's at its `places`.
    master: Master,
    bundles: Vec<Bundle>,
    places: Vec<Range<usize>>,
    /// The lines that have rows.
    watched: Vec<usize>,
    /// Each line that has limits, and those.
    limits: Vec<(usize, f64, f64)>,
    tolerance_mw: f64,
    /// The rows' prices in the last round.
    announced: Vec<f64>,
    overloads: Vec<(f64, usize)>,
    pay: Vec<f64>,
    /// The master's prices and held offers, while it is put to another use.
    warm: (Vec<f64>, Vec<usize>),
    room: DcRoom,
}

impl Lines {
    pub fn new(grid: &GridSide, tolerance_mw: f64) -> Self {
        let bundles: Vec<_> = grid.feeders.iter().map(|buses| Bundle::new(buses.len())).collect();
        let mut width = grid.parts.len();
        let places = bundles.iter().map(|bundle| {
            width += bundle.offers.len();
            width - bundle.offers.len()..width
        });
        let lines = grid.flow.layout.lines.iter().enumerate();
        let limits = lines.filter_map(|(i, line)| line.range_mw.map(|range| (i, range.0, range.1)));
        Self {
            places: places.collect(),
            master: Master::new(width),
            bundles,
            watched: Vec::new(),
            limits: limits.collect(),
            tolerance_mw: tolerance_mw * LINE_BALANCE_SHARE,
            announced: Vec::new(),
            overloads: Vec::new(),
            pay: Vec::new(),
            warm: Default::default(),
            room: grid.flow.room(),
        }
    }

    pub fn forget(&mut self) {
        (0..self.master.rows()).rev().for_each(|row| self.master.swap_remove_row(row));
        self.master.held.clear();
        self.watched.clear();
        self.bundles.iter_mut().for_each(Bundle::drop_tilts);
    }

    /// From a `solution` that was cleared and settled as on one bus, to one within the limits.
    pub fn clear(
        &mut self,
        (grid, offers): (&GridSide, &[Offer]),
        centres: &mut [impl GridCentre],
        log: &mut RoundLog,
        solution: &mut Solution,
    ) -> Result<(), Stop> {
        let Solution { power_price, offers_mw, grid: answer, .. } = solution;
        for (mw, part) in answer.parts_mw.iter_mut().zip(&grid.parts) {
            *mw = offers_mw[part.offer] * part.share;
        }
        for (bundle, centre) in self.bundles.iter_mut().zip(&mut *centres) {
            bundle.open(centre, *power_price);
        }
        rows::inject(grid, answer, |network, at| self.bundles[network].newest().power_mw[at]);
        if !self.find_overloads(grid, answer) {
            answer.prices.fill(*power_price);
            answer.is_congested = false;
            return Ok(());
        }
        for (offer, part) in self.master.offers.iter_mut().zip(&grid.parts) {
            *offer = part.of(offers);
        }
        let was_cold = self.master.rows() == 0;
        self.open_rows(grid, *power_price);
        if was_cold {
            self.watch_overloads(grid);
        }
        self.exchange(grid, centres, log, answer)?;
        for ((bundle, places), centre) in self.bundles.iter().zip(&self.places).zip(centres) {
            centre.settle_mix(&self.master.amounts[places.clone()][bundle.mixable()]);
        }
        self.share_ties(grid, answer)?;
        answer.note_congestion();
        *power_price = answer.gather(grid, offers, offers_mw);
        Ok(())
    }

    fn exchange(
        &mut self,
        grid: &GridSide,
        centres: &mut [impl GridCentre],
        log: &mut RoundLog,
        answer: &mut GridSolution,
    ) -> Result<(), Stop> {
        let (mut least_regret, mut stalls, mut is_tilted) = (f64::INFINITY, 0, true);
        let mut pressure = FIRST_PRESSURE;
        for _ in 0..MAX_LINE_PASSES {
            if centres.is_empty() {
                self.solve(grid, answer)?;
            }
            self.announced.clone_from(&self.master.prices);
            self.price_buses(grid, &mut answer.prices);
            self.ask(grid, centres, log, answer, is_tilted)?;
            let has_ramps = match (!centres.is_empty()).then(|| self.try_plans(grid, true, answer))
            {
                Some(Err(Stop::NoRoom)) if pressure < MOST_PRESSURE => {
                    // Every known plan draws more than the lines can bring, so others must be found.
                    self.master.press(pressure);
                    (pressure, is_tilted) = (2.0 * pressure, false);
                    continue;
                }
                tried => tried.unwrap_or(Ok(false))?,
            };
            let regret = self.regret();
            if regret <= 1.0 && !has_ramps {
                return Ok(());
            }
            self.note_mixes();
            is_tilted = has_ramps;
            stalls = if regret < least_regret / 2.0 { 0 } else { stalls + 1 };
            least_regret = least_regret.min(regret);
            // Ramps are a guess, so only quoted plans can end the step. Where Newton's prices
            // stall, those of the plans alone are announced, which always brings progress.
            if has_ramps && (regret <= 1.0 || stalls >= 2) {
                self.warm.0.clone_from(&self.master.prices);
                let tried = self.try_plans(grid, false, answer);
                if tried.is_ok() && self.regret() <= 1.0 {
                    return Ok(());
                }
                if tried.is_ok() && stalls >= 2 {
                    self.note_mixes();
                    (stalls, is_tilted) = (0, false);
                } else {
                    self.warm.0.resize(self.master.rows(), 0.0);
                    std::mem::swap(&mut self.warm.0, &mut self.master.prices);
                }
            }
        }
        Err(Stop::NoPrice)
    }

    /// One round, or with tilts, one for each plan of the largest mix.
    fn ask(
        &mut self,
        grid: &GridSide,
        centres: &mut [impl GridCentre],
        log: &mut RoundLog,
        answer: &GridSolution,
        is_tilted: bool,
    ) -> Result<(), Stop> {
        let tilts = self.bundles.iter().map(Bundle::tilts).max().filter(|_| is_tilted).unwrap_or(0);
        let hair = if is_tilted { PLAN_PRICE_HAIR } else { 0.0 };
        for tilt in 0..tilts.max(1) {
            for ((bundle, centre), buses) in
                self.bundles.iter_mut().zip(&mut *centres).zip(&grid.feeders)
            {
                bundle.ask(centre, buses.iter().map(|&bus| answer.prices[bus]), (tilt, hair))?;
            }
            log.count += 1;
            if let Some(trace) = &mut log.trace {
                let own_mw: f64 = answer.parts_mw.iter().sum();
                let quoted = self.bundles.iter().flat_map(|bundle| &bundle.newest().power_mw);
                let load_mw: f64 = grid.loads_mw.iter().sum();
                trace.push((self.announced[0], own_mw + quoted.sum::<f64>() - load_mw));
            }
        }
        Ok(())
    }

    /// Solves the master on what is known of the networks, and returns whether that has ramps.
    fn try_plans(
        &mut self,
        grid: &GridSide,
        with_slopes: bool,
        answer: &mut GridSolution,
    ) -> Result<bool, Stop> {
        let has_ramps = self.offer_networks(grid, with_slopes);
        self.announced.resize(self.master.rows(), 0.0);
        self.price_mixes();
        self.master.prices.copy_from_slice(&self.announced);
        self.solve(grid, answer)?;
        self.announced.resize(self.master.rows(), 0.0);
        Ok(has_ramps)
    }

    /// Prices the row of each mix so that the best plan at the announced prices just pays.
    fn price_mixes(&mut self) {
        self.announced[1..=self.bundles.len()].fill(0.0);
        self.master.pay(&self.announced, &mut self.pay);
        for (i, (bundle, places)) in self.bundles.iter().zip(&self.places).enumerate() {
            let plans = bundle.offers.iter().zip(&self.pay[places.clone()]);
            let plans = plans.take(bundle.mixable().end).skip(1).filter(|plan| plan.0.max_mw > 0.0);
            self.announced[1 + i] =
                plans.map(|(offer, pay)| offer.linear - pay).fold(f64::INFINITY, f64::min);
        }
    }

    fn note_mixes(&mut self) {
        for (bundle, places) in self.bundles.iter_mut().zip(&self.places) {
            bundle.note_mix(&self.master.amounts[places.clone()]);
        }
    }

    /// What all would gain by leaving the master's dispatch for their best replies to the announced
    /// prices, over what rounding explains. The gain bounds the dispatch's distance from least cost.
    fn regret(&mut self) -> f64 {
        self.master.pay(&self.announced, &mut self.pay);
        let mut turnover: f64 = self.bundles.iter().map(Bundle::turnover).sum();
        let (mut regret, mut width) = (0.0, 0.0);
        for ((offer, &pay), &amount) in
            self.master.offers.iter().zip(&self.pay).zip(&self.master.amounts)
        {
            let margin = pay - offer.linear;
            // A linear offer's quotient is infinite, or with no margin, not a number.
            let best = offer.limit(margin / (2.0 * offer.quadratic).abs());
            regret += (margin - offer.quadratic * (best + amount)) * (best - amount);
            turnover += (pay * amount).abs();
            width += (best - amount).abs();
        }
        regret / (REGRET_SHARE * (1.0 + turnover + 1e-3 * width * largest(&self.announced)))
    }
}
