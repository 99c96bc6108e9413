//! Improves a window's switches block by block, and keeps only what lowers the exact cost.

use std::collections::HashMap;
use std::ops::Range;

use super::block::{Block, Scratch};
use super::clocks::{Graph, Rules};
use super::costs::{Costs, View, scatter};
use super::grid::Grid;
use crate::solve::schedule::flows;

use crate::solve::schedule::stage::StageCurve;
use crate::solve::schedule::table::Table;
use crate::solve::schedule::values::Path;
use crate::solve::schedule::window::{Schedule, Window};

/// A gain under this share of the steps' costs is rounding.
const LEAST_GAIN_SHARE: f64 = 1e-7;
/// Changes with fewer steps than this between them are tried as one.
const APART_STEPS: usize = 3;
/// Work is counted, not timed, so that a plan is the same on any machine. Its unit is one state of
/// a block without a store. These are for a pattern in a step, and for a column in a step that is
/// traced or optimised with all others.
const PATTERN_WORK: usize = 25;
const TRACING_WORK: usize = 4;
const SETTLING_WORK: usize = 40;

/// How closely a block is looked at.
#[derive(Debug, Clone, Copy)]
pub(super) struct Resolution {
    /// See [`Grid::new`].
    pub grid: (f64, usize),
    /// See [`Graph::new`], for a pair of units.
    pub ages: usize,
}

