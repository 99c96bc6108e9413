//! Line flows against their limits, and the prices and voltages of the buses.

use std::rc::Rc;

use super::run::{MOST_LINES, Run, selection};
use crate::Error;
use crate::io::log::read::Results;
use crate::report::clock::Clock;
use crate::report::logs::{Log, Shape, Stats, foremost};
use crate::report::page::{Block, Colour, Style, Table, TimeChart};
use crate::text::{amount, fixed};

const LINES: Shape = Shape {
    file: "lines.parquet",
    keys: &["line"],
    columns: &["flow_mw"],
    optional: &["min_mw", "max_mw", "ac_flow_mw", "ac_loss_mw", "ac_violation_mw"],
};

const BUSES: Shape = Shape {
    file: "buses.parquet",
    keys: &["bus"],
    columns: &["power_price"],
    optional: &["voltage_pu", "voltage_violation_pu", "reactive_violation_mvar"],
};

const MOST_ROWS: usize = 20;
/// A line is at its limit within this many MW.
const AT_LIMIT_MW: f64 = 1e-3;
const AC_NOTE: &str = "The dispatch keeps to the limits with DC flows, which have no losses. AC flows \
    carry the losses too. A flow is that at the line's start, and a loading that at its worse end.";

pub(super) fn blocks(run: &Run, results: &Results) -> Result<Vec<Block>, Error> {
    // A run has both tables or neither, so one alone is damage.
    if !results.has(LINES.file) && !results.has(BUSES.file) {
        return Ok(Vec::new());
    }
    let lines = Log::read(results, &LINES, run.steps)?;
    let buses = Log::read(results, &BUSES, run.steps)?;
    let mut blocks = flows(&lines, &run.clock)?;
    let prices = TimeChart::new("Power price at the buses", "Price", "currency units per MWh");
    let voltages = TimeChart::new("Voltage at the buses, by the AC check", "Voltage", "per unit");
    blocks.push(across_buses(prices, &buses, "power_price"));
    blocks.push(across_buses(voltages.floating(), &buses, "voltage_pu"));
    blocks.push(broken_at_buses(&buses, &run.clock));
    Ok(blocks)
}

/// A flow as a percentage of the limit in its direction; NaN without one.
fn loading([flow_mw, min_mw, max_mw]: [f64; 3]) -> f64 {
    let limit_mw = if flow_mw < 0.0 { min_mw } else { max_mw };
    if limit_mw.is_finite() && limit_mw != 0.0 { 100.0 * flow_mw / limit_mw } else { f64::NAN }
}

/// The cells of a line: those of [`loading`], and the AC check's flow, loss and violation.
#[derive(Clone, Copy)]
struct Cells([usize; 6]);

impl Cells {
    fn of(log: &Log, line: usize) -> Self {
        let columns = [LINES.columns, LINES.optional].concat();
        Self(std::array::from_fn(|column| log.cell(columns[column], line)))
    }

    fn loading(self, frame: &[f64]) -> f64 {
        loading([0, 1, 2].map(|column| frame[self.0[column]]))
    }

    /// At the end where it is higher.
    fn ac_loading(self, frame: &[f64]) -> f64 {
        let [_, min_mw, max_mw, flow_mw, loss_mw, _] = self.0.map(|cell| frame[cell]);
        loading([flow_mw, min_mw, max_mw]).max(loading([flow_mw - loss_mw, min_mw, max_mw]))
    }
}

#[derive(Clone, Copy)]
struct Stress {
    loading: Stats,
    ac_loading: Stats,
    steps_at_limit: u32,
    steps_over_limit: u32,
}

fn stresses(log: &Log, cells: &[Cells]) -> Result<Vec<Stress>, Error> {
    let (loading, ac_loading) = (Stats::NONE, Stats::NONE);
    let mut all =
        vec![Stress { loading, ac_loading, steps_at_limit: 0, steps_over_limit: 0 }; cells.len()];
    log.scan(|step, frame| {
        for (stress, cells) in all.iter_mut().zip(cells) {
            let [flow_mw, min_mw, max_mw, .., violation_mw] = cells.0.map(|cell| frame[cell]);
            stress.loading.add(step, cells.loading(frame));
            stress.ac_loading.add(step, cells.ac_loading(frame));
            // A limit of 0 makes a line one-way, and an idle line is not a full one.
            let is_at =
                |limit_mw: f64| limit_mw != 0.0 && (flow_mw - limit_mw).abs() <= AT_LIMIT_MW;
            stress.steps_at_limit += u32::from(is_at(min_mw) || is_at(max_mw));
            stress.steps_over_limit += u32::from(violation_mw > 0.0);
        }
    })?;
    Ok(all)
}

