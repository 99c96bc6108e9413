//! The offers that let every balance close: energy that goes unserved or is dumped, and a lack of reserve.

use super::grid;
use crate::engine::model::Model;
use crate::engine::world::{DUMPED_SLOT, RESERVE_SLOT, Spawner, UNSERVED_SLOT};
use crate::solve::dispatch::{Balance, HeatSide, Offer, Place, Problem};

/// Must come first, since these offers have fixed places.
pub(super) fn spawn(spawner: &mut Spawner, model: &Model) {
    let (prices, problem) = (&model.settings, &mut spawner.problem);
    problem.power.offers = offers(prices.unserved_power_price, prices.dumped_power_price).to_vec();
    for _ in &model.networks {
        let heat = offers(prices.unserved_heat_price, prices.dumped_heat_price);
        problem
            .networks
            .push(HeatSide { offers: heat.map(Into::into).to_vec(), ..Default::default() });
        // Its tank feed.
        problem.power.offers.push(Offer::default());
    }
    if let Some(reserve) = &prices.reserve {
        // Both are negative: what is lacking, and what is to spare.
        problem.coupling.blocks = vec![Offer::dump(reserve.unserved_price), Offer::dump(0.0)];
        let balance: Balance = spawner.balance();
        spawner.entry(Place::Block(RESERVE_SLOT), balance, -1.0);
        spawner.entry(Place::Block(RESERVE_SLOT + 1), balance, 1.0);
        spawner.reserve = Some(balance);
    }
}

fn offers(unserved_price: f64, dumped_price: f64) -> [Offer; 2] {
    let mut offers = [Offer::default(); 2];
    offers[UNSERVED_SLOT] = Offer::flat(0.0, 0.0, unserved_price);
    offers[DUMPED_SLOT] = Offer::dump(dumped_price);
    offers
}

/// No more can go unserved than must be drawn, or a shortfall could power a heat pump.
#[inline]
pub(crate) fn limit(problem: &mut Problem) {
    if problem.power.grid.is_some() {
        return grid::place_shortfalls(problem);
    }
    let heat_offers = problem.networks.iter().flat_map(|side| &side.offers);
    problem.power.offers[UNSERVED_SLOT].max_mw = heat_offers
        .fold(problem.power.load_mw, |sum, heat| sum + heat.offer.min_mw * heat.power_per_heat);
}
