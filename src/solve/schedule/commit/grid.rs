//! A store's levels as a grid, and one step's least cost on it.

use crate::solve::schedule::curve::Piece;
use crate::solve::schedule::input::Store;
use crate::solve::schedule::stage::StageCurve;

/// So many levels are worked on at once.
const RUN: usize = 32;
/// The cost of what cannot be. It is finite, so that it can be weighted by nil.
pub(super) const NEVER: f32 = 1e30;

/// Evenly spaced levels from the floor to the ceiling. Only a band of them around the planned
/// level is looked at in each step.
pub(super) struct Grid {
    floor_mwh: f64,
    spacing_mwh: f64,
    retention: f64,
    /// How many levels a band has.
    pub width: usize,
    /// Where the band starts, once so many steps have passed.
    origins: Vec<i32>,
}

/// A way to draw from any level of the grid: to `shift` levels further up in the next band, and a
/// share of one more.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    shift: i32,
    share: f32,
    cost: f32,
}

#[derive(Debug, Default)]
pub(super) struct Moves {
    /// Those that end on the grid, by rising shift; and those to the stage curve's corners.
    whole: Vec<Move>,
    broken: Vec<Move>,
    /// By level before the move, what it lacks as reserve; as far up as that costs anything.
    lacks: Vec<f32>,
}

/// What standing for a step does to the levels of a band.
#[derive(Debug, Default)]
pub(super) struct Leak {
    /// Levels in a row that fall by the same whole number of levels: that number, and their end.
    runs: Vec<(usize, usize)>,
    /// For each level, the share of one more.
    shares: Vec<f32>,
}

impl Leak {
    /// The costs before standing, from those after it, which come behind one spare.
    #[inline(always)]
    pub fn apply(&self, stood: &[f32], costs: &mut [f32]) {
        if let [only] = costs {
            return *only = stood[1];
        }
        let mut first = 0;
        for &(fall, end) in &self.runs {
            let (stood, shares) = (&stood[first - fall..], &self.shares[first..end]);
            let sources = stood.iter().zip(&stood[1..]).zip(shares);
            for (cost, ((below, own), share)) in costs[first..end].iter_mut().zip(sources) {
                *cost = own * (1.0 - share) + below * share;
            }
            first = end;
        }
    }
}

impl Grid {
    /// With no store, every level is the same.
    pub fn flat(steps: usize) -> Self {
        Self {
            floor_mwh: 0.0,
            spacing_mwh: 1.0,
            retention: 1.0,
            width: 1,
            origins: vec![0; steps + 1],
        }
    }

    /// About `cells` levels lie between the fastest charge and discharge, and a band has at most
    /// `most_width`. `levels_mwh` are the first and the planned ones.
    pub fn new(
        store: &Store,
        drawn_mwh: f64,
        levels_mwh: impl Iterator<Item = f64>,
        (cells, most_width): (f64, usize),
    ) -> Self {
        let range_mwh = (store.ceiling_mwh - store.floor_mwh).max(1e-6);
        let wanted = (cells * range_mwh / drawn_mwh.max(1e-6 * range_mwh)) as usize;
        let width = wanted.next_multiple_of(RUN).clamp(RUN, most_width);
        // A store so slow that it needs a band is followed less finely, so that the band is wide.
        let count = width.max(wanted / 2);
        let spacing_mwh = range_mwh / (count - 1) as f64;
        let origin = |mwh: f64| {
            let centre = ((mwh - store.floor_mwh) / spacing_mwh) as i32;
            (centre - width as i32 / 2).clamp(0, (count - width) as i32)
        };
        let origins = levels_mwh.map(origin).collect();
        Self { floor_mwh: store.floor_mwh, spacing_mwh, retention: store.retention, width, origins }
    }

    pub fn level_mwh(&self, steps: usize, i: usize) -> f64 {
        self.between(steps, i as f64)
    }

    /// The level at a place in the band.
    pub fn between(&self, steps: usize, place: f64) -> f64 {
        self.floor_mwh + self.spacing_mwh * (f64::from(self.origins[steps]) + place)
    }

    /// Where a level lies in the band, after standing for a step.
    #[inline]
    pub fn stood(&self, steps: usize, level_mwh: f64) -> f64 {
        let place = (level_mwh * self.retention - self.floor_mwh) / self.spacing_mwh;
        (place - f64::from(self.origins[steps])).max(0.0).min((self.width - 1) as f64)
    }

    /// The moves of step `t`, at costs less `usual_cost`.
    #[inline(always)]
    pub fn moves(
        &self,
        t: usize,
        stage: &StageCurve,
        pieces: &[Piece],
        usual_cost: f64,
        moves: &mut Moves,
    ) {
        moves.whole.clear();
        moves.broken.clear();
        moves.lacks.clear();
        if !stage.lacks(pieces).is_empty() {
            let cost = |i| stage.lack_cost(pieces, self.level_mwh(t, i) - self.floor_mwh) as f32;
            moves.lacks.extend((0..self.width).map(cost).take_while(|&cost| cost > 0.0));
        }
        let (lag, reach) = (self.origins[t] - self.origins[t + 1], self.width as i32);
        let per_mwh = 1.0 / self.spacing_mwh;
        let (discharging, all) = (stage.sides(pieces).1, stage.all(pieces));
        let mut cost = stage.idle_cost - usual_cost;
        // From the fastest discharge, in levels gained.
        let mut gained = 0.0;
        for piece in discharging {
            (gained, cost) = (gained - piece.width * per_mwh, cost + piece.width * piece.slope);
        }
        let mut next = (gained - 1e-9).ceil() as i32;
        for piece in all.iter().rev().chain([&Piece::default()]) {
            let below = gained.floor();
            let (shift, share) = (below as i32 + lag, (gained - below) as f32);
            if share > 1e-4 && share < 1.0 - 1e-6 && shift.abs() < reach {
                moves.broken.push(Move { shift, share, cost: cost as f32 });
            }
            let (end, slope) = (gained + piece.width * per_mwh, -piece.slope * self.spacing_mwh);
            while f64::from(next) <= end + 1e-9 {
                if (next + lag).abs() < reach {
                    let cost = (cost + slope * (f64::from(next) - gained)) as f32;
                    moves.whole.push(Move { shift: next + lag, share: 0.0, cost });
                }
                next += 1;
            }
            (gained, cost) = (end, cost - piece.width * piece.slope);
        }
    }

