//! Results side by side, each held against the first.

mod case;
mod charts;
mod difference;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::estimate::{Estimate, largest};
use super::metrics::{self, Metric};
use super::page::{Block, Page, Table};
use super::save::save;
use crate::Error;
use crate::text::{count, fixed};
use case::{Case, tell_apart};
use difference::Pairing;

pub(crate) struct Comparison {
    cases: Vec<Case>,
    /// How each case but the first is held against the first.
    pairings: Vec<Pairing>,
    metrics: Vec<Metric>,
    pub warnings: Vec<String>,
}

impl Comparison {
    /// Of at least one output folder or scenario file.
    pub fn read(paths: &[PathBuf]) -> Result<Self, Error> {
        let mut cases: Vec<Case> =
            paths.iter().map(|path| Case::read(path)).collect::<Result<_, _>>()?;
        tell_apart(&mut cases);
        let (first, mut warnings) = (&cases[0], Vec::new());
        let pairings: Vec<_> = cases[1..].iter().map(|case| Pairing::of(first, case)).collect();
        for (case, pairing) in cases[1..].iter().zip(&pairings) {
            if case.heading.clock.period_s() != first.heading.clock.period_s() {
                warnings.push(format!(
                    "the totals are of different periods: {} has {}, and {} has {}",
                    first.label, first.heading.period, case.label, case.heading.period
                ));
            }
            warnings.extend(pairing.caveat(first, case));
        }
        for case in &cases {
            warnings
                .extend(case.heading.warnings.iter().map(|text| format!("{}: {text}", case.label)));
        }
        let metrics = metrics::applying(cases.iter().flat_map(|case| &case.totals));
        Ok(Self { cases, pairings, metrics, warnings })
    }

    fn means(&self, metric: &Metric) -> Vec<Estimate> {
        self.cases.iter().map(|case| Estimate::mean(&case.totals, metric)).collect()
    }

    fn differences(&self, metric: &Metric) -> Vec<Estimate> {
        let others = self.cases[1..].iter().zip(&self.pairings);
        others.map(|(case, pairing)| pairing.difference(&self.cases[0], case, metric)).collect()
    }

    /// The totals, and their differences from the first.
    pub fn tables(&self) -> [Table; 2] {
        let table = |title: String, cases: &[Case], note: String, rows| Table {
            header: ["Figure".into()]
                .into_iter()
                .chain(cases.iter().map(|c| c.label.clone()))
                .collect(),
            word_columns: 1,
            marked: None,
            title,
            note,
            rows,
        };
        let (mut totals, mut changes) = (Vec::new(), Vec::new());
        for metric in &self.metrics {
            let (means, differences) = (self.means(metric), self.differences(metric));
            let cells = means.iter().map(|mean| mean.text(largest(&means)));
            totals.push([metric.heading()].into_iter().chain(cells).collect());
            if !metric.is_outcome && largest(&differences) == 0.0 {
                continue;
            }
            let is_share = metric.is_rate();
            let cells = differences.iter().zip(&self.pairings).map(|(difference, pairing)| {
                let change = difference.change(largest(&differences));
                let base = pairing.base(&self.cases[0], metric);
                let share = 100.0 * difference.value / base;
                if is_share || share.is_nan() || base < 0.005 || fixed(share, 1) == "0.0" {
                    return change;
                }
                format!("{change} ({}{}%)", if share > 0.0 { "+" } else { "" }, fixed(share, 1))
            });
            let heading =
                if is_share { format!("{} (% points)", metric.label) } else { metric.heading() };
            changes.push([heading].into_iter().chain(cells).collect());
        }
        let sampled = self.cases.iter().filter_map(|case| {
            let (seed, numbers) = case.draws.as_ref()?;
            Some(format!(
                "{}: mean of {} (seed {seed}).",
                case.label,
                count(numbers.len(), "sample")
            ))
        });
        let mut sampled: Vec<String> = sampled.collect();
        if !sampled.is_empty() {
            sampled.push("± is the 95% confidence interval.".into());
        }
        let methods = self.cases[1..]
            .iter()
            .zip(&self.pairings)
            .filter_map(|(case, pairing)| Some(format!("{}: {}.", case.label, pairing.method()?)));
        let methods = methods.collect::<Vec<_>>().join(" ");
        [
            table("Totals".into(), &self.cases, sampled.join(" "), totals),
            table(
                format!("Difference from {}", self.cases[0].label),
                &self.cases[1..],
                methods,
                changes,
            ),
        ]
    }

    pub fn to_json(&self) -> Value {
        let figures = |of: &dyn Fn(&Metric) -> Estimate| -> Value {
            self.metrics.iter().map(|metric| (metric.key, json!(of(metric)))).collect()
        };
        let runs = self.cases.iter().enumerate().map(|(place, case)| {
            let pairing = place.checked_sub(1).map(|other| &self.pairings[other]);
            json!({
                "name": case.label,
                "path": case.path.to_string_lossy(),
                "seed": case.draws.as_ref().map(|(seed, _)| seed),
                "samples": case.draws.as_ref().map(|(_, numbers)| numbers.len()),
                "totals": figures(&|metric| Estimate::mean(&case.totals, metric)),
                "paired_samples": pairing.and_then(Pairing::pairs).map(<[_]>::len),
                "difference": pairing.map(|p| figures(&|metric| p.difference(&self.cases[0], case, metric))),
            })
        });
        json!({ "runs": runs.collect::<Value>(), "warnings": self.warnings })
    }

    pub fn write_page(&self, path: &Path) -> Result<(), Error> {
        let first = &self.cases[0];
        let is_aligned =
            self.cases.iter().all(|case| case.heading.clock.has_steps_of(&first.heading.clock));
        let subtitle = if is_aligned {
            format!("Each {}", first.heading.period)
        } else {
            "Their steps differ, so only their totals are shown".into()
        };
        let mut page =
            Page::new(format!("Comparison of {}", count(self.cases.len(), "run")), subtitle);
        page.warnings.clone_from(&self.warnings);
        page.sources.extend(self.cases.iter().map(|case| case.heading.source.clone()));
        page.section(
            "Side by side",
            self.tables().map(Block::Table).into_iter().chain(charts::bars(self)),
        );
        page.section("Sample by sample", charts::paired(self));
        if is_aligned {
            page.clock = Some(first.heading.clock.clone());
            page.section("Step by step", charts::over_time(&self.cases)?);
        }
        let html = page.into_html()?;
        self.cases.iter().try_for_each(|case| case.results.confirm_unchanged())?;
        save(path, &html)
    }
}
