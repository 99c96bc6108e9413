//! The range of a store's level at the end of each step.
//!
//! A store may start outside its limits, or leak under its floor, but it cannot discharge there or
//! charge over its ceiling. That is not convex. So each step has a range that either keeps a limit,
//! or reaches beyond it and closes that way.

use crate::solve::schedule::input::Store;
use crate::units::{greater, lesser};

/// Levels nearer than this are the same.
pub(super) const SAME_MWH: f64 = 1e-7;

/// Whether a step that ends in this range may charge, and may discharge.
#[inline]
pub(in crate::solve::schedule) fn ways(store: &Store, [lower, upper]: [f64; 2]) -> [bool; 2] {
    [upper <= store.ceiling_mwh, lower >= store.floor_mwh]
}

/// The most by which the level can rise and fall in a step.
fn rates_mwh(store: &Store, step_h: f64) -> [f64; 2] {
    [
        -store.drawn_mwh(-store.max_charge_mw, step_h),
        store.drawn_mwh(store.max_discharge_mw, step_h),
    ]
}

/// A store that starts outside its limits comes within them at half its rate, and stays.
pub(in crate::solve::schedule) fn kept_ranges(
    store: &Store,
    step_h: f64,
    start_mwh: f64,
) -> impl Iterator<Item = [f64; 2]> {
    let [rise_mwh, fall_mwh] = rates_mwh(store, step_h).map(|mwh| 0.5 * mwh);
    let mut range = [start_mwh; 2];
    std::iter::repeat_with(move || {
        range[0] = lesser(range[0] * store.retention + rise_mwh, store.floor_mwh);
        range[1] = greater(range[1] * store.retention - fall_mwh, store.ceiling_mwh);
        range
    })
}

/// They reach beyond a limit in the steps in which these levels do.
pub(in crate::solve::schedule) fn ranges_around(
    store: &Store,
    step_h: f64,
    start_mwh: f64,
    levels_mwh: &[f64],
) -> Vec<[f64; 2]> {
    let Store { floor_mwh, ceiling_mwh, retention, .. } = *store;
    let mut range = [start_mwh; 2];
    let each = |&level: &f64| {
        let (is_under, is_over) = (level < floor_mwh - SAME_MWH, level > ceiling_mwh + SAME_MWH);
        range = [
            if is_under { lesser(range[0] * retention, level) } else { floor_mwh },
            if is_over { greater(range[1] * retention, level) } else { ceiling_mwh },
        ];
        range
    };
    let mut ranges: Vec<[f64; 2]> = levels_mwh.iter().map(each).collect();
    // The next range must be in reach from all of this one.
    let [rise_mwh, fall_mwh] = rates_mwh(store, step_h);
    for t in (1..ranges.len()).rev() {
        let ([lower, upper], level) = (ranges[t], levels_mwh[t - 1]);
        let own = &mut ranges[t - 1];
        own[0] = greater(own[0], lesser((lower - rise_mwh) / retention, lesser(level, floor_mwh)));
        own[1] =
            lesser(own[1], greater((upper + fall_mwh) / retention, greater(level, ceiling_mwh)));
    }
    ranges
}