    /// Of the band once so many steps have passed.
    pub fn leak(&self, steps: usize, Leak { runs, shares }: &mut Leak) {
        runs.clear();
        shares.clear();
        for i in 0..self.width {
            let fall = (i as f64 - self.stood(steps, self.level_mwh(steps, i))).max(0.0);
            // The lowest level has none below it to share with.
            let whole = (fall as usize).min(i.saturating_sub(1));
            shares.push((fall - whole as f64) as f32);
            match runs.last_mut() {
                Some(last) if last.0 == whole => last.1 = i + 1,
                _ => runs.push((whole, i + 1)),
            }
        }
    }

    /// Whether the band stays where it is in the next step.
    pub fn is_steady(&self, steps: usize) -> bool {
        self.origins.get(steps + 1) == Some(&self.origins[steps])
    }
}

#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn each(value: impl Fn(usize) -> f32) -> [f32; RUN] {
    let mut values = [0.0; RUN];
    for (i, own) in values.iter_mut().enumerate() {
        *own = value(i);
    }
    values
}

/// For each level, the least over `ways`: a place in `others` at which its costs start, and a cost
/// on top. Each is stored once, since a store that may not happen is slow on some processors.
#[inline(always)]
pub(super) fn lowest(costs: &mut [f32], others: &[f32], ways: &[(usize, f32)]) {
    if let [only] = costs {
        return *only =
            ways.iter().fold(NEVER, |best, &(at, extra)| least(others[at] + extra, best));
    }
    for (run, costs) in costs.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
        let mut best = [NEVER; RUN];
        for &(first, extra) in ways {
            let other = &others[first + run * RUN..][..RUN];
            best = each(|i| least(best[i], other[i] + extra));
        }
        *costs = best;
    }
}

impl Moves {
    /// The least cost from each level. `later` is that of each level after the move, with a band's
    /// width of [`NEVER`] on each side.
    #[inline(always)]
    pub fn apply(&self, later: &[f32], costs: &mut [f32]) {
        let width = costs.len();
        if let ([only], [idle]) = (&mut *costs, &self.whole[..]) {
            return *only = least(later[1] + idle.cost, NEVER);
        }
        let lowest = self.whole.first().map_or(0, |own| own.shift);
        for (run, costs) in costs.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
            let first = (run * RUN) as i32;
            let from = |shift: i32| &later[(width as i32 + first + shift) as usize..][..RUN];
            let mut best = [NEVER; RUN];
            // Moves that leave the band from every level of the run need no look.
            let place = |shift: i32| ((shift - lowest).max(0) as usize).min(self.whole.len());
            for own in &self.whole[place(1 - first - RUN as i32)..place(width as i32 - first)] {
                let next = from(own.shift);
                best = each(|i| least(best[i], next[i] + own.cost));
            }
            for own in &self.broken {
                let (below, above, rest) = (from(own.shift), from(own.shift + 1), 1.0 - own.share);
                best = each(|i| least(best[i], below[i] * rest + above[i] * own.share + own.cost));
            }
            *costs = best;
        }
        costs.iter_mut().zip(&self.lacks).for_each(|(cost, lack)| *cost += lack);
    }

    /// The least cost from a place between the levels, and the place that it leads to.
    #[inline(always)]
    pub fn best(&self, later: &[f32], place: f64) -> (f32, f64) {
        let (width, mut best) = (later.len() / 3, (NEVER, place));
        let mut consider = |to: f64, cost: f32| {
            if to > -1e-4 && to < width as f64 - 1.0 + 1e-4 {
                let to = to.clamp(0.0, width as f64 - 1.0);
                let (below, share) = (width + to as usize, (to - to.floor()) as f32);
                let cost = cost + later[below] * (1.0 - share) + later[below + 1] * share;
                best = if cost < best.0 { (cost, to) } else { best };
            }
        };
        for own in self.whole.iter().chain(&self.broken) {
            consider(place + f64::from(own.shift) + f64::from(own.share), own.cost);
        }
        // To a level of the grid, at a cost between those of two moves.
        let (below, share) = (place.floor(), (place - place.floor()) as f32);
        for two in self.whole.windows(2) {
            consider(
                below + f64::from(two[1].shift),
                two[1].cost * (1.0 - share) + two[0].cost * share,
            );
        }
        let lack = |i: usize| self.lacks.get(below as usize + i).copied().unwrap_or(0.0);
        (best.0 + lack(0) * (1.0 - share) + lack(1) * share, best.1)
    }
}
