//! The page of a sweep.

use serde::Deserialize;

use super::estimate::{Estimate, read_totals};
use super::heading::Heading;
use super::key_heading::heading;
use super::metrics::{self, MONEY, Metric, PENALTY_COST, TOTAL_COST, WIND_CURTAILED};
use super::overview::{Overview, Variant};
use super::page::{Axis, Block, Colour, Figure, Mark, Page, Table, XyChart};
use super::technology::known;
use crate::Error;
use crate::io::log::read::Results;
use crate::studies::sweep::{Grid, TABLE, Vary, parts};
use crate::text::count;

/// More lines than this in one chart cannot be told apart.
const MOST_LINES: usize = 6;

#[derive(Deserialize)]
struct Stated {
    vary: Grid,
    seed: Option<u64>,
    samples_per_variant: Option<usize>,
}

pub(crate) struct Swept {
    heading: Heading,
    /// What was run, as the start of a sentence.
    kind: String,
    grid: Grid,
    variants: Vec<Variant>,
    cheapest: usize,
}

impl Swept {
    pub fn read(results: &Results) -> Result<Self, Error> {
        let Stated { vary: grid, seed, samples_per_variant } = results.summarised()?;
        let table = results.table(TABLE)?;
        let (numbers, totals) = read_totals(&table, "variant")?;
        let each = samples_per_variant.unwrap_or(1);
        if grid.len().checked_mul(each) != Some(totals.len())
            || numbers.iter().enumerate().any(|(row, &variant)| variant != (row / each) as u64)
        {
            return Err(table.damaged("its rows are not the variants of summary.json"));
        }
        let variants = totals.chunks(each).enumerate().map(|(variant, samples)| {
            let sides = grid.0.iter().zip(grid.places(variant));
            let settings: Vec<String> =
                sides.map(|(vary, place)| vary.values[place].clone()).collect();
            Variant { label: settings.join(" / "), settings, samples: samples.to_vec() }
        });
        let variants: Vec<Variant> = variants.collect();
        let costs: Vec<f64> =
            variants.iter().map(|v| Estimate::mean(&v.samples, &TOTAL_COST).value).collect();
        let cheapest = (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
        let samples =
            seed.map(|seed| format!(" on the same {} (seed {seed})", count(each, "sample")));
        let kind =
            format!("{}{}, each ", count(variants.len(), "variant"), samples.unwrap_or_default());
        let mut heading = Heading::read(results)?;
        if grid.0.iter().flat_map(|vary| &vary.keys).any(|key| key.starts_with("time")) {
            heading.period = "over its own period".into();
        }
        Ok(Self { heading, kind, grid, variants, cheapest })
    }

    pub fn title(&self) -> String {
        format!("{}: {}{}", self.heading.name, self.kind, self.heading.period)
    }

    fn overview(&self) -> Overview<'_> {
        let settings = self.grid.0.iter().map(heading).collect();
        Overview {
            settings,
            variants: &self.variants,
            chosen: Some((self.cheapest, "Cheapest to run")),
        }
    }

    fn metrics(&self) -> Vec<Metric> {
        metrics::applying(self.variants.iter().flat_map(|variant| &variant.samples))
    }

    pub fn table(&self) -> Table {
        let table = self.overview().table(&self.metrics());
        let has_penalties = self.metrics().iter().any(|metric| metric.key == PENALTY_COST.key);
        let marked = format!(
            "The marked variant is the cheapest to run{}; what it costs to build is not counted.",
            if has_penalties { ", with the penalties on curtailment and shortfalls" } else { "" }
        );
        Table { note: format!("{marked} {}", table.note).trim_end().into(), ..table }
            .in_money(&self.heading.money)
    }

