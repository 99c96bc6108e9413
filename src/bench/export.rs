//! A step as JSON, for the solvers that `benches/peers/` drives from Python.

use serde_json::{Value, json};

use crate::solve::dispatch::{ChpCost, ChpOffer, HeatOffer, Offer, Problem};
use crate::solve::region::Shape;

/// Without losses and lines, and with each CHP unit on its hull.
pub(super) fn step(problem: &Problem, least_cost: f64) -> Value {
    let networks = problem.networks.iter().map(|side| {
        json!({
            "demand_mw": side.demand_mw,
            "chps": side.chps.iter().map(chp).collect::<Value>(),
            "offers": side.offers.iter().map(heat_offer).collect::<Value>(),
        })
    });
    json!({
        "load_mw": problem.power.load_mw,
        "offers": problem.power.offers.iter().map(offer).collect::<Value>(),
        "networks": networks.collect::<Value>(),
        "least_cost": least_cost,
    })
}

fn offer(&Offer { min_mw, max_mw, quadratic, linear }: &Offer) -> Value {
    json!([min_mw, max_mw, quadratic, linear])
}

fn heat_offer(heat: &HeatOffer) -> Value {
    json!({ "offer": offer(&heat.offer), "power_per_heat": heat.power_per_heat })
}

fn chp(chp: &ChpOffer) -> Value {
    let (ChpCost { p2, p, ph, h2, h }, mut shape) = (chp.cost, Shape::sized_for(&chp.region));
    chp.region.cut(None, &chp.limits, &mut shape);
    let corners = shape.corners().iter().map(|corner| json!([corner.heat, corner.power]));
    json!({ "corners": corners.collect::<Value>(), "cost": [p2, p, ph, h2, h] })
}
