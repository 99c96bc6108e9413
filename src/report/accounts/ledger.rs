//! Books each step of the logs to its accounts: one for each unit, and one for each shortfall.

use super::entry::{Entry, ITEMS, Item};
use super::period::{By, Period};
use crate::Error;
use crate::io::log::layout::{Layout, UnitLayout};
use crate::io::log::read::Results;
use crate::report::clock::Clock;
use crate::report::frames::{Frames, Shape};

const SYSTEM: Shape = Shape {
    file: "system.parquet",
    keys: &[],
    columns: &["total_cost", "load_mw", "power_price", "unserved_power_mw", "dumped_power_mw"],
    optional: &["unserved_reserve_mw"],
};

const NETWORKS: Shape = Shape {
    file: "heat_networks.parquet",
    keys: &["network"],
    columns: &["demand_mw", "unserved_heat_mw", "dumped_heat_mw"],
    optional: &[],
};

const UNITS: Shape = Shape {
    file: "units.parquet",
    keys: &["unit", "kind"],
    columns: &["power_mw", "heat_mw", "cost", "co2_t"],
    optional: &[
        "on",
        "started",
        "fuel_mw",
        "sent_mw",
        "fuel_cost",
        "co2_cost",
        "upkeep_cost",
        "start_cost",
        "trade_cost",
        "tariff_cost",
        "curtailment_cost",
    ],
};

/// What the first release's logs do not hold.
const NOT_IN_FORMAT_1: [Item; 8] = {
    use Item::*;
    [FuelMwh, Starts, HoursOn, FullLoadHours, Fuel, Co2, Upkeep, Start]
};

/// The share of a step's costs within which two sums of them agree.
const ROUNDING: f64 = 1e-12;

pub(in crate::report) struct Account {
    pub name: String,
    /// A kind of unit, or `shortfall` or `other`.
    pub kind: String,
    pub fuel: Option<String>,
    origin: Origin,
}

/// Where an account's numbers are in the frames of a step.
enum Origin {
    /// The cells of all the columns of [`UNITS`], and the unit's size.
    Unit([usize; 15], f64),
    /// A cell of the system's frame, or of the networks' for heat.
    Shortfall { cell: usize, energy: Option<(Item, f64)>, price: f64 },
    /// What the step's total has beyond the other accounts, as this item.
    Rest(Item),
}

pub(super) struct Ledger {
    /// The units come first.
    pub accounts: Vec<Account>,
    pub units: usize,
    /// Whether the logs split each unit's cost by kind.
    pub is_split: bool,
    clock: Clock,
    tables: [Frames; 3],
}

