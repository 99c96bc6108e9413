//! Poses the demands of the electric side, and completes what a strategy is told.

use crate::engine::model::{Device, Model};
use crate::engine::world::{RESERVE_SLOT, StepContext};
use crate::solve::dispatch::{PowerFloor, Problem};

/// By network.
#[derive(Debug)]
pub(super) struct PowerFloors(Vec<PowerFloor>);

impl PowerFloors {
    pub fn new(problem: &Problem) -> Self {
        Self(problem.networks.iter().map(|side| PowerFloor::new(&side.chps)).collect())
    }
}

/// The situation is judged on the same limits that the units have posed.
#[inline]
pub(super) fn gather(model: &Model, step: &mut StepContext, floors: &mut PowerFloors) {
    let StepContext { index, outlook, record, market, .. } = step;
    let power = &mut market.problem.power;
    power.load_mw = record.system.load_mw;
    if let (Some(grid), Some(side)) = (&model.grid, &mut power.grid) {
        grid.loads_mw(&model.loads, *index, &mut side.loads_mw);
    }
    for (network, row) in model.networks.iter().zip(&record.networks) {
        if let Some(pump) = network.piping.as_ref().and_then(|piping| piping.pump_load()) {
            market.add_load(
                row.pump_mw,
                model.grid.as_ref().and_then(|grid| grid.unit_buses[pump.0]),
            );
        }
    }
    let Problem { power, networks, coupling } = &mut market.problem;
    if let Some(reserve) = &model.settings.reserve {
        coupling.demands_mw[RESERVE_SLOT] = reserve.mw.at(*index);
    }
    let (mut wind_mw, mut boundary_mw, mut export_mw) = (0.0, 0.0, 0.0);
    for (unit, row) in model.units.iter().zip(&record.units) {
        if matches!(unit.device, Device::Wind(_)) {
            wind_mw += row.harvest.forecast_mw;
        }
        boundary_mw += row.harvest.forecast_mw + row.must_run_mw;
        export_mw += row.export_limit_mw;
    }
    for ((network, side), floor) in outlook.networks.iter_mut().zip(&*networks).zip(&mut floors.0) {
        floor.fit(&side.chps);
        network.demand_mw = side.demand_mw;
        boundary_mw += floor.at(side.demand_mw);
    }
    (outlook.step, outlook.wind_forecast_mw) = (*index, wind_mw);
    (outlook.load_mw, outlook.boundary_power_mw) = (power.load_mw, boundary_mw);
    outlook.surplus_mw = boundary_mw - outlook.load_mw - export_mw;
}

/// Logs the strategy's label, and puts a controller's numbers in the place of the strategy's.
#[inline]
pub(super) fn note_orders(
    StepContext { outlook, orders, overrides, record, .. }: &mut StepContext,
) {
    record.system.situation = orders.situation;
    record.system.boundary_power_mw = outlook.boundary_power_mw;
    if !overrides.is_empty() {
        orders.each_number(outlook, |key, value| {
            *value = *overrides.get(&key.join(".")).unwrap_or(value)
        });
    }
}
