//! The per-step tables and their columns, as `docs/outputs.md` lists them.

use super::Book;
use super::grid::{GridLogs, ac_columns};
use super::pipes::{PipeLogs, has_pressures};
use super::sheet::Cell::{Flag, MaybeNumber, Name, Whole, Word};
use super::sheet::{Columns, Pages, Sheet, number};
use crate::Error;
use crate::engine::model::{Model, StrategyChoice};
use crate::engine::systems::{NetworkRow, Record, SystemRow, UnitRow};
use crate::engine::world::ValueRow;
use crate::solve::dispatch::Round;

/// The open tables of one run.
pub(crate) struct StepLogs {
    system: Sheet<SystemRow>,
    units: Sheet<(usize, UnitRow)>,
    networks: Sheet<(usize, NetworkRow)>,
    pipes: Option<PipeLogs>,
    rounds: Option<Sheet<Round>>,
    values: Option<Sheet<ValueRow>>,
    grid: Option<GridLogs>,
}

impl StepLogs {
    pub fn create(book: &Book, model: &Model, trace: bool) -> Result<Self, Error> {
        let has_values = matches!(model.settings.strategy, StrategyChoice::Values(_))
            && model.units.iter().any(|unit| unit.device.store().is_some())
            && matches!(book, Book::New(..) | Book::Resumed(..));
        Ok(Self {
            values: has_values
                .then(|| book.sheet("store_values.parquet", values(model)))
                .transpose()?,
            system: book.sheet("system.parquet", system(model))?,
            units: book.sheet("units.parquet", units(model))?,
            networks: book.sheet("heat_networks.parquet", networks(model))?,
            pipes: PipeLogs::create(book, model)?,
            rounds: trace.then(|| book.sheet("rounds.parquet", rounds(model))).transpose()?,
            grid: GridLogs::create(book, model)?,
        })
    }

    pub fn push(&mut self, record: &Record, trace: &[Round]) -> Result<(), Error> {
        let step = record.step;
        self.system.push(step, record.system)?;
        self.grid.iter_mut().try_for_each(|grid| grid.push(record))?;
        self.units.extend(step, record.units.iter().enumerate().map(|(unit, row)| (unit, *row)))?;
        self.networks.extend(step, record.networks.iter().copied().enumerate())?;
        self.pipes.iter_mut().try_for_each(|pipes| pipes.push(record))?;
        if let Some(values) = &mut self.values {
            values.extend(step, record.store_values.iter().copied())?;
        }
        if let Some(rounds) = &mut self.rounds {
            rounds.extend(step, trace.iter().copied())?;
        }
        Ok(())
    }

    /// Every sheet that is open.
    pub(super) fn sheets(&mut self) -> Vec<&mut dyn Pages> {
        let mut sheets: Vec<&mut dyn Pages> =
            vec![&mut self.system, &mut self.units, &mut self.networks];
        sheets.extend(self.pipes.iter_mut().flat_map(PipeLogs::sheets));
        sheets.extend(self.grid.iter_mut().flat_map(GridLogs::sheets));
        sheets.extend(self.values.as_mut().map(|sheet| sheet as &mut dyn Pages));
        sheets.extend(self.rounds.as_mut().map(|sheet| sheet as &mut dyn Pages));
        sheets
    }
}

fn system(model: &Model) -> Columns<SystemRow> {
    let mut columns: Columns<SystemRow> = vec![
        ("situation", Whole(|row| row.situation.into())),
        ("boundary_power_mw", number!(|row| row.boundary_power_mw)),
        ("load_mw", number!(|row| row.load_mw)),
        ("wind_forecast_mw", number!(|row| row.wind.forecast_mw)),
        ("wind_available_mw", number!(|row| row.wind.available_mw)),
        ("wind_curtailed_mw", number!(|row| row.wind.curtailed_mw)),
        ("solar_forecast_mw", number!(|row| row.solar.forecast_mw)),
        ("solar_available_mw", number!(|row| row.solar.available_mw)),
        ("solar_curtailed_mw", number!(|row| row.solar.curtailed_mw)),
        ("boiler_mw", number!(|row| row.boiler_mw)),
        ("battery_mw", number!(|row| row.battery_mw)),
        ("exchange_mw", number!(|row| row.exchange_mw)),
        ("grid_loss_mw", number!(|row| row.grid_loss_mw)),
        ("unserved_power_mw", number!(|row| row.unserved_power_mw)),
        ("dumped_power_mw", number!(|row| row.dumped_power_mw)),
        ("power_price", number!(|row| row.power_price)),
        ("fuel_cost", number!(|row| row.fuel_cost)),
        ("total_cost", number!(|row| row.total_cost)),
        ("co2_t", number!(|row| row.co2_t)),
        ("rounds", Whole(|row| row.effort.rounds as i64)),
        ("solver", Word(|row| row.effort.solver.name())),
        ("start_cost", number!(|row| row.start_cost)),
        ("penalty_cost", number!(|row| row.penalty_cost)),
        ("unserved_reserve_mw", number!(|row| row.unserved_reserve_mw)),
        ("reserve_price", number!(|row| row.reserve_price)),
    ];
    if model.settings.fuzzy.is_some() {
        columns.push(("wind_membership", number!(|row| row.memberships.wind)));
        columns.push(("cost_membership", number!(|row| row.memberships.cost)));
    }
    columns.extend(ac_columns(model));
    columns
}

