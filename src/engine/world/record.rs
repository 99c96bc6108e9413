//! What happened in one step, as flat rows in the model's order. `docs/outputs.md` defines each field.

use super::breach::Breach;
use super::grid_rows::{AcRow, BusRow, LineRow};
use super::ids::UnitId;
use crate::solve::dispatch::Effort;

#[derive(Debug)]
pub(crate) struct Record {
    pub step: usize,
    pub system: SystemRow,
    pub units: Vec<UnitRow>,
    pub networks: Vec<NetworkRow>,
    pub nodes: Vec<NodeRow>,
    pub pipes: Vec<PipeRow>,
    pub breaches: Vec<Breach>,
    pub buses: Vec<BusRow>,
    pub lines: Vec<LineRow>,
    /// Under store values, in some steps: points of each store's value curve.
    pub store_values: Vec<ValueRow>,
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
    pub battery_level_mwh: f64,
    pub tank_level_mwh: f64,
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
    /// The power that it must make, and that it could export, as the rule counts them.
    pub must_run_mw: f64,
    pub export_limit_mw: f64,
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
    pub pump_mw: f64,
    /// None for a network without pressures.
    pub pump_bar: Option<f64>,
    /// By how much the dispatched heat misses the demand, and the boilers' feed the tanks' charge.
    pub residual_mw: f64,
    pub feed_residual_mw: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct NodeRow {
    pub supply_c: f64,
    pub return_c: f64,
    /// Of the supply and the return, if its network has pressures.
    pub pressures_bar: [f64; 2],
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PipeRow {
    pub flow_kg_s: f64,
    pub delay_h: f64,
    pub loss_mw: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct ValueRow {
    pub unit: UnitId,
    pub level_mwh: f64,
    /// Of one more MWh, if the step ends at that level.
    pub value: f64,
}

/// How well a fuzzy compromise meets each of its two aims, from 0 to 1.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Memberships {
    pub wind: f64,
    pub cost: f64,
}
