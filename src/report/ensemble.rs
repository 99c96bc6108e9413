//! The page of a Monte Carlo run.

use std::rc::Rc;

use serde::Deserialize;

use super::clock::Clock;
use super::distribution::{convergence, histogram};
use super::estimate::{Estimate, read_totals};
use super::heading::Heading;
use super::logs::{Log, Shape};
use super::metrics::{self, MONEY, Metric, decimals};
use super::page::{Block, Colour, Figure, Page, PeriodTotals, Style, Table, TimeChart};
use super::spread::{self, Spread};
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
    ["total_cost", "Total cost of each step, with penalties", "Cost", MONEY, "cost"],
];

/// Of a longer run, the charts may join steps into spans.
const MOST_STEPS_DRAWN: usize = 170;

const MARGIN: &str = "± says how well the mean is known (95% confidence), and not how far one \
    outcome may lie from it.";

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
    page.period_totals.push(period_totals(&bands, "Mean of the samples", &heading.clock));
    let values = |metric: &Metric| totals.iter().map(metric.of).collect::<Vec<_>>();
    let charted = || metrics.iter().filter(|metric| metric.is_charted());
    let histograms =
        charted().map(|m| histogram(m.label.into(), m.heading(), m.colour(), &values(m)));
    let drawn =
        (!uncertainty.is_empty()).then(|| format!("Drawn at random: {}.", uncertainty.join("; ")));
    let note = format!("{MARGIN} {}", drawn.unwrap_or_default()).trim_end().into();
    let table = Table { note, ..statistics(&metrics, &totals) };
    page.warnings.extend(spread::too_few(totals.len()));
    page.section("Distributions", histograms.chain([Block::Table(table)]));
    page.section("Step by step", FANS.iter().filter_map(|chart| fan(&bands, chart, totals.len())));
    page.section(
        "How the mean settles",
        charted().map(|metric| convergence(metric, &values(metric))),
    );
    Ok(page)
}

/// The mean over the samples, of what adds up over steps.
pub(super) fn period_totals(bands: &Rc<Log>, name: &str, clock: &Clock) -> PeriodTotals {
    let mut totals = PeriodTotals::new(name, clock);
    let mean = |quantity| {
        let entity =
            bands.find(quantity).filter(|&entity| bands.stats("mean", entity).is_used())?;
        Some(bands.column("mean", entity))
    };
    totals.sum("Total cost", MONEY, mean("total_cost"));
    totals.energy("Wind curtailed", mean("wind_curtailed_mw"));
    totals.share("Curtailment rate", mean("wind_curtailed_mw").zip(mean("wind_available_mw")));
    totals.energy("Unserved power", mean("unserved_power_mw"));
    totals.energy("Unserved heat", mean("unserved_heat_mw"));
    totals
}

fn statistics(metrics: &[Metric], totals: &[Totals]) -> Table {
    let rows = metrics.iter().filter(|metric| !metric.is_rate()).filter_map(|metric| {
        let mut values = totals.iter().map(|own| metric.known(own)).collect::<Option<Vec<_>>>()?;
        let (spread, found) = (Spread::of(&values)?, Statistics::of(&mut values)?);
        let size = found.max.max(-found.min);
        let text =
            |value: Option<f64>| value.map_or("–".into(), |own| fixed(own, decimals(size)));
        let [p05, p95] = spread.range.map(|end| spread.is_middle.then_some(end));
        let worst = spread.worst.filter(|_| metric.is_outcome);
        let cells = [Some(found.min), p05, Some(found.p50), p95, Some(found.max), worst, found.std];
        let mean = Estimate::mean(totals, metric).text(size);
        Some([metric.heading()].into_iter().chain(cells.map(text)).chain([mean]).collect())
    });
    let header = [
        "Figure",
        "Lowest",
        "5%",
        "Median",
        "95%",
        "Highest",
        "Mean of the worst 5%",
        "Standard deviation",
        "Mean",
    ];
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
    samples: usize,
) -> Option<Block> {
    let entity = bands.find(quantity).filter(|&entity| bands.stats("mean", entity).is_used())?;
    let mut chart = TimeChart::new(title, axis, unit);
    if bands.steps > MOST_STEPS_DRAWN {
        chart = chart.note("Quantiles are those of single steps. A span shows their mean.");
    }
    for (column, name, style) in [
        ("p05", "5% to 95% of samples", Style::BandLow),
        ("p95", "95% quantile", Style::BandHigh),
        ("p50", "Median", Style::Line),
        ("mean", "Mean", Style::Dotted),
    ] {
        if samples >= spread::LEAST_SAMPLES || !matches!(style, Style::BandLow | Style::BandHigh) {
            chart.add(name, Colour::Of(colour), style, bands.column(column, entity));
        }
    }
    if let Some(forecast) = bands.find("wind_forecast_mw").filter(|_| colour == "wind") {
        chart.add("Forecast", Colour::Of("ink"), Style::Dashed, bands.column("mean", forecast));
    }
    Some(chart.into())
}
