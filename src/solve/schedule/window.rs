//! A stretch of steps that is planned as one, and what is planned in it.

use std::ops::Range;

use super::curve::Curve;
use super::input::{Plant, State};
use super::stage::Stages;
use super::table::Table;
use super::values::{kept_ranges, ranges_around};

#[derive(Debug, Clone)]
pub(super) struct Window<'a> {
    pub plant: &'a Plant,
    pub stages: &'a Stages,
    /// Among those of the stages.
    pub steps: Range<usize>,
    pub start: State,
    /// For each store, the cost of its level at the end.
    pub ends: Vec<Curve>,
}

/// In which steps a store may lie outside its limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Limits {
    /// Only on its way to them.
    Kept,
    /// Where the schedule has it so.
    AsPlanned,
}

/// Its steps count from the window's first.
#[derive(Debug, Clone)]
pub(super) struct Schedule {
    /// By switching unit.
    pub on: Table<bool>,
    /// By store: its flow, and at the step's end its level and the value of a MWh in it.
    pub flows_mw: Table<f64>,
    pub levels_mwh: Table<f64>,
    pub values: Table<f64>,
    /// By ramp; none until they have been planned.
    pub outputs_mw: Table<Option<f64>>,
    /// Of the steps, the starts and the levels at the end.
    pub cost: f64,
}

impl Schedule {
    pub fn part(&self, steps: Range<usize>) -> Self {
        Self {
            on: self.on.part(steps.clone()),
            flows_mw: self.flows_mw.part(steps.clone()),
            levels_mwh: self.levels_mwh.part(steps.clone()),
            values: self.values.part(steps.clone()),
            outputs_mw: self.outputs_mw.part(steps),
            cost: f64::INFINITY,
        }
    }

    pub fn overwrite(&mut self, first: usize, part: &Self) {
        self.on.overwrite(first, &part.on);
        self.flows_mw.overwrite(first, &part.flows_mw);
        self.levels_mwh.overwrite(first, &part.levels_mwh);
        self.values.overwrite(first, &part.values);
        self.outputs_mw.overwrite(first, &part.outputs_mw);
    }
}

