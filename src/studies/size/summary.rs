//! The `summary.json` and the table of a sizing.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int64Array};
use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::{Outcome, Trial};
use crate::studies::economics::{Appraisal, Plant, warning_of_short_run};
use crate::studies::run::{METRICS, NOTHING};
use crate::studies::sweep::summary::{Origin, foresight};
use crate::studies::sweep::table::with_totals;
use crate::studies::variants::{Variants, inputs};
use crate::text::amount;
use crate::{Error, Scenario, Totals};

pub(crate) const TABLE: &str = "trials.parquet";

#[derive(Serialize, Deserialize)]
pub(crate) struct SizeSummary {
    #[serde(flatten)]
    origin: Origin,
    input_fingerprint: String,
    pub seed: Option<u64>,
    pub samples_per_variant: Option<u64>,
    pub years: Vec<i16>,
    pub foresight: String,
    pub sizes: BTreeMap<String, f64>,
    /// Of the chosen plant, against the reference named in `against`.
    #[serde(flatten)]
    pub appraisal: Appraisal,
    pub against: Reference,
    /// The mean of the chosen plant's runs, not scaled to a year.
    pub totals: Totals,
    pub candidates: Vec<SizedUnit>,
    pub references: Vec<Alternative>,
    pub trials: usize,
    pub runs: u64,
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SizedUnit {
    pub name: String,
    pub kind: String,
    pub unit: String,
    pub size: f64,
    pub written: f64,
    pub min: f64,
    pub max: f64,
    pub is_at_upper_limit: bool,
    pub investment: f64,
    pub lifetime_y: usize,
    pub yearly_charge: f64,
    /// Its sizes that were tried with the others as chosen, rising, each with the yearly cost.
    pub profile: Vec<[f64; 2]>,
}

/// A plant to hold the chosen one against.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Reference {
    /// Every candidate at its least size, which is 0 unless `min_mw` says otherwise.
    Least,
    AsWritten,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Alternative {
    pub name: Reference,
    /// Its own costs, and the chosen plant's gain over it.
    #[serde(flatten)]
    pub appraisal: Appraisal,
    /// Power and heat, in the mean run.
    pub unserved_mwh: f64,
}

impl Reference {
    pub(super) const ALL: [Self; 2] = [Self::Least, Self::AsWritten];

    pub(super) fn sizes(self, candidates: &[Candidate]) -> Vec<f64> {
        candidates.iter().map(|c| if self == Self::Least { c.min } else { c.written }).collect()
    }
}

impl Trial {
    pub(super) fn plant(&self) -> Plant<'_> {
        self.checked.plant(&self.ran)
    }

    fn totals(&self) -> Totals {
        Totals::mean(&self.ran.by_year)
    }

    fn unserved_mwh(&self) -> f64 {
        self.totals().unserved_heat_mwh + self.totals().unserved_power_mwh
    }
}

