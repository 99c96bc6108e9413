//! Results side by side, each held against the first.

mod charts;
mod difference;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::ensemble::Sampled;
use super::estimate::{Estimate, largest};
use super::heading::Heading;
use super::metrics::{self, Metric};
use super::page::{Block, Page, Table};
use super::save::save;
use crate::log::read::Results;
use crate::text::{count, fixed};
use crate::{Error, RunOptions, Scenario, Totals};
use difference::Pairing;

/// A single run or a Monte Carlo run.
struct Case {
    label: String,
    /// As the user named it.
    path: PathBuf,
    results: Results,
    heading: Heading,
    /// The seed and the numbers of the samples, if it has any.
    draws: Option<(u64, Vec<u64>)>,
    totals: Vec<Totals>,
    /// Holds the logs of a scenario that was run for the comparison.
    _scratch: Option<tempfile::TempDir>,
}

impl Case {
    fn read(path: &Path) -> Result<Self, Error> {
        let is_scenario =
            !path.is_dir() && path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml"));
        let scratch = is_scenario.then(|| run_aside(path)).transpose()?;
        let results = Results::open(scratch.as_ref().map_or(path, |folder| folder.path()))?;
        let (draws, totals) = if Sampled::is_in(&results) {
            let Sampled { seed, numbers, totals, .. } = Sampled::read(&results)?;
            (Some((seed, numbers)), totals)
        } else if results.summary.get("vary").is_none() {
            (None, vec![results.summarised()?])
        } else {
            let cause = "holds a sweep; only single runs and Monte Carlo runs can be compared";
            return Err(Error::Input(format!("{} {cause}", path.display())));
        };
        let mut heading = Heading::read(&results)?;
        if is_scenario {
            let file = path.file_name().unwrap_or_default().display();
            heading.source = format!("{}: a run of {file}, made for this page", heading.name);
        }
        let (label, path) = (heading.name.clone(), path.to_owned());
        Ok(Self { label, path, results, heading, draws, totals, _scratch: scratch })
    }
}

fn run_aside(path: &Path) -> Result<tempfile::TempDir, Error> {
    let scenario = Scenario::load(path, &[])?;
    let folder = tempfile::tempdir()
        .map_err(|error| Error::Run(format!("cannot make a temporary folder: {error}")))?;
    crate::run(&scenario, folder.path(), &RunOptions::default())?;
    Ok(folder)
}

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
            let cells = differences.iter().map(|difference| {
                let (change, base) = (difference.change(largest(&differences)), means[0].value);
                let share = 100.0 * difference.value / base;
                if is_share || base < 0.005 || fixed(share, 1) == "0.0" {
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

/// Runs of one scenario share its name. They go by their folders' names, or else by whole paths.
fn tell_apart(cases: &mut [Case]) {
    let namings: [fn(usize, &Case) -> String; 3] = [
        |_, case| case.path.file_name().unwrap_or(case.path.as_os_str()).display().to_string(),
        |_, case| case.path.display().to_string(),
        |place, case| format!("{} ({})", case.path.display(), place + 1),
    ];
    for naming in namings {
        let labels: Vec<String> = cases.iter().map(|case| case.label.clone()).collect();
        for (place, case) in cases.iter_mut().enumerate() {
            if labels.iter().filter(|&label| *label == case.label).count() > 1 {
                case.label = naming(place, case);
            }
        }
    }
}
