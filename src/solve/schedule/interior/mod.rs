//! Several stores and ramps at once, by an interior point method whose work grows linearly with the
//! steps. One store at a time stalls wherever a gain needs two to move.
//!
//! A store may go both ways at once here, so what is found is only the start of a sweep.

mod newton;
mod normal;
mod program;

use std::ops::Range;

use super::window::{Limits, Schedule, Window};
use crate::wide::wide;
use newton::{Iterate, Lengths};
use program::Program;

/// It takes so many stores at once, since its work grows with their cube.
const STORES_AT_ONCE: usize = 16;
const MOST_BYTES: usize = 48 << 20;
const MOST_ITERATIONS: usize = 80;
/// At the first point, each distance times its price is this share of a usual variable's turnover.
const FIRST_PRODUCT_SHARE: f64 = 0.1;
/// The share of the way to a limit that a step goes at most.
const STEP_SHARE: f64 = 0.995;
/// It stops at a gap of this share of the value that passes through the stores, if no more than
/// this share of the first point's imbalance is left.
const GAP_SHARE: f64 = 3e-3;
/// Over many steps the errors even out, and the sweep that follows mends most of them.
const LONG_GAP_SHARE: f64 = 3e-2;
const LONG_STEPS: usize = 2000;
const IMBALANCE_SHARE: f64 = 1e-4;
/// Or, where the stores are worth nothing, at this share of the first gap.
const LEAST_GAP_SHARE: f64 = 1e-8;

/// How many steps it takes at once.
pub(super) fn most_steps(window: &Window) -> usize {
    let links = window.plant.stores.len().min(STORES_AT_ONCE) + window.plant.ramps.len();
    let entries: usize = window.stages.columns.iter().map(|own| own.entries.len()).sum();
    let numbers = 10 * (window.stages.columns.len() + 2 * links) + 2 * (entries + links * links);
    (MOST_BYTES / (8 * numbers)).max(48)
}

/// Sets the stores' flows, levels and values, and the ramps' outputs. The window is some or all of
/// the `planned_steps` that will be swept.
pub(super) fn optimise(
    window: &Window,
    schedule: &mut Schedule,
    limits: Limits,
    planned_steps: usize,
) {
    let gap_share = if planned_steps > LONG_STEPS { LONG_GAP_SHARE } else { GAP_SHARE };
    let stores = window.plant.stores.len();
    for first in (0..stores.max(1)).step_by(STORES_AT_ONCE) {
        move_together(
            window,
            schedule,
            first..stores.min(first + STORES_AT_ONCE),
            limits,
            gap_share,
        );
    }
}

fn move_together(
    window: &Window,
    schedule: &mut Schedule,
    moving: Range<usize>,
    limits: Limits,
    gap_share: f64,
) {
    let program = Program::new(window, schedule, moving.clone(), limits);
    let mut iterate = Iterate::new(&program, FIRST_PRODUCT_SHARE * usual_turnover(&program));
    let is_curved = program.variables.iter().any(|variable| variable.quadratic.is_some());
    let bounded = |most: Lengths, share: f64| {
        let [primal, dual] = [most.primal, most.dual].map(|length| (share * length.abs()).min(1.0));
        let both = primal.min(dual);
        if is_curved { Lengths { primal: both, dual: both } } else { Lengths { primal, dual } }
    };
    let (mut lengths, mut target) = (Lengths::default(), 0.0);
    let (mut imbalance, mut first_gap) = (1.0, None);
    for _ in 0..MOST_ITERATIONS {
        let gap = wide!(iterate.advance(lengths, target));
        imbalance *= 1.0 - lengths.primal;
        let least_gap = LEAST_GAP_SHARE * *first_gap.get_or_insert(gap);
        let enough = || gap_share * throughput_value(&program, &iterate, window.len());
        if imbalance < IMBALANCE_SHARE && (gap < least_gap || gap < enough()) {
            break;
        }
        let (most, terms) = wide!(iterate.predict());
        let Lengths { primal, dual } = bounded(most, 1.0);
        let predicted =
            gap + primal * terms[0] + dual * (terms[1] - gap) + primal * dual * terms[2];
        let share = (predicted / gap).clamp(0.0, 1.0);
        target = share * share * share * gap / iterate.size();
        let most = wide!(iterate.correct(target));
        // Rounding has taken over.
        if !(target.is_finite() && most.primal.abs() > 1e-9 && most.dual.abs() > 1e-9) {
            break;
        }
        lengths = bounded(most, STEP_SHARE);
    }
    read(window, &program, &iterate, schedule, moving);
}

/// The geometric mean of what the open variables cost over their range.
fn usual_turnover(program: &Program) -> f64 {
    let chunks = (0..program.chunks).step_by(1 + program.chunks / 16);
    let turnovers = chunks.flat_map(|chunk| {
        program.variables.iter().map(move |own| {
            ((own.upper.at(chunk) - own.lower.at(chunk)) * own.linear.at(chunk)).0[0].abs()
        })
    });
    let logarithms: Vec<f64> = turnovers.filter(|&own| own > 0.0).map(libm::log).collect();
    libm::exp(logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64)
}

/// What the stores discharge, at its value, by a sample of the steps.
fn throughput_value(program: &Program, iterate: &Iterate, steps: usize) -> f64 {
    let stride = 1 + (steps / 512).next_multiple_of(6);
    let each = program.stores.iter().enumerate().flat_map(|(link, &first)| {
        (0..steps).step_by(stride).map(move |t| {
            let net = iterate.amount(first + 1, t) - iterate.amount(first, t);
            let drawn =
                program.variables[first + 1].entries.last().map_or(0.0, |own| own.1.at(0).0[0]);
            (net * drawn * iterate.link_price(link, t)).abs()
        })
    });
    0.5 * stride as f64 * each.sum::<f64>()
}

fn read(
    window: &Window,
    program: &Program,
    iterate: &Iterate,
    schedule: &mut Schedule,
    moving: Range<usize>,
) {
    let known = |number: f64| if number.is_finite() { number } else { 0.0 };
    for t in 0..window.len() {
        for (link, (s, &first)) in moving.clone().zip(&program.stores).enumerate() {
            schedule.flows_mw[t][s] =
                known(iterate.amount(first + 1, t) - iterate.amount(first, t));
            schedule.levels_mwh[t][s] = known(iterate.amount(first + 2, t));
            schedule.values[t][s] = known(-iterate.link_price(link, t));
        }
        for (ramp, &variable) in program.ramps.iter().enumerate() {
            let owner = window.stages.columns[window.stages.ramps[ramp]].owner;
            let runs = owner.is_none_or(|unit| schedule.on[t][unit]);
            schedule.outputs_mw[t][ramp] = runs.then(|| known(iterate.amount(variable, t)));
        }
    }
}
