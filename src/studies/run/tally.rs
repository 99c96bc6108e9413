//! All that a run adds up on its way. Checkpoints store it, so a new field needs a default.

use serde::{Deserialize, Serialize};

use super::Totals;
use super::grid_notes::GridNotes;
use super::pipe_notes::PipeNotes;
use super::shortfalls::Shortfalls;
use crate::Solver;
use crate::engine::model::Model;
use crate::engine::systems::Record;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Tally {
    pub totals: Totals,
    pub rounds: usize,
    pub qp_steps: usize,
    pub shortfalls: Shortfalls,
    #[serde(default)]
    pub grid: GridNotes,
    #[serde(default)]
    pub pipes: PipeNotes,
}

impl Tally {
    pub fn new(model: &Model) -> Self {
        let shortfalls = Shortfalls::new(model);
        Self {
            totals: Totals::default(),
            rounds: 0,
            qp_steps: 0,
            shortfalls,
            grid: GridNotes::default(),
            pipes: PipeNotes::default(),
        }
    }

    pub fn add(&mut self, record: &Record, model: &Model) {
        self.totals.add(record, model.step_length());
        self.rounds += record.system.effort.rounds;
        self.qp_steps += usize::from(record.system.effort.solver == Solver::Qp);
        self.shortfalls.add(model, record);
        self.grid.add(model, record);
        self.pipes.add(record);
    }
}
