//! The situation rule behind a full line: wind that is stranded starts the sinks that can reach it.
//!
//! A trial dispatch on the forecast shows how much is stranded, and its prices show where: at a bus
//! whose price is zero or below, more load costs no fuel. The rule's three rungs are then climbed
//! for the sinks at such buses, with a new trial after each, until nothing is left.

use hecs::World;

use super::place::place_shortfalls;
use crate::Error;
use crate::engine::devices::renewable;
use crate::engine::strategy::{BoilerOrder, Orders, Outlook, StoreOrder, place_surplus};
use crate::engine::systems::schedule::Stage;
use crate::engine::world::{DUMPED_SLOT, Harvest, Market, StepContext, UnitId};
use crate::solve::dispatch::Offer;

/// Under these, a price is zero and a surplus is none, also for the QP.
const FREE_PRICE: f64 = 1e-6;
const NOTHING_MW: f64 = 1e-4;
/// The share of a token price by which free wind comes before free heat in a trial.
const LEAD_TOKENS: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Stranded {
    /// The rule's orders for a surplus without end.
    fullest: Orders,
    /// The wind farms and solar plants, with their places among the power offers.
    plants: Vec<(UnitId, usize)>,
}

impl Stranded {
    pub fn new(world: &World, outlook: &Outlook) -> Self {
        Self { fullest: Orders::sized_for(outlook), plants: renewable::slots(world) }
    }

    /// Takes a market that holds the step under the plain rule, and leaves it holding the step
    /// under wider orders.
    pub(in crate::engine::systems) fn open_sinks(
        &mut self,
        world: &mut World,
        step: &mut StepContext,
        obey: &Stage,
    ) -> Result<(), Error> {
        let has_boilers = step.outlook.networks.iter().any(|network| !network.boilers.is_empty());
        if (!has_boilers && step.outlook.batteries.is_empty()) || self.mw(&step.market) == 0.0 {
            return Ok(());
        }
        // Otherwise what is stranded would depend on how the solver shares their tie.
        let lead = LEAD_TOKENS * step.token_price * f64::from(self.ties_with_heat(&step.market));
        if self.offer_weather(step, |harvest| harvest.available_mw, -lead) {
            step.market.clear()?;
        }
        if self.mw(&step.market) > 0.0 {
            self.climb(world, step, obey)?;
        }
        if self.offer_weather(step, |harvest| harvest.available_mw, lead) {
            step.market.clear()?;
        }
        Ok(())
    }

    /// Leaves the market on the forecast, and not yet cleared if that differs from the wind.
    fn climb(
        &mut self,
        world: &mut World,
        step: &mut StepContext,
        obey: &Stage,
    ) -> Result<(), Error> {
        self.fullest.close(step.token_price);
        place_surplus(&step.outlook, f64::INFINITY, &mut self.fullest);
        let is_forecast_off = self.offer_weather(step, |harvest| harvest.forecast_mw, 0.0);
        if is_forecast_off {
            step.market.clear()?;
        }
        for rung in 0..=2 {
            let surplus_mw = self.mw(&step.market);
            if surplus_mw == 0.0 {
                break;
            }
            let is_widened = match rung {
                0 => self.open_direct_heat(step, surplus_mw),
                1 => self.open_feed(step),
                _ => self.open_batteries(step),
            };
            if is_widened {
                step.record.system.situation = step.record.system.situation.max(rung);
                obey.run(world, step);
                place_shortfalls(&mut step.market.problem);
                if rung < 2 || !is_forecast_off {
                    step.market.clear()?;
                }
            }
        }
        Ok(())
    }

    fn open_direct_heat(&self, step: &mut StepContext, surplus_mw: f64) -> bool {
        let mut spare_mw = 0.0;
        self.for_boilers_in_reach(step, |order, full| spare_mw += full.direct_mw - order.direct_mw);
        if spare_mw <= NOTHING_MW {
            return false;
        }
        let share = (surplus_mw / spare_mw).min(1.0);
        self.for_boilers_in_reach(step, |order, full| {
            order.direct_mw += share * (full.direct_mw - order.direct_mw);
        });
        true
    }

    fn open_feed(&self, step: &mut StepContext) -> bool {
        let mut is_widened = false;
        self.for_boilers_in_reach(step, |order, full| {
            if full.feed_mw > order.feed_mw + NOTHING_MW {
                (*order, is_widened) = (*full, true);
            }
        });
        is_widened
    }

    fn open_batteries(
        &self,
        StepContext { outlook, orders, market, .. }: &mut StepContext,
    ) -> bool {
        let mut is_widened = false;
        let orders = orders.batteries.iter_mut().zip(&self.fullest.batteries);
        for (battery, (order, full)) in outlook.batteries.iter().zip(orders) {
            if is_in_reach(market, battery.bus) && full.charge_mw > order.charge_mw + NOTHING_MW {
                (*order, is_widened) = (StoreOrder { discharge_mw: 0.0, ..*full }, true);
            }
        }
        is_widened
    }

    fn for_boilers_in_reach(
        &self,
        StepContext { outlook, orders, market, .. }: &mut StepContext,
        mut act: impl FnMut(&mut BoilerOrder, &BoilerOrder),
    ) {
        let boilers = outlook.networks.iter().flat_map(|network| &network.boilers);
        let orders = orders.networks.iter_mut().flat_map(|network| &mut network.boilers);
        let fullest = self.fullest.networks.iter().flat_map(|network| &network.boilers);
        for (boiler, (order, full)) in boilers.zip(orders.zip(fullest)) {
            if is_in_reach(market, boiler.bus) {
                act(order, full);
            }
        }
    }

    /// What a congested dispatch curtails or dumps.
    fn mw(&self, market: &Market) -> f64 {
        let solution = market.solution();
        let sum_mw =
            self.plants.iter().fold(-solution.offers_mw[DUMPED_SLOT], |sum, &(_, slot)| {
                sum + (market.problem.power.offers[slot].max_mw - solution.offers_mw[slot])
            });
        if solution.grid.is_congested && sum_mw > NOTHING_MW { sum_mw } else { 0.0 }
    }

    /// Whether wind or sun is free, and so is some heat that a boiler could replace or dump.
    fn ties_with_heat(&self, Market { problem, .. }: &Market) -> bool {
        let is_free = |offer: &Offer| offer.linear == 0.0 && offer.max_mw > offer.min_mw;
        let mut heat = problem.networks.iter().flat_map(|side| &side.offers);
        self.plants.iter().any(|&(_, slot)| problem.power.offers[slot].linear == 0.0)
            && heat.any(|own| own.power_per_heat == 0.0 && is_free(&own.offer))
    }

    /// Offers this much of each plant's wind or sun, at a price that is higher by `rise`. Returns
    /// whether that is a change.
    fn offer_weather(&self, step: &mut StepContext, mw: fn(&Harvest) -> f64, rise: f64) -> bool {
        let mut is_changed = rise != 0.0;
        for &(id, slot) in &self.plants {
            let mw = mw(&step.record.units[id.0].harvest);
            let offer = &mut step.market.problem.power.offers[slot];
            is_changed |= std::mem::replace(&mut offer.max_mw, mw) != mw;
            offer.linear += rise;
        }
        is_changed
    }
}

fn is_in_reach(market: &Market, bus: Option<usize>) -> bool {
    bus.is_some_and(|bus| market.solution().grid.prices[bus] <= FREE_PRICE)
}
