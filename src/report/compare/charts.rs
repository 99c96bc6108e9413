//! The charts of a comparison. A run has the same colour in all of them.

use super::{Case, Comparison};
use crate::Error;
use crate::report::distribution::histogram;
use crate::report::ensemble::BANDS;
use crate::report::logs::{Log, Source};
use crate::report::metrics::Metric;
use crate::report::page::{Axis, Block, Colour, Mark, Point, Style, TimeChart, XyChart};
use crate::report::single::Run;

fn charted(comparison: &Comparison) -> impl Iterator<Item = &Metric> {
    comparison.metrics.iter().filter(|metric| metric.is_charted())
}

pub(super) fn bars(comparison: &Comparison) -> impl Iterator<Item = Block> {
    charted(comparison).map(|metric| {
        let labels = comparison.cases.iter().map(|case| case.label.clone());
        let runs = Axis { categories: labels.collect(), ..Axis::new("Run") };
        let mut chart = XyChart::new(metric.label, runs, Axis::from_zero(metric.heading()));
        for (place, (case, mean)) in
            comparison.cases.iter().zip(comparison.means(metric)).enumerate()
        {
            // A label would lie across the whisker.
            let label = if mean.margin.is_none() { mean.text(mean.value) } else { String::new() };
            chart.add(
                &case.label,
                Colour::Nth(place),
                Mark::Bars,
                [Point { label, ..mean.at(place as f64) }],
            );
        }
        chart.into()
    })
}

pub(super) fn paired(comparison: &Comparison) -> Vec<Block> {
    let (first, mut blocks) = (&comparison.cases[0], Vec::new());
    for (place, (case, pairing)) in
        comparison.cases[1..].iter().zip(&comparison.pairings).enumerate()
    {
        blocks.extend(charted(comparison).filter_map(|metric| {
            let title = format!("{}: {} less {}", metric.label, case.label, first.label);
            let axis = format!("Difference ({})", metric.unit);
            Some(histogram(
                title,
                axis,
                Colour::Nth(place + 1),
                &pairing.each(first, case, metric)?,
            ))
        }));
    }
    blocks
}

/// Each chart's title, quantity and unit, in the order of [`lines`].
const CHARTS: [[&str; 3]; 7] = [
    ["Wind used in each step", "Power", "MW"],
    ["Wind curtailed in each step", "Power", "MW"],
    ["Share of wind curtailed", "Share", "%"],
    ["Power from generators", "Power", "MW"],
    ["Power from CHP units", "Power", "MW"],
    ["Heat from CHP units", "Heat", "MW"],
    ["Power price", "Price", "currency units per MWh"],
];

/// A case's line in each chart, where it has one.
fn lines(case: &Case) -> Result<[Option<Source>; 7], Error> {
    if case.draws.is_some() {
        let bands = Log::read(&case.results, &BANDS, case.heading.clock.steps)?;
        let mean = |quantity| Some(bands.column("mean", bands.find(quantity)?));
        let cell = |quantity| Some(bands.cell("mean", bands.find(quantity)?));
        let has_wind = case.totals.iter().any(|totals| totals.wind_available_mwh > 0.0);
        let wind = cell("wind_available_mw").zip(cell("wind_curtailed_mw")).filter(|_| has_wind);
        let of_wind = |join: fn(f64, f64) -> f64| {
            wind.map(|(available, curtailed)| {
                bands.source(move |frame| join(frame[available], frame[curtailed]))
            })
        };
        let [used, curtailed, share] = WIND.map(of_wind);
        return Ok([used, curtailed, share, None, None, None, mean("power_price")]);
    }
    let run = Run::read(&case.results, &case.heading)?;
    let of_wind = |join| {
        run.has("wind").then(|| run.system.pair(["wind_available_mw", "wind_curtailed_mw"], join))
    };
    let sum = |column, kind| run.has(kind).then(|| run.units.sum(column, run.of_kind(kind)));
    let [used, curtailed, share] = WIND.map(of_wind);
    let price = run.has_power().then(|| run.system.column("power_price", 0));
    Ok([
        used,
        curtailed,
        share,
        sum("power_mw", "generator"),
        sum("power_mw", "chp"),
        sum("heat_mw", "chp"),
        price,
    ])
}

/// From the wind that is available and curtailed: what is used, curtailed, and the share curtailed.
const WIND: [fn(f64, f64) -> f64; 3] = [
    |available, curtailed| available - curtailed,
    |_, curtailed| curtailed,
    |available, curtailed| 100.0 * curtailed / available,
];

pub(super) fn over_time(cases: &[Case]) -> Result<[Block; 7], Error> {
    let mut charts = CHARTS.map(|[title, quantity, unit]| TimeChart::new(title, quantity, unit));
    for (place, case) in cases.iter().enumerate() {
        let name = format!("{}{}", case.label, if case.draws.is_some() { " (mean)" } else { "" });
        let style = Style::among(place);
        for (chart, line) in charts.iter_mut().zip(lines(case)?) {
            line.into_iter().for_each(|source| chart.add(&name, Colour::Nth(place), style, source));
        }
    }
    Ok(charts.map(Block::from))
}