fn flows(log: &Rc<Log>, clock: &Clock) -> Result<Vec<Block>, Error> {
    let cells: Vec<Cells> = log.all().map(|line| Cells::of(log, line)).collect();
    let stress = stresses(log, &cells)?;
    let by_flow = foremost(log.all(), usize::MAX, |line| log.stats("flow_mw", line).peak());
    let by_loading = foremost(by_flow, usize::MAX, |line| {
        (1e3 * f64::from(stress[line].steps_at_limit) + stress[line].loading.max).max(-1.0)
    });
    let ranked = foremost(by_loading, MOST_ROWS, |line| log.stats("ac_violation_mw", line).sum);
    let note = |shown: usize| selection(shown, cells.len(), "lines that are loaded most");
    let charted = &ranked[..ranked.len().min(MOST_LINES)];
    let mut flow = TimeChart::new("Line flows", "Power", "MW").note(note(charted.len()));
    for (place, &line) in charted.iter().enumerate() {
        flow.add(log.name(line), Colour::Nth(place), Style::Line, log.column("flow_mw", line));
    }
    // The tables have the extremes of these.
    let shares = |title: &str, stats: fn(&Stress) -> Stats, of: fn(Cells, &[f64]) -> f64| {
        let mut chart = TimeChart::new(title, "Share of the limit", "%").without_peaks();
        let limited = charted.iter().enumerate().filter(|(_, l)| stats(&stress[**l]).count > 0);
        for (place, &line) in limited.clone() {
            let cells = cells[line];
            let source = log.source(move |frame| of(cells, frame));
            chart.add(log.name(line), Colour::Nth(place), Style::Line, source);
        }
        if limited.count() > 0 {
            chart.add("Limit", Colour::Of("ink"), Style::Dashed, log.source(|_| 100.0));
        }
        Block::from(chart)
    };
    let row = |line: usize, column, loading: Stats, steps: u32| -> Vec<String> {
        let text = |value: f64| if value.is_finite() { fixed(value, 1) } else { "–".into() };
        let flow = log.stats(column, line);
        let step = if loading.count > 0 { loading.max_step } else { flow.peak_step() };
        let figures = [log.stats("max_mw", line).max, flow.peak(), loading.max].map(text);
        let rest = [clock.time_of(step), fixed(f64::from(steps) * clock.step_h(), 2)];
        [log.name(line).to_owned()].into_iter().chain(figures).chain(rest).collect()
    };
    let header = ["Line", "Limit (MW)", "Highest flow (MW)", "Highest loading (%)", "First at"];
    let planned = ranked
        .iter()
        .map(|&line| row(line, "flow_mw", stress[line].loading, stress[line].steps_at_limit));
    let planned = Table {
        note: note(ranked.len()),
        ..table("Loading of each line", &[&header[..], &["Time at a limit (h)"]].concat(), planned)
    };
    let checked = ranked.iter().filter(|&&line| log.stats("ac_flow_mw", line).count > 0);
    let checked = checked.map(|&line| {
        let mut cells =
            row(line, "ac_flow_mw", stress[line].ac_loading, stress[line].steps_over_limit);
        cells.push(amount(log.stats("ac_violation_mw", line).max));
        cells
    });
    let header = [&header[..], &["Time over a limit (h)", "Most over it (MW)"]].concat();
    let checked = Table {
        note: format!("{AC_NOTE} {}", note(ranked.len())).trim_end().into(),
        marked: ranked.first().filter(|&&line| stress[line].steps_over_limit > 0).map(|_| 0),
        ..table("Loading of each line, by the AC check", &header, checked)
    };
    Ok(vec![
        shares("Line flows against their limits", |own| own.loading, Cells::loading),
        flow.into(),
        Block::Table(planned),
        shares("AC flows against their limits", |own| own.ac_loading, Cells::ac_loading),
        Block::Table(checked),
    ])
}

fn table(title: &str, header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Table {
    let (title, header) = (title.into(), header.iter().map(|&text| text.into()).collect());
    Table { title, header, rows: rows.collect(), word_columns: 1, ..Table::default() }
}

fn broken_at_buses(log: &Log, clock: &Clock) -> Block {
    let (mut rows, mut count) = (Vec::new(), 0);
    for (column, limit) in [
        ("voltage_violation_pu", "Voltage (per unit)"),
        ("reactive_violation_mvar", "Reactive power (Mvar)"),
    ] {
        let broken: Vec<usize> =
            log.all().filter(|&bus| log.stats(column, bus).max > 0.0).collect();
        count += broken.len();
        for bus in foremost(broken, MOST_ROWS, |bus| log.stats(column, bus).max) {
            let Stats { max, max_step, .. } = log.stats(column, bus);
            rows.push(vec![
                log.name(bus).into(),
                limit.into(),
                amount(max),
                clock.time_of(max_step),
            ]);
        }
    }
    let (header, shown) = (["Bus", "Limit", "Most beyond it", "First at"], rows.len());
    Block::Table(Table {
        note: selection(shown, count, "limits that are broken most"),
        word_columns: 2,
        ..table("Limits broken at the buses, by the AC check", &header, rows.into_iter())
    })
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
