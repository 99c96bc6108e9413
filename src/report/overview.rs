//! Variants of a scenario as a table, and as labelled points in the plane of two figures.

use super::estimate::{Estimate, largest};
use super::metrics::{CASH_COST, Metric, TOTAL_COST};
use super::page::{Axis, Colour, Mark, Point, Table, XyChart};
use crate::Totals;
use crate::text::count;

const MOST_ROWS: usize = 1000;
const MOST_POINTS: usize = 3000;
/// With more points than this, only the chosen one is labelled.
const MOST_LABELS: usize = 30;

pub(crate) struct Variant {
    /// A cell for each heading of [`Overview::settings`].
    pub settings: Vec<String>,
    /// A few characters to stand beside its point.
    pub label: String,
    /// Of its one run, or of the same samples as every other variant.
    pub samples: Vec<Totals>,
    /// The variant that its saving is counted from: the first of the same period and conditions.
    pub against: usize,
}

pub(crate) struct Overview<'a> {
    pub settings: Vec<String>,
    /// At least one.
    pub variants: &'a [Variant],
    /// The variant to stand out, and what to call it.
    pub chosen: Option<(usize, &'a str)>,
}

impl Overview<'_> {
    /// Up to `most` variants, in their order: the first, the chosen and the cheapest.
    fn shown(&self, most: usize) -> (Vec<usize>, String) {
        let cost = |v: &Variant| v.samples.iter().map(|totals| totals.total_cost).sum();
        let costs: Vec<f64> = self.variants.iter().map(cost).collect();
        let is_due = |v: usize| v == 0 || self.chosen.is_some_and(|(chosen, _)| chosen == v);
        let score = |v| if is_due(v) { f64::INFINITY } else { -costs[v] };
        let mut shown = super::logs::foremost(0..costs.len(), most, score);
        shown.sort_unstable();
        let note = format!(
            "Of {}, only the first and the cheapest are shown.",
            count(costs.len(), "variant")
        );
        (shown, if costs.len() > most { note } else { String::new() })
    }

    /// "Tank HS1 capacity: 400 MWh", a line for each setting.
    pub fn described(&self, variant: usize) -> String {
        let line = |(key, value): (&String, &String)| match key
            .strip_suffix(')')
            .and_then(|key| key.rsplit_once(" ("))
        {
            Some((name, unit)) => format!("{name}: {value} {unit}"),
            None => format!("{key}: {value}"),
        };
        let settings = self.settings.iter().zip(&self.variants[variant].settings);
        settings.map(line).collect::<Vec<_>>().join("\n")
    }

    pub fn table(&self, metrics: &[Metric]) -> Table {
        let (shown, selection) = self.shown(MOST_ROWS);
        let variants = || shown.iter().map(|&variant| &self.variants[variant]);
        let mut table = Table {
            title: "Totals of each variant".into(),
            header: self.settings.clone(),
            rows: variants().map(|variant| variant.settings.clone()).collect(),
            word_columns: self.settings.len(),
            marked: self.chosen.and_then(|(chosen, _)| shown.iter().position(|&v| v == chosen)),
            ..Table::default()
        };
        let mut column = |heading, cells: Vec<Estimate>, text: fn(&Estimate, f64) -> String| {
            table.header.push(heading);
            let size = largest(&cells);
            table.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(text(&cell, size)));
        };
        let first = &self.variants[0].samples;
        for metric in metrics {
            if metric.is_outcome {
                let means = variants().map(|variant| Estimate::mean(&variant.samples, metric));
                column(metric.heading(), means.collect(), Estimate::text);
            }
            let saving = match metric.key {
                key if key == TOTAL_COST.key => "Saved on first",
                key if key == CASH_COST.key => "Cash saved on first",
                _ => continue,
            };
            let saved = |(first, own): (&Totals, &Totals)| (metric.of)(first) - (metric.of)(own);
            let base = |v: &Variant| self.variants[v.against].samples.iter();
            let savings = variants().map(|v| Estimate::of(base(v).zip(&v.samples).map(saved)));
            column(format!("{saving} ({})", metric.unit), savings.collect(), Estimate::text);
        }
        let spread =
            "± is the 95% confidence interval of the mean; savings are taken sample by sample.";
        table.note =
            format!("{} {selection}", if first.len() > 1 { spread } else { "" }).trim().into();
        table
    }

    /// Each group is a series: its name, its look, and its variants in their order. `labels` says
    /// what the points' labels are.
    pub fn chart<const N: usize>(
        &self,
        x: Metric,
        y: Metric,
        labels: &str,
        groups: [(&str, Colour, Mark, Vec<usize>); N],
    ) -> XyChart {
        let (shown, selection) = self.shown(MOST_POINTS);
        let point = |variant: usize, is_labelled: bool| {
            let Variant { label, samples, .. } = &self.variants[variant];
            Point {
                label: if is_labelled { label.clone() } else { String::new() },
                detail: self.described(variant),
                ..Point::at(Estimate::mean(samples, &x).value, Estimate::mean(samples, &y).value)
            }
        };
        let title = format!("{} against {}", y.label, x.label.to_lowercase());
        let mut chart = XyChart::new(title, Axis::new(x.heading()), Axis::new(y.heading()));
        let chosen = self.chosen.map(|(chosen, _)| chosen);
        for (name, colour, mark, mut members) in groups {
            members.retain(|variant| shown.binary_search(variant).is_ok());
            let is_labelled = |variant| shown.len() <= MOST_LABELS && chosen != Some(variant);
            chart.add(name, colour, mark, members.into_iter().map(|v| point(v, is_labelled(v))));
        }
        if let Some((chosen, name)) = self.chosen {
            chart.add(name, Colour::Nth(1), Mark::Chosen, [point(chosen, true)]);
        }
        chart.wide().note(format!("{labels} {selection}").trim_end())
    }
}
