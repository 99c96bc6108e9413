//! The accounts of a whole run, and what follows from them.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::entry::{CASH, Entry, ITEMS, Item, PENALTIES};
use super::ledger::{Account, Ledger};
use super::period::{By, Period};
use crate::Error;
use crate::io::log::read::Results;
use crate::report::heading::Heading;
use crate::report::kind::Kind;
use crate::studies::run::NOTHING;

const FORMAT_1: &str = "an earlier release made this output, and did not log fuel use, starts, \
    time on or full-load time, nor split a plant's cost into fuel, CO₂ and upkeep, or the penalty by \
    shortfall; those cells are empty, and the plants' cost stands as not split by kind. Run the \
    scenario again to get them";

pub(crate) struct Accounts {
    pub(super) results: Results,
    pub(super) heading: Heading,
    pub(super) ledger: Ledger,
    pub(super) by: By,
    pub(super) periods: usize,
    pub(in crate::report) whole: Period,
    /// The accounts that have a row.
    pub(super) rows: Vec<usize>,
}

/// A line of the statement of costs.
pub(super) struct Line {
    pub key: &'static str,
    pub label: &'static str,
    /// Whether it is the sum of lines above it.
    pub is_sum: bool,
    pub of: Box<dyn Fn(&Entry) -> f64>,
}

impl Accounts {
    pub fn read(folder: &Path, by: By) -> Result<Self, Error> {
        let results = Results::open(folder)?;
        Kind::require_run(&results)?;
        let heading = Heading::read(&results)?;
        let ledger = Ledger::open(&results, &heading.clock)?;
        let (mut whole, mut periods) = (Period::empty("Total".into(), ledger.accounts.len()), 0);
        ledger.scan(by, |period| {
            whole.add(period);
            periods += 1;
            Ok::<_, Error>(())
        })?;
        results.confirm_unchanged()?;
        let rows = ledger.in_use(&whole);
        Ok(Self { results, heading, ledger, by, periods, whole, rows })
    }

    /// The run's own, and what its output lacks.
    pub fn warnings(&self) -> Vec<String> {
        let lacking = (!self.ledger.is_split).then(|| FORMAT_1.to_owned());
        lacking.into_iter().chain(self.heading.warnings.iter().cloned()).collect()
    }

    /// Each account that has a row, with its entry.
    pub(in crate::report) fn entries<'a>(
        &'a self,
        period: &'a Period,
    ) -> impl Iterator<Item = (&'a Account, &'a Entry)> + Clone {
        self.rows.iter().map(|&row| (&self.ledger.accounts[row], &period.entries[row]))
    }

    /// The items that any account has.
    pub(super) fn items(&self) -> impl Iterator<Item = Item> {
        let is_used = |item| self.whole.entries.iter().any(|entry| entry.has(item));
        ITEMS.iter().copied().filter(move |&item| item == Item::Total || is_used(item))
    }

    /// Cash by kind and in all, then any penalties and the sum of both.
    pub(super) fn lines(&self) -> Vec<Line> {
        let used: Vec<Item> = self.items().collect();
        let of_items = |items: &[Item]| -> Vec<Line> {
            let line = |&item: &Item| {
                let of = Box::new(move |entry: &Entry| entry[item]);
                Line { key: item.key(), label: item.label(), is_sum: false, of }
            };
            items.iter().filter(|item| used.contains(item)).map(line).collect()
        };
        let sum =
            |key, label, of: fn(&Entry) -> f64| Line { key, label, is_sum: true, of: Box::new(of) };
        let (mut lines, penalties) = (of_items(&CASH), of_items(&PENALTIES));
        lines.push(sum("cash_cost", "Cash cost", Entry::cash));
        if !penalties.is_empty() {
            lines.extend(penalties);
            lines.push(sum("total_cost", "Total cost", |entry| entry[Item::Total]));
        }
        lines
    }

    /// By name. The plants that name no fuel come first, as `None`.
    pub(super) fn fuels(&self, period: &Period) -> Vec<(Option<&str>, Entry)> {
        let mut fuels: BTreeMap<Option<&str>, Vec<&Entry>> = BTreeMap::new();
        for (place, account) in self.ledger.accounts.iter().enumerate() {
            let whole = &self.whole.entries[place];
            if account.fuel.is_some() || whole.has(Item::Fuel) || whole.has(Item::Co2T) {
                fuels.entry(account.fuel.as_deref()).or_default().push(&period.entries[place]);
            }
        }
        fuels.into_iter().map(|(fuel, own)| (fuel, Entry::sum(own.into_iter()))).collect()
    }

    pub(in crate::report) fn has_heat(&self) -> bool {
        self.whole.heat_delivered_mwh >= NOTHING
    }

    /// Of a MWh that reached the consumers. NaN where it cannot be told.
    pub(in crate::report) fn heat_cost(&self, period: &Period) -> f64 {
        let cost = if self.whole.has_load { period.heat_units_cost } else { period.total().cash() };
        if period.heat_delivered_mwh >= NOTHING {
            cost / period.heat_delivered_mwh
        } else {
            f64::NAN
        }
    }

    /// How [`Self::heat_cost`] comes about, in a few words.
    pub(in crate::report) fn heat_cost_basis(&self) -> &'static str {
        match self.whole.has_load {
            true => "delivered, after crediting power at each step's price",
            false => "delivered, in cash and net of power sales",
        }
    }

    /// The same in full, to follow "the cost of heat is".
    pub(super) fn heat_cost_method(&self) -> &'static str {
        match self.whole.has_load {
            false => "the cash cost, net of power sales, over the heat delivered",
            true if self.whole.heat_units_cost.is_nan() => {
                "not given where power went unserved, since the price of power is then a penalty"
            }
            true => {
                "the cash cost of the units that make heat, with their power at each step's price, \
                 over the heat delivered"
            }
        }
    }

    pub fn to_json(&self) -> Value {
        let numbers = |entry: &Entry, items: &[Item]| -> Map<String, Value> {
            items.iter().map(|&item| (item.key().into(), json!(entry[item] + 0.0))).collect()
        };
        let named = |head: Value, entry: &Entry, items: &[Item]| -> Value {
            head.as_object().cloned().into_iter().flatten().chain(numbers(entry, items)).collect()
        };
        let units = self.entries(&self.whole).map(|(Account { name, kind, fuel, .. }, entry)| {
            named(json!({ "unit": name, "kind": kind, "fuel": fuel }), entry, ITEMS)
        });
        let fuels = self.fuels(&self.whole);
        let fuels = fuels.iter().map(|(fuel, entry)| named(json!({ "fuel": fuel }), entry, &FUEL));
        let total = self.whole.total();
        let head = json!({
            "cash_cost": total.cash(),
            "penalty_cost": total.penalties(),
            "heat_made_mwh": self.whole.heat_made_mwh,
            "heat_delivered_mwh": self.whole.heat_delivered_mwh,
            "heat_cost_per_mwh": self.heat_cost(&self.whole),
        });
        json!({
            "name": self.heading.name,
            "totals": named(head, &total, &ITEMS[Item::BoughtMwh as usize..]),
            "units": units.collect::<Value>(),
            "fuels": fuels.collect::<Value>(),
            "warnings": self.warnings(),
        })
    }
}

/// What is told of a fuel.
pub(super) const FUEL: [Item; 4] = [Item::FuelMwh, Item::Co2T, Item::Fuel, Item::Co2];
pub(super) const NO_FUEL: &str = "(no fuel named)";
