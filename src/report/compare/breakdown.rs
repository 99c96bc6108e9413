//! What makes up each difference in total cost.

use super::case::Case;
use super::difference::Pairing;
use crate::report::accounts::{CASH, Entry, Item, PENALTIES};
use crate::report::estimate::{Estimate, largest};
use crate::report::metrics::{CASH_COST, FUEL_COST, MONEY, Metric, PENALTY_COST, TOTAL_COST};
use crate::report::page::Table;
use crate::studies::run::NOTHING;

/// A kind of cost, and its difference from the first in each other run.
type Row = (&'static str, Vec<Estimate>);

const OTHER: &str = "Other cash";
const IN_CASH: &str = "Cash in all";
const IN_ALL: &str = "Total";

pub(super) fn table(cases: &[Case], pairings: &[Pairing]) -> Table {
    let accounts: Option<Vec<Entry>> = cases.iter().map(|case| case.accounts).collect();
    let mut rows = accounts.map_or_else(|| of_totals(cases, pairings), |all| of_accounts(&all));
    rows.retain(|(label, cells)| [IN_CASH, IN_ALL].contains(label) || largest(cells) >= NOTHING);
    let size = rows.iter().fold(0.0, |most, (_, cells)| largest(cells).max(most));
    let text = |(label, cells): &Row| {
        [(*label).to_owned()]
            .into_iter()
            .chain(cells.iter().map(|cell| cell.change(size)))
            .collect()
    };
    let labels = cases[1..].iter().map(|case| case.label.clone());
    Table {
        title: "What makes up the difference in cost".into(),
        note: String::new(),
        header: [format!("Kind ({MONEY})")].into_iter().chain(labels).collect(),
        marked: rows.iter().position(|(label, _)| *label == IN_CASH),
        rows: rows.iter().filter(|_| size >= NOTHING).map(text).collect(),
        word_columns: 1,
    }
}

/// Single runs have every kind of cost, unless an earlier release made them.
fn of_accounts(all: &[Entry]) -> Vec<Row> {
    let row = |label, of: &dyn Fn(&Entry) -> f64| -> Row {
        let difference = |own| Estimate { value: of(own) - of(&all[0]), margin: None };
        (label, all[1..].iter().map(difference).collect())
    };
    let is_known =
        |&item: &Item| item != Item::Unsplit && all.iter().all(|own| !own[item].is_nan());
    let known: Vec<Item> = CASH.into_iter().filter(is_known).collect();
    let of_item = |&item: &Item| row(item.label(), &|own| own[item]);
    let other = if known.contains(&Item::Fuel) { OTHER } else { "Plants: fuel, CO₂ and upkeep" };
    let other = row(other, &|own| own.cash() - known.iter().map(|&item| own[item]).sum::<f64>());
    (known.iter().map(of_item))
        .chain([other, row(IN_CASH, &Entry::cash)])
        .chain(PENALTIES.iter().map(of_item))
        .chain([row(IN_ALL, &|own| own[Item::Total])])
        .collect()
}

/// Samples have totals alone.
fn of_totals(cases: &[Case], pairings: &[Pairing]) -> Vec<Row> {
    let other = Metric { of: |own| own.cash_cost - own.fuel_cost - own.start_cost, ..CASH_COST };
    let kinds = [
        ("Fuel", FUEL_COST),
        ("Starts", const { Metric::named("start_cost") }),
        (OTHER, other),
        (IN_CASH, CASH_COST),
        ("Penalties", PENALTY_COST),
        (IN_ALL, TOTAL_COST),
    ];
    let row = |(label, metric): (&'static str, Metric)| -> Row {
        let others = cases[1..].iter().zip(pairings);
        (label, others.map(|(own, pairing)| pairing.difference(&cases[0], own, &metric)).collect())
    };
    kinds.map(row).into()
}
