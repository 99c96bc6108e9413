//! Adds up the step from what the entities did, apart from the solver, and stops the run if a
//! balance does not close.

use hecs::World;

use super::record::Harvest;
use super::{NetworkRow, Record};
use crate::Error;
use crate::scenario::model::{Device, Model, NetworkId};
use crate::world::{DelayedLoads, HeatAccount, HeatBalance, HeatDemand, each};

/// The share of a sum that rounding may add to its tolerance.
pub(super) const ROUNDING: f64 = 1e-13;

pub(super) fn check(world: &mut World, model: &Model, record: &mut Record) -> Result<(), Error> {
    read_networks(world, record);
    let (supply_mw, turnover_mw) = add_up(model, record);
    let system = &record.system;
    let limit_mw = model.settings.tolerance_mw + ROUNDING * turnover_mw;
    // A residual that is not a number closes nothing.
    let close = |residual_mw: f64, balance: &dyn Fn() -> String| {
        if residual_mw.abs() <= limit_mw {
            return Ok(());
        }
        Err(Error::Run(format!(
            "the audit found {} off by {residual_mw:e} MW, over `dispatch.tolerance_mw` ({:e})",
            balance(),
            model.settings.tolerance_mw
        )))
    };
    let demand_mw = system.load_mw + system.grid_loss_mw + system.dumped_power_mw;
    close(supply_mw + system.unserved_power_mw - demand_mw, &|| "the power balance".into())?;
    let mut prices = system.power_price;
    for (row, network) in record.networks.iter().zip(&model.networks) {
        close(row.residual_mw, &|| format!("the heat balance of {}", network.name))?;
        close(row.feed_residual_mw, &|| format!("the tank feed of {}", network.name))?;
        prices += row.heat_price;
    }
    if !(prices + system.total_cost).is_finite() {
        return Err(Error::Run("the audit found a price or a cost that is not a number".into()));
    }
    Ok(())
}

fn read_networks(world: &mut World, record: &mut Record) {
    each!(world, |id: &NetworkId,
                  demand: &HeatDemand,
                  balance: &HeatBalance,
                  account: &HeatAccount,
                  delayed: Option<&DelayedLoads>| {
        record.networks[id.0] = NetworkRow {
            demand_mw: account.demand_mw,
            source_heat_mw: 0.0,
            loss_mw: account.loss_mw,
            stored_mwh: account.stored_mwh,
            // Without pipes no cold front travels: a shortfall counts when it is dispatched.
            unserved_heat_mw: delayed.map_or(account.unserved_mw, |_| balance.unserved_mw),
            dumped_heat_mw: delayed.map_or(account.dumped_mw, |_| balance.dumped_mw),
            source_shortfall_mw: delayed
                .map_or(account.source_shortfall_mw, |_| balance.unserved_mw),
            set_point_c: account.set_point_c,
            heat_price: record.networks[id.0].heat_price,
            residual_mw: balance.unserved_mw - balance.dumped_mw - demand.mw,
            feed_residual_mw: 0.0,
        };
    });
}

/// Sums the units in the model's order. Returns their net power, and the size of all their flows.
fn add_up(model: &Model, Record { system, units, networks, .. }: &mut Record) -> (f64, f64) {
    let (mut supply_mw, mut turnover_mw) = (0.0, system.load_mw);
    for (row, unit) in units.iter().zip(&model.units) {
        supply_mw += row.power_mw;
        turnover_mw += row.power_mw.abs() + row.heat_mw.abs();
        system.fuel_cost += row.fuel_cost;
        system.total_cost += row.cost;
        system.co2_t += row.co2_t;
        match unit.device {
            Device::Wind(_) => add(&mut system.wind, &row.harvest),
            Device::Solar(_) => add(&mut system.solar, &row.harvest),
            Device::ElectricBoiler(..) => system.boiler_mw -= row.power_mw,
            Device::Battery(_) => system.battery_mw += row.power_mw,
            Device::Exchange(_) => system.exchange_mw += row.power_mw,
            _ => {}
        }
        if let Some(NetworkId(network)) = unit.device.network() {
            networks[network].source_heat_mw += row.heat_mw - row.feed_mw;
            networks[network].residual_mw += row.delivered_mw;
            networks[network].feed_residual_mw += row.feed_mw;
        }
    }
    if let Some(losses) = &model.losses {
        for (entries, unit) in losses.matrix.rows().zip(&losses.units) {
            let terms =
                entries.iter().zip(&losses.units).map(|(b, other)| b * units[other.0].power_mw);
            system.grid_loss_mw += units[unit.0].power_mw * terms.sum::<f64>();
        }
    }
    let prices = &model.settings;
    let mut shortfalls = prices.unserved_power_price * system.unserved_power_mw
        + prices.dumped_power_price * system.dumped_power_mw;
    for network in networks {
        turnover_mw += network.unserved_heat_mw;
        shortfalls += prices.unserved_heat_price * network.unserved_heat_mw
            + prices.dumped_heat_price * network.dumped_heat_mw;
    }
    system.total_cost += shortfalls * model.step_length().0;
    (supply_mw, turnover_mw)
}

fn add(sum: &mut Harvest, part: &Harvest) {
    sum.forecast_mw += part.forecast_mw;
    sum.available_mw += part.available_mw;
    sum.curtailed_mw += part.curtailed_mw;
}
