//! The states that one unit can be in at each step of a window, and how they follow each other.

use std::ops::Range;

use crate::solve::schedule::input::{Clock, SwitchingUnit};

/// What holds for one unit in a window.
pub(super) struct Rules<'a> {
    pub unit: &'a SwitchingUnit,
    pub start: Clock,
    /// By step.
    pub forced: Vec<Option<bool>>,
    /// What is planned after the window, and whether that is forced.
    pub after: Vec<(bool, bool)>,
    /// Whether that must stay possible, or may wait for a minimum time.
    pub is_bound: bool,
    /// Steps in which the search wants it on or off for a while.
    pub pinned: (Range<usize>, bool),
}

/// After so many steps on or off, more make no difference.
pub(super) fn memory(unit: &SwitchingUnit, is_on: bool) -> usize {
    let cold = unit.cold_after.filter(|_| unit.cold_start_cost != unit.start_cost);
    if is_on { unit.min_up } else { unit.min_down.max(cold.map_or(0, |steps| steps + 1)) }.max(1)
}

impl Rules<'_> {
    /// Of being on or off in a step; infinite if that is not allowed.
    #[inline]
    fn step_cost(&self, clock: Clock, is_on: bool, forced: Option<bool>) -> f64 {
        let is_free = is_on == clock.is_on || self.unit.may_switch(clock) || forced == Some(false);
        if !is_free || forced == Some(!is_on) {
            f64::INFINITY
        } else if is_on && !clock.is_on {
            self.unit.start_cost_after(clock.steps)
        } else {
            0.0
        }
    }

    /// As [`Self::step_cost`], in a step of the window.
    #[inline]
    fn cost_in(&self, t: usize, clock: Clock, is_on: bool) -> f64 {
        let is_barred = self.pinned.0.contains(&t) && self.pinned.1 != is_on;
        if is_barred { f64::INFINITY } else { self.step_cost(clock, is_on, self.forced[t]) }
    }

    /// Of the starts after the window, if it ends so.
    pub fn end_cost(&self, mut clock: Clock) -> f64 {
        let mut cost = 0.0;
        for &(mut is_on, is_forced) in &self.after {
            let own = self.step_cost(clock, is_on, is_forced.then_some(is_on));
            if own.is_finite() || self.is_bound {
                cost += own;
            } else {
                is_on = clock.is_on;
            }
            clock = clock.after(is_on);
        }
        cost
    }

    /// Of the starts in the window, and after it.
    pub fn costs(&self, on: impl Iterator<Item = bool>) -> (f64, f64) {
        let (mut clock, mut cost) = (self.start, 0.0);
        for (t, is_on) in on.enumerate() {
            cost += self.cost_in(t, clock, is_on);
            clock = clock.after(is_on);
        }
        (cost, self.end_cost(clock))
    }
}

/// A way on from a state.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Edge {
    /// Among the next step's states.
    pub to: usize,
    pub is_on: bool,
    pub cost: f32,
}

/// A state at the end of a step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    clock: Clock,
    edges: [Edge; 2],
    count: usize,
}

impl Node {
    /// The one state of a unit that is not there.
    pub const ABSENT: Self = Self { count: 1, ..Self::new(Clock { is_on: false, steps: 0 }) };

    const fn new(clock: Clock) -> Self {
        Self { clock, edges: [Edge { to: 0, is_on: false, cost: 0.0 }; 2], count: 0 }
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.clock.is_on
    }

    #[inline(always)]
    pub fn edges(&self) -> &[Edge] {
        &self.edges[..self.count.min(2)]
    }

    fn join(&mut self, edge: Edge) {
        self.edges[self.count] = edge;
        self.count += 1;
    }
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    /// Where the states before each step start, and those after the last, which lead to one more.
    firsts: Vec<usize>,
}

impl Graph {
    /// Where a unit remembers more than `most_ages` steps, it may switch only in every few steps,
    /// as `phase` picks them, and around the switches of `planned`.
    pub fn new(rules: &Rules, planned: &[bool], most_ages: usize, phase: usize) -> Self {
        let memories = [false, true].map(|is_on| memory(rules.unit, is_on));
        let strides = memories.map(|steps| steps.div_ceil(most_ages));
        let aged = |clock: Clock| Clock {
            steps: clock.steps.min(memories[usize::from(clock.is_on)]),
            ..clock
        };
        let turns = |t: usize, is_on: bool| {
            planned.get(t) == Some(&is_on)
                && t.checked_sub(1).map_or(rules.start.is_on, |last| planned[last]) != is_on
        };
        let mut nodes = vec![Node::new(aged(rules.start))];
        let mut firsts = vec![0, 1];
        for (t, &forced) in rules.forced.iter().enumerate() {
            let may_turn = [false, true].map(|is_on| {
                (t + phase).is_multiple_of(strides[usize::from(is_on)])
                    || forced.is_some()
                    || [rules.pinned.0.start, rules.pinned.0.end].contains(&t)
                    || (t.saturating_sub(1)..=t + 1).any(|near| turns(near, is_on))
            });
            let (first, end) = (firsts[t], firsts[t + 1]);
            for i in first..end {
                let clock = nodes[i].clock;
                for is_on in [false, true] {
                    let cost = rules.cost_in(t, clock, is_on);
                    if cost.is_finite() && (is_on == clock.is_on || may_turn[usize::from(is_on)]) {
                        let clock = aged(clock.after(is_on));
                        let known = nodes[end..].iter().position(|node| node.clock == clock);
                        let place = known.unwrap_or(nodes.len() - end);
                        nodes.extend(known.is_none().then_some(Node::new(clock)));
                        nodes[i].join(Edge { to: place, is_on, cost: cost as f32 });
                    }
                }
            }
            firsts.push(nodes.len());
        }
        for node in &mut nodes[firsts[planned.len()]..] {
            let cost = rules.end_cost(node.clock) as f32;
            if cost.is_finite() {
                node.join(Edge { cost, ..Edge::default() });
            }
        }
        nodes.push(Node::ABSENT);
        firsts.push(nodes.len());
        Self { nodes, firsts }
    }

    /// The states once so many steps have passed.
    #[inline]
    pub fn after(&self, steps: usize) -> &[Node] {
        &self.nodes[self.firsts[steps]..self.firsts[steps + 1]]
    }
}
