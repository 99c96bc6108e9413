//! The best path of one store's level through given stage curves, by dynamic programming on exact
//! piecewise linear curves.

use super::ranges::{SAME_MWH, kept_ranges, ranges_around, ways};
use crate::solve::schedule::curve::{Curve, Piece};
use crate::solve::schedule::input::Store;
use crate::solve::schedule::stage::StageCurve;
use crate::units::{greater, lesser};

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

/// Adds to a cost of the level before a step what that level lacks as reserve in it.
#[inline]
pub(super) fn add_lacks(curve: &mut Curve, store: &Store, lacks: &[Piece]) {
    let mut level = store.floor_mwh;
    for (i, piece) in lacks.iter().enumerate() {
        level += piece.width;
        let bend = piece.slope - lacks.get(i + 1).map_or(0.0, |next| next.slope);
        curve.bend(level / store.retention, bend * store.retention);
    }
}

#[inline]
fn is_convex(stage: &StageCurve, pieces: &[Piece]) -> bool {
    let (charging, discharging) = stage.sides(pieces);
    charging.last().zip(discharging.first()).is_none_or(|(a, b)| a.slope <= b.slope)
}

impl Path {
    pub fn or_cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    fn levels_mwh(&self) -> Vec<f64> {
        self.steps.iter().map(|step| step.1).collect()
    }
}

impl Course<'_> {
    pub fn best_path(&self) -> Path {
        let Store { floor_mwh, retention, .. } = *self.store;
        let (steps, is_outside) =
            (self.stages.len(), self.store.excess_mwh(self.start_mwh) > SAME_MWH);
        let kept =
            self.path(kept_ranges(self.store, self.step_h, self.start_mwh).take(steps).collect());
        if !is_outside && (floor_mwh == 0.0 || retention == 1.0) {
            return kept;
        }
        // Nothing makes a store keep to its floor but that it wants to discharge later. So where
        // that path comes to rest on the floor, or throughout, the store may instead be left alone.
        let (mut resting, mut is_resting) = (kept.levels_mwh(), false);
        for (t, &(drawn, level)) in kept.steps.iter().enumerate().rev() {
            let is_on_floor = floor_mwh > 0.0 && level <= kept.ranges[t][0] + SAME_MWH;
            is_resting = drawn <= 0.0 && (is_resting || is_on_floor);
            if is_resting {
                resting[t] = lesser(level, floor_mwh - 2.0 * SAME_MWH);
            }
        }
        let best = kept.or_cheaper(self.path_around(&resting));
        let leaked = std::iter::successors(Some(self.start_mwh), |level| Some(level * retention));
        let idle: Vec<f64> = leaked.skip(1).take(steps).collect();
        let idle_cost = self.stages.iter().map(|stage| stage.idle_cost).sum::<f64>()
            + idle.last().map_or(0.0, |&level| self.end.at(level));
        if !is_outside && best.cost <= idle_cost {
            return best;
        }
        let one_way = self.path_around(&idle);
        let freed = self.path_around(&one_way.levels_mwh());
        best.or_cheaper(one_way).or_cheaper(freed)
    }

    /// The best path that is outside the store's limits only where these levels are.
    pub fn path_around(&self, levels_mwh: &[f64]) -> Path {
        self.path(ranges_around(self.store, self.step_h, self.start_mwh, levels_mwh))
    }

    fn path(&self, ranges: Vec<[f64; 2]>) -> Path {
        let Some(&[lower, upper]) = ranges.last() else { return Path::default() };
        let (mut later, mut earlier) = (self.end.within(lower, upper), Curve::default());
        // From the last step back: the level from which each piece is drawn, and the cost of what
        // follows each step that is not convex.
        let (mut thresholds, mut kept, mut room) = (Vec::new(), Vec::new(), Vec::new());
        for (t, stage) in self.stages.iter().enumerate().rev() {
            let stage = &stage.open(ways(self.store, ranges[t]));
            if !is_convex(stage, self.pieces) {
                kept.push(later.clone());
            }
            let convex = hull(stage, self.pieces, &mut room);
            let range = ranges[t.saturating_sub(1)];
            earlier.precede(&later, convex, self.store.retention, range, |at| thresholds.push(at));
            add_lacks(&mut earlier, self.store, stage.lacks(self.pieces));
            std::mem::swap(&mut earlier, &mut later);
        }
        let mut path = Path { steps: Vec::with_capacity(ranges.len()), cost: 0.0, ranges };
        let (mut level, floor_mwh) = (self.start_mwh, self.store.floor_mwh);
        for (stage, range) in self.stages.iter().zip(&path.ranges) {
            let stage = &stage.open(ways(self.store, *range));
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
            path.cost +=
                stage.cost(self.pieces, drawn) + stage.lack_cost(self.pieces, level - floor_mwh);
            level -= drawn;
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
