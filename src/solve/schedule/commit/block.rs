//! The best switches of a few units beside one store, with all else held: dynamic programming over
//! the units' clocks and a grid of the store's levels.

use super::clocks::Graph;
use super::grid::{Grid, Moves, NEVER, least};
use crate::solve::schedule::curve::{Curve, Piece};
use crate::solve::schedule::stage::StageCurve;
use crate::wide::wide;

pub(super) const MOST_UNITS: usize = 3;
/// For each step in which a unit is not as planned, as a share of the step's cost. It keeps the
/// plan where another ties with it.
const CHANGE_SHARE: f64 = 1e-6;

/// A pattern says which of the block's units are on, a bit for each.
pub(super) struct Block<'a> {
    pub graphs: Vec<&'a Graph>,
    pub grid: &'a Grid,
    /// By step and pattern; none for a pattern that no state has.
    pub stages: &'a [Option<StageCurve>],
    pub pieces: &'a [Piece],
    /// By step.
    pub planned: &'a [usize],
    pub start_mwh: f64,
    pub end: Option<&'a Curve>,
}

/// Working memory.
#[derive(Default)]
pub(super) struct Room {
    /// By step from the last, state in it and level before it: the least cost from there on.
    costs: Vec<f32>,
    firsts: Vec<usize>,
    end: Vec<f32>,
    /// See [`Moves::apply`].
    later: Vec<f32>,
    /// By level after standing, behind one spare.
    stood: Vec<f32>,
    moves: [Moves; 1 << MOST_UNITS],
    leak_runs: Vec<(usize, usize)>,
    leak_shares: Vec<f32>,
}

/// Each unit's place among its states.
type Places = [usize; MOST_UNITS];