pub(super) struct Search<'a> {
    window: &'a Window<'a>,
    rules: Vec<Rules<'a>>,
    kinds: &'a [u64],
    pub schedule: Schedule,
    costs: Costs<'a>,
    scratch: &'a mut Scratch,
    /// The exact costs of switches that have been tried, by their keys.
    settled_costs: HashMap<u64, f64>,
    /// The schedule's cost as it is seen, once that is known; and the size of the steps' costs.
    seen_cost: Option<f64>,
    turnover: f64,
    /// Whether the other stores have yet to follow the last change.
    is_unsettled: bool,
    work: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        window: &'a Window<'a>,
        rules: Vec<Rules<'a>>,
        kinds: &'a [u64],
        schedule: Schedule,
        scratch: &'a mut Scratch,
    ) -> Self {
        let (costs, settled_costs) = (Costs::new(window, kinds), HashMap::new());
        let (seen_cost, turnover, is_unsettled) = (None, 0.0, true);
        Self {
            window,
            rules,
            kinds,
            schedule,
            costs,
            scratch,
            settled_costs,
            seen_cost,
            turnover,
            is_unsettled,
            work: 0,
        }
    }

    /// The same for two units that could swap places.
    pub fn signature(&self, unit: usize) -> u64 {
        let Rules { unit: own, start, forced, after, pinned, .. } = &self.rules[unit];
        let times = [
            own.min_up,
            own.min_down,
            own.cold_after.unwrap_or(usize::MAX),
            start.steps,
            pinned.0.end,
        ];
        let costs = [own.start_cost, own.cold_start_cost].map(f64::to_bits);
        let states = self.schedule.on.column(unit).zip(forced);
        let states = states.map(|(is_on, forced)| (is_on, forced.is_some()));
        let states = states.chain(after.iter().copied()).chain([(start.is_on, false)]);
        let numbers = times.into_iter().map(|steps| steps as u64).chain(costs);
        let numbers = numbers.chain(states.map(|(a, b)| u64::from(a) + 2 * u64::from(b)));
        numbers.fold(self.kinds[unit], |key, number| scatter(key ^ number))
    }

    /// Lets all stores follow the switches, and then sees them so.
    pub fn look(&mut self, view: View) {
        if view != self.costs.view {
            self.costs.view = view;
            self.forget();
        }
        if std::mem::take(&mut self.is_unsettled) && flows::is_coupled(self.window) {
            flows::settle(self.window, &mut self.schedule, false);
            self.work += self.settling_work();
            self.forget();
        }
    }

    /// So far.
    pub fn work(&self) -> usize {
        self.work + TRACING_WORK * self.window.stages.columns.len() * self.costs.traces
    }

    fn settling_work(&self) -> usize {
        SETTLING_WORK * self.window.stages.columns.len() * self.window.len()
    }

    /// The exact cost, with all stores following the switches.
    pub fn cost(&mut self) -> f64 {
        if !flows::is_coupled(self.window) {
            return self.seen_cost();
        }
        self.look(self.costs.view);
        self.schedule.cost + self.start_costs(&self.schedule.on).1
    }

    /// Goes back to a schedule whose stores follow its switches.
    pub fn restore(&mut self, schedule: Schedule) {
        (self.schedule, self.is_unsettled, self.seen_cost) = (schedule, false, None);
        if flows::is_coupled(self.window) {
            self.forget();
        }
    }

    /// From now on the unit must be on or off in these steps.
    pub fn pin(&mut self, unit: usize, steps: Range<usize>, is_on: bool) {
        (self.rules[unit].pinned, self.seen_cost) = ((steps, is_on), None);
    }

    /// Whether the schedule breaks no rule.
    pub fn is_allowed(&self) -> bool {
        let (inside, after) = self.start_costs(&self.schedule.on);
        (inside + after).is_finite()
    }

    fn forget(&mut self) {
        self.costs.forget();
        self.seen_cost = None;
    }

    /// Of the starts in the window and after it; infinite if a rule is broken.
    fn start_costs(&self, on: &Table<bool>) -> (f64, f64) {
        let each = self.rules.iter().enumerate().map(|(unit, rules)| rules.costs(on.column(unit)));
        each.fold((0.0, 0.0), |sums, own| (sums.0 + own.0, sums.1 + own.1))
    }

    /// The cost of these switches as it is seen, and the path of the store that is followed.
    fn see(&mut self, on: &Table<bool>) -> (f64, Option<Path>) {
        let (inside, after) = self.start_costs(on);
        if (inside + after).is_infinite() {
            return (f64::INFINITY, None);
        }
        let stage = |t| self.costs.stage(&self.schedule, t, &on[t]);
        let stages: Vec<StageCurve> = (0..self.window.len()).map(stage).collect();
        let Some(store) = self.costs.view.store else {
            self.turnover = stages.iter().map(|stage| stage.idle_cost.abs()).sum();
            return (
                inside + after + stages.iter().map(|stage| stage.idle_cost).sum::<f64>(),
                None,
            );
        };
        let path =
            flows::course(self.window, store, &stages, &self.costs.tracer.pieces).best_path();
        let steps = stages.iter().zip(&path.steps);
        self.turnover =
            steps.map(|(stage, step)| stage.cost(&self.costs.tracer.pieces, step.0).abs()).sum();
        (inside + after + path.cost, Some(path))
    }

    fn follow(&mut self, path: Option<Path>) {
        if let Some((store, path)) = self.costs.view.store.zip(path) {
            flows::follow(self.window, &mut self.schedule, store, &path);
        }
    }

    /// Whether what is seen is what the run would cost.
    fn sees_exactly(&self) -> bool {
        let View { store, leeway } = self.costs.view;
        let is_hopeful = store.and_then(|s| self.window.stages.reserve_of(s)).is_some();
        leeway == 0.0 && self.window.plant.ramps.is_empty() && !is_hopeful
    }

    fn seen_cost(&mut self) -> f64 {
        if let Some(cost) = self.seen_cost {
            return cost;
        }
        let (cost, path) = self.see(&self.schedule.on.clone());
        if self.sees_exactly() {
            self.follow(path);
        }
        *self.seen_cost.insert(cost)
    }

    /// Takes these switches if they cost less.
    fn attempt(&mut self, on: Table<bool>) -> bool {
        let before = self.seen_cost();
        let (cost, path) = self.see(&on);
        let least_gain = LEAST_GAIN_SHARE * self.turnover;
        if cost >= before - least_gain {
            return false;
        }
        if self.sees_exactly() {
            (self.schedule.on, self.seen_cost, self.is_unsettled) = (on, Some(cost), true);
            self.follow(path);
            return true;
        }
        let steps = (0..self.window.len())
            .flat_map(|t| on[t].iter().zip(self.kinds).map(move |own| (t, own)));
        let running = steps.filter(|(_, (is_on, _))| **is_on);
        let key = running.fold(self.start_costs(&on).0.to_bits(), |key, (t, (_, kind))| {
            key.wrapping_add(scatter(kind ^ t as u64))
        });
        let most = if self.is_allowed() { self.cost() - least_gain } else { f64::INFINITY };
        if self.settled_costs.get(&key).is_some_and(|&cost| cost >= most) {
            return false;
        }
        let mut tried = Schedule { on, ..self.schedule.clone() };
        flows::settle(self.window, &mut tried, false);
        self.work += self.settling_work();
        let cost = tried.cost + self.start_costs(&tried.on).1;
        self.settled_costs.insert(key, cost);
        let is_better = cost < most;
        if is_better {
            self.schedule = tried;
            self.forget();
        }
        is_better
    }

    /// True if the block's units now switch otherwise. `phase` varies what is looked at.
    pub fn improve(&mut self, units: &[usize], resolution: Resolution, phase: usize) -> bool {
        self.seen_cost();
        let Some(proposed) = self.propose(units, resolution, phase) else { return false };
        let planned = self.schedule.on.clone();
        let mut changes: Vec<Range<usize>> = Vec::new();
        for t in (0..self.window.len()).filter(|&t| proposed[t] != planned[t]) {
            match changes.last_mut() {
                Some(last) if t < last.end + APART_STEPS => last.end = t + 1,
                _ => changes.push(t..t + 1),
            }
        }
        if changes.is_empty() {
            return false;
        }
        let is_taken = self.attempt(proposed.clone());
        let mut has_changed = is_taken;
        // The grid errs, so each change is also tried on its own, or left out.
        for steps in changes.iter().filter(|_| changes.len() > 1) {
            let mut on = self.schedule.on.clone();
            on.overwrite(
                steps.start,
                &if is_taken { &planned } else { &proposed }.part(steps.clone()),
            );
            has_changed |= self.attempt(on);
        }
        has_changed
    }

    fn propose(
        &mut self,
        units: &[usize],
        resolution: Resolution,
        phase: usize,
    ) -> Option<Table<bool>> {
        let (window, schedule, steps) = (self.window, &self.schedule, self.window.len());
        let store = self.costs.view.store;
        // Without a store a state is one number, and there is scratch for many.
        let most_ages = (resolution.ages * if store.is_none() { 16 } else { 4 }) >> units.len();
        let graph = |&unit: &usize| {
            let planned: Vec<bool> = schedule.on.column(unit).collect();
            Graph::new(&self.rules[unit], &planned, most_ages, phase)
        };
        let graphs: Vec<Graph> = units.iter().map(graph).collect();
        let (mut stages, mut planned) = (Vec::new(), Vec::new());
        let mut on = Vec::new();
        for t in 0..steps {
            schedule.on[t].clone_into(&mut on);
            planned
                .push(units.iter().enumerate().map(|(k, &unit)| usize::from(on[unit]) << k).sum());
            for pattern in 0..1 << units.len() {
                let mut is_possible = true;
                for (k, (&unit, graph)) in units.iter().zip(&graphs).enumerate() {
                    on[unit] = pattern >> k & 1 == 1;
                    is_possible &= graph.after(t + 1).iter().any(|node| node.is_on() == on[unit]);
                }
                stages.push(is_possible.then(|| self.costs.stage(schedule, t, &on)));
            }
        }
        let start_mwh = store.map_or(0.0, |s| window.start.levels_mwh[s]);
        let grid = store.map_or_else(
            || Grid::flat(steps),
            |s| {
                let (own, step_h) = (&window.plant.stores[s], window.plant.step_h);
                let [least, most] =
                    own.range_mw(own.ceiling_mwh, step_h).map(|mw| own.drawn_mwh(mw, step_h));
                let levels_mwh = [start_mwh].into_iter().chain(schedule.levels_mwh.column(s));
                Grid::new(own, most - least, levels_mwh, resolution.grid)
            },
        );
        let block = Block {
            graphs: &graphs,
            grid: &grid,
            stages: &stages,
            pieces: &self.costs.tracer.pieces,
            planned: &planned,
            start_mwh,
            end: store.map(|s| &window.ends[s]),
        };
        self.work += block.size() * (1 + grid.width / 10) + PATTERN_WORK * stages.len();
        let mut proposed = schedule.on.clone();
        for (t, pattern) in block.best(self.scratch)?.into_iter().enumerate() {
            units
                .iter()
                .enumerate()
                .for_each(|(k, &unit)| proposed[t][unit] = pattern >> k & 1 == 1);
        }
        Some(proposed)
    }
}
