//! Plain tables for the terminal.

use comfy_table::{CellAlignment, Table, presets};

use super::page;
use crate::studies::run::{COUNT, METRICS, MONEY, Metric};
use crate::text::{count, fixed};
use crate::{Solver, Summary};

/// Rows in aligned columns, indented; those listed in `numeric` are set flush right.
pub(crate) fn table<R: IntoIterator<Item = String>>(
    rows: impl IntoIterator<Item = R>,
    numeric: &[usize],
) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.add_rows(rows.into_iter().map(Vec::from_iter));
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((2, 0));
        if numeric.contains(&index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A page's table, with its note. A `*` follows the marked row.
pub(crate) fn of_table(shown: &page::Table) -> String {
    // A heading's unit goes on a line of its own, which keeps the columns narrow.
    let header: Vec<String> =
        shown.header.iter().map(|heading| heading.replace(" (", "\n(")).collect();
    let rows = shown.rows.iter().enumerate().map(|(place, row)| {
        row.iter().cloned().chain((shown.marked == Some(place)).then(|| "*".into())).collect()
    });
    let numeric: Vec<usize> = (shown.word_columns..shown.header.len()).collect();
    let text = table([header].into_iter().chain(rows), &numeric);
    if shown.note.is_empty() { text } else { format!("{text}\n\n{}", shown.note) }
}

/// Each table under its title, and a blank line after it.
pub(crate) fn titled(tables: impl IntoIterator<Item = page::Table>) -> String {
    tables.into_iter().map(|table| format!("{}\n\n{}\n\n", table.title, of_table(&table))).collect()
}

/// "24 steps of 1h from 2021-01-14T16:00:00Z".
pub(crate) fn span(steps: usize, step_s: i64, start: &str) -> String {
    format!(
        "{} of {:#} from {start}",
        count(steps, "step"),
        jiff::SignedDuration::from_secs(step_s)
    )
}

/// The totals of a run, less those of things that the scenario does not have.
pub(crate) fn run_summary(summary: &Summary) -> String {
    let (totals, currency) = (&summary.totals, summary.currency.as_deref().unwrap_or_default());
    let is_due = |metric: &&Metric| {
        (metric.applies)(totals)
            || ["unserved_power_mwh", "unserved_heat_mwh"].contains(&metric.key)
    };
    let rows = METRICS.iter().filter(is_due).map(|metric| {
        let value = (metric.of)(totals);
        let whole = metric.key.strip_suffix("_curtailed_mwh");
        let unit = match whole.and_then(|kind| totals.get(&format!("{kind}_available_mwh"))) {
            Some(available_mwh) => format!("MWh ({}%)", fixed(100.0 * value / available_mwh, 1)),
            None if metric.key == "penalty_cost" => {
                format!("{currency} (on curtailment and shortfalls; not paid)").trim_start().into()
            }
            None if metric.unit == MONEY => currency.to_owned(),
            None if metric.unit == COUNT => String::new(),
            None => metric.unit.to_owned(),
        };
        [metric.in_words(), fixed(value, if metric.unit == COUNT { 0 } else { 2 }), unit]
    });
    let solved = match summary.solver {
        Solver::Qp => "Solved by the reference QP".to_owned(),
        Solver::Lambda => format!(
            "Solved by double-λ in {} rounds a step; {} handed to the QP",
            fixed(summary.rounds as f64 / summary.steps as f64, 1),
            count(summary.qp_steps, "step"),
        ),
    };
    let span = span(summary.steps, summary.step_s, &summary.start);
    format!("{}: {span}\n\n{}\n\n{solved}.", summary.name, table(rows, &[1]))
}