impl Block<'_> {
    /// The pattern of each step; none if the rules allow none.
    pub fn best(&self, room: &mut Room) -> Option<Vec<usize>> {
        let (steps, width) = (self.planned.len(), self.grid.width);
        room.firsts.clear();
        room.firsts.resize(steps + 1, 0);
        for t in (0..steps).rev() {
            room.firsts[t] = room.firsts[t + 1] + self.states(t + 2) * width;
        }
        let size = room.firsts[0] + self.states(1) * width;
        room.costs.resize(size.max(room.costs.len()), 0.0);
        room.later.clear();
        room.later.resize(3 * width, NEVER);
        room.stood.clear();
        room.stood.resize(width + 1, 0.0);
        room.end.clear();
        let end_cost = |i: usize| self.end.map_or(0.0, |end| end.at(self.grid.level_mwh(steps, i)));
        let cheapest = (0..width).map(end_cost).fold(f64::INFINITY, f64::min);
        room.end.extend((0..width).map(|i| (end_cost(i) - cheapest) as f32));
        wide!(self.backward(room));
        self.forward(room)
    }

    /// How many there are once so many steps have passed.
    fn states(&self, passed: usize) -> usize {
        let each = self.graphs.iter().map(|graph| graph.after(passed).len());
        if passed > self.planned.len() { 0 } else { each.product() }
    }

    #[inline(always)]
    fn pattern(&self, passed: usize, places: &Places) -> usize {
        let on =
            self.graphs.iter().zip(places).map(|(graph, &own)| graph.after(passed)[own].is_on());
        on.enumerate().fold(0, |pattern, (k, is_on)| pattern | usize::from(is_on) << k)
    }

    /// The state that a pattern in the next step leads to, its number, and the cost of the starts.
    #[inline(always)]
    fn next(&self, passed: usize, places: &Places, pattern: usize) -> Option<(Places, usize, f32)> {
        let (mut next, mut number, mut cost) = (Places::default(), 0, 0.0);
        for (k, graph) in self.graphs.iter().enumerate().rev() {
            let (place, start_cost) = graph.after(passed)[places[k]].next[pattern >> k & 1]?;
            next[k] = place as usize;
            number = number * graph.after(passed + 1).len() + next[k];
            cost += start_cost;
        }
        Some((next, number, cost))
    }

    fn set_moves(&self, t: usize, pattern: usize, moves: &mut Moves) {
        let stages = &self.stages[t << self.graphs.len()..];
        let usual_cost = stages[self.planned[t]].map_or(0.0, |stage| stage.idle_cost);
        if let Some(stage) = &stages[pattern] {
            let changes = f64::from((pattern ^ self.planned[t]).count_ones());
            let usual_cost =
                usual_cost - changes * CHANGE_SHARE * usual_cost.abs().min(stage.idle_cost.abs());
            self.grid.moves(t, stage, self.pieces, usual_cost, moves);
        }
    }

    /// Sets `room.later` to the least cost from the end of step `t` in this state.
    #[inline(always)]
    fn set_later(&self, t: usize, places: &Places, room: &mut Room) {
        let width = self.grid.width;
        let later = &mut room.later[width..2 * width];
        if t + 1 == self.planned.len() {
            let ends = self.graphs.iter().zip(places).map(|(graph, &own)| graph.end_costs[own]);
            let cost = least(ends.sum(), NEVER);
            return later.iter_mut().zip(&room.end).for_each(|(own, end)| *own = end + cost);
        }
        let mut is_first = true;
        for pattern in 0..1 << self.graphs.len() {
            let Some((_, number, cost)) = self.next(t + 1, places, pattern) else { continue };
            let pairs =
                later.iter_mut().zip(&room.costs[room.firsts[t + 1] + number * width..][..width]);
            if std::mem::take(&mut is_first) {
                pairs.for_each(|(own, next)| *own = next + cost);
            } else {
                pairs.for_each(|(own, next)| *own = least(*own, next + cost));
            }
        }
        if is_first {
            later.fill(NEVER);
        }
    }

    #[inline(always)]
    fn backward(&self, room: &mut Room) {
        let (steps, width) = (self.planned.len(), self.grid.width);
        for t in (0..steps).rev() {
            for pattern in 0..1 << self.graphs.len() {
                self.set_moves(t, pattern, &mut room.moves[pattern]);
            }
            if t + 1 == steps || !self.grid.is_steady(t) {
                self.grid.leaks(t, &mut room.leak_runs, &mut room.leak_shares);
            }
            let mut places = Places::default();
            for number in 0..self.states(t + 1) {
                self.set_later(t, &places, room);
                room.moves[self.pattern(t + 1, &places)].apply(&room.later, &mut room.stood[1..]);
                let costs = &mut room.costs[room.firsts[t] + number * width..][..width];
                let mut first = 0;
                for &(fall, end) in &room.leak_runs {
                    let (stood, shares) =
                        (&room.stood[first - fall..], &room.leak_shares[first..end]);
                    let sources = stood.iter().zip(&stood[1..]).zip(shares);
                    for (cost, ((below, own), share)) in costs[first..end].iter_mut().zip(sources) {
                        *cost = own * (1.0 - share) + below * share;
                    }
                    first = end;
                }
                for (place, graph) in places.iter_mut().zip(&self.graphs) {
                    *place += 1;
                    if *place < graph.after(t + 1).len() {
                        break;
                    }
                    *place = 0;
                }
            }
        }
    }

    fn forward(&self, room: &mut Room) -> Option<Vec<usize>> {
        let (mut places, mut level_mwh) = (Places::default(), self.start_mwh);
        let (mut patterns, mut moves) = (Vec::with_capacity(self.planned.len()), Moves::default());
        for t in 0..self.planned.len() {
            let (mut best, stood) = (None, self.grid.stood(t, level_mwh));
            let mut least_cost = 0.01 * NEVER;
            for pattern in 0..1 << self.graphs.len() {
                let Some((next, _, start_cost)) = self.next(t, &places, pattern) else { continue };
                self.set_later(t, &next, room);
                self.set_moves(t, pattern, &mut moves);
                let (cost, place) = moves.best(&room.later, stood);
                if cost + start_cost < least_cost {
                    (least_cost, best) = (cost + start_cost, Some((pattern, next, place)));
                }
            }
            let (pattern, next, place) = best?;
            patterns.push(pattern);
            (places, level_mwh) = (next, self.grid.between(t + 1, place));
        }
        Some(patterns)
    }
}
