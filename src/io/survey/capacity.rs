//! Capacity against demand, step by step. Each unit is taken at its own limit, so a warning here
//! is sure, while ramps, grid losses and the shapes of CHP regions may still leave a run short.

use serde::Serialize;

use super::Excess;
use crate::engine::model::{Device, Model, NetworkId};
use crate::solve::region::{Axis, extent};
use crate::text::amount;

/// The grid or one network, in the step of its peak demand.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Capacity {
    /// None for the electric grid.
    pub network: Option<String>,
    pub peak_time: String,
    /// For a network, at the sources: with its losses, and sent ahead by its delays.
    pub peak_demand_mw: f64,
    /// Fuelled units in service, and imports.
    pub firm_mw: f64,
    /// Wind and sun; for a network, electric boilers.
    pub variable_mw: f64,
    pub stores_mwh: f64,
}

/// The grid or one network in one step.
#[derive(Debug, Clone, Copy, Default)]
struct Side {
    demand_mw: f64,
    firm_mw: f64,
    variable_mw: f64,
    /// What units in service cannot help making.
    least_mw: f64,
    /// What can take a surplus, stores apart.
    outlet_mw: f64,
}

#[derive(Debug, Clone, Default)]
struct Tally {
    peak: Option<(usize, Side)>,
    over_firm: Excess,
    over_all: Excess,
    unwanted: Excess,
}

/// The grid and then each network, and a warning for each way in which one cannot be balanced.
pub(crate) fn capacities(model: &Model) -> (Vec<Capacity>, Vec<String>) {
    let mut sides = vec![Side::default(); 1 + model.networks.len()];
    let mut tallies = vec![Tally::default(); sides.len()];
    let tolerance_mw = model.settings.tolerance_mw;
    for step in 0..model.axis.steps {
        fill(model, step, &mut sides);
        for (tally, side) in tallies.iter_mut().zip(&sides) {
            if tally.peak.is_none_or(|(_, peak)| side.demand_mw > peak.demand_mw) {
                tally.peak = Some((step, *side));
            }
            let over_firm_mw = side.demand_mw - side.firm_mw;
            tally.over_firm.note(step, over_firm_mw, tolerance_mw);
            tally.over_all.note(step, over_firm_mw - side.variable_mw, tolerance_mw);
            tally.unwanted.note(
                step,
                side.least_mw - side.demand_mw - side.outlet_mw,
                tolerance_mw,
            );
        }
    }
    let mut warnings = super::feeders::warnings(model);
    let places = [None].into_iter().chain((0..model.networks.len()).map(|i| Some(NetworkId(i))));
    let capacities = places.zip(&tallies).map(|(network, tally)| {
        let (step, peak) = tally.peak.unwrap_or_default();
        let capacity = Capacity {
            network: network.map(|id| model.networks[id.0].name.clone()),
            peak_time: model.axis.local_time_of(step),
            peak_demand_mw: peak.demand_mw,
            firm_mw: peak.firm_mw,
            variable_mw: peak.variable_mw,
            stores_mwh: usable_mwh(model, network),
        };
        warn(model, &capacity, tally, &mut warnings);
        capacity
    });
    (capacities.collect(), warnings)
}

fn fill(model: &Model, step: usize, sides: &mut [Side]) {
    sides.fill(Side::default());
    let Some((grid, networks)) = sides.split_first_mut() else { return };
    grid.demand_mw = model.load_mw(step);
    for (side, network) in networks.iter_mut().zip(&model.networks) {
        side.demand_mw =
            network.loads.iter().fold(0.0, |sum, load| sum + load.sent_mw(step) + load.loss.0);
        side.demand_mw += network.piping.as_ref().map_or(0.0, |piping| piping.rough_extra_mw(step));
    }
    let burn = |side: &mut Side, (least_mw, most_mw): (f64, f64), available: f64| {
        side.least_mw += least_mw * available;
        side.firm_mw += most_mw * available;
    };
    for unit in &model.units {
        match &unit.device {
            Device::Wind(plant) | Device::Solar(plant) => {
                grid.variable_mw += plant.actual_mw.at(step)
            }
            Device::Generator(output, fuel) => {
                burn(grid, (output.min.0, output.max.0), fuel.available.at(step));
            }
            Device::FuelBoiler(id, output, fuel) => {
                burn(&mut networks[id.0], (output.min.0, output.max.0), fuel.available.at(step));
            }
            Device::Chp(id, region, fuel) => {
                burn(grid, extent(region.hull(), Axis::Power), fuel.available.at(step));
                burn(
                    &mut networks[id.0],
                    extent(region.hull(), Axis::Heat),
                    fuel.available.at(step),
                );
            }
            Device::Exchange(exchange) => {
                grid.firm_mw += exchange.max_import_mw.at(step);
                grid.outlet_mw += exchange.max_export_mw.at(step);
            }
            Device::ElectricBoiler(id, boiler) => {
                grid.outlet_mw += boiler.max.0;
                networks[id.0].variable_mw += boiler.direct.0 * boiler.efficiency.at(step);
            }
            Device::Battery(_) | Device::Tank(..) | Device::Feeder(_) => {}
        }
    }
}

fn usable_mwh(model: &Model, place: Option<NetworkId>) -> f64 {
    model.units.iter().fold(0.0, |sum, unit| match unit.device {
        Device::Battery(store) | Device::Tank(_, store) if unit.device.network() == place => {
            sum + (store.ceiling - store.floor).0
        }
        _ => sum,
    })
}

fn warn(model: &Model, capacity: &Capacity, tally: &Tally, warnings: &mut Vec<String>) {
    let place = capacity
        .network
        .as_ref()
        .map_or("the electric grid".into(), |name| format!("network {name}"));
    let stores = if capacity.stores_mwh > 0.0 {
        format!("; its stores hold {} MWh at most", amount(capacity.stores_mwh))
    } else {
        String::new()
    };
    if let Some(excess) = tally.over_all.describe(&model.axis) {
        warnings.push(format!(
            "{place} cannot be served by its plant: at its peak it needs {} MW and all its units \
             give {} MW; demand exceeds them by {excess}{stores}",
            amount(capacity.peak_demand_mw),
            amount(capacity.firm_mw + capacity.variable_mw),
        ));
    } else if let (Some(_), false, Some(excess)) =
        (&capacity.network, model.settings.plans(), tally.over_firm.describe(&model.axis))
    {
        warnings.push(format!(
            "{place} depends on electric boilers, which run only while a surplus of power is \
             forecast; demand exceeds its fuelled units by {excess}{stores}"
        ));
    }
    if let Some(excess) = tally.unwanted.describe(&model.axis) {
        warnings.push(format!(
            "{place} cannot take the least output of its units, which exceeds demand by {excess}; \
             `available = 0` switches a unit off"
        ));
    }
}
