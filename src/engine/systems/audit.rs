//! Adds up the step from what the entities did, apart from the solver, and stops the run if a
//! balance does not close.

use hecs::{Or, World};

use super::record::Harvest;
use super::{NetworkRow, Record, UnitRow};
use crate::Error;
use crate::engine::model::{Model, NetworkId};
use crate::engine::world::{HeatAccount, HeatBalance, HeatDemand, InTransit, each};

/// The share of a sum that rounding may add to its tolerance.
pub(super) const ROUNDING: f64 = 1e-13;

pub(super) fn check(world: &mut World, model: &Model, record: &mut Record) -> Result<(), Error> {
    read_networks(world, record);
    let (supply_mw, turnover_mw) = add_up(model, record);
    let system = &record.system;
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

fn read_networks(world: &mut World, record: &mut Record) {
    each!(world, |id: &NetworkId,
                  demand: &HeatDemand,
                  balance: &HeatBalance,
                  heat: Or<&HeatAccount, &InTransit>| {
        let account = match heat {
            Or::Left(account) | Or::Both(account, _) => *account,
            // Without pipes no cold front travels: a shortfall counts when it is dispatched.
            Or::Right(in_transit) => HeatAccount {
                demand_mw: in_transit.drawn_mw,
                unserved_mw: balance.unserved_mw,
                dumped_mw: balance.dumped_mw,
                source_shortfall_mw: balance.unserved_mw,
                set_point_c: None,
                loss_mw: in_transit.loss_mw,
                stored_mwh: in_transit.heat.0,
            },
        };
        record.networks[id.0] = NetworkRow {
            demand_mw: account.demand_mw,
            source_heat_mw: 0.0,
            loss_mw: account.loss_mw,
            stored_mwh: account.stored_mwh,
            unserved_heat_mw: account.unserved_mw,
            dumped_heat_mw: account.dumped_mw,
            source_shortfall_mw: account.source_shortfall_mw,
            set_point_c: account.set_point_c,
            heat_price: record.networks[id.0].heat_price,
            residual_mw: balance.unserved_mw - balance.dumped_mw - demand.mw,
            feed_residual_mw: 0.0,
        };
    });
}

/// Sums the units in the model's order. Returns their net power, and the size of all their flows.
fn add_up(
    model: &Model,
    Record { system, units, networks, listed_mw, groups, .. }: &mut Record,
) -> (f64, f64) {
    let (mut supply_mw, mut turnover_mw) = (0.0, system.load_mw);
    let (mut fuel_cost, mut total_cost, mut co2_t) = (0.0, 0.0, 0.0);
    let (units, networks) = (&units[..], &mut networks[..]);
    for row in units {
        supply_mw += row.power_mw;
        turnover_mw += row.power_mw.abs() + row.heat_mw.abs();
        (fuel_cost, total_cost, co2_t) =
            (fuel_cost + row.fuel_cost, total_cost + row.cost, co2_t + row.co2_t);
    }
    for (sums, members) in networks.iter_mut().zip(&groups.networks) {
        let (mut source_mw, mut residual_mw, mut feed_mw) = (0.0, sums.residual_mw, 0.0);
        for row in members.rows(units) {
            source_mw += row.heat_mw - row.feed_mw;
            residual_mw += row.delivered_mw;
            feed_mw += row.feed_mw;
        }
        (sums.source_heat_mw, sums.residual_mw, sums.feed_residual_mw) =
            (source_mw, residual_mw, feed_mw);
    }
    (system.wind, system.solar) =
        (harvest(groups.wind.rows(units)), harvest(groups.solar.rows(units)));
    system.battery_mw = groups.batteries.sum(units, |row| row.power_mw);
    system.exchange_mw = groups.exchanges.sum(units, |row| row.power_mw);
    system.boiler_mw = groups.electric_boilers.sum(units, |row| -row.power_mw);
    (system.fuel_cost, system.total_cost, system.co2_t) = (fuel_cost, total_cost, co2_t);
    if let Some(losses) = &model.losses {
        for (mw, unit) in listed_mw.iter_mut().zip(&losses.units) {
            *mw = units[unit.0].power_mw;
        }
        system.grid_loss_mw = losses.matrix.loss_mw(listed_mw);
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
    let curtailment_cost: f64 = units.iter().map(|row| row.curtailment_cost).sum();
    system.penalty_cost = curtailment_cost + shortfalls * model.step_length().0;
    (supply_mw, turnover_mw)
}

#[inline(always)]
fn harvest<'a>(rows: impl Iterator<Item = &'a UnitRow>) -> Harvest {
    rows.fold(Harvest::default(), |sum, UnitRow { harvest, .. }| Harvest {
        forecast_mw: sum.forecast_mw + harvest.forecast_mw,
        available_mw: sum.available_mw + harvest.available_mw,
        curtailed_mw: sum.curtailed_mw + harvest.curtailed_mw,
    })
}
