//! The best switches of a few units beside one store, with all else held: dynamic programming over
//! the units' clocks and a grid of the store's levels.

use super::clocks::{Graph, Node};
use super::grid::{Grid, Leak, Moves, NEVER, lowest};
use crate::solve::schedule::curve::{Curve, Piece};
use crate::solve::schedule::stage::StageCurve;
use crate::wide::wide;

pub(super) const MOST_UNITS: usize = 3;
/// For each step in which a unit is not as planned, as a share of the step's cost. It keeps the
/// plan where another ties with it.
const CHANGE_SHARE: f64 = 1e-6;

/// A pattern says which of the block's units are on, a bit for each.
pub(super) struct Block<'a> {
    pub graphs: &'a [Graph],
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
pub(super) struct Scratch {
    /// By step from the end, state in it and level before it: the least cost from there on.
    costs: Vec<f32>,
    firsts: Vec<usize>,
    /// By state in one step: the least cost from each level at its end, with a band's width of
    /// [`NEVER`] on each side; and from each level after standing, behind one spare.
    later: Vec<f32>,
    stood: Vec<f32>,
    patterns: Vec<usize>,
    moves: [Moves; 1 << MOST_UNITS],
    leak: Leak,
}

impl Block<'_> {
    /// How many states there are in all.
    pub fn size(&self) -> usize {
        (1..=self.planned.len()).map(|passed| self.count(passed)).sum()
    }

    /// The pattern of each step; none if the rules allow none.
    pub fn best(&self, scratch: &mut Scratch) -> Option<Vec<usize>> {
        let (steps, width) = (self.planned.len(), self.grid.width);
        scratch.firsts.clear();
        scratch.firsts.resize(steps + 1, 0);
        for t in (0..steps).rev() {
            scratch.firsts[t] = scratch.firsts[t + 1] + self.count(t + 2) * width;
        }
        let size = scratch.firsts[0] + self.count(1) * width;
        scratch.costs.resize(size.max(scratch.costs.len()), 0.0);
        let most = (1..=steps).map(|passed| self.count(passed)).max().filter(|&most| most > 0)?;
        scratch.later.clear();
        scratch.later.resize((2 * most + 1) * width, NEVER);
        scratch.stood.clear();
        scratch.stood.resize(most * width + 1, 0.0);
        let end_cost = |i: usize| self.end.map_or(0.0, |end| end.at(self.grid.level_mwh(steps, i)));
        let cheapest = (0..width).map(end_cost).fold(f64::INFINITY, f64::min);
        for (i, cost) in scratch.costs[..width].iter_mut().enumerate() {
            *cost = (end_cost(i) - cheapest) as f32;
        }
        // A width that the compiler knows spares it the loops over levels.
        if width == 1 {
            self.backward(scratch, 1);
        } else {
            wide!(self.backward(scratch, width));
        }
        wide!(self.forward(scratch))
    }

    /// Each unit's states once so many steps have passed.
    #[inline(always)]
    fn states(&self, passed: usize) -> [&[Node]; MOST_UNITS] {
        let of = |k: usize| self.graphs.get(k).map_or(&[Node::ABSENT][..], |own| own.after(passed));
        [of(0), of(1), of(2)]
    }

    fn count(&self, passed: usize) -> usize {
        self.states(passed).iter().map(|own| own.len()).product()
    }

    #[inline(always)]
    fn set_moves(&self, t: usize, pattern: usize, moves: &mut Moves) {
        let stages = &self.stages[t << self.graphs.len()..];
        let usual_cost = stages[self.planned[t]].map_or(0.0, |stage| stage.idle_cost);
        if let Some(stage) = &stages[pattern] {
            let changes = f64::from((pattern ^ self.planned[t]).count_ones());
            let bias = changes * CHANGE_SHARE * usual_cost.abs().min(stage.idle_cost.abs());
            self.grid.moves(t, stage, self.pieces, usual_cost - bias, moves);
        }
    }

    #[inline(always)]
    fn backward(&self, scratch: &mut Scratch, width: usize) {
        let Scratch { costs, firsts, later, stood, patterns, moves, leak } = scratch;
        let steps = self.planned.len();
        for t in (0..steps).rev() {
            for (pattern, moves) in moves[..1 << self.graphs.len()].iter_mut().enumerate() {
                self.set_moves(t, pattern, moves);
            }
            if t + 1 == steps || !self.grid.is_steady(t) {
                self.grid.leak(t, leak);
            }
            // Each pass is over all states, since a load that straddles fresh stores must wait.
            let ([a, b, c], next) = (self.states(t + 1), self.states(t + 2));
            patterns.clear();
            for c in c {
                for b in b {
                    for a in a {
                        let own = &mut later[(2 * patterns.len() + 1) * width..][..width];
                        onward([a, b, c], next, &costs[firsts[t + 1]..], own);
                        patterns.push(pattern([a.is_on(), b.is_on(), c.is_on()]));
                    }
                }
            }
            for (k, &pattern) in patterns.iter().enumerate() {
                let own = &mut stood[k * width + 1..][..width];
                moves[pattern].apply(&later[2 * k * width..][..3 * width], own);
            }
            for k in 0..patterns.len() {
                leak.apply(&stood[k * width..], &mut costs[firsts[t] + k * width..][..width]);
            }
        }
    }

    #[inline(always)]
    fn forward(&self, scratch: &mut Scratch) -> Option<Vec<usize>> {
        let Scratch { costs, firsts, later, moves, .. } = scratch;
        let (mut state, mut level_mwh) = (self.states(0).map(|own| &own[0]), self.start_mwh);
        let (mut patterns, width) = (Vec::with_capacity(self.planned.len()), self.grid.width);
        for t in 0..self.planned.len() {
            let (mut best, stood) = (None, self.grid.stood(t, level_mwh));
            let (mut least_cost, now, next) =
                (0.01 * NEVER, self.states(t + 1), self.states(t + 2));
            for c in state[2].edges() {
                for b in state[1].edges() {
                    for a in state[0].edges() {
                        let own = [&now[0][a.to], &now[1][b.to], &now[2][c.to]];
                        let pattern = pattern([a.is_on, b.is_on, c.is_on]);
                        onward(own, next, &costs[firsts[t + 1]..], &mut later[width..2 * width]);
                        self.set_moves(t, pattern, &mut moves[0]);
                        let (cost, place) = moves[0].best(&later[..3 * width], stood);
                        let cost = cost + a.cost + b.cost + c.cost;
                        if cost < least_cost {
                            (least_cost, best) = (cost, Some((pattern, own, place)));
                        }
                    }
                }
            }
            let (pattern, own, place) = best?;
            patterns.push(pattern);
            (state, level_mwh) = (own, self.grid.between(t + 1, place));
        }
        Some(patterns)
    }
}

#[inline(always)]
fn pattern(on: [bool; MOST_UNITS]) -> usize {
    usize::from(on[0]) | usize::from(on[1]) << 1 | usize::from(on[2]) << 2
}

/// Writes the least cost from the end of a step in `state`, given the `costs` of the `next` states.
#[inline(always)]
fn onward(
    state: [&Node; MOST_UNITS],
    next: [&[Node]; MOST_UNITS],
    costs: &[f32],
    later: &mut [f32],
) {
    let (mut ways, mut count) = ([(0, 0.0); 1 << MOST_UNITS], 0);
    for c in state[2].edges() {
        for b in state[1].edges() {
            for a in state[0].edges() {
                let number = (c.to * next[1].len() + b.to) * next[0].len() + a.to;
                ways[count] = (number * later.len(), a.cost + b.cost + c.cost);
                count += 1;
            }
        }
    }
    lowest(later, costs, &ways[..count]);
}
