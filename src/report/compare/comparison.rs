//! The runs, their totals and their differences.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::case::{Case, tell_apart};
use super::difference::Pairing;
use super::{breakdown, economics};
use crate::Error;
use crate::report::economics::Appraisals;
use crate::report::estimate::{Estimate, largest};
use crate::report::metrics::{self, MONEY, Metric, PENALTY_COST, TOTAL_COST};
use crate::report::page::Table;
use crate::text::{count, fixed};

pub(crate) struct Comparison {
    pub(super) cases: Vec<Case>,
    /// How each case but the first is held against the first.
    pub(super) pairings: Vec<Pairing>,
    pub(super) metrics: Vec<Metric>,
    /// Where any has an `investment`.
    pub(super) appraisals: Option<Appraisals>,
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
            if case.heading.money != first.heading.money {
                warnings.push(format!(
                    "the costs may not be comparable: {} counts in {}, and {} in {}",
                    first.label, first.heading.money, case.label, case.heading.money
                ));
            }
            warnings.extend(pairing.caveat(first, case));
        }
        for case in &cases {
            warnings
                .extend(case.heading.warnings.iter().map(|text| format!("{}: {text}", case.label)));
        }
        let metrics = metrics::applying(cases.iter().flat_map(|case| &case.totals));
        let appraisals = economics::appraise(&cases, &pairings, &mut warnings)?;
        Ok(Self { cases, pairings, metrics, appraisals, warnings })
    }

    pub fn appraisal_tables(&self) -> impl Iterator<Item = Table> {
        self.appraisals
            .iter()
            .flat_map(Appraisals::tables)
            .map(|table| table.in_money(self.money()))
    }

    /// What to call money, unless the runs disagree.
    pub(super) fn money(&self) -> &str {
        let first = &self.cases[0].heading.money;
        if self.cases.iter().all(|case| case.heading.money == *first) { first } else { MONEY }
    }

    /// The run with the lowest `cost`, if theirs can be compared and one is lower than the rest.
    pub(super) fn cheapest(&self, cost: &Metric) -> Option<usize> {
        let (first, costs) = (&self.cases[0].heading, self.means(cost));
        let is_alike = |case: &Case| {
            case.heading.clock.period_s() == first.clock.period_s()
                && case.heading.money == first.money
        };
        let is_lowest = |&own: &usize| {
            (0..costs.len())
                .all(|other| other == own || costs[other].value - costs[own].value >= 0.005)
        };
        (0..costs.len()).find(is_lowest).filter(|_| self.cases.iter().all(is_alike))
    }

    pub(super) fn has_penalties(&self) -> bool {
        self.metrics.iter().any(|metric| metric.key == PENALTY_COST.key)
    }

    pub(super) fn means(&self, metric: &Metric) -> Vec<Estimate> {
        self.cases.iter().map(|case| Estimate::mean(&case.totals, metric)).collect()
    }

    pub(super) fn differences(&self, metric: &Metric) -> Vec<Estimate> {
        let others = self.cases[1..].iter().zip(&self.pairings);
        others.map(|(case, pairing)| pairing.difference(&self.cases[0], case, metric)).collect()
    }

    /// Those that have rows.
    pub fn tables(&self) -> Vec<Table> {
        let more = [breakdown::table(&self.cases, &self.pairings)];
        let all = self.totals().into_iter().chain(more).filter(|table| !table.rows.is_empty());
        all.map(|table| table.in_money(self.money())).collect()
    }

    /// The totals, and their differences from the first.
    fn totals(&self) -> [Table; 2] {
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
            sampled.push(
                "± is the 95% confidence interval of the mean, not the range of outcomes.".into(),
            );
        }
        if self.has_penalties() {
            sampled.push(
                "Penalties are the prices put on curtailment and shortfalls; nobody is paid them."
                    .into(),
            );
        }
        let methods = self.cases[1..]
            .iter()
            .zip(&self.pairings)
            .filter_map(|(case, pairing)| Some(format!("{}: {}.", case.label, pairing.method()?)));
        let methods = methods.collect::<Vec<_>>().join(" ");
        let mut totals = table("Totals".into(), &self.cases, sampled.join(" "), totals);
        if let Some(cheapest) = self.cheapest(&TOTAL_COST) {
            totals.header[1 + cheapest] += " (cheapest)";
        }
        [
            totals,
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
                "economics": self.appraisals.as_ref().map(|all| &all.rows[place].appraisal),
                "paired_samples": pairing.and_then(Pairing::pairs).map(<[_]>::len),
                "difference": pairing.map(|p| figures(&|metric| p.difference(&self.cases[0], case, metric))),
            })
        });
        json!({ "runs": runs.collect::<Value>(), "warnings": self.warnings })
    }
}
