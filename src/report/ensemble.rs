//! The page of a Monte Carlo run.

use std::rc::Rc;

use serde::Deserialize;

use super::distribution::{histogram, settling};
use super::estimate::read_totals;
use super::heading::Heading;
use super::logs::{Log, Shape};
use super::metrics::{self, MONEY, Metric, decimals};
use super::page::{Block, Colour, Figure, Page, Style, Table, TimeChart};
use crate::io::log::read::Results;
use crate::studies::ensemble::Statistics;
use crate::text::{count, fixed};
use crate::{Error, Totals};

pub(super) const BANDS: Shape = Shape {
    file: "bands.parquet",
    keys: &["quantity"],
    columns: &["mean", "p05", "p50", "p95"],
    optional: &[],
};

/// A quantity of `bands.parquet`, and its chart's title, axis, unit and colour.
const FANS: [[&str; 5]; 9] = [
    ["wind_available_mw", "Wind available", "Power", "MW", "wind"],
    ["wind_curtailed_mw", "Wind curtailed", "Power", "MW", "curtailed"],
    ["boiler_mw", "Power drawn by electric boilers", "Power", "MW", "electric_boiler"],
    ["tank_level_mwh", "Heat in all tanks, after each step", "Energy", "MWh", "tank"],
    ["battery_level_mwh", "Energy in all batteries, after each step", "Energy", "MWh", "battery"],
    ["unserved_power_mw", "Unserved power", "Power", "MW", "unserved"],
    ["unserved_heat_mw", "Unserved heat", "Heat", "MW", "unserved"],
    ["power_price", "Power price", "Price", "currency units per MWh", "ink"],
    ["total_cost", "Total cost of each step", "Cost", MONEY, "cost"],
];

#[derive(Deserialize)]
struct Stated {
    seed: u64,
    samples: usize,
    #[serde(default)]
    uncertainty: Vec<String>,
}

pub(super) struct Sampled {
    pub seed: u64,
    /// Rising.
    pub numbers: Vec<u64>,
    pub totals: Vec<Totals>,
    uncertainty: Vec<String>,
}

impl Sampled {
    pub fn read(results: &Results) -> Result<Self, Error> {
        let Stated { seed, samples, uncertainty } = results.summarised()?;
        let table = results.table("samples.parquet")?;
        let (numbers, totals) = read_totals(&table, "sample")?;
        if totals.len() != samples {
            let cause = format!("it has {}, not {samples}", count(totals.len(), "sample"));
            return Err(table.damaged(cause));
        }
        Ok(Self { seed, numbers, totals, uncertainty })
    }
}

pub(super) fn page(results: &Results) -> Result<Page, Error> {
    let heading = Heading::read(results)?;
    let Sampled { seed, totals, uncertainty, .. } = Sampled::read(results)?;
    let bands = Log::read(results, &BANDS, heading.clock.steps)?;
    let kind = format!("Monte Carlo: {} (seed {seed}) of ", count(totals.len(), "sample"));
    let mut page = heading.page(&kind);
    let metrics = metrics::applying(totals.iter());
    page.figures.extend(metrics.iter().map(|metric| Figure::of(metric, &totals)));
    let values = |metric: &Metric| totals.iter().map(metric.of).collect::<Vec<_>>();
    let charted = || metrics.iter().filter(|metric| metric.is_charted());
    let histograms =
        charted().map(|m| histogram(m.label.into(), m.heading(), m.colour(), &values(m)));
    let drawn =
        (!uncertainty.is_empty()).then(|| format!("Drawn at random: {}.", uncertainty.join("; ")));
    let note = drawn.unwrap_or_default();
    let table = Table { note, ..spread(&metrics, &totals) };
    page.section("Distributions", histograms.chain([Block::Table(table)]));
    page.section("Step by step", FANS.iter().filter_map(|chart| fan(&bands, chart)));
    page.section("How the mean settles", charted().map(|metric| settling(metric, &values(metric))));
    Ok(page)
}

fn spread(metrics: &[Metric], totals: &[Totals]) -> Table {
    let rows = metrics.iter().filter(|metric| !metric.is_rate()).filter_map(|metric| {
        let values = totals.iter().map(|totals| metric.known(totals));
        let found = Statistics::of(&mut values.collect::<Option<Vec<_>>>()?)?;
        let text = |value| fixed(value, decimals(found.max.max(-found.min)));
        let std = found.std.map_or("–".into(), text);
        let ranks = [found.min, found.p05, found.p50, found.p95, found.max].map(text);
        Some([metric.heading(), text(found.mean), std].into_iter().chain(ranks).collect())
    });
    let header =
        ["Figure", "Mean", "Standard deviation", "Lowest", "5%", "Median", "95%", "Highest"];
    Table {
        title: "Totals over the samples".into(),
        header: header.map(str::to_owned).into(),
        rows: rows.collect(),
        word_columns: 1,
        ..Table::default()
    }
}

fn fan(
    bands: &Rc<Log>,
    &[quantity, title, axis, unit, colour]: &[&'static str; 5],
) -> Option<Block> {
    let entity = bands.find(quantity).filter(|&entity| bands.stats("mean", entity).is_used())?;
    let mut chart = TimeChart::new(title, axis, unit);
    for (column, name, style) in [
        ("p05", "5% to 95% of samples", Style::BandLow),
        ("p95", "", Style::BandHigh),
        ("p50", "Median", Style::Line),
        ("mean", "Mean", Style::Dotted),
    ] {
        chart.add(name, Colour::Of(colour), style, bands.column(column, entity));
    }
    if let Some(forecast) = bands.find("wind_forecast_mw").filter(|_| colour == "wind") {
        chart.add("Forecast", Colour::Of("ink"), Style::Dashed, bands.column("mean", forecast));
    }
    Some(chart.into())
}
