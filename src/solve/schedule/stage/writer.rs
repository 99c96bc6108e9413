//! Collects the columns and rows of the stages.

use super::{Column, Label, Row, Stages, Track};
use crate::solve::dispatch::Offer;

/// Rows and coefficients.
pub(super) type Entries = Vec<(usize, f64)>;

/// Takes one step after another, each with the same columns and rows in the same order.
#[derive(Default)]
pub(super) struct Writer {
    pub stages: Stages,
    pub step: usize,
    pub columns: usize,
    pub rows: usize,
    /// Those of the next column.
    pub entries: Entries,
}

impl Writer {
    pub fn row(&mut self, label: Label, demand: f64) -> usize {
        if self.step == 0 {
            self.stages.rows.push(Row { label, demand: Track::default() });
        }
        self.stages.rows[self.rows].demand.push(self.step, demand);
        self.rows += 1;
        self.rows - 1
    }

    /// Uses up the entries.
    pub fn column(&mut self, label: Label, owner: Option<usize>, offer: Offer) {
        if self.step == 0 {
            let [lower, upper, linear, quadratic] = Default::default();
            let entries = self.entries.iter().map(|&(row, _)| (row, Track::default())).collect();
            let column = Column { label, owner, lower, upper, linear, quadratic, entries };
            self.stages.columns.push(column);
        }
        let column = &mut self.stages.columns[self.columns];
        column.lower.push(self.step, offer.min_mw);
        column.upper.push(self.step, offer.max_mw);
        column.linear.push(self.step, offer.linear);
        column.quadratic.push(self.step, offer.quadratic);
        for ((_, track), (_, value)) in column.entries.iter_mut().zip(self.entries.drain(..)) {
            track.push(self.step, value);
        }
        self.columns += 1;
    }
}
