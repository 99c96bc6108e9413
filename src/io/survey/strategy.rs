//! Where the scenario's strategy would understate what its stores and electric boilers are worth.

use crate::engine::model::{Device, Horizon, Model, Store, StrategyChoice, Unit};
use crate::text::amount;

const MOST_NAMES: usize = 5;

pub(crate) fn strategy_warnings(model: &Model) -> Vec<String> {
    match model.settings.strategy {
        StrategyChoice::Situation | StrategyChoice::Threshold { .. } => {
            idle_under_rule(model).into_iter().collect()
        }
        StrategyChoice::Lookahead(horizon) | StrategyChoice::Values(Some(horizon)) => {
            model.units.iter().filter_map(|unit| short_horizon(model, horizon, unit)).collect()
        }
        StrategyChoice::Values(None) => Vec::new(),
    }
}

/// Whoever names the rule is taken to know it, unless it can have no wind to work with.
fn idle_under_rule(model: &Model) -> Option<String> {
    let is_flexible = |unit: &&Unit| match &unit.device {
        Device::ElectricBoiler(boiler) => boiler.max.0 > 0.0,
        device => device.store().is_some_and(|store| store.ceiling.0 > 0.0),
    };
    let flexible: Vec<&str> =
        model.units.iter().filter(is_flexible).map(|unit| unit.name.as_str()).collect();
    let has_wind =
        model.units.iter().any(|unit| matches!(unit.device, Device::Wind(_) | Device::Solar(_)));
    let is_apart = model.units.iter().any(|unit| matches!(unit.device, Device::Feeder(_)));
    if flexible.is_empty() || is_apart || (model.settings.is_strategy_named && has_wind) {
        return None;
    }
    let more = if flexible.len() > MOST_NAMES { ", …" } else { "" };
    let names = flexible[..flexible.len().min(MOST_NAMES)].join(", ") + more;
    let idle = if has_wind { "" } else { ", and with no wind or sun here it can leave them idle" };
    Some(format!(
        "the rule uses stores and electric boilers ({names}) only for surplus wind, whatever power and fuel cost{idle}; to run them where it pays, write strategy = \"values\" under [dispatch]"
    ))
}

fn short_horizon(model: &Model, horizon: Horizon, unit: &Unit) -> Option<String> {
    let horizon_h = horizon.steps as f64 * model.step_length().0;
    let cycle_h = cycle_h(unit.device.store()?);
    (horizon.steps < model.axis.steps && cycle_h.is_finite() && horizon_h < cycle_h).then(|| {
        format!(
            "{} {} takes {} h to fill and empty, but a plan sees only {} h, so part of its worth is missed; strategy = \"values\" without `horizon` sees the whole run",
            unit.device.kind(),
            unit.name,
            amount(cycle_h),
            amount(horizon_h)
        )
    })
}

/// At its full rates.
fn cycle_h(store: &Store) -> f64 {
    (store.ceiling - store.floor).0
        * (1.0 / (store.max_charge.0 * store.charge_efficiency)
            + store.discharge_efficiency / store.max_discharge.0)
}
