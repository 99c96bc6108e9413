//! Line flows against their limits, and the prices and voltages of the buses.

use std::rc::Rc;

use super::{MOST_LINES, Run, selection};
use crate::Error;
use crate::io::log::read::Results;
use crate::report::logs::{Log, Shape, foremost};
use crate::report::page::{Block, Colour, Style, Table, TimeChart};
use crate::text::fixed;

const LINES: Shape = Shape {
    file: "lines.parquet",
    keys: &["line"],
    columns: &["flow_mw"],
    optional: &["min_mw", "max_mw"],
};

const BUSES: Shape = Shape {
    file: "buses.parquet",
    keys: &["bus"],
    columns: &["power_price"],
    optional: &["voltage_pu"],
};

const MOST_ROWS: usize = 20;
/// A line is at its limit within this many MW.
const AT_LIMIT_MW: f64 = 1e-3;

pub(super) fn blocks(run: &Run, results: &Results) -> Result<Vec<Block>, Error> {
    // A run has both tables or neither, so one alone is damage.
    if !results.has(LINES.file) && !results.has(BUSES.file) {
        return Ok(Vec::new());
    }
    let lines = Log::read(results, &LINES, run.steps)?;
    let buses = Log::read(results, &BUSES, run.steps)?;
    let mut blocks = flows(&lines, run.step_h)?;
    let prices = TimeChart::new("Power price at the buses", "Price", "currency units per MWh");
    let voltages = TimeChart::new("Voltage at the buses, by the AC check", "Voltage", "per unit");
    blocks.push(across_buses(prices, &buses, "power_price"));
    blocks.push(across_buses(voltages.floating(), &buses, "voltage_pu"));
    Ok(blocks)
}

/// A flow as a percentage of the limit in its direction; NaN without one.
fn loading([flow_mw, min_mw, max_mw]: [f64; 3]) -> f64 {
    let limit_mw = if flow_mw < 0.0 { min_mw } else { max_mw };
    if limit_mw.is_finite() && limit_mw != 0.0 { 100.0 * flow_mw / limit_mw } else { f64::NAN }
}

fn flows(log: &Rc<Log>, step_h: f64) -> Result<Vec<Block>, Error> {
    let cells = |line| ["flow_mw", "min_mw", "max_mw"].map(|column| log.cell(column, line));
    let cells: Vec<[usize; 3]> = log.all().map(cells).collect();
    // By line: its highest loading, and its steps at a limit.
    let mut stress = vec![(f64::NAN, 0_u32); cells.len()];
    log.scan(|_, frame| {
        for ((most, steps), cells) in stress.iter_mut().zip(&cells) {
            let [flow_mw, min_mw, max_mw] = cells.map(|cell| frame[cell]);
            *most = most.max(loading([flow_mw, min_mw, max_mw]));
            // A limit of 0 makes a line one-way, and an idle line is not a full one.
            let is_at =
                |limit_mw: f64| limit_mw != 0.0 && (flow_mw - limit_mw).abs() <= AT_LIMIT_MW;
            *steps += u32::from(is_at(min_mw) || is_at(max_mw));
        }
    })?;
    let by_flow = foremost(log.all(), usize::MAX, |line| log.stats("flow_mw", line).peak());
    let score = |line: usize| (1e3 * f64::from(stress[line].1) + stress[line].0).max(-1.0);
    let ranked = foremost(by_flow, MOST_ROWS, score);
    let note = |shown: usize| selection(shown, cells.len(), "lines that are loaded most");
    let charted = &ranked[..ranked.len().min(MOST_LINES)];
    let mut flow = TimeChart::new("Line flows", "Power", "MW").note(note(charted.len()));
    let mut share = TimeChart::new("Line flows against their limits", "Share of the limit", "%");
    for (place, &line) in charted.iter().enumerate() {
        flow.add(log.name(line), Colour::Nth(place), Style::Line, log.column("flow_mw", line));
        if !stress[line].0.is_nan() {
            let cells = cells[line];
            let source = log.source(move |frame| loading(cells.map(|cell| frame[cell])));
            share.add(log.name(line), Colour::Nth(place), Style::Line, source);
        }
    }
    if charted.iter().any(|&line| !stress[line].0.is_nan()) {
        share.add("Limit", Colour::Of("ink"), Style::Dashed, log.source(|_| 100.0));
    }
    let text = |value: f64| if value.is_finite() { fixed(value, 1) } else { "–".into() };
    let rows = ranked.iter().map(|&line| {
        let (limit_mw, peak_mw) =
            (log.stats("max_mw", line).max, log.stats("flow_mw", line).peak());
        let figures = [limit_mw, peak_mw, stress[line].0].map(text);
        let hours = fixed(f64::from(stress[line].1) * step_h, 2);
        [log.name(line).to_owned()].into_iter().chain(figures).chain([hours]).collect()
    });
    let header =
        ["Line", "Limit (MW)", "Highest flow (MW)", "Highest loading (%)", "Time at a limit (h)"];
    let table = Table {
        title: "Loading of each line".into(),
        note: note(ranked.len()),
        header: header.map(str::to_owned).into(),
        rows: rows.collect(),
        word_columns: 1,
        marked: None,
    };
    Ok(vec![share.into(), flow.into(), Block::Table(table)])
}

/// A line for each bus, or for the highest and lowest of each step where there are many.
fn across_buses(mut chart: TimeChart, log: &Rc<Log>, column: &str) -> Block {
    let buses: Vec<usize> = log.all().filter(|&bus| log.stats(column, bus).count > 0).collect();
    if buses.len() > MOST_LINES {
        let extreme = |join: fn(f64, f64) -> f64| log.fold(column, buses.clone(), f64::NAN, join);
        chart.add(
            format!("Highest of {} buses", buses.len()),
            Colour::Nth(1),
            Style::Line,
            extreme(f64::max),
        );
        chart.add("Lowest", Colour::Nth(0), Style::Dashed, extreme(f64::min));
    } else {
        for (place, &bus) in buses.iter().enumerate() {
            chart.add(
                log.name(bus),
                Colour::Nth(place),
                Style::among(place),
                log.column(column, bus),
            );
        }
    }
    chart.into()
}
