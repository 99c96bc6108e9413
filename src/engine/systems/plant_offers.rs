//! Poses the part of the dispatch that no strategy has a say in: demand, and what plants, weather
//! and exchanges can do in this step. The situation is judged on these same limits.

use hecs::World;

use super::Record;
use crate::engine::model::{Model, NetworkId, Output, ThermalUnit};
use crate::engine::world::{
    ChpSlot, Duty, HeatDemand, HeatPort, HeatSlot, LastOutput, PowerSlot, Roster, Terms,
    UNSERVED_SLOT, Varies, Weather, each,
};
use crate::solve::dispatch::{ChpCost, HeatOffer, Offer, Problem};
use crate::solve::region::Limits;

type Burner<'a> = (&'a ThermalUnit, &'a Duty, &'a LastOutput);

#[inline]
pub(super) fn pose(
    world: &mut World,
    roster: &Roster,
    model: &Model,
    step: usize,
    record: &Record,
    problem: &mut Problem,
) {
    super::grid::place_loads(model, step, problem);
    let Problem { power, networks, .. } = problem;
    // No more can go unserved than is asked for, or a shortfall could power a heat pump.
    power.load_mw = record.system.load_mw;
    power.offers[UNSERVED_SLOT].max_mw = power.load_mw;
    each!(world, |id: &NetworkId, demand: &HeatDemand| {
        networks[id.0].demand_mw = demand.mw;
        networks[id.0].offers[UNSERVED_SLOT].offer.max_mw = demand.mw.max(0.0);
    });
    each!(world, |slot: &PowerSlot, weather: &Weather| {
        let price = -model.settings.curtailment_price;
        power.offers[slot.0] = Offer::flat(0.0, weather.available_mw, price);
    });
    if !roster.exchanges.is_empty() {
        each!(world, |slot: &PowerSlot, terms: &Terms| {
            power.offers[slot.0] =
                Offer::flat(-terms.max_export_mw, terms.max_import_mw, terms.price);
        });
    }
}

/// The fuelled units that may have changed.
pub(super) fn pose_burners(world: &mut World, model: &Model, step: usize, problem: &mut Problem) {
    let Problem { power, networks, .. } = problem;
    let co2_price = model.settings.co2_price.at(step);
    each!(world, |slot: &PowerSlot, output: &Output, burner: Burner, _: &Varies| {
        let (cost, (min_mw, max_mw)) = (cost(burner, co2_price), range_mw(output, burner));
        power.offers[slot.0] = Offer { min_mw, max_mw, quadratic: cost.p2, linear: cost.p };
    });
    each!(world, |slot: &HeatSlot,
                  port: &HeatPort,
                  output: &Output,
                  burner: Burner,
                  _: &Varies| {
        let (cost, (min_mw, max_mw)) = (cost(burner, co2_price), range_mw(output, burner));
        let max_mw = max_mw.min(port.max_mw).max(min_mw);
        let offer = Offer { min_mw, max_mw, quadratic: cost.h2, linear: cost.h };
        networks[port.network.0].offers[slot.0] =
            HeatOffer { offer, delivery: port.delivery, power_per_heat: 0.0 };
    });
    each!(world, |slot: &ChpSlot, port: &HeatPort, burner: Burner, _: &Varies| {
        let offer = &mut networks[port.network.0].chps[slot.0];
        let (min_power_mw, max_power_mw) = ramp_mw(burner);
        let scale = burner.1.available;
        offer.limits = Limits { scale, min_power_mw, max_power_mw, max_heat_mw: port.max_mw };
        (offer.cost, offer.delivery) = (cost(burner, co2_price), port.delivery);
    });
}

/// Fuel and CO₂ together.
fn cost((fuel, duty, _): Burner, co2_price: f64) -> ChpCost {
    ChpCost {
        p2: fuel.p2,
        p: duty.power_cost + co2_price * fuel.co2_t_per_mwh_power,
        ph: fuel.ph,
        h2: fuel.h2,
        h: duty.heat_cost + co2_price * fuel.co2_t_per_mwh_heat,
    }
}

/// The outputs that the ramp limit lets a unit reach.
fn ramp_mw((fuel, _, last): Burner) -> (f64, f64) {
    match (fuel.ramp, last.0) {
        (Some(ramp), Some(last_mw)) => (last_mw - ramp.0, last_mw + ramp.0),
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    }
}

/// Where the two conflict, as when a unit trips or starts, its range holds over its ramp.
fn range_mw(output: &Output, burner: Burner) -> (f64, f64) {
    let available = burner.1.available;
    let within = |mw: f64| mw.max(output.min.0 * available).min(output.max.0 * available);
    let (least_mw, most_mw) = ramp_mw(burner);
    (within(least_mw), within(most_mw))
}
