//! A window as one program, in chunks of steps.
//!
//! A step's rows are those of its stage, one for each store in the reserve, its links to the step
//! before (one for each store and ramp), and the next step's links. After the last step come a few
//! in which each store sells what it holds, piece by piece of the curve that values its end.

use std::ops::Range;

use crate::solve::lanes::{LANES, Lanes};
use crate::solve::schedule::stage::{Column, Track};
use crate::solve::schedule::values::ways;
use crate::solve::schedule::window::{Limits, Schedule, Window};

/// One for all chunks, or one for each.
#[derive(Debug, Clone)]
pub(super) struct Series(Vec<Lanes>);

impl Series {
    #[inline(always)]
    pub fn at(&self, chunk: usize) -> Lanes {
        self.0[chunk.min(self.0.len() - 1)]
    }
}

/// Any amount `x` from `lower` to `upper`, at `quadratic·x² + linear·x` a step.
pub(super) struct Variable {
    pub lower: Series,
    pub upper: Series,
    pub linear: Series,
    pub quadratic: Option<Series>,
    pub entries: Vec<(usize, Series)>,
}

pub(super) struct Program {
    pub chunks: usize,
    pub own_rows: usize,
    pub links: usize,
    pub variables: Vec<Variable>,
    /// By chunk and row.
    pub demands: Vec<Lanes>,
    /// The first variable of each store, which are its charge, discharge and level.
    pub stores: Vec<usize>,
    pub ramps: Vec<usize>,
}

struct Builder<'a> {
    window: &'a Window<'a>,
    schedule: &'a Schedule,
    program: Program,
}

impl Program {
    /// The stores outside `moving` keep their flows.
    pub fn new(window: &Window, schedule: &Schedule, moving: Range<usize>, limits: Limits) -> Self {
        let (stages, plant) = (window.stages, window.plant);
        let top_mwh = |s: usize| plant.stores[s].ceiling_mwh.max(window.start.levels_mwh[s]);
        let ends: Vec<_> = moving.clone().map(|s| window.ends[s].within(0.0, top_mwh(s))).collect();
        let selling = ends.iter().map(|end| end.pieces.len()).max().unwrap_or(0);
        let chunks = (window.len() + selling).div_ceil(LANES);
        let reserves: Vec<_> =
            stages.reserves.iter().filter(|own| moving.contains(&own.0)).collect();
        let own_rows = stages.rows.len() + reserves.len();
        let links = moving.len() + plant.ramps.len();
        let demands = vec![Lanes::NIL; chunks * (own_rows + 2 * links)];
        let (variables, stores, ramps) = (Vec::new(), Vec::new(), vec![0; plant.ramps.len()]);
        let program = Self { chunks, own_rows, links, variables, demands, stores, ramps };
        let mut builder = Builder { window, schedule, program };
        for (row, own) in stages.rows.iter().enumerate() {
            builder.demand(row, |t| own.demand.at(window.steps.start + t));
        }
        for (j, column) in stages.columns.iter().enumerate() {
            let store = stages.stores.iter().position(|&own| own == j);
            let ramp = stages.ramps.iter().position(|&own| own == j);
            let reserve = stages.reserves.iter().find(|own| own.1 == j).map(|own| own.0);
            match (store, reserve, ramp) {
                (Some(s), ..) | (_, Some(s), _) if moving.contains(&s) => {}
                (Some(s), ..) => builder.hold(column, |t| schedule.flows_mw[t][s]),
                (_, Some(s), _) => builder.hold(column, |t| {
                    plant.stores[s].reserve_mw(window.levels_before(schedule, t)[s])
                }),
                (.., Some(ramp)) => builder.ramp(column, ramp, own_rows + moving.len() + ramp),
                _ if column.lower == column.upper => {
                    builder.hold(column, |t| limit(window, schedule, column, &column.lower, t));
                }
                _ => builder.column(column),
            }
        }
        for (link, (s, end)) in moving.clone().zip(&ends).enumerate() {
            let sales: Vec<_> = end.pieces.iter().map(|piece| (piece.width, piece.slope)).collect();
            builder.store(s, own_rows + link, &window.ranges(schedule, s, limits), &sales);
        }
        for (row, &(s, column)) in (stages.rows.len()..).zip(reserves) {
            let first = builder.program.stores[s - moving.start];
            builder.reserve((s, top_mwh(s)), &stages.columns[column], row, first);
        }
        builder.program
    }