impl Ledger {
    pub fn open(results: &Results, clock: &Clock) -> Result<Self, Error> {
        let open = |shape| Frames::open(results, shape, clock.steps);
        let (system, networks, units) = (open(&SYSTEM)?, open(&NETWORKS)?, open(&UNITS)?);
        let layout = Layout::read(results)?;
        if !layout.units.iter().map(|unit| &unit.name).eq(units.entities.iter().map(|u| &u[0])) {
            return Err(results.damaged(UNITS.file, "its units are not those of layout.json"));
        }
        // A run that the first release began has nulls there, even if a later one finished it.
        let is_split = !system.cursor()?.advance()?[system.cell(SYSTEM.optional[0], 0)].is_nan();
        let of_unit = |(unit, UnitLayout { name, fuel, rated_mw, .. }): (usize, &UnitLayout)| {
            let columns = [UNITS.columns, UNITS.optional].concat();
            let cells = std::array::from_fn(|column| units.cell(columns[column], unit));
            let origin = Origin::Unit(cells, rated_mw.unwrap_or(f64::NAN));
            let kind = units.entities[unit][1].clone();
            Account { name: name.clone(), kind, fuel: fuel.clone(), origin }
        };
        let mut accounts: Vec<Account> = layout.units.iter().enumerate().map(of_unit).collect();
        let mut add = |name: &str, kind: &str, origin| {
            accounts.push(Account { name: name.into(), kind: kind.into(), fuel: None, origin });
        };
        if let Some(prices) = layout.shortfall_prices.filter(|_| is_split) {
            let (power, heat) = (Item::PowerMwh, Item::HeatMwh);
            for (name, column, energy, price) in [
                ("unserved power", "unserved_power_mw", Some((power, 1.0)), prices.unserved_power),
                ("dumped power", "dumped_power_mw", Some((power, -1.0)), prices.dumped_power),
                ("unserved reserve", "unserved_reserve_mw", None, prices.unserved_reserve),
            ] {
                let cell = system.cell(column, 0);
                add(name, "shortfall", Origin::Shortfall { cell, energy, price });
            }
            for (network, keys) in networks.entities.iter().enumerate() {
                for (what, sign, price) in
                    [("unserved", 1.0, prices.unserved_heat), ("dumped", -1.0, prices.dumped_heat)]
                {
                    let cell = networks.cell(&format!("{what}_heat_mw"), network);
                    let origin = Origin::Shortfall { cell, energy: Some((heat, sign)), price };
                    add(&format!("{what} heat in {}", keys[0]), "shortfall", origin);
                }
            }
            add("other costs", "other", Origin::Rest(Item::Unsplit));
        } else {
            add("all shortfalls", "shortfall", Origin::Rest(Item::Shortfalls));
        }
        let (count, tables) = (layout.units.len(), [system, networks, units]);
        Ok(Self { accounts, units: count, is_split, clock: clock.clone(), tables })
    }

    /// Visits the periods in order. A step belongs to the one in which it starts.
    pub fn scan<E: From<Error>>(
        &self,
        by: By,
        mut visit: impl FnMut(&Period) -> Result<(), E>,
    ) -> Result<(), E> {
        let [system, networks, units] = self.tables.each_ref().map(Frames::cursor);
        let (mut system, mut networks, mut units) = (system?, networks?, units?);
        let first_day = |step| by.first_day(self.clock.local(step).date());
        let mut step = 0;
        while step < self.clock.steps {
            let day = first_day(step);
            let mut period = Period::empty(by.label(day), self.accounts.len());
            // Clocks that go back at midnight may return to the day before.
            while step < self.clock.steps && first_day(step) <= day {
                self.book(&mut period, [system.advance()?, networks.advance()?, units.advance()?]);
                step += 1;
            }
            visit(&period)?;
        }
        Ok(())
    }

