//! Adds up the step from what the units did, apart from the solver, and stops the run if a balance
//! does not close.

use crate::Error;
use crate::engine::model::{Device, Model};
use crate::engine::world::{
    DUMPED_SLOT, Harvest, NetworkId, RESERVE_SLOT, Record, StepContext, UNSERVED_SLOT,
};

/// The share of a sum that rounding may add to its tolerance.
pub(super) const ROUNDING: f64 = 1e-13;

#[inline]
pub(super) fn note_prices(model: &Model, StepContext { record, market, .. }: &mut StepContext) {
    let solution = market.solution();
    record.system.power_price = solution.power_price;
    for (row, answer) in record.networks.iter_mut().zip(&solution.networks) {
        row.heat_price = answer.heat_price;
    }
    for (row, &price) in record.buses.iter_mut().zip(&solution.grid.prices) {
        row.power_price = price;
    }
    if model.settings.reserve.is_some() {
        record.system.reserve_price = solution.further_prices[RESERVE_SLOT];
    }
}

#[inline]
pub(super) fn check_refusal(model: &Model, step: &mut StepContext) -> Result<(), Error> {
    let Some((id, cause)) = &step.refusal else { return Ok(()) };
    let unit = &model.units[id.0];
    Err(Error::Run(format!("{} {}: {cause}", unit.device.kind(), unit.name)))
}

pub(super) fn check(model: &Model, step: &mut StepContext) -> Result<(), Error> {
    check_refusal(model, step)?;
    let (supply_mw, turnover_mw) = add_up_units(model, &mut step.record);
    let turnover_mw = turnover_mw + add_up_networks(step);
    price_shortfalls(model, step);
    let (record, system) = (&step.record, &step.record.system);
    let limit_mw = model.settings.tolerance_mw + ROUNDING * turnover_mw;
    // A residual that is not a number closes nothing.
    let close = |residual_mw: f64, balance: &str, of: &str| match residual_mw.abs() <= limit_mw {
        true => Ok(()),
        false => Err(unbalanced(model, residual_mw, balance, of)),
    };
    let demand_mw = system.load_mw + system.grid_loss_mw + system.dumped_power_mw;
    close(supply_mw + system.unserved_power_mw - demand_mw, "the power balance", "")?;
    let mut prices = system.power_price;
    for (row, network) in record.networks.iter().zip(&model.networks) {
        close(row.residual_mw, "the heat balance of ", &network.name)?;
        close(row.feed_residual_mw, "the tank feed of ", &network.name)?;
        prices += row.heat_price;
    }
    if !(prices + system.total_cost).is_finite() {
        return Err(Error::Run("the audit found a price or a cost that is not a number".into()));
    }
    Ok(())
}

#[cold]
fn unbalanced(model: &Model, residual_mw: f64, balance: &str, of: &str) -> Error {
    Error::Run(format!(
        "the audit found {balance}{of} off by {residual_mw:e} MW, over `dispatch.tolerance_mw` ({:e})",
        model.settings.tolerance_mw
    ))
}

/// Returns the units' net power, and the size of all their flows.
fn add_up_units(model: &Model, Record { system, units, .. }: &mut Record) -> (f64, f64) {
    let (mut supply_mw, mut turnover_mw) = (0.0, system.load_mw);
    let harvest = |sum: &mut Harvest, own: &Harvest| {
        sum.forecast_mw += own.forecast_mw;
        sum.available_mw += own.available_mw;
        sum.curtailed_mw += own.curtailed_mw;
    };
    for (unit, row) in model.units.iter().zip(&*units) {
        supply_mw += row.power_mw;
        turnover_mw += row.power_mw.abs() + row.heat_mw.abs();
        system.fuel_cost += row.fuel_cost;
        system.start_cost += row.start_cost;
        system.penalty_cost += row.curtailment_cost;
        system.total_cost += row.cost;
        system.co2_t += row.co2_t;
        match unit.device {
            Device::Wind(_) => harvest(&mut system.wind, &row.harvest),
            Device::Solar(_) => harvest(&mut system.solar, &row.harvest),
            Device::Exchange(_) => system.exchange_mw += row.power_mw,
            Device::ElectricBoiler(_) => system.boiler_mw -= row.power_mw,
            Device::Pump(ref pump) if pump.price.is_some() => supply_mw -= row.power_mw,
            Device::Tank(_) => system.tank_level_mwh += row.level_mwh,
            Device::Battery(_) => {
                system.battery_mw += row.power_mw;
                system.battery_level_mwh += row.level_mwh;
            }
            _ => {}
        }
    }
    if let Some(losses) = &model.losses {
        let listed_mw = || losses.units.iter().map(|unit| units[unit.0].power_mw);
        for (row, mw) in losses.matrix.rows().zip(listed_mw()) {
            system.grid_loss_mw +=
                mw * row.iter().zip(listed_mw()).map(|(b, mw)| b * mw).sum::<f64>();
        }
    }
    (supply_mw, turnover_mw)
}

/// Returns the size of the flows that are in no unit's row.
fn add_up_networks(StepContext { record, ports, market, .. }: &mut StepContext) -> f64 {
    let mut turnover_mw = 0.0;
    for (index, (row, side)) in record.networks.iter_mut().zip(&market.problem.networks).enumerate()
    {
        let (unserved_mw, dumped_mw) = market.heat_shortfalls_mw(NetworkId(index));
        row.residual_mw = unserved_mw - dumped_mw - side.demand_mw;
        (row.source_heat_mw, row.feed_residual_mw) = (0.0, 0.0);
        turnover_mw += side.demand_mw.abs();
    }
    for port in &*ports {
        let row = &mut record.networks[port.network.0];
        row.source_heat_mw += port.injected_mw;
        row.residual_mw += port.injected_mw * port.delivery;
        row.feed_residual_mw += port.feed_mw;
    }
    turnover_mw
}

fn price_shortfalls(model: &Model, StepContext { record, market, length, .. }: &mut StepContext) {
    let (prices, system, solution) = (&model.settings, &mut record.system, market.solution());
    system.effort = market.effort;
    system.unserved_power_mw = solution.offers_mw[UNSERVED_SLOT];
    system.dumped_power_mw = -solution.offers_mw[DUMPED_SLOT];
    let mut per_hour = prices.unserved_power_price * system.unserved_power_mw
        + prices.dumped_power_price * system.dumped_power_mw;
    for network in &record.networks {
        per_hour += prices.unserved_heat_price * network.unserved_heat_mw
            + prices.dumped_heat_price * network.dumped_heat_mw;
    }
    if let Some(reserve) = &prices.reserve {
        system.unserved_reserve_mw = 0.0 - solution.blocks_mw[RESERVE_SLOT];
        per_hour += reserve.unserved_price * system.unserved_reserve_mw;
    }
    system.total_cost += per_hour * length.0;
    system.penalty_cost += per_hour * length.0;
}
