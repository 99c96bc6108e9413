//! What happened in one step, as flat rows in the model's order. `docs/outputs.md` defines each field.

use super::grid::{AcRow, BusRow, LineRow};
use super::groups::Groups;
use super::{NodeRow, PipeRow};
use crate::engine::compromise::Memberships;
use crate::engine::model::Model;
use crate::solve::dispatch::Effort;

#[derive(Debug)]
pub(crate) struct Record {
    pub step: usize,
    pub system: SystemRow,
    pub units: Vec<UnitRow>,
    pub networks: Vec<NetworkRow>,
    pub nodes: Vec<NodeRow>,
    pub pipes: Vec<PipeRow>,
    pub buses: Vec<BusRow>,
    pub lines: Vec<LineRow>,
    /// The power of the units in the loss matrix, in its order.
    pub(super) listed_mw: Vec<f64>,
    pub groups: Groups,
}

impl Record {
    pub(super) fn sized_for(model: &Model) -> Self {
        let last = model.networks.iter().rev().find_map(|network| network.piping.as_ref());
        let layout = model.grid.as_ref().map(|grid| grid.layout());
        Self {
            step: 0,
            system: SystemRow::default(),
            units: vec![UnitRow::default(); model.units.len()],
            networks: vec![NetworkRow::default(); model.networks.len()],
            nodes: vec![NodeRow::default(); last.map_or(0, |piping| piping.nodes.end)],
            pipes: vec![PipeRow::default(); last.map_or(0, |piping| piping.pipes.end)],
            buses: vec![BusRow::default(); layout.map_or(0, |layout| layout.buses.len())],
            lines: vec![LineRow::default(); layout.map_or(0, |layout| layout.lines.len())],
            listed_mw: vec![0.0; model.losses.as_ref().map_or(0, |losses| losses.units.len())],
            groups: Groups::of(model),
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SystemRow {
    pub situation: i8,
    pub boundary_power_mw: f64,
    pub load_mw: f64,
    pub wind: Harvest,
    pub solar: Harvest,
    pub boiler_mw: f64,
    pub battery_mw: f64,
    pub exchange_mw: f64,
    pub grid_loss_mw: f64,
    pub unserved_power_mw: f64,
    pub dumped_power_mw: f64,
    pub power_price: f64,
    pub fuel_cost: f64,
    pub start_cost: f64,
    /// Curtailment and shortfalls, which are in `total_cost` but are paid to nobody.
    pub penalty_cost: f64,
    pub unserved_reserve_mw: f64,
    pub reserve_price: f64,
    pub total_cost: f64,
    pub co2_t: f64,
    pub effort: Effort,
    /// None without the AC check, and where that did not converge.
    pub ac: Option<AcRow>,
    pub memberships: Memberships,
}

/// Wind or solar power.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Harvest {
    pub forecast_mw: f64,
    pub available_mw: f64,
    pub curtailed_mw: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct UnitRow {
    pub power_mw: f64,
    pub heat_mw: f64,
    /// Its heat as it counts in the network's balance.
    pub delivered_mw: f64,
    pub feed_mw: f64,
    pub level_mwh: f64,
    pub harvest: Harvest,
    /// None for a unit that does not start and stop.
    pub commitment: Option<bool>,
    pub started: bool,
    pub fuel_mw: f64,
    /// What a link takes from its `from` network.
    pub sent_mw: f64,
    /// Of a MWh in a store, under store values.
    pub value: Option<f64>,
    pub fuel_cost: f64,
    pub co2_cost: f64,
    pub upkeep_cost: f64,
    pub start_cost: f64,
    pub trade_cost: f64,
    pub tariff_cost: f64,
    pub curtailment_cost: f64,
    /// The sum of those parts, or what another operator reports.
    pub cost: f64,
    pub co2_t: f64,
}

impl UnitRow {
    /// A unit that does not start and stop is on while it gives, takes or costs anything.
    pub fn is_on(&self) -> bool {
        let flows = [self.power_mw, self.heat_mw, self.sent_mw, self.cost];
        self.commitment.unwrap_or(flows != [0.0; 4])
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct NetworkRow {
    pub demand_mw: f64,
    pub source_heat_mw: f64,
    pub loss_mw: f64,
    pub stored_mwh: f64,
    pub unserved_heat_mw: f64,
    pub dumped_heat_mw: f64,
    pub heat_price: f64,
    pub source_shortfall_mw: f64,
    pub set_point_c: Option<f64>,
    /// By how much the dispatched heat misses the demand, and the boilers' feed the tanks' charge.
    pub residual_mw: f64,
    pub feed_residual_mw: f64,
}
