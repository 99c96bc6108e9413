//! Of all the dispatches of least cost, the one in which tied offers share most nearly pro rata.

use super::Lines;
use crate::solve::dispatch::problem::Offer;
use crate::solve::dispatch::search::Stop;
use crate::solve::dispatch::tolerances::POWER_PRICE_MARGIN;
use crate::solve::dispatch::wiring::{GridSide, GridSolution};

impl Lines {
    /// With all else fixed, a tied offer's square over its width is minimised. That is pro rata
    /// where the lines allow it, and it is one answer whatever the order or the warm start.
    pub(super) fn share_ties(
        &mut self,
        grid: &GridSide,
        answer: &mut GridSolution,
    ) -> Result<(), Stop> {
        let (master, pay) = (&mut self.master, &mut self.pay);
        master.pay(&master.prices, pay);
        let (parts, first_sum) = (grid.parts.len(), master.sum_of(0));
        let is_tied = |i: usize, offer: &Offer| {
            !(parts..first_sum).contains(&i)
                && offer.quadratic == 0.0
                && offer.max_mw > offer.min_mw
                && (pay[i] - offer.linear).abs() <= POWER_PRICE_MARGIN * offer.linear.abs().max(1.0)
        };
        let mut offers = master.offers.iter().enumerate();
        if !offers.any(|(i, offer)| is_tied(i, offer) && !master.held.contains(&i)) {
            return Ok(());
        }
        for i in 0..master.offers.len() {
            // The rows are taken as they were met, rounding and all, so that they can be met again.
            let amount = i.checked_sub(first_sum).map_or(master.amounts[i], |row| master.sum(row));
            let Offer { min_mw, max_mw, .. } = master.offers[i];
            master.offers[i] = if !is_tied(i, &master.offers[i]) {
                Offer::flat(amount, amount, 0.0)
            } else if i < parts {
                let quadratic = 0.5 / (max_mw - min_mw);
                Offer { min_mw, max_mw, quadratic, linear: -2.0 * quadratic * min_mw }
            } else {
                Offer::flat(min_mw.min(amount), max_mw.max(amount), 0.0)
            };
        }
        let (prices, held) = &mut self.warm;
        prices.clone_from(&master.prices);
        held.clone_from(&master.held);
        master.prices.fill(0.0);
        self.solve(grid, answer)?;
        let (master, (prices, held)) = (&mut self.master, &mut self.warm);
        held.extend((prices.len()..master.rows()).map(|row| master.sum_of(row)));
        prices.resize(master.rows(), 0.0);
        std::mem::swap(prices, &mut master.prices);
        std::mem::swap(held, &mut master.held);
        Ok(())
    }
}
