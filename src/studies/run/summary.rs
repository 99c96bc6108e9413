//! `summary.json`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Tally, Totals};
use crate::io::log::{self, Folder};
use crate::io::survey;
use crate::{Error, Scenario, Solver};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What a run came to. It serialises as `summary.json`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Summary {
    format: u32,
    version: String,
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) currency: Option<String>,
    /// The SHA-256 of each file that was read.
    input_hashes: BTreeMap<String, String>,
    #[serde(default)]
    input_fingerprint: String,
    /// A single run draws nothing at random.
    seed: Option<u64>,
    pub(crate) start: String,
    pub(crate) step_s: i64,
    pub(crate) steps: usize,
    /// The solver that was asked for.
    pub(crate) solver: Solver,
    /// Whether a caller's strategy took the place of the scenario's.
    #[serde(default)]
    custom_strategy: bool,
    /// These two are none in the result of a release that did not store them, and for a caller's strategy.
    #[serde(default)]
    pub(crate) strategy: Option<String>,
    #[serde(default)]
    pub(crate) foresight: Option<String>,
    /// The steps that the QP solved, whether asked to or handed them by double-λ.
    pub(crate) qp_steps: usize,
    /// Summed over the steps.
    pub(crate) rounds: usize,
    /// Costs and energies.
    #[serde(flatten)]
    pub totals: Totals,
    #[serde(default)]
    pub(crate) has_shortfall: bool,
    /// Where energy was unserved or dumped, and what is doubtful in the scenario.
    pub warnings: Vec<String>,
}

/// What there is to warn of before any step is run.
pub(crate) fn warnings_before(scenario: &Scenario) -> Vec<String> {
    [scenario.warnings(), &survey::warnings(&scenario.model)].concat()
}

impl Summary {
    pub(super) fn new(scenario: &Scenario, solver: Solver, tally: &Tally) -> Self {
        let model = &scenario.model;
        let shortfalls = tally.shortfalls.describe(model);
        let has_shortfall = !shortfalls.is_empty();
        let mut warnings = [warnings_before(scenario), shortfalls].concat();
        warnings.extend(tally.grid.describe(model));
        warnings.extend(tally.pipes.describe(model));
        warnings.extend(tally.totals.warning_of_missing());
        if tally.totals.dispatch_gap > 0.0 {
            warnings.push(format!(
                "some steps reached the limit of branches over non-convex CHP regions, so the cost \
                 may be up to {:.2} above the least; convex regions would avoid that",
                tally.totals.dispatch_gap
            ));
        }
        if solver == Solver::Lambda && tally.qp_steps > 0 {
            warnings.push(format!(
                "double-λ handed {} of the {} steps to the QP solver; the `solver` column says which",
                tally.qp_steps, model.axis.steps
            ));
        }
        Self {
            format: log::FORMAT,
            version: VERSION.to_owned(),
            name: model.name.clone(),
            currency: model.currency.clone(),
            input_hashes: scenario.input_hashes(),
            input_fingerprint: scenario.fingerprint.clone(),
            seed: None,
            start: model.axis.start.to_string(),
            step_s: model.axis.step_s,
            steps: model.axis.steps,
            solver,
            custom_strategy: false,
            strategy: Some(model.settings.strategy.name().to_owned()),
            foresight: Some(model.foresight()),
            qp_steps: tally.qp_steps,
            rounds: tally.rounds,
            totals: tally.totals,
            has_shortfall,
            warnings,
        }
    }

    /// Drops what was said of the scenario's own strategy.
    pub(super) fn mark_custom_strategy(&mut self, scenario: &Scenario) {
        let moot = survey::strategy_warnings(&scenario.model);
        self.warnings.retain(|warning| !moot.contains(warning));
        (self.custom_strategy, self.strategy, self.foresight) = (true, None, None);
    }

    /// Completes the result in a folder.
    pub(super) fn commit(&self, folder: &Folder) -> Result<(), Error> {
        folder.commit(&format!("{:#}\n", serde_json::json!(self)))
    }

    /// Whether running this again would give the same.
    pub(super) fn is_of(&self, scenario: &Scenario, solver: Solver) -> bool {
        self.version == VERSION
            && self.input_fingerprint == scenario.fingerprint
            && self.solver == solver
            && !self.custom_strategy
    }
}
