//! `summary.json`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Totals;
use crate::systems::Record;
use crate::units::Hours;
use crate::{Scenario, Solver, log, survey};

/// What a run came to. It serialises as `summary.json`.
#[derive(Debug, Clone, Serialize)]
pub struct Summary {
    format: u32,
    version: &'static str,
    pub(crate) name: String,
    /// The SHA-256 of each file that was read.
    input_hashes: BTreeMap<String, String>,
    /// A single run draws nothing at random.
    seed: Option<u64>,
    pub(crate) start: String,
    pub(crate) step_s: i64,
    pub(crate) steps: usize,
    /// The solver that was asked for.
    pub(crate) solver: Solver,
    /// The steps that the QP solved, whether asked to or handed them by double-λ.
    pub(crate) qp_steps: usize,
    /// Summed over the steps.
    pub(crate) rounds: usize,
    /// Costs and energies.
    #[serde(flatten)]
    pub totals: Totals,
    /// Where energy was unserved or dumped, and what is doubtful in the scenario.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) has_shortfall: bool,
}

impl Summary {
    pub(super) fn new(scenario: &Scenario, solver: Solver) -> Self {
        let model = &scenario.model;
        let hashes =
            scenario.inputs.iter().map(|(path, hash)| (path.display().to_string(), hash.clone()));
        Self {
            format: log::FORMAT,
            version: env!("CARGO_PKG_VERSION"),
            name: model.name.clone(),
            input_hashes: hashes.collect(),
            seed: None,
            start: model.axis.start.to_string(),
            step_s: model.axis.step_s,
            steps: model.axis.steps,
            solver,
            qp_steps: 0,
            rounds: 0,
            totals: Totals::default(),
            warnings: [scenario.warnings(), &survey::doubts(model)].concat(),
            has_shortfall: false,
        }
    }

    pub(super) fn add(&mut self, record: &Record, step: Hours) {
        self.totals.add(record, step);
        self.rounds += record.system.effort.rounds;
        self.qp_steps += usize::from(record.system.effort.solver == Solver::Qp);
    }

    pub(super) fn conclude(&mut self, shortfalls: Vec<String>) {
        self.has_shortfall = !shortfalls.is_empty();
        self.warnings.extend(shortfalls);
        if self.solver == Solver::Lambda && self.qp_steps > 0 {
            self.warnings.push(format!(
                "double-λ handed {} of the {} steps to the QP solver; the `solver` column says which",
                self.qp_steps, self.steps
            ));
        }
    }

    pub(crate) fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }
}
