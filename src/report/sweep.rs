//! The page of a sweep.

use serde::Deserialize;

use super::economics::{Appraisals, Row, over_years};
use super::estimate::{Estimate, read_totals};
use super::heading::Heading;
use super::key_heading::heading;
use super::metrics::{self, MONEY, Metric, PENALTY_COST, TOTAL_COST, WIND_CURTAILED};
use super::overview::{Overview, Variant};
use super::page::{Axis, Block, Colour, Figure, Mark, Page, Table, XyChart};
use super::technology::known;
use crate::io::log::read::Results;
use crate::studies::economics::Appraisal;
use crate::studies::sweep::{Grid, TABLE, Vary, parts};
use crate::text::count;
use crate::{Error, Totals};

/// More lines than this in one chart cannot be told apart.
const MOST_LINES: usize = 6;

#[derive(Deserialize)]
struct Stated {
    vary: Grid,
    seed: Option<u64>,
    samples_per_variant: Option<usize>,
    #[serde(default)]
    years: Vec<i16>,
    #[serde(default)]
    foresight: String,
    variants: Vec<StatedVariant>,
}

#[derive(Deserialize)]
struct StatedVariant {
    #[serde(default)]
    against: usize,
    #[serde(flatten)]
    appraisal: Option<Appraisal>,
}

pub(crate) struct Swept {
    heading: Heading,
    /// What was run, as the start of a sentence.
    kind: String,
    grid: Grid,
    variants: Vec<Variant>,
    /// It saves the most against its base, after charges if there are any.
    cheapest: usize,
    appraisals: Option<Appraisals>,
}

impl Swept {
    pub fn read(results: &Results) -> Result<Self, Error> {
        let Stated { vary: grid, seed, samples_per_variant, years, foresight, variants: stated } =
            results.summarised()?;
        let table = results.table(TABLE)?;
        let (numbers, totals) = read_totals(&table, "variant")?;
        let samples = samples_per_variant.unwrap_or(1);
        let each = samples.saturating_mul(years.len().max(1));
        if grid.len().checked_mul(each) != Some(totals.len())
            || stated.len() != grid.len()
            || stated.iter().any(|variant| variant.against >= stated.len())
            || numbers.iter().enumerate().any(|(row, &variant)| variant != (row / each) as u64)
        {
            return Err(table.damaged("its rows are not the variants of summary.json"));
        }
        let variants = totals.chunks(each).enumerate().map(|(variant, runs)| {
            let sides = grid.0.iter().zip(grid.places(variant));
            let settings: Vec<String> =
                sides.map(|(vary, place)| vary.values[place].clone()).collect();
            // Years are not drawn at random, so each sample is the mean over them.
            let mean = |sample| {
                Totals::mean(
                    &runs.iter().copied().skip(sample).step_by(samples).collect::<Vec<_>>(),
                )
            };
            let (samples, against) = ((0..samples).map(mean).collect(), stated[variant].against);
            Variant { label: settings.join(" / "), settings, samples, against }
        });
        let variants: Vec<Variant> = variants.collect();
        let cost = |v: usize| match &stated[v].appraisal {
            Some(appraisal) => appraisal.yearly_cost,
            None => Estimate::mean(&variants[v].samples, &TOTAL_COST).value,
        };
        let costs: Vec<f64> =
            (0..variants.len()).map(|v| cost(v) - cost(variants[v].against)).collect();
        let cheapest = (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
        let samples =
            seed.map(|seed| format!(" on the same {} (seed {seed})", count(samples, "sample")));
        let kind = format!(
            "{}{}{}, each ",
            count(variants.len(), "variant"),
            over_years(&years),
            samples.unwrap_or_default()
        );
        let rows =
            stated.into_iter().zip(&variants).map(|(stated, Variant { label, against, .. })| {
                Some(Row {
                    label: label.clone(),
                    against: variants[*against].label.clone(),
                    appraisal: stated.appraisal?,
                })
            });
        let appraisals = rows.collect::<Option<_>>().map(|rows| {
            let heading = grid.0.iter().map(heading).collect::<Vec<_>>().join(" / ");
            Appraisals { heading, rows, years, marked: Some(cheapest), foresight }
        });
        let mut heading = Heading::read(results)?;
        if grid.0.iter().flat_map(|vary| &vary.keys).any(|key| key.starts_with("time")) {
            heading.period = "over its own period".into();
        }
        Ok(Self { heading, kind, grid, variants, cheapest, appraisals })
    }

    pub fn appraisal_tables(&self) -> impl Iterator<Item = Table> {
        self.appraisals
            .iter()
            .flat_map(Appraisals::tables)
            .map(|table| table.in_money(&self.heading.money))
    }

    /// What the marked variant is called, and what is said of it.
    fn merit(&self) -> (&'static str, &'static str) {
        let is_built = |all: &Appraisals| all.rows.iter().any(|row| row.appraisal.investment > 0.0);
        let has_one_base = self.variants.iter().all(|variant| variant.against == 0);
        match (self.appraisals.as_ref().is_some_and(is_built), has_one_base) {
            (true, true) => ("Least yearly cost", "is the cheapest to build and run."),
            (true, false) => (
                "Greatest gain",
                "gains the most after charges. Each is held against the first with the same period and conditions.",
            ),
            (false, true) => (
                "Cheapest to run",
                "is the cheapest to run; what it costs to build is not counted.",
            ),
            (false, false) => (
                "Greatest saving",
                "saves the most; what it costs to build is not counted. Each is held against the first with the same period.",
            ),
        }
    }

    pub fn title(&self) -> String {
        format!("{}: {}{}", self.heading.name, self.kind, self.heading.period)
    }

    fn overview(&self) -> Overview<'_> {
        let settings = self.grid.0.iter().map(heading).collect();
        Overview {
            settings,
            variants: &self.variants,
            chosen: Some((self.cheapest, self.merit().0)),
        }
    }

    fn metrics(&self) -> Vec<Metric> {
        metrics::applying(self.variants.iter().flat_map(|variant| &variant.samples))
    }

    pub fn table(&self) -> Table {
        let table = self.overview().table(&self.metrics());
        let has_penalties = self.metrics().iter().any(|metric| metric.key == PENALTY_COST.key);
        let marked = format!(
            "The marked variant {}{}",
            self.merit().1,
            if has_penalties {
                " Penalties on curtailment and shortfalls count as costs."
            } else {
                ""
            }
        );
        Table { note: format!("{marked} {}", table.note).trim_end().into(), ..table }
            .in_money(&self.heading.money)
    }

    pub(super) fn page(&self) -> Page {
        let mut page = self.heading.page(&self.kind);
        let overview = self.overview();
        let charted: Vec<Metric> = self.metrics().into_iter().filter(Metric::is_charted).collect();
        for (label, variant) in [("First variant", 0), (self.merit().0, self.cheapest)] {
            page.marked_figure = Some(page.figures.len());
            for (place, metric) in charted.iter().enumerate() {
                let figure = Figure::of(metric, &self.variants[variant].samples);
                let settings = (place == 0).then(|| overview.described(variant));
                let notes = settings.into_iter().chain([figure.note]).collect::<Vec<_>>();
                let (label, note) = (format!("{label}: {}", metric.in_words()), notes.join("\n"));
                page.figures.push(Figure { label, note: note.trim_end().into(), ..figure });
            }
        }
        self.appraisals.iter().for_each(|appraisals| appraisals.add_to(&mut page));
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
        notes.extend((!held.is_empty()).then(|| format!("As in the marked variant: {held}.")));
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