    pub fn rows(&self) -> usize {
        self.own_rows + 2 * self.links
    }
}

fn limit(window: &Window, schedule: &Schedule, column: &Column, track: &Track, t: usize) -> f64 {
    let runs = t < window.len() && column.owner.is_none_or(|unit| schedule.on[t][unit]);
    if runs { track.at(window.steps.start + t) } else { 0.0 }
}

impl Builder<'_> {
    fn series(&self, each: impl Fn(usize) -> f64) -> Series {
        let chunk = |chunk: usize| Lanes(std::array::from_fn(|lane| each(chunk * LANES + lane)));
        Series((0..self.program.chunks).map(chunk).collect())
    }

    fn track(&self, track: &Track, factor: f64) -> Series {
        if track.varies() {
            self.series(|t| factor * track.at(self.window.steps.start + t))
        } else {
            steady(factor * track.at(0))
        }
    }

    /// Adds to a row's demand in each of the window's steps.
    fn demand(&mut self, row: usize, each: impl Fn(usize) -> f64) {
        let rows = self.program.rows();
        for t in 0..self.window.len() {
            self.program.demands[t / LANES * rows + row].0[t % LANES] += each(t);
        }
    }

    fn hold(&mut self, column: &Column, amount: impl Fn(usize) -> f64) {
        let first = self.window.steps.start;
        for (row, coefficient) in &column.entries {
            self.demand(*row, |t| -coefficient.at(first + t) * amount(t));
        }
    }

    fn column(&mut self, column: &Column) {
        let (window, step_h) = (self.window, self.window.plant.step_h);
        let [lower, upper] = [&column.lower, &column.upper].map(|track| {
            let each = |t| limit(window, self.schedule, column, track, t);
            if track.is_nil() { steady(0.0) } else { self.series(each) }
        });
        let quadratic = (!column.quadratic.is_nil()).then(|| self.track(&column.quadratic, step_h));
        let entries =
            column.entries.iter().map(|(row, own)| (*row, self.track(own, 1.0))).collect();
        let linear = self.track(&column.linear, step_h);
        self.program.variables.push(Variable { lower, upper, linear, quadratic, entries });
    }

    /// The amount, less that of the step before, less the change, is nil.
    fn ramp(&mut self, column: &Column, ramp: usize, row: usize) {
        let (window, index) = (self.window, self.program.variables.len());
        self.column(column);
        let next = row + self.program.links;
        self.program.variables[index].entries.extend([(row, steady(1.0)), (next, steady(-1.0))]);
        self.program.ramps[ramp] = index;
        let start_mw = window.start.outputs_mw[ramp].unwrap_or(0.0);
        self.demand(row, |t| if t == 0 { start_mw } else { 0.0 });
        let far_mw = 2.0 * (column.lower.largest() + column.upper.largest() + start_mw.abs());
        let change = |t| window.change_mw(&self.schedule.on, ramp, t).unwrap_or([-far_mw, far_mw]);
        let [lower, upper] = [0, 1].map(|side| self.series(|t| change(t)[side]));
        let (linear, entries) = (steady(0.0), vec![(row, steady(-1.0))]);
        self.program.variables.push(Variable { lower, upper, linear, quadratic: None, entries });
    }

    /// The level, less what is left of the last one, plus what is drawn, is nil. `sales` are the
    /// widths and slopes of its end's curve.
    fn store(&mut self, s: usize, row: usize, within: &[[f64; 2]], sales: &[(f64, f64)]) {
        let (window, steps) = (self.window, self.window.len());
        let (store, step_h) = (&window.plant.stores[s], window.plant.step_h);
        let column = &window.stages.columns[window.stages.stores[s]];
        let start_mwh = window.start.levels_mwh[s];
        self.demand(row, |t| if t == 0 { start_mwh * store.retention } else { 0.0 });
        self.program.stores.push(self.program.variables.len());
        let (stored, drawn) =
            (step_h * store.charge_efficiency, step_h / store.discharge_efficiency);
        let sale = |t: usize| {
            sales.get(t - steps).map_or((0.0, 0.0), |(mwh, slope)| (mwh / drawn, slope * drawn))
        };
        let charge = (-column.lower.at(0), store.charge_cost * step_h);
        let discharge = (column.upper.at(0), store.discharge_cost * step_h);
        for (sign, per_mw, usual) in [(-1.0, -stored, charge), (1.0, drawn, discharge)] {
            let terms = |t| {
                if t < steps {
                    let is_open = ways(store, within[t])[usize::from(sign > 0.0)];
                    if is_open { usual } else { (0.0, usual.1) }
                } else if sign > 0.0 {
                    sale(t)
                } else {
                    (0.0, 0.0)
                }
            };
            let port = column.entries.iter().map(|(row, own)| {
                (
                    *row,
                    self.series(|t| {
                        if t < steps { sign * own.at(window.steps.start + t) } else { 0.0 }
                    }),
                )
            });
            let entries = port.chain([(row, steady(per_mw))]).collect();
            let (upper, linear) = (self.series(|t| terms(t).0), self.series(|t| terms(t).1));
            let flow = Variable { lower: steady(0.0), upper, linear, quadratic: None, entries };
            self.program.variables.push(flow);
        }
        let left_mwh =
            |t: usize| if t + 1 < steps + sales.len() { within[steps - 1][1] } else { 0.0 };
        let range = |t: usize| within.get(t).copied().unwrap_or_else(|| [0.0, left_mwh(t)]);
        let [lower, upper] = [0, 1].map(|side| self.series(|t| range(t)[side]));
        let kept = self.series(|t| if t + 1 < steps { -store.retention } else { -1.0 });
        let entries = vec![(row, steady(1.0)), (row + self.program.links, kept)];
        let level = Variable { lower, upper, linear: steady(0.0), quadratic: None, entries };
        self.program.variables.push(level);
    }

    /// The energy behind a store's reserve, and what it has to spare, are what it holds above its
    /// floor after standing: its level at the step's end and what is drawn. `first` is its charge.
    fn reserve(&mut self, (s, top_mwh): (usize, f64), column: &Column, row: usize, first: usize) {
        let (window, store) = (self.window, &self.window.plant.stores[s]);
        let in_steps =
            |own: &Self, value| own.series(|t| if t < window.len() { value } else { 0.0 });
        let [stored, drawn] = [-1.0, 1.0].map(|mw| store.drawn_mwh(mw, window.plant.step_h));
        for (variable, mwh) in (first..).zip([stored, drawn, 1.0]) {
            let entry = (row, in_steps(self, -mwh));
            self.program.variables[variable].entries.insert(0, entry);
        }
        self.demand(row, |_| -store.floor_mwh);
        let (index, mwh_per_mw) = (self.program.variables.len(), store.mwh_per_reserve_mw());
        self.column(column);
        // Below nil it gains nothing, but so an empty store has an interior.
        self.program.variables[index].lower = in_steps(self, -top_mwh / mwh_per_mw);
        self.program.variables[index].entries.push((row, steady(mwh_per_mw)));
        let (lower, upper) = (steady(0.0), in_steps(self, 2.0 * top_mwh));
        let (linear, entries) = (steady(0.0), vec![(row, steady(1.0))]);
        self.program.variables.push(Variable { lower, upper, linear, quadratic: None, entries });
    }
}

fn steady(value: f64) -> Series {
    Series(vec![Lanes::all(value)])
}