    pub(super) fn page(&self) -> Page {
        let mut page = self.heading.page(&self.kind);
        let overview = self.overview();
        let charted: Vec<Metric> = self.metrics().into_iter().filter(Metric::is_charted).collect();
        for (label, variant) in [("First variant", 0), ("Cheapest to run", self.cheapest)] {
            page.marked_figure = Some(page.figures.len());
            for (place, metric) in charted.iter().enumerate() {
                let figure = Figure::of(metric, &self.variants[variant].samples);
                let settings = (place == 0).then(|| overview.described(variant));
                let notes = settings.into_iter().chain([figure.note]).collect::<Vec<_>>();
                let (label, note) = (format!("{label}: {}", metric.in_words()), notes.join("\n"));
                page.figures.push(Figure { label, note: note.trim_end().into(), ..figure });
            }
        }
        for (side, title) in overview.settings.iter().enumerate() {
            page.section(title, charted.iter().map(|metric| self.chart(side, metric)));
        }
        let has_wind = charted.iter().any(|metric| metric.key == WIND_CURTAILED.key);
        let plane = has_wind.then(|| {
            let all = ("Variants", Colour::Nth(0), Mark::Dots, (0..self.variants.len()).collect());
            let labels = format!("A point's label is its {}.", overview.settings.join(" / "));
            overview.chart(WIND_CURTAILED, TOTAL_COST, &labels, [all]).into()
        });
        page.section("All variants", plane.into_iter().chain([Block::Table(self.table())]));
        page
    }

    /// A figure against one side of the grid, with a line for each value of the next.
    fn chart(&self, side: usize, metric: &Metric) -> Block {
        let sides = &self.grid.0;
        let (vary, next) = (&sides[side], (side + 1) % sides.len());
        let mut places = self.grid.places(self.cheapest);
        let held = (0..sides.len()).filter(|&other| other != side && other != next);
        let held = held.map(|other| {
            format!("{} = {}", heading(&sides[other]), sides[other].values[places[other]])
        });
        let held = held.collect::<Vec<_>>().join(", ");
        let mut notes = Vec::new();
        let mut axis = Axis::new(heading(vary));
        let xs = vary.numbers().unwrap_or_else(|| {
            axis.categories.clone_from(&vary.values);
            (0..vary.values.len()).map(|place| place as f64).collect()
        });
        let mark = if axis.categories.is_empty() { Mark::Line } else { Mark::Dots };
        let y = Axis { from_zero: metric.unit != MONEY, ..Axis::new(metric.heading()) };
        let mut chart = XyChart::new(metric.label, axis, y);
        let all = if next == side { vec![0] } else { rising(&sides[next]) };
        let lines = all.len().min(MOST_LINES);
        for line in 0..lines {
            places[next] = all[line * (all.len() - 1) / (lines - 1).max(1)];
            let (name, colour) = if next == side {
                let kind = known(parts(&vary.keys[0])[0]).map_or("ink", |found| found.kind);
                (metric.label.to_owned(), Colour::Of(kind))
            } else {
                (sides[next].values[places[next]].clone(), Colour::Rank(line, lines))
            };
            let points = rising(vary).into_iter().map(|place| {
                places[side] = place;
                Estimate::mean(&self.variants[self.grid.variant(&places)].samples, metric)
                    .at(xs[place])
            });
            chart.add(name, colour, mark, points);
        }
        if next != side {
            chart.legend = format!("{}:", heading(&sides[next]));
        }
        notes.extend(
            (lines < all.len()).then(|| format!("{lines} of {} lines are shown.", all.len())),
        );
        notes.extend((!held.is_empty()).then(|| format!("As in the cheapest variant: {held}.")));
        if self.variants[0].samples.len() > 1 {
            notes.push("Whiskers are 95% confidence intervals of the mean.".into());
        }
        chart.note(notes.join(" ")).into()
    }
}

/// The places of its values, by size if they are numbers.
fn rising(vary: &Vary) -> Vec<usize> {
    let mut places: Vec<usize> = (0..vary.values.len()).collect();
    if let Some(numbers) = vary.numbers() {
        places.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    }
    places
}
