//! The states that one unit can be in at each step of a window, and how they follow each other.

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
        for (is_on, &forced) in on.zip(&self.forced) {
            cost += self.step_cost(clock, is_on, forced);
            clock = clock.after(is_on);
        }
        (cost, self.end_cost(clock))
    }
}

/// A state at the end of a step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    clock: Clock,
    /// For being off and on in the next step: the state among that step's, and the cost.
    pub next: [Option<(u32, f32)>; 2],
}

impl Node {
    pub fn is_on(&self) -> bool {
        self.clock.is_on
    }
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    /// Where the states before each step start, and those after the last.
    firsts: Vec<usize>,
    /// By state after the last step.
    pub end_costs: Vec<f32>,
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
        let mut nodes = vec![Node { clock: aged(rules.start), next: [None; 2] }];
        let mut firsts = vec![0, 1];
        for (t, &forced) in rules.forced.iter().enumerate() {
            let may_turn = [false, true].map(|is_on| {
                (t + phase).is_multiple_of(strides[usize::from(is_on)])
                    || forced.is_some()
                    || (t.saturating_sub(1)..=t + 1).any(|near| turns(near, is_on))
            });
            let (first, end) = (firsts[t], firsts[t + 1]);
            for i in first..end {
                let clock = nodes[i].clock;
                for is_on in [false, true] {
                    let cost = rules.step_cost(clock, is_on, forced);
                    if cost.is_finite() && (is_on == clock.is_on || may_turn[usize::from(is_on)]) {
                        let clock = aged(clock.after(is_on));
                        let known = nodes[end..].iter().position(|node| node.clock == clock);
                        let place = known.unwrap_or(nodes.len() - end);
                        nodes.extend(known.is_none().then_some(Node { clock, next: [None; 2] }));
                        nodes[i].next[usize::from(is_on)] = Some((place as u32, cost as f32));
                    }
                }
            }
            firsts.push(nodes.len());
        }
        let last = &nodes[firsts[planned.len()]..];
        let end_costs = last.iter().map(|node| rules.end_cost(node.clock) as f32).collect();
        Self { nodes, firsts, end_costs }
    }

    /// The states once so many steps have passed.
    #[inline]
    pub fn after(&self, steps: usize) -> &[Node] {
        &self.nodes[self.firsts[steps]..self.firsts[steps + 1]]
    }
}
