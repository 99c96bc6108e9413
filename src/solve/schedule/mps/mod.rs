//! The whole run as one mixed-integer program, in the free MPS format that every solver reads.

mod file;
mod store;

use std::io::Write;

use super::input::{Clock, Forecast, Plant, State};
use super::stage::{Column, Label, Lines, NO_LIMIT_MW, Stages};
use crate::solve::dispatch::Place;
use file::{File, Sense};
use store::has_ways;

/// Beside integers, a square is the greatest of so many tangents.
const TANGENTS: usize = 33;

/// What the program needs a name for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Named {
    Amount(Place),
    Store(usize),
    Unit(usize),
    Network(usize),
    Further(usize),
    Line(usize),
}

/// Where the program is not quite the run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Simplified {
    /// A CHP region that is not convex is its hull.
    Hulls,
    /// Grid losses are their tangent at the dispatch with idle stores.
    Losses,
    /// Squares in the costs are tangents, which lie a little below them.
    Squares,
}

struct Export<'a> {
    plant: &'a Plant,
    start: &'a State,
    stages: &'a Stages,
    name: &'a dyn Fn(Named) -> String,
    file: File,
    /// By step, the first variable of its columns; by unit, that of its first step.
    columns: Vec<Vec<Option<usize>>>,
    on: Vec<Vec<usize>>,
}

/// The objective is the run's cost, if `constant_cost` is that of all that is in no offer or switching unit.
pub(crate) fn write_mps(
    plant: &Plant,
    forecast: &mut dyn Forecast,
    start: &State,
    (name, constant_cost): (&dyn Fn(Named) -> String, f64),
    out: &mut dyn Write,
) -> Result<Vec<Simplified>, String> {
    let stages = Stages::read(plant, forecast, 0..plant.steps, start, (None, Lines::All))?;
    let (file, columns, on) = (File::default(), Vec::new(), Vec::new());
    let mut export = Export { plant, start, stages: &stages, name, file, columns, on };
    let is_curved = stages.columns.iter().any(|column| !column.quadratic.is_nil());
    let mut stores = plant.stores.iter().zip(&start.levels_mwh);
    let has_integers = !plant.units.is_empty() || stores.any(|(own, &mwh)| has_ways(own, mwh));
    (0..plant.units.len()).for_each(|unit| export.unit(unit));
    let rows: Vec<usize> = (0..plant.steps).map(|t| export.step(t, has_integers)).collect();
    (0..plant.stores.len()).for_each(|store| export.store(store, &rows));
    (0..plant.ramps.len()).for_each(|ramp| export.ramp(ramp));
    export.file.write(constant_cost, out).map_err(|error| error.to_string())?;
    let simplified = [
        (stages.has_hulls, Simplified::Hulls),
        (stages.has_losses, Simplified::Losses),
        (is_curved && has_integers, Simplified::Squares),
    ];
    Ok(simplified.into_iter().filter_map(|(is, what)| is.then_some(what)).collect())
}