    fn book(&self, period: &mut Period, [system, networks, units]: [&[f64]; 3]) {
        let (step_h, of) = (self.clock.step_h(), |column| system[self.tables[0].cell(column, 0)]);
        let (mut booked, mut turnover) = (0.0, 0.0);
        let (mut heat_cost, mut heat_power_mwh, mut has_surplus) = (0.0, 0.0, false);
        for (account, sums) in self.accounts.iter().zip(&mut period.entries) {
            let mut entry = Entry::default();
            match account.origin {
                Origin::Unit(cells, rated_mw) => {
                    entry = self.of_unit(account, cells.map(|cell| units[cell]), rated_mw);
                    if !["tank", "heat_link"].contains(&&*account.kind) {
                        period.heat_made_mwh += entry[Item::HeatMwh];
                    }
                }
                Origin::Shortfall { cell, energy, price } => {
                    let is_heat = energy.is_some_and(|(item, _)| item == Item::HeatMwh);
                    let mwh = if is_heat { networks[cell] } else { system[cell] } * step_h;
                    energy.into_iter().for_each(|(item, sign)| entry[item] = sign * mwh);
                    (entry[Item::Shortfalls], entry[Item::Total]) = (price * mwh, price * mwh);
                }
                Origin::Rest(item) => {
                    let rest = of("total_cost") - booked;
                    if rest.abs() > ROUNDING * turnover {
                        (entry[item], entry[Item::Total]) = (rest, rest);
                    }
                }
            }
            if !matches!(account.origin, Origin::Unit(..)) {
                let lacking = [Item::FuelMwh, Item::Starts, Item::HoursOn, Item::FullLoadHours];
                lacking.into_iter().for_each(|item| entry[item] = f64::NAN);
            }
            if !self.is_split {
                NOT_IN_FORMAT_1.into_iter().for_each(|item| entry[item] = f64::NAN);
            }
            let kinds = ["chp", "fuel_boiler", "electric_boiler", "heat_source", "pump"];
            if kinds.contains(&&*account.kind) {
                heat_cost += entry[Item::Total];
                heat_power_mwh += entry[Item::PowerMwh];
            }
            has_surplus |= entry[Item::Curtailment] > 0.0;
            period.has_load |= account.kind == "feeder";
            booked += entry[Item::Total];
            turnover += entry[Item::Total].abs();
            *sums += &entry;
        }
        // With a surplus or a lack, the price of power is a penalty and no cash. A surplus is free.
        let price = match of("power_price") {
            _ if of("unserved_power_mw") > 1e-6 && heat_power_mwh != 0.0 => f64::NAN,
            price if has_surplus || of("dumped_power_mw") > 1e-6 => price.max(0.0),
            price => price,
        };
        period.heat_units_cost += heat_cost - price * heat_power_mwh;
        period.has_load |= of("load_mw") != 0.0;
        period.hours += step_h;
        for network in 0..self.tables[1].entities.len() {
            let of = |column| networks[self.tables[1].cell(column, network)];
            period.heat_delivered_mwh += (of("demand_mw") - of("unserved_heat_mw")) * step_h;
        }
    }

    fn of_unit(&self, account: &Account, row: [f64; 15], rated_mw: f64) -> Entry {
        let [power_mw, heat_mw, cost, co2_t, on, started, fuel_mw, sent_mw, parts @ ..] = row;
        let (kind, step_h, mut entry) = (&*account.kind, self.clock.step_h(), Entry::default());
        let output_mw = match kind {
            "fuel_boiler" => heat_mw,
            "heat_link" => sent_mw.max(-(sent_mw + heat_mw)),
            _ => power_mw.abs(),
        };
        entry[Item::PowerMwh] = power_mw * step_h;
        entry[Item::HeatMwh] = heat_mw * step_h;
        entry[Item::FuelMwh] = if account.fuel.is_some() { fuel_mw * step_h } else { f64::NAN };
        entry[Item::Co2T] = co2_t;
        entry[Item::Starts] = started;
        entry[Item::HoursOn] = on * step_h;
        entry[Item::FullLoadHours] = output_mw / rated_mw * step_h;
        entry[Item::Total] = cost;
        if kind == "exchange" {
            entry[Item::BoughtMwh] = power_mw.max(0.0) * step_h;
            entry[Item::SoldMwh] = (-power_mw).max(0.0) * step_h;
        }
        // By the way that the power goes: at a negative price, a purchase earns money.
        let trade = match kind {
            "heat_source" => Item::HeatPurchases,
            "exchange" if power_mw < 0.0 => Item::Sales,
            _ => Item::Purchases,
        };
        if self.is_split && kind != "feeder" {
            use Item::{Co2, Curtailment, Fuel, Start, Tariffs, Upkeep};
            let items = [Fuel, Co2, Upkeep, Start, trade, Tariffs, Curtailment];
            items.into_iter().zip(parts).for_each(|(item, part)| entry[item] = part);
        } else {
            entry[match kind {
                "wind" | "solar" => Item::Curtailment,
                "exchange" => trade,
                _ => Item::Unsplit,
            }] = cost;
        }
        entry
    }

    /// Every unit, and each other account that has anything in `whole`.
    pub fn in_use(&self, whole: &Period) -> Vec<usize> {
        let has_any = |entry: &Entry| ITEMS.iter().any(|&item| entry[item].abs() > 0.0);
        (0..self.accounts.len()).filter(|&a| a < self.units || has_any(&whole.entries[a])).collect()
    }
}
