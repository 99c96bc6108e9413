//! The charts of a comparison. A run has the same colour in all of them.

use std::rc::Rc;

use super::case::Case;
use super::comparison::Comparison;
use crate::Error;
use crate::report::distribution::histogram;
use crate::report::ensemble::{self, BANDS};
use crate::report::logs::{Log, Source};
use crate::report::metrics::{MONEY, Metric};
use crate::report::page::{
    Axis, Block, Colour, Mark, PeriodTotals, Point, Style, TimeChart, XyChart,
};
use crate::report::single::{self, Run};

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

/// Each chart's title, quantity and unit, in the order of [`Steps::lines`].
const CHARTS: [[&str; 3]; 7] = [
    ["Wind used in each step", "Power", "MW"],
    ["Wind curtailed in each step", "Power", "MW"],
    ["Share of wind curtailed", "Share", "%"],
    ["Power from generators", "Power", "MW"],
    ["Power from CHP units", "Power", "MW"],
    ["Heat from CHP units", "Heat", "MW"],
    ["Power price", "Price", "currency units per MWh"],
];

/// The per-step logs of a case.
pub(super) enum Steps {
    Run(Box<Run>),
    Bands(Rc<Log>),
}

impl Steps {
    pub fn read(case: &Case) -> Result<Self, Error> {
        Ok(match case.draws {
            None => Self::Run(Box::new(Run::read(&case.results, &case.heading)?)),
            Some(_) => Self::Bands(Log::read(&case.results, &BANDS, case.heading.clock.steps)?),
        })
    }

    /// The log and the cell of a column of `system.parquet`, or of its mean over the samples.
    fn cell(&self, column: &str) -> Option<(&Rc<Log>, usize)> {
        let (log, column, entity) = match self {
            Self::Run(run) => (&run.system, column, 0),
            Self::Bands(bands) => (bands, "mean", bands.find(column)?),
        };
        let stats = log.stats(column, entity);
        (stats.count == log.steps).then(|| (log, log.cell(column, entity)))
    }

    fn column(&self, column: &str) -> Option<Source> {
        self.cell(column).map(|(log, cell)| log.source(move |frame| frame[cell]))
    }

    fn less(&self, column: &str, part: &str) -> Option<Source> {
        let ((log, whole), (_, part)) = (self.cell(column)?, self.cell(part)?);
        Some(log.source(move |frame| frame[whole] - frame[part]))
    }

    /// Its line in each of [`CHARTS`], where it has one.
    fn lines(&self, case: &Case) -> [Option<Source>; 7] {
        let has_wind = case.totals.iter().any(|totals| totals.wind_available_mwh > 0.0);
        let [available, curtailed] = ["wind_available_mw", "wind_curtailed_mw"];
        let share = self.column(curtailed).zip(self.column(available));
        let share = share.map(|(part, whole)| part.percent_of(whole));
        let wind = [self.less(available, curtailed), self.column(curtailed), share];
        let [used, curtailed, share] = wind.map(|line| line.filter(|_| has_wind));
        let Self::Run(run) = self else {
            return [used, curtailed, share, None, None, None, self.column("power_price")];
        };
        let sum = |column, kind| run.has(kind).then(|| run.units.sum(column, run.of_kind(kind)));
        let price = self.column("power_price").filter(|_| run.has_power());
        let [generators, chp] = ["generator", "chp"].map(|kind| sum("power_mw", kind));
        [used, curtailed, share, generators, chp, sum("heat_mw", "chp"), price]
    }

    pub fn period_totals(&self, case: &Case) -> PeriodTotals {
        match self {
            Self::Run(run) => single::period_totals(run, &case.label),
            Self::Bands(bands) => ensemble::period_totals(bands, &name(case), &case.heading.clock),
        }
    }
}

fn name(case: &Case) -> String {
    format!("{}{}", case.label, if case.draws.is_some() { " (mean)" } else { "" })
}

pub(super) fn over_time(cases: &[Case], steps: &[Steps]) -> [Block; 7] {
    let mut charts = CHARTS.map(|[title, quantity, unit]| TimeChart::new(title, quantity, unit));
    for (place, (case, steps)) in cases.iter().zip(steps).enumerate() {
        for (chart, line) in charts.iter_mut().zip(steps.lines(case)) {
            let (colour, style) = (Colour::Nth(place), Style::among(place));
            line.into_iter().for_each(|line| chart.add(name(case), colour.clone(), style, line));
        }
    }
    charts.map(Block::from)
}

/// How each run's cost beyond the first's builds up, in all and in cash.
pub(super) fn cost_differences(
    comparison: &Comparison,
    steps: &[Steps],
) -> Result<Vec<Block>, Error> {
    let (cases, mut blocks) = (&comparison.cases, Vec::new());
    let total: fn(&Steps) -> Option<Source> = |steps| steps.column("total_cost");
    let cash: fn(&Steps) -> Option<Source> = |steps| steps.less("total_cost", "penalty_cost");
    let kinds = [("total", total), ("cash", cash)];
    for (kind, cost) in &kinds[..1 + usize::from(comparison.has_penalties())] {
        let Some(first) = cost(&steps[0]) else { continue };
        let first = first.values()?;
        let title = format!("Difference in {kind} cost so far");
        let mut chart = TimeChart::new(title, "Difference", MONEY)
            .note(format!("Added up from the start. Below 0 is cheaper than {}.", cases[0].label));
        for (place, own) in steps.iter().enumerate().skip(1) {
            let Some(own) = cost(own) else { continue };
            let (mut so_far, mut sum) = (own.values()?, 0.0);
            for (own, first) in so_far.iter_mut().zip(&first) {
                sum += *own - first;
                *own = sum;
            }
            let source = Source::computed(first.len(), move |step| so_far[step]);
            chart.add(name(&cases[place]), Colour::Nth(place), Style::Level, source);
        }
        blocks.push(chart.into());
    }
    Ok(blocks)
}