impl Export<'_> {
    fn label(&self, label: Label) -> String {
        let name = self.name;
        match label {
            Label::Amount(place) => match self.plant.reserve_at(place) {
                Some(store) => format!("{}.reserve_mw", name(Named::Store(store))),
                None => name(Named::Amount(place)),
            },
            Label::Detail(place, word, number) => {
                format!("{}.{word}{number}", name(Named::Amount(place)))
            }
            Label::FixedCost(unit) => format!("{}.running", name(Named::Unit(unit))),
            Label::Power => "power".into(),
            Label::Heat(network) => format!("{}.heat", name(Named::Network(network))),
            Label::Further(row) => name(Named::Further(row)),
            Label::Line(line) => format!("{}.flow", name(Named::Line(line))),
        }
    }

    /// Adds a step's balances and columns, but for the stores'. Returns its first row.
    fn step(&mut self, t: usize, has_integers: bool) -> usize {
        let first = self.file.next_row();
        for row in &self.stages.rows {
            self.file.row(&self.label(row.label), t, Sense::Equal, row.demand.at(t), []);
        }
        let mut own = Vec::new();
        for (j, column) in self.stages.columns.iter().enumerate() {
            let variable =
                (!self.stages.stores.contains(&j)).then(|| self.column(column, t, has_integers));
            for (row, coefficient) in variable.iter().flat_map(|_| &column.entries) {
                self.file.enter(first + row, variable.unwrap_or_default(), coefficient.at(t));
            }
            own.push(variable);
        }
        self.columns.push(own);
        first
    }

    fn column(&mut self, column: &Column, t: usize, has_integers: bool) -> usize {
        let (name, step_h) = (self.label(column.label), self.plant.step_h);
        let (lower, upper) = (column.lower.at(t), column.upper.at(t));
        let on = column.owner.map(|unit| self.on[unit][t]);
        let range = if on.is_some() { [lower.min(0.0), upper.max(0.0)] } else { [lower, upper] };
        let variable = self.file.variable(&name, t, range, column.linear.at(t) * step_h);
        for (word, sense, limit) in
            [("least", Sense::AtLeast, lower), ("most", Sense::AtMost, upper)]
        {
            if let Some(on) = on.filter(|_| limit != 0.0 || lower * upper != 0.0) {
                let limit = limit.clamp(-NO_LIMIT_MW, NO_LIMIT_MW);
                self.file.row(
                    &format!("{name}.{word}"),
                    t,
                    sense,
                    0.0,
                    [(variable, 1.0), (on, -limit)],
                );
            }
        }
        let square = column.quadratic.at(t) * step_h;
        if square > 0.0 && !has_integers {
            self.file.square(variable, square);
        } else if square > 0.0 {
            let cost =
                self.file.variable(&format!("{name}.square"), t, [0.0, f64::INFINITY], square);
            for k in 0..TANGENTS {
                let at = lower + (upper - lower) * k as f64 / (TANGENTS - 1) as f64;
                let terms = [(cost, 1.0), (variable, -2.0 * at)]
                    .into_iter()
                    .chain(on.map(|on| (on, at * at)));
                let least = if on.is_some() { 0.0 } else { -at * at };
                self.file.row(&format!("{name}.tangent{k}"), t, Sense::AtLeast, least, terms);
            }
        }
        variable
    }

    /// Being on, starts and stops, with the minimum times as sums of the last starts and stops.
    fn unit(&mut self, u: usize) {
        let (unit, name) = (&self.plant.units[u], (self.name)(Named::Unit(u)));
        let word = |word: &str| format!("{name}.{word}");
        let Clock { is_on: was_on, steps: since } = self.start.clocks[u];
        let (mut on, mut starts, mut stops) = (Vec::new(), Vec::new(), Vec::new());
        // No start before this step binds the unit, since it has been forced off since.
        let mut freed = 0;
        for t in 0..self.plant.steps {
            let forced = self.stages.forced[t][u];
            freed = if forced == Some(false) { t + 1 } else { freed };
            let is_held = !unit.may_switch(Clock { is_on: was_on, steps: since.saturating_add(t) });
            let held = (is_held && !(was_on && freed > 0)).then_some(was_on);
            let range = held.or(forced).map_or([0.0, 1.0], |is_on| [f64::from(is_on); 2]);
            on.push(self.file.binary(&word("on"), t, range));
            starts.push(self.file.variable(&word("start"), t, [0.0, 1.0], unit.start_cost));
            stops.push(self.file.variable(&word("stop"), t, [0.0, 1.0], 0.0));
            let before = t.checked_sub(1).map(|last| (on[last], -1.0));
            let terms =
                [(on[t], 1.0), (starts[t], -1.0), (stops[t], 1.0)].into_iter().chain(before);
            self.file.row(&word("switch"), t, Sense::Equal, f64::from(t == 0 && was_on), terms);
            let last = |steps: usize| (t + 1).saturating_sub(steps.max(1));
            let recent =
                starts[last(unit.min_up).max(freed.min(t))..].iter().map(|&own| (own, 1.0));
            self.file.row(&word("min_up"), t, Sense::AtMost, 0.0, recent.chain([(on[t], -1.0)]));
            let recent = stops[last(unit.min_down)..].iter().map(|&own| (own, 1.0));
            self.file.row(&word("min_down"), t, Sense::AtMost, 1.0, recent.chain([(on[t], 1.0)]));
            let Some(hot_steps) = unit.cold_after else { continue };
            if !was_on && since.saturating_add(t) <= hot_steps {
                continue;
            }
            // A start is cold unless a stop came shortly before it.
            let extra = unit.cold_start_cost - unit.start_cost;
            let cold = self.file.variable(&word("cold_start"), t, [0.0, 1.0], extra);
            let recent = &stops[t.saturating_sub(hot_steps)..t];
            let terms =
                recent.iter().map(|&own| (own, 1.0)).chain([(cold, 1.0), (starts[t], -1.0)]);
            self.file.row(&word("cold"), t, Sense::AtLeast, 0.0, terms);
            if extra < 0.0 {
                let terms = [(cold, 1.0), (starts[t], -1.0)];
                self.file.row(&word("cold_if_started"), t, Sense::AtMost, 0.0, terms);
                for (k, &stop) in recent.iter().enumerate() {
                    self.file.row(
                        &word(&format!("hot{k}")),
                        t,
                        Sense::AtMost,
                        1.0,
                        [(cold, 1.0), (stop, 1.0)],
                    );
                }
            }
        }
        self.on.push(on);
    }

    fn ramp(&mut self, ramp: usize) {
        let j = self.stages.ramps[ramp];
        let (name, owner) =
            (self.label(self.stages.columns[j].label), self.stages.columns[j].owner);
        for t in 0..self.plant.steps {
            let last = t.checked_sub(1);
            let given_mw = self.start.outputs_mw[ramp].map(|mw| [mw; 2]);
            let Some(before_mw) = last.map(|last| self.stages.range_mw(ramp, last)).or(given_mw)
            else {
                continue;
            };
            let change_mw = self.stages.change_mw(self.plant, ramp, t, before_mw);
            let given_mw = if t == 0 { before_mw[0] } else { 0.0 };
            // A rise is free if the unit was off, and a fall if it is.
            let rise = ("ramp_up", 1.0, change_mw[1], last, self.stages.range_mw(ramp, t)[1]);
            for (word, sign, limit_mw, off_in, free_mw) in
                [rise, ("ramp_down", -1.0, -change_mw[0], Some(t), before_mw[1])]
            {
                let on = owner
                    .zip(off_in)
                    .map(|(unit, t)| (self.on[unit][t], (free_mw - limit_mw).max(0.0)));
                let now = self.columns[t][j].map(|own| (own, sign));
                let before = last.and_then(|last| self.columns[last][j]).map(|own| (own, -sign));
                let most_mw = limit_mw + sign * given_mw + on.map_or(0.0, |(_, mw)| mw);
                self.file.row(
                    &format!("{name}.{word}"),
                    t,
                    Sense::AtMost,
                    most_mw,
                    [now, before, on].into_iter().flatten(),
                );
            }
        }
    }
}