impl Window<'_> {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// The stores are idle, and each unit is on or off as `wish` has it for the step, when it may be.
    pub fn wished(&self, wish: impl Fn(usize, usize) -> bool) -> Schedule {
        let (steps, Plant { stores, units, ramps, .. }) = (self.len(), self.plant);
        let mut on = Table::new(steps, units.len(), false);
        for (u, unit) in units.iter().enumerate() {
            let mut clock = self.start.clocks[u];
            for t in 0..steps {
                on[t][u] = match self.stages.forced[self.steps.start + t][u] {
                    Some(false) => false,
                    _ if !unit.may_switch(clock) => clock.is_on,
                    forced => forced.unwrap_or_else(|| wish(t, u)),
                };
                clock = clock.after(on[t][u]);
            }
        }
        let nil = Table::new(steps, stores.len(), 0.0);
        let outputs_mw = Table::new(steps, ramps.len(), None);
        let (flows_mw, mut levels_mwh) = (nil.clone(), nil.clone());
        (0..steps).for_each(|t| levels_mwh[t].copy_from_slice(&self.start.levels_mwh));
        Schedule { on, flows_mw, levels_mwh, values: nil, outputs_mw, cost: f64::INFINITY }
    }

    /// Some of its steps, which start as `schedule` leaves the step before them.
    pub fn part(&self, steps: Range<usize>, schedule: &Schedule, ends: Vec<Curve>) -> Self {
        let mut start = self.start.clone();
        if let Some(last) = steps.start.checked_sub(1) {
            start.levels_mwh.copy_from_slice(&schedule.levels_mwh[last]);
            start.outputs_mw.copy_from_slice(&schedule.outputs_mw[last]);
            for (u, clock) in start.clocks.iter_mut().enumerate() {
                let is_on = schedule.on[last][u];
                let switched = (0..last).rev().find(|&t| schedule.on[t][u] != is_on);
                clock.steps = match switched {
                    Some(t) => last - t,
                    None if clock.is_on == is_on => clock.steps.saturating_add(steps.start),
                    None => steps.start,
                };
                clock.is_on = is_on;
            }
        }
        let steps = self.steps.start + steps.start..self.steps.start + steps.end;
        Self { plant: self.plant, stages: self.stages, steps, start, ends }
    }

    /// The stores' levels at the start of step `t`.
    #[inline]
    pub fn levels_before<'s>(&'s self, schedule: &'s Schedule, t: usize) -> &'s [f64] {
        t.checked_sub(1).map_or(&self.start.levels_mwh, |last| &schedule.levels_mwh[last])
    }

    /// By step, the range of a store's level at its end.
    pub fn ranges(&self, schedule: &Schedule, s: usize, limits: Limits) -> Vec<[f64; 2]> {
        let (store, step_h, start_mwh) =
            (&self.plant.stores[s], self.plant.step_h, self.start.levels_mwh[s]);
        match limits {
            Limits::Kept => kept_ranges(store, step_h, start_mwh).take(self.len()).collect(),
            Limits::AsPlanned => {
                let levels_mwh: Vec<f64> = schedule.levels_mwh.column(s).collect();
                ranges_around(store, step_h, start_mwh, &levels_mwh)
            }
        }
    }

    pub fn start_costs(&self, on: &Table<bool>) -> f64 {
        let mut cost = 0.0;
        for (u, unit) in self.plant.units.iter().enumerate() {
            let mut clock = self.start.clocks[u];
            for is_on in on.column(u) {
                if is_on && !clock.is_on {
                    cost += unit.start_cost_after(clock.steps);
                }
                clock = clock.after(is_on);
            }
        }
        cost
    }

    /// The least and most change of a ramp's amount into step `t`; none if nothing limits it.
    pub fn change_mw(&self, on: &Table<bool>, ramp: usize, t: usize) -> Option<[f64; 2]> {
        let owner = self.stages.columns[self.stages.ramps[ramp]].owner;
        let runs = |t: usize| t < self.len() && owner.is_none_or(|unit| on[t][unit]);
        let step = self.steps.start + t;
        let before_mw = match t.checked_sub(1) {
            None => self.start.outputs_mw[ramp].map(|mw| [mw; 2]),
            Some(last) => runs(last).then(|| self.stages.range_mw(ramp, step - 1)),
        };
        let before_mw = before_mw.filter(|_| runs(t))?;
        Some(self.stages.change_mw(self.plant, ramp, step, before_mw))
    }

    /// Where a ramp's amount may lie in step `t`, if that step takes `share` of the room that the
    /// planned outputs leave on each side of it. At a half, any such amounts keep the limit.
    pub fn corridor_mw(
        &self,
        schedule: &Schedule,
        ramp: usize,
        t: usize,
        share: f64,
    ) -> Option<[f64; 2]> {
        let planned_mw = schedule.outputs_mw[t][ramp]?;
        let room_mw = |t: usize| {
            let [least, most] = self.change_mw(&schedule.on, ramp, t)?;
            let before_mw = match t.checked_sub(1) {
                None => self.start.outputs_mw[ramp],
                Some(last) => schedule.outputs_mw[last][ramp],
            };
            let change = schedule.outputs_mw[t][ramp]? - before_mw?;
            Some([change - least, most - change].map(|mw| share * mw.max(0.0)))
        };
        let [into, out] = [t, t + 1].map(|t| room_mw(t).unwrap_or([f64::INFINITY; 2]));
        let [lower, upper] = self.stages.range_mw(ramp, self.steps.start + t);
        let mut corridor = [planned_mw - into[0].min(out[1]), planned_mw + into[1].min(out[0])];
        if let Some(&[least, most]) = self.stages.confined_mw[self.steps.start + t].get(ramp) {
            corridor = corridor.map(|mw| mw.max(least).min(most));
        }
        Some(corridor.map(|mw| mw.max(lower).min(upper)))
    }
}

/// Stretches of about `length` steps that cover `steps`, each `overlap` into the next. The first
/// ends `early` steps sooner.
pub(super) fn overlapping(
    steps: usize,
    length: usize,
    overlap: usize,
    early: usize,
) -> Vec<Range<usize>> {
    let mut stretches = Vec::new();
    let (mut start, mut next) = (0, length - early);
    while next + 2 * overlap < steps {
        stretches.push(start..next + overlap);
        (start, next) = (next, next + length);
    }
    stretches.push(start..steps);
    stretches
}
