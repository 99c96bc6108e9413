//! The best path of one store's level through given stage curves, by dynamic programming on exact
//! piecewise linear curves.

use crate::solve::schedule::curve::{Curve, Piece};
use crate::solve::schedule::input::Store;
use crate::solve::schedule::stage::StageCurve;
use crate::units::{greater, lesser};

/// Levels nearer than this are the same.
pub(super) const SAME_MWH: f64 = 1e-7;

/// One store in the steps of a window.
pub(in crate::solve::schedule) struct Course<'a> {
    pub store: &'a Store,
    pub step_h: f64,
    pub stages: &'a [StageCurve],
    pub pieces: &'a [Piece],
    pub start_mwh: f64,
    pub end: &'a Curve,
}

#[derive(Debug, Default)]
pub(in crate::solve::schedule) struct Path {
    /// By step: what is drawn in it, and the level at its end.
    pub steps: Vec<(f64, f64)>,
    /// Of all the steps, and of the level at the end.
    pub cost: f64,
    /// By step: the range of levels at its end that the path was chosen from.
    pub ranges: Vec<[f64; 2]>,
}

/// The convex hull of a stage curve, with the least that it draws. The curve is not convex where a
/// store would gain by going both ways at once.
#[inline]
pub(super) fn hull<'a>(
    stage: &StageCurve,
    pieces: &'a [Piece],
    room: &'a mut Vec<Piece>,
) -> (f64, &'a [Piece]) {
    let least_drawn = -stage.sides(pieces).0.iter().map(|piece| piece.width).sum::<f64>();
    if is_convex(stage, pieces) {
        return (least_drawn, stage.all(pieces));
    }
    room.clear();
    for mut piece in stage.all(pieces).iter().copied() {
        while let Some(last) = room.pop_if(|last| last.slope > piece.slope) {
            piece = last.joined(piece);
        }
        room.push(piece);
    }
    (least_drawn, room)
}

#[inline]
fn is_convex(stage: &StageCurve, pieces: &[Piece]) -> bool {
    let (charging, discharging) = stage.sides(pieces);
    charging.last().zip(discharging.first()).is_none_or(|(a, b)| a.slope <= b.slope)
}

/// By step, the range of a store's level at its end. One that starts under its floor is taken to
/// rise to it at half its rate, and one that starts over its ceiling may stay there.
pub(in crate::solve::schedule) fn ranges(
    store: &Store,
    step_h: f64,
    start_mwh: f64,
) -> impl Iterator<Item = [f64; 2]> {
    let rise_mwh = 0.5 * store.max_charge_mw * store.charge_efficiency * step_h;
    let mut range = [start_mwh; 2];
    std::iter::repeat_with(move || {
        range[0] = lesser(range[0] * store.retention + rise_mwh, store.floor_mwh);
        range[1] = greater(range[1] * store.retention, store.ceiling_mwh);
        range
    })
}

