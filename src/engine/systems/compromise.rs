//! The fuzzy compromise between using wind and saving cost, within one step.
//!
//! Memberships are linear in wind and cost until they reach 0. So their weighted sum is greatest at
//! one of three dispatches: the cheapest, the one with the most wind, or the ordinary one at the
//! curtailment price that the weights and tolerances imply.

use hecs::World;

use super::shortfalls;
use crate::Error;
use crate::engine::devices::renewable;
use crate::engine::model::{Fuzzy, Model};
use crate::engine::world::{DUMPED_SLOT, Market, Memberships, StepContext, UNSERVED_SLOT};
use crate::solve::dispatch::{Offer, Place, Problem};

/// A rise in the curtailment price that only breaks ties.
const LEAST_RISE: f64 = 1e-6;
/// One beyond any fuel is so many token prices, and at least so many times that of unserved energy.
const MOST_RISE_TOKENS: f64 = 1e9;
const MOST_RISE_UNSERVED: f64 = 100.0;
/// Optima coincide that are nearer in wind than this, or than this share of the load and the
/// shortfalls; or in cost per hour than so many MW at a token price.
const SAME_MW: f64 = 1e-5;
const SAME_SHARE: f64 = 1e-7;
const SAME_COST_MW: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
struct Outcome {
    rise: f64,
    wind_mw: f64,
    cost: f64,
}

#[derive(Debug)]
pub(crate) struct Compromise {
    settings: Fuzzy,
    most_rise: f64,
    same_cost: f64,
    /// Places among the power offers.
    wind: Vec<usize>,
    /// Losses are found by trials, which a cap on the shortfalls of power could leave without a
    /// dispatch. So with losses they stay open, and power that is dumped counts against the wind.
    has_losses: bool,
    /// Unserved and dumped energy, and each one's offer as it was posed.
    shortfalls: Vec<(Place, Offer)>,
}

impl Compromise {
    /// None unless the objective is fuzzy.
    pub fn new(model: &Model, world: &World) -> Option<Self> {
        let slots = [UNSERVED_SLOT, DUMPED_SLOT];
        let heat = (0..model.networks.len())
            .flat_map(|network| slots.map(|offer| Place::Heat { network, offer }));
        let has_losses = model.losses.is_some();
        let shortfalls = heat.chain(slots.map(Place::Power).into_iter().filter(|_| !has_losses));
        Some(Self {
            has_losses,
            most_rise: (MOST_RISE_TOKENS * model.settings.token_price())
                .max(MOST_RISE_UNSERVED * model.settings.least_unserved_price()),
            same_cost: SAME_COST_MW * model.settings.token_price(),
            settings: model.settings.fuzzy?,
            wind: renewable::slots(world).into_iter().map(|(_, slot)| slot).collect(),
            shortfalls: shortfalls.map(|place| (place, Offer::default())).collect(),
        })
    }

    /// Takes a market that holds the least-cost solution, and leaves it holding the compromise.
    pub fn strike(
        &mut self,
        StepContext { market, record, .. }: &mut StepContext,
    ) -> Result<(), Error> {
        if let Some(grid) = &mut market.problem.power.grid {
            grid.pin(UNSERVED_SLOT, &market.dispatcher.solution().grid);
            grid.pin(DUMPED_SLOT, &market.dispatcher.solution().grid);
        }
        record.system.memberships = self.within_shortfalls(market)?;
        shortfalls::limit(&mut market.problem);
        Ok(())
    }

    fn within_shortfalls(&mut self, market: &mut Market) -> Result<Memberships, Error> {
        let (problem, cheapest) = (&mut market.problem, market.dispatcher.solution());
        let curtailed =
            |&slot: &usize| problem.power.offers[slot].max_mw - cheapest.offers_mw[slot];
        if self.wind.iter().map(curtailed).sum::<f64>() <= SAME_MW {
            return Ok(Memberships { wind: 1.0, cost: 1.0 });
        }
        // Wind that is dumped, or that displaces heat which is needed, has not been used.
        let mut size_mw = problem.power.load_mw;
        for (place, posed) in &mut self.shortfalls {
            size_mw += cheapest.mw_at(*place).abs();
            if let Some(offer) = problem.offer_mut(*place) {
                (*posed, *offer) = (*offer, offer.capped_at(cheapest.mw_at(*place)));
            }
        }
        let struck =
            self.choose(SAME_MW.max(SAME_SHARE * size_mw), &mut |rise| self.solve(market, rise));
        for &(place, posed) in &self.shortfalls {
            market.problem.offer_mut(place).into_iter().for_each(|offer| *offer = posed);
        }
        struck
    }

    fn choose(
        &self,
        same_mw: f64,
        solve: &mut dyn FnMut(f64) -> Result<Outcome, Error>,
    ) -> Result<Memberships, Error> {
        let (windiest, cheapest) = (solve(self.most_rise)?, solve(LEAST_RISE)?);
        let (gain_mw, extra_cost) =
            (windiest.wind_mw - cheapest.wind_mw, windiest.cost - cheapest.cost);
        if gain_mw <= same_mw || extra_cost <= self.same_cost {
            return Ok(Memberships { wind: 1.0, cost: 1.0 });
        }
        let Fuzzy { wind_weight: weight, wind_tolerance_mw, cost_tolerance } = self.settings;
        let (span_mw, span_cost) =
            (wind_tolerance_mw.unwrap_or(gain_mw), cost_tolerance.unwrap_or(extra_cost));
        let memberships = |outcome: &Outcome| Memberships {
            wind: (1.0 - (windiest.wind_mw - outcome.wind_mw) / span_mw).clamp(0.0, 1.0),
            cost: (1.0 - (outcome.cost - cheapest.cost) / span_cost).clamp(0.0, 1.0),
        };
        let score = |outcome: &Outcome| {
            let Memberships { wind, cost } = memberships(outcome);
            weight * wind + (1.0 - weight) * cost
        };
        let between = solve(
            (weight * span_cost / ((1.0 - weight) * span_mw)).clamp(LEAST_RISE, self.most_rise),
        )?;
        let better = |best: Outcome, other: Outcome| {
            if score(&other) > score(&best) + 1e-9 { other } else { best }
        };
        let best = [cheapest, windiest].into_iter().fold(between, better);
        if best.rise != between.rise {
            solve(best.rise)?;
        }
        Ok(memberships(&best))
    }

    /// Dispatches with the curtailment price raised. The cost is that at the price as posed.
    fn solve(&self, market: &mut Market, rise: f64) -> Result<Outcome, Error> {
        let offers = &market.problem.power.offers;
        let (posed, dumping) = (
            self.wind.first().map_or(0.0, |&slot| offers[slot].linear),
            offers[DUMPED_SLOT].linear,
        );
        let counted = || self.wind.iter().copied().chain(self.has_losses.then_some(DUMPED_SLOT));
        let ask = |problem: &mut Problem, rise: f64| {
            for slot in counted() {
                problem.power.offers[slot].linear =
                    if slot == DUMPED_SLOT { dumping } else { posed } - rise;
            }
        };
        ask(&mut market.problem, rise);
        market.clear()?;
        ask(&mut market.problem, 0.0);
        let (problem, solution) = (&market.problem, market.solution());
        let wind_mw = counted().map(|slot| solution.offers_mw[slot]).sum();
        Ok(Outcome { rise, wind_mw, cost: solution.objective(problem) })
    }
}
