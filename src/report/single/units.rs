//! What each unit did over the whole run.

use super::run::{Run, selection};
use crate::report::logs::{Stats, foremost};
use crate::report::metrics::{MONEY, decimals};
use crate::report::page::{Block, Table};
use crate::report::technology::technology;
use crate::text::fixed;

const MOST_ROWS: usize = 200;
const PENALTY: &str =
    "Any cost of wind or sun is the penalty on curtailment, which nobody is paid.";

type Total<'a> = &'a dyn Fn(Stats) -> f64;

pub(super) fn table(run: &Run) -> Block {
    let log = &run.units;
    let given = |stats: Stats| stats.positive_sum * run.step_h;
    let taken = |stats: Stats| (stats.positive_sum - stats.sum) * run.step_h;
    let sum = |stats: Stats| stats.sum;
    let size = |unit| log.stats("power_mw", unit).peak() + log.stats("heat_mw", unit).peak();
    let mut units = foremost(log.all(), MOST_ROWS, size);
    units.sort_by_key(|&unit| (run.kind(unit), unit));
    let words = |&unit: &usize| [log.name(unit), technology(run.kind(unit)).noun];
    let mut table = Table {
        title: "Totals of each unit".into(),
        note: format!(
            "{} {}",
            if run.has("wind") || run.has("solar") { PENALTY } else { "" },
            selection(units.len(), log.entities.len(), "units with the highest peaks")
        )
        .trim()
        .into(),
        header: vec!["Unit".into(), "Kind".into()],
        rows: units.iter().map(|unit| words(unit).map(str::to_owned).into()).collect(),
        word_columns: 2,
        marked: None,
    };
    let columns: [(&str, &str, Total); 8] = [
        ("Power given (MWh)", "power_mw", &given),
        ("Power taken (MWh)", "power_mw", &taken),
        ("Heat given (MWh)", "heat_mw", &given),
        ("Heat taken (MWh)", "heat_mw", &taken),
        ("Heat sent (MWh)", "sent_mw", &given),
        ("Heat returned (MWh)", "sent_mw", &taken),
        (&format!("Cost ({MONEY})"), "cost", &sum),
        ("CO₂ (t)", "co2_t", &sum),
    ];
    for (heading, column, total) in columns {
        let values: Vec<f64> = units.iter().map(|&unit| total(log.stats(column, unit))).collect();
        let largest = values.iter().fold(0.0, |most, value| value.abs().max(most));
        if largest >= 0.005 {
            table.header.push(heading.to_owned());
            for (row, value) in table.rows.iter_mut().zip(values) {
                row.push(if value == 0.0 { "–".into() } else { fixed(value, decimals(largest)) });
            }
        }
    }
    Block::Table(table)
}
