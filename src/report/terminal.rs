//! Plain tables for the terminal.

use comfy_table::{CellAlignment, Table, presets};

use super::page;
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
    let totals = &summary.totals;
    let money = |name: &str, cost: f64| [name.to_owned(), fixed(cost, 2), String::new()];
    let energy = |name: &str, mwh: f64| [name.to_owned(), fixed(mwh, 2), "MWh".to_owned()];
    let mut rows =
        vec![money("total cost", totals.total_cost), money("fuel cost", totals.fuel_cost)];
    for (kind, available_mwh, curtailed_mwh) in [
        ("wind", totals.wind_available_mwh, totals.wind_curtailed_mwh),
        ("solar", totals.solar_available_mwh, totals.solar_curtailed_mwh),
    ] {
        if available_mwh > 0.0 {
            let share = format!("MWh ({}%)", fixed(100.0 * curtailed_mwh / available_mwh, 1));
            rows.push(energy(&format!("{kind} available"), available_mwh));
            rows.push([format!("{kind} curtailed"), fixed(curtailed_mwh, 2), share]);
        }
    }
    rows.push(energy("unserved power", totals.unserved_power_mwh));
    rows.push(energy("unserved heat", totals.unserved_heat_mwh));
    let dumped =
        [("dumped power", totals.dumped_power_mwh), ("dumped heat", totals.dumped_heat_mwh)];
    rows.extend(
        dumped.into_iter().filter(|&(_, mwh)| mwh >= 0.005).map(|(name, mwh)| energy(name, mwh)),
    );
    if totals.co2_t != 0.0 {
        rows.push(["CO₂".to_owned(), fixed(totals.co2_t, 2), "t".to_owned()]);
    }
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