fn units(model: &Model) -> Columns<(usize, UnitRow)> {
    let names = model.units.iter().map(|unit| unit.name.clone()).collect();
    let kinds = model.units.iter().map(|unit| unit.device.kind().to_owned()).collect();
    vec![
        ("unit", Name(names, |&(unit, _)| Some(unit))),
        ("kind", Name(kinds, |&(unit, _)| Some(unit))),
        ("power_mw", number!(|(_, row)| row.power_mw)),
        ("heat_mw", number!(|(_, row)| row.heat_mw)),
        ("level_mwh", number!(|(_, row)| row.level_mwh)),
        ("cost", number!(|(_, row)| row.cost)),
        ("co2_t", number!(|(_, row)| row.co2_t)),
        ("on", Flag(|(_, row)| row.is_on())),
        ("started", Flag(|(_, row)| row.started)),
        ("fuel_mw", number!(|(_, row)| row.fuel_mw)),
        ("sent_mw", number!(|(_, row)| row.sent_mw)),
        ("value", MaybeNumber(|(_, row)| row.value)),
        ("fuel_cost", number!(|(_, row)| row.fuel_cost)),
        ("co2_cost", number!(|(_, row)| row.co2_cost)),
        ("upkeep_cost", number!(|(_, row)| row.upkeep_cost)),
        ("start_cost", number!(|(_, row)| row.start_cost)),
        ("trade_cost", number!(|(_, row)| row.trade_cost)),
        ("tariff_cost", number!(|(_, row)| row.tariff_cost)),
        ("curtailment_cost", number!(|(_, row)| row.curtailment_cost)),
    ]
}

fn networks(model: &Model) -> Columns<(usize, NetworkRow)> {
    let mut columns: Columns<(usize, NetworkRow)> = vec![
        ("network", Name(network_names(model), |&(network, _)| Some(network))),
        ("demand_mw", number!(|(_, row)| row.demand_mw)),
        ("source_heat_mw", number!(|(_, row)| row.source_heat_mw)),
        ("loss_mw", number!(|(_, row)| row.loss_mw)),
        ("stored_mwh", number!(|(_, row)| row.stored_mwh)),
        ("unserved_heat_mw", number!(|(_, row)| row.unserved_heat_mw)),
        ("dumped_heat_mw", number!(|(_, row)| row.dumped_heat_mw)),
        ("heat_price", number!(|(_, row)| row.heat_price)),
    ];
    if model.networks.iter().any(|network| network.piping.is_some()) {
        columns.push(("source_shortfall_mw", number!(|(_, row)| row.source_shortfall_mw)));
        columns.push(("set_point_c", MaybeNumber(|(_, row)| row.set_point_c)));
    }
    if has_pressures(model) {
        columns.push(("pump_mw", number!(|(_, row)| row.pump_mw)));
        columns.push(("pump_bar", MaybeNumber(|(_, row)| row.pump_bar)));
    }
    columns
}

fn values(model: &Model) -> Columns<ValueRow> {
    let names = model.units.iter().map(|unit| unit.name.clone()).collect();
    vec![
        ("store", Name(names, |row| Some(row.unit.0))),
        ("level_mwh", number!(|row| row.level_mwh)),
        ("value", number!(|row| row.value)),
    ]
}

fn rounds(model: &Model) -> Columns<Round> {
    vec![
        ("round", Whole(|row| row.round as i64)),
        ("network", Name(network_names(model), |row| Some(row.heat?.network))),
        ("power_price", number!(|row| row.power_price)),
        ("heat_price", MaybeNumber(|row| Some(row.heat?.heat_price))),
        ("power_residual_mw", number!(|row| row.power_residual_mw)),
        ("heat_residual_mw", MaybeNumber(|row| Some(row.heat?.heat_residual_mw))),
    ]
}

fn network_names(model: &Model) -> Vec<String> {
    model.networks.iter().map(|network| network.name.clone()).collect()
}