impl Course<'_> {
    pub fn best_path(&self) -> Path {
        let Store { floor_mwh, retention, .. } = *self.store;
        let steps = self.stages.len();
        let kept = self.path(ranges(self.store, self.step_h, self.start_mwh).take(steps).collect());
        if floor_mwh == 0.0 || (retention == 1.0 && self.start_mwh >= floor_mwh) {
            return kept;
        }
        // Nothing makes a store keep to its floor but that it wants to discharge later. So where
        // that path lies on the floor, or throughout, the store may instead be left to leak.
        let leaking = |is_left: &dyn Fn(usize) -> bool| {
            let mut lower = self.start_mwh;
            let relaxed = kept.ranges.iter().enumerate().map(|(t, &[least, most])| {
                lower = if is_left(t) { lesser(lower * retention, least) } else { kept.steps[t].1 };
                [lesser(lower, least), most]
            });
            self.path(relaxed.collect())
        };
        let resting = leaking(&|t| kept.steps[t].1 <= kept.ranges[t][0] + SAME_MWH);
        let idle_mwh = (0..steps).fold(self.start_mwh, |level, _| level * retention);
        let idle_cost: f64 = self.stages.iter().map(|stage| stage.idle_cost).sum();
        let best = if resting.cost < kept.cost { resting } else { kept };
        if idle_cost + self.end.at(idle_mwh) < best.cost { self.idle(best) } else { best }
    }

    fn idle(&self, mut path: Path) -> Path {
        let mut level = self.start_mwh;
        path.cost = 0.0;
        for ((step, range), stage) in path.steps.iter_mut().zip(&mut path.ranges).zip(self.stages) {
            level *= self.store.retention;
            (*step, range[0]) = ((0.0, level), lesser(range[0], level));
            path.cost += stage.idle_cost;
        }
        path.cost += self.end.at(level);
        path
    }

    fn path(&self, ranges: Vec<[f64; 2]>) -> Path {
        let Some(&[lower, upper]) = ranges.last() else { return Path::default() };
        let (mut later, mut earlier) = (self.end.within(lower, upper), Curve::default());
        // From the last step back: the level from which each piece is drawn, and the cost of what
        // follows each step that is not convex.
        let (mut thresholds, mut kept, mut room) = (Vec::new(), Vec::new(), Vec::new());
        for (t, stage) in self.stages.iter().enumerate().rev() {
            if !is_convex(stage, self.pieces) {
                kept.push(later.clone());
            }
            let convex = hull(stage, self.pieces, &mut room);
            let range = ranges[t.saturating_sub(1)];
            earlier.precede(&later, convex, self.store.retention, range, |at| thresholds.push(at));
            std::mem::swap(&mut earlier, &mut later);
        }
        let mut path = Path { steps: Vec::with_capacity(ranges.len()), cost: 0.0, ranges };
        let mut level = self.start_mwh;
        for (stage, range) in self.stages.iter().zip(&path.ranges) {
            level *= self.store.retention;
            let [least, most] = self.store.reach_mwh(level, self.step_h);
            let (mut drawn, convex) = hull(stage, self.pieces, &mut room);
            let own = thresholds.drain(thresholds.len() - convex.len()..);
            for (piece, threshold) in convex.iter().zip(own) {
                drawn += lesser(greater(level - threshold, 0.0), piece.width);
            }
            let later = if is_convex(stage, self.pieces) { None } else { kept.pop() };
            if let Some(later) = later.filter(|_| level >= range[0] * self.store.retention) {
                drawn = self.one_way(stage, &later, level, [least, most]);
            }
            drawn = if drawn.abs() < SAME_MWH { 0.0 } else { lesser(greater(drawn, least), most) };
            level -= drawn;
            path.cost += stage.cost(self.pieces, drawn);
            path.steps.push((drawn, level));
        }
        path.cost += self.end.at(level);
        path
    }

    /// What to draw where the stage is not convex: the better of the best charge and discharge.
    fn one_way(&self, stage: &StageCurve, later: &Curve, level: f64, reach: [f64; 2]) -> f64 {
        let (charging, discharging) = stage.sides(self.pieces);
        let best = |own: &mut dyn Iterator<Item = &Piece>, sign: f64, limit: f64| {
            let (mut moved, mut gain) = (0.0, 0.0);
            let mut curve = later.away_from(level, sign < 0.0);
            let (mut now, mut then) = (own.next().copied(), curve.next());
            while let (Some(a), Some(b)) = (&mut now, &mut then) {
                let (each, width) = (sign * (b.slope - a.slope), lesser(a.width, b.width));
                if each <= 0.0 || moved >= limit {
                    break;
                }
                let width = lesser(width, limit - moved);
                gain += each * width;
                moved = if width < limit - moved { moved + width } else { limit };
                (a.width, b.width) = (a.width - width, b.width - width);
                if b.width <= 0.0 {
                    then = curve.next();
                }
                if a.width <= 0.0 {
                    now = own.next().copied();
                }
            }
            (sign * moved, gain)
        };
        let charge = best(&mut charging.iter().rev(), -1.0, -reach[0]);
        let discharge = best(&mut discharging.iter(), 1.0, reach[1]);
        if discharge.1 > charge.1 { discharge.0 } else { charge.0 }
    }
}
