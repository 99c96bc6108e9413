//! What energy in a store is worth, by step and level.

mod offers;
mod outline;
mod path;
mod ranges;

pub(crate) use offers::STORE_OFFERS;
pub(super) use path::{Course, Path};
pub(super) use ranges::{kept_ranges, ranges_around, ways};

use super::curve::{Curve, Piece};
use super::input::Store;
use super::stage::StageCurve;
use crate::wide::wide;
use outline::Outline;
use path::{add_lacks, hull};
use ranges::SAME_MWH;

/// The levels on each side of the planned one at which a plan keeps a curve.
const KEPT_LEVELS: usize = 12;
/// The same while the mean over forecast errors is carried from step to step.
const CARRIED_LEVELS: usize = 32;

/// One store at the end of one step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Values {
    outline: Outline<KEPT_LEVELS>,
    /// What the planned step pays for a MWh less drawn from the level, and for a MWh more.
    margins: [f32; 2],
}

impl Values {
    pub fn planned_mwh(&self) -> f64 {
        self.outline.centre_mwh
    }

    /// Of one more MWh in store. At the planned level the curve often has a corner; there it is
    /// the middle of what both the curve and the planned step allow.
    pub fn marginal(&self, level_mwh: f64) -> f64 {
        if (level_mwh - self.planned_mwh()).abs() > 10.0 * SAME_MWH {
            return self.outline.value(level_mwh);
        }
        let more = self.outline.value(self.planned_mwh());
        let less = self.outline.value(self.planned_mwh().next_down());
        let [dearest, cheapest] = self.margins.map(f64::from);
        more.max(cheapest.min(less)).min(dearest.max(more))
    }

    /// What follows, as a cost of the level.
    pub fn curve(&self) -> Curve {
        let mut curve = Curve::default();
        self.outline.write(&mut curve);
        curve
    }
}

/// The value curves along a path, for a sure forecast.
pub(super) fn along(course: &Course, path: &Path) -> Vec<Values> {
    let mut values = Vec::with_capacity(path.steps.len());
    let Some(&[lower, upper]) = path.ranges.last() else { return values };
    let (mut later, mut earlier) = (course.end.within(lower, upper), Curve::default());
    let mut room = Vec::new();
    for (t, stage) in course.stages.iter().enumerate().rev() {
        let (drawn_mwh, level_mwh) = path.steps[t];
        let mut outline = Outline::around(level_mwh, path.ranges[t]);
        wide!(outline.add(&later, 1.0));
        values.push(Values { outline, margins: margins(stage, course.pieces, drawn_mwh) });
        // Near its limits, other weather than planned would soon open both ways.
        let is_far = course.store.is_far_outside(level_mwh);
        let stage = &stage.open(ways(course.store, path.ranges[t]).map(|open| open || !is_far));
        let (convex, range) =
            (hull(stage, course.pieces, &mut room), path.ranges[t.saturating_sub(1)]);
        earlier.precede(&later, convex, course.store.retention, range, |_| {});
        add_lacks(&mut earlier, course.store, stage.lacks(course.pieces));
        std::mem::swap(&mut earlier, &mut later);
    }
    values.reverse();
    values
}

/// The value curves in the mean over forecast errors, around planned levels and within `ranges`.
/// `stage` gives a step's curve at a quantile, and writes its pieces.
pub(super) fn expected(
    (store, end): (&Store, &Curve),
    planned: &mut [Values],
    ranges: &[[f64; 2]],
    weights: &[f64],
    mut stage: impl FnMut(usize, usize, &mut Vec<Piece>) -> StageCurve,
) {
    let Some(&[lower, upper]) = ranges.last() else { return };
    let (mut later, mut earlier) = (end.within(lower, upper), Curve::default());
    let (mut pieces, mut room) = (Vec::new(), Vec::new());
    for t in (0..planned.len()).rev() {
        let mut outline = Outline::around(planned[t].planned_mwh(), ranges[t]);
        wide!(outline.add(&later, 1.0));
        planned[t] = Values { outline, margins: [f32::INFINITY, f32::NEG_INFINITY] };
        let Some(before) = t.checked_sub(1) else { break };
        let mut mean =
            Outline::<CARRIED_LEVELS>::around(planned[before].planned_mwh(), ranges[before]);
        for (quantile, &weight) in weights.iter().enumerate() {
            let curve = stage(t, quantile, &mut pieces);
            let convex = hull(&curve, &pieces, &mut room);
            earlier.precede(&later, convex, store.retention, ranges[before], |_| {});
            add_lacks(&mut earlier, store, curve.lacks(&pieces));
            wide!(mean.add(&earlier, weight));
        }
        mean.write(&mut later);
    }
}

/// See [`Values::margins`]. Where the store can go no further, the other side's stands in.
fn margins(stage: &StageCurve, pieces: &[Piece], drawn_mwh: f64) -> [f32; 2] {
    let mut beyond = drawn_mwh + stage.sides(pieces).0.iter().map(|own| own.width).sum::<f64>();
    let mut margins = [f32::INFINITY, f32::NEG_INFINITY];
    for piece in stage.all(pieces) {
        if beyond > SAME_MWH {
            margins[0] = -piece.slope as f32;
        }
        beyond -= piece.width;
        if beyond < -SAME_MWH {
            margins[1] = -piece.slope as f32;
            break;
        }
    }
    margins
}
