//! A battery in the reserve. A step's cost then depends on its level as well as on its flow, and is
//! taken as a sum: the curve of the flow with some reserve held, and what a lower level adds.

use super::trace::{FRICTION, NIL_MW, Tracer};
use crate::solve::schedule::curve::Piece;

/// Where the two curves are traced. Either sum is exact at the planned level and flow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solve::schedule) enum Estimate {
    /// It errs high, so a path that follows it keeps the reserve. Flow and level each get half of
    /// what the plan has to spare, and a lower level is priced at the fastest discharge.
    Safe,
    /// It shows what a fuller battery would save, and errs low for a faster discharge.
    Hopeful,
}

impl Tracer<'_> {
    /// Holds a store's reserve for the trace of its flow. Adds the pieces of what a level after
    /// standing costs, from the floor up to where that is nil.
    pub(super) fn hold_reserve(&mut self, index: usize, column: usize, estimate: Estimate) {
        let (store, flow) = (&self.plant.stores[index], self.stages.stores[index]);
        let [fullest_mw, fastest_mw] =
            [column, flow].map(|own| self.stages.columns[own].upper.at(0));
        let mut held_mw = fullest_mw;
        if estimate == Estimate::Safe {
            let (planned_mw, mut spare_mw) = (self.simplex.variables[column].lower, 0.0);
            if self.simplex.solve() {
                let add = |mw, price| spare_mw += if price < FRICTION { mw } else { 0.0 };
                self.simplex.slide(column, -planned_mw, add);
            }
            let stock_mw = store.stock_mw(self.levels_mwh[index] * store.retention);
            held_mw = held_mw.min(0.5 * (stock_mw + planned_mw - spare_mw)).max(0.0);
            self.hold(flow, fastest_mw);
        }
        self.hold(column, held_mw);
        if self.simplex.solve() {
            let (first, mwh_per_mw) = (self.pieces.len(), store.mwh_per_reserve_mw());
            self.simplex.slide(column, -held_mw, |mw, price| {
                let (width, slope) = (mw * mwh_per_mw, -price * self.plant.step_h / mwh_per_mw);
                match self.pieces[first..].last_mut() {
                    Some(last) if slope >= last.slope || mw < NIL_MW => last.width += width,
                    _ if mw >= NIL_MW && price >= FRICTION => {
                        self.pieces.push(Piece { width, slope });
                    }
                    _ => {}
                }
            });
            self.pieces[first..].reverse();
        }
    }
}
