//! The stores' flows and value curves, for given switches.

use super::apart::optimise_apart;
use super::curve::{Curve, Piece};
use super::interior;
use super::stage::{Estimate, StageCurve, Stages, Tracer};
use super::values::{self, Course, Path, Values};
use super::window::{Limits, Schedule, Window, overlapping};
use crate::pool;

/// So many steps are traced in a row, beside those of other threads.
const STEPS_IN_A_ROW: usize = 512;
/// See [`Window::corridor_mw`].
pub(super) const SAFE_SHARE: f64 = 0.5;

/// By store and step.
pub(super) type Curves = Vec<Vec<Values>>;

/// Whether the best path of one store at a time can fall short of the optimum.
pub(super) fn is_coupled(window: &Window) -> bool {
    let Window { plant, stages, .. } = window;
    plant.stores.len() > 1 || !plant.ramps.is_empty() || !stages.reserves.is_empty()
}

/// Finds the flows and the cost of a schedule's switches, and the value curves if they are wanted.
pub(super) fn settle(window: &Window, schedule: &mut Schedule, wants_curves: bool) -> Curves {
    if !is_coupled(window) {
        return sweep(window, schedule, Limits::Kept, wants_curves);
    }
    couple(window, schedule, Limits::Kept);
    let curves = sweep(window, schedule, Limits::Kept, wants_curves);
    let mut stores = window.plant.stores.iter().zip(&window.start.levels_mwh);
    if !(wants_curves && stores.any(|(own, &mwh)| own.is_far_outside(mwh))) {
        return curves;
    }
    // Bringing a store within its limits may not pay. So this starts again from idle stores.
    let mut other = window.wished(|t, unit| schedule.on[t][unit]);
    other.outputs_mw.clone_from(&schedule.outputs_mw);
    sweep(window, &mut other, Limits::Kept, false);
    couple(window, &mut other, Limits::AsPlanned);
    let other_curves = sweep(window, &mut other, Limits::AsPlanned, true);
    if other.cost >= schedule.cost {
        return curves;
    }
    *schedule = other;
    other_curves
}

/// Optimises the stores and ramps together. A window too long for memory is taken in parts, whose
/// ends a sweep values.
fn couple(window: &Window, schedule: &mut Schedule, limits: Limits) {
    if limits == Limits::Kept && optimise_apart(window, schedule) {
        return;
    }
    let length = interior::most_steps(window);
    let parts = overlapping(window.len(), length, length / 8, 0);
    if parts.len() == 1 {
        return interior::optimise(window, schedule, limits, window.len());
    }
    let curves = sweep(window, schedule, limits, true);
    for steps in parts {
        let part = window.part(steps.clone(), schedule, ends(window, &curves, steps.end));
        let mut own = schedule.part(steps.clone());
        interior::optimise(&part, &mut own, limits, window.len());
        schedule.overwrite(steps.start, &own);
    }
}

/// The cost of each store's level once `steps` steps have passed.
pub(super) fn ends(window: &Window, curves: &Curves, steps: usize) -> Vec<Curve> {
    if steps == window.len() {
        return window.ends.clone();
    }
    curves.iter().map(|own| own[steps - 1].curve()).collect()
}

/// Loads a step with the stores at their flows, and the ramps within their corridors.
#[inline]
pub(super) fn load(
    tracer: &mut Tracer,
    window: &Window,
    schedule: &Schedule,
    t: usize,
    share: f64,
) {
    let levels_mwh = window.levels_before(schedule, t);
    tracer.load(window.steps.start + t, &schedule.on[t], &schedule.flows_mw[t], levels_mwh);
    for ramp in 0..window.plant.ramps.len() {
        if let Some(corridor_mw) = window.corridor_mw(schedule, ramp, t, share) {
            tracer.narrow(ramp, corridor_mw);
        }
    }
}

/// Each step's curve for a store, and the pieces of all.
fn trace(
    window: &Window,
    schedule: &Schedule,
    store: Option<usize>,
) -> (Vec<StageCurve>, Vec<Piece>) {
    let rows = pool::map(&overlapping(window.len(), STEPS_IN_A_ROW, 0, 0), |steps| {
        let mut tracer = Tracer::new(window.plant, window.stages, &[]);
        let one = |t| {
            load(&mut tracer, window, schedule, t, SAFE_SHARE);
            tracer.trace(store, Estimate::Safe)
        };
        (steps.clone().map(one).collect::<Vec<_>>(), tracer.pieces)
    });
    let mut rows = rows.into_iter();
    let (mut stages, mut pieces) = rows.next().unwrap_or_default();
    for (own_stages, own_pieces) in rows {
        stages.extend(own_stages.iter().map(|stage| stage.behind(pieces.len())));
        pieces.extend(own_pieces);
    }
    (stages, pieces)
}

