//! Capacity against demand, step by step. Each unit is taken at its own limit, so a warning here
//! is sure, while ramps, grid losses and the shapes of CHP regions may still leave a run short.

use serde::Serialize;

use super::Excess;
use crate::engine::devices::Capability;
use crate::engine::model::{Model, NetworkId};
use crate::text::amount;

/// The grid or one network, in the step of its peak demand.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Capacity {
    /// None for the electric grid.
    pub network: Option<String>,
    pub peak_time: String,
    /// For a network, at the sources: with its losses, and sent ahead by its delays.
    pub peak_demand_mw: f64,
    /// Thermal units in service, heat sources, links and imports.
    pub firm_mw: f64,
    /// Wind and sun; for a network, electric boilers.
    pub variable_mw: f64,
    pub stores_mwh: f64,
}

/// The grid or one network in one step.
#[derive(Debug, Clone, Copy, Default)]
struct Side {
    demand_mw: f64,
    units: Capability,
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
            let over_firm_mw = side.demand_mw - side.units.firm_mw;
            tally.over_firm.note(step, over_firm_mw, tolerance_mw);
            tally.over_all.note(step, over_firm_mw - side.units.variable_mw, tolerance_mw);
            tally.unwanted.note(
                step,
                side.units.least_mw - side.demand_mw - side.units.outlet_mw,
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
            firm_mw: peak.units.firm_mw,
            variable_mw: peak.units.variable_mw,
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
    for unit in &model.units {
        unit.device
            .survey(step, &mut |network, own| sides[network.map_or(0, |id| 1 + id.0)].units += own);
    }
}

fn usable_mwh(model: &Model, place: Option<NetworkId>) -> f64 {
    let units = model.units.iter().filter(|unit| unit.device.network() == place);
    units
        .filter_map(|unit| unit.device.store())
        .fold(0.0, |sum, store| sum + (store.ceiling - store.floor).0)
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
             `commitment = {{}}` lets a unit stop, and `available = 0` switches it off"
        ));
    }
}