impl Outcome<'_> {
    /// Sizes that were tried.
    fn trial(&self, sizes: &[f64]) -> &Trial {
        self.trials.iter().find(|trial| trial.sizes == sizes).unwrap_or(&self.trials[0])
    }

    fn is_allowed(&self, trial: &Trial) -> bool {
        self.candidates.iter().zip(&trial.sizes).all(|(candidate, &size)| candidate.allows(size))
    }

    pub(super) fn write_table(&self, path: &Path) -> Result<(), Error> {
        let trials = || self.trials.iter();
        let numbers = |of: &dyn Fn(&Trial) -> f64| -> ArrayRef {
            Arc::new(Float64Array::from_iter_values(trials().map(of)))
        };
        let flags = |of: &dyn Fn(&Trial) -> bool| -> ArrayRef {
            Arc::new(BooleanArray::from(trials().map(of).collect::<Vec<_>>()))
        };
        let keys: Vec<String> = self.units.iter().map(|unit| unit.size_key()).collect();
        let mut columns: Vec<(&str, ArrayRef)> =
            vec![("trial", Arc::new(Int64Array::from_iter_values(0..self.trials.len() as i64)))];
        columns.extend(
            keys.iter()
                .enumerate()
                .map(|(place, key)| (key.as_str(), numbers(&|trial| trial.sizes[place]))),
        );
        columns.extend([
            ("allowed", flags(&|trial| self.is_allowed(trial))),
            ("chosen", flags(&|trial| trial.sizes == self.chosen)),
            ("yearly_cost", numbers(&|trial| trial.plant().appraise(None).yearly_cost)),
            ("yearly_charges", numbers(&|trial| trial.plant().appraise(None).yearly_charges)),
        ]);
        with_totals(path, columns, trials().map(Trial::totals).collect::<Vec<_>>().iter())
    }

    pub(super) fn summary(
        &self,
        variants: &Variants,
        scenario: &Scenario,
        input_fingerprint: String,
    ) -> SizeSummary {
        let chosen = self.trial(&self.chosen);
        let references = Reference::ALL.map(|name| {
            let trial = self.trial(&name.sizes(&self.candidates));
            let gain = chosen.plant().appraise(Some(&trial.plant())).gain;
            let appraisal = Appraisal { gain, ..trial.plant().appraise(None) };
            Alternative { name, appraisal, unserved_mwh: trial.unserved_mwh() }
        });
        // Where the demand cannot be met without the candidates, a return on meeting it says nothing.
        let [least, written] = &references;
        let is_no_option =
            least.unserved_mwh > 2.0 * written.unserved_mwh.max(chosen.unserved_mwh()) + NOTHING;
        let base = if is_no_option { written } else { least };
        let appraisal =
            Appraisal { gain: base.appraisal.gain.clone(), ..chosen.plant().appraise(None) };
        let candidates: Vec<SizedUnit> =
            (0..self.units.len()).map(|place| self.sized(place)).collect();
        SizeSummary {
            origin: Origin::new(scenario, inputs(std::slice::from_ref(&chosen.checked))),
            input_fingerprint,
            seed: variants.samples.map(|samples| samples.seed),
            samples_per_variant: variants.samples.map(|samples| samples.count),
            years: variants.years.clone(),
            foresight: foresight(scenario, variants.samples.is_some()),
            sizes: candidates.iter().map(|unit| (unit.name.clone(), unit.size)).collect(),
            warnings: self.warnings(&candidates, &appraisal),
            appraisal,
            against: base.name,
            totals: chosen.totals(),
            candidates,
            references: references.into(),
            trials: self.trials.len(),
            runs: self.trials.len() as u64 * variants.runs_of_each(),
        }
    }

    fn sized(&self, place: usize) -> SizedUnit {
        let (unit, candidate, size) =
            (self.units[place], &self.candidates[place], self.chosen[place]);
        let is_along = |trial: &&Trial| {
            let mut sizes = trial.sizes.iter().zip(&self.chosen).enumerate();
            self.is_allowed(trial)
                && sizes.all(|(other, (own, chosen))| other == place || own == chosen)
        };
        let along = self.trials.iter().filter(is_along);
        let mut profile: Vec<_> = along
            .map(|trial| [trial.sizes[place], trial.plant().appraise(None).yearly_cost])
            .collect();
        profile.sort_by(|a, b| a[0].total_cmp(&b[0]));
        SizedUnit {
            name: unit.name.clone(),
            kind: unit.kind.to_owned(),
            unit: unit.unit().to_owned(),
            size,
            written: unit.size,
            min: candidate.min,
            max: candidate.max,
            is_at_upper_limit: size == candidate.max && candidate.min < size,
            investment: crate::io::scenario::Investment { size, ..unit.clone() }.outlay(),
            lifetime_y: unit.lifetime_y,
            yearly_charge: candidate.yearly_charge(size),
            profile,
        }
    }

    fn warnings(&self, sized: &[SizedUnit], appraisal: &Appraisal) -> Vec<String> {
        let chosen = self.trial(&self.chosen);
        let mut lines = Vec::from_iter(warning_of_short_run(chosen.checked.hours()));
        lines.extend(sized.iter().filter(|unit| unit.is_at_upper_limit).map(|unit| {
            let SizedUnit { kind, name, size, unit, .. } = unit;
            format!("{kind} {name} is at its upper limit, {size} {unit}; a larger one may pay")
        }));
        for unit in chosen.checked.economics.investments.iter().filter(|unit| unit.size > 0.0) {
            let has = |key: &str| unit.scaled_keys.iter().any(|own| own == key);
            if unit.max.is_none() {
                let (name, size) = (unit.key("investment"), amount(unit.size));
                lines.push(format!(
                    "{name} has no greatest size or `choices`, so it stays at {size} {}",
                    unit.unit()
                ));
            } else if has("initial_mwh") && !has("final_mwh") {
                let key = unit.key("initial_mwh");
                lines.push(format!("{key} grows with the size and is free in every run; `final_mwh` has it put back"));
            }
        }
        if !self.has_ended {
            lines.push(
                "the search stopped at its limit of rounds, so better sizes may remain".into(),
            );
        }
        for metric in METRICS.iter().filter(|metric| metric.is_shortfall()) {
            let mwh = (metric.of)(&chosen.totals());
            lines.extend((mwh >= NOTHING).then(|| {
                let what = metric.in_words();
                format!("the chosen plant has {} MWh of {what} in the mean run; a higher price on that buys less of it", amount(mwh))
            }));
        }
        lines.extend(appraisal.gain.as_ref().and_then(|gain| gain.warning_of_penalties()));
        [lines, chosen.checked.warnings.clone()].concat()
    }
}