/// Gives each store in turn its best path, with the others held.
fn sweep(window: &Window, schedule: &mut Schedule, limits: Limits, wants_curves: bool) -> Curves {
    let (plant, mut curves) = (window.plant, Curves::new());
    if plant.stores.is_empty() {
        schedule.cost = trace(window, schedule, None).0.iter().map(|stage| stage.idle_cost).sum();
    }
    for s in 0..plant.stores.len() {
        let (stages, pieces) = trace(window, schedule, Some(s));
        let course = course(window, s, &stages, &pieces);
        let mut path = course.best_path();
        if limits == Limits::AsPlanned {
            let planned_mwh: Vec<f64> = schedule.levels_mwh.column(s).collect();
            path = path.or_cheaper(course.path_around(&planned_mwh));
        }
        follow(window, schedule, s, &path);
        schedule.cost = path.cost;
        curves.extend(wants_curves.then(|| values::along(&course, &path)));
    }
    let last = plant.stores.len().checked_sub(1);
    schedule.cost += others_cost(window, schedule, last) + window.start_costs(&schedule.on);
    curves
}

pub(super) fn course<'a>(
    window: &'a Window,
    store: usize,
    stages: &'a [StageCurve],
    pieces: &'a [Piece],
) -> Course<'a> {
    Course {
        store: &window.plant.stores[store],
        step_h: window.plant.step_h,
        stages,
        pieces,
        start_mwh: window.start.levels_mwh[store],
        end: &window.ends[store],
    }
}

pub(super) fn follow(window: &Window, schedule: &mut Schedule, store: usize, path: &Path) {
    for (t, &(drawn_mwh, level_mwh)) in path.steps.iter().enumerate() {
        schedule.flows_mw[t][store] =
            window.plant.stores[store].flow_mw(drawn_mwh, window.plant.step_h);
        schedule.levels_mwh[t][store] = level_mwh;
    }
}

/// What the stores that are held cost, in throughput and by their last level.
pub(super) fn others_cost(window: &Window, schedule: &Schedule, moving: Option<usize>) -> f64 {
    let others = window.plant.stores.iter().enumerate().filter(|&(s, _)| Some(s) != moving);
    let each = others.map(|(s, store)| {
        let hourly: f64 = schedule.flows_mw.column(s).map(|mw| store.throughput_cost(mw)).sum();
        hourly * window.plant.step_h + window.ends[s].at(schedule.levels_mwh[window.len() - 1][s])
    });
    each.sum()
}

/// Makes the curves the mean over the forecast's errors, whose stages are `quantiles`.
pub(super) fn allow_for_errors(
    window: &Window,
    schedule: &Schedule,
    quantiles: &[Stages],
    curves: &mut Curves,
) {
    let plant = window.plant;
    let mut tracers: Vec<Tracer> =
        quantiles.iter().map(|own| Tracer::new(plant, own, &[])).collect();
    for (s, (store, planned)) in plant.stores.iter().zip(curves).enumerate() {
        let ranges = window.ranges(schedule, s, Limits::AsPlanned);
        let ending = (store, &window.ends[s]);
        values::expected(
            ending,
            planned,
            &ranges,
            &plant.quantile_weights,
            |t, quantile, pieces| {
                let tracer = &mut tracers[quantile];
                tracer.pieces.clear();
                load(tracer, window, schedule, t, 1.0);
                let curve = tracer.trace(Some(s), Estimate::Safe);
                std::mem::swap(pieces, &mut tracer.pieces);
                curve
            },
        );
    }
}

/// The range within which a ramp's amount in step `t` leaves all of the next step's corridor in reach.
pub(super) fn approach_mw(window: &Window, schedule: &Schedule, ramp: usize, t: usize) -> [f64; 2] {
    let range = window.change_mw(&schedule.on, ramp, t + 1).and_then(|[least, most]| {
        let [lower, upper] = window.corridor_mw(schedule, ramp, t + 1, SAFE_SHARE)?;
        Some([upper - most, (lower - least).max(upper - most)])
    });
    range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY])
}
