//! A long window in parts that know nothing of each other. A store that fills and empties within
//! days forgets its level as quickly, so little is lost. Parts need fewer iterations than the whole,
//! fit the processor's cache, and suit threads.

use super::curve::Curve;
use super::interior::{most_steps, optimise};
use super::window::{Limits, Schedule, Window, overlapping};
use crate::pool;

const PART_H: f64 = 480.0;
const LEAST_PART_STEPS: usize = 240;
/// Half of an overlap is taken from the part before it, and half from the part after.
const OVERLAPS_IN_A_PART: usize = 8;
const LEAST_PARTS: usize = 4;
/// How often each store must fill and empty in a part, on average.
const LEAST_CYCLES: f64 = 3.0;

/// As [`optimise`], or false if the window does not fall into such parts: a ramp or a slow store
/// ties them together. The schedule is then as it was.
pub(super) fn optimise_apart(window: &Window, schedule: &mut Schedule) -> bool {
    let plant = window.plant;
    let length = ((PART_H / plant.step_h) as usize).max(LEAST_PART_STEPS).min(most_steps(window));
    let overlap = length / OVERLAPS_IN_A_PART;
    let parts = overlapping(window.len(), length, overlap, 0);
    let is_quick = |s: usize, drawn_mwh_per_step: f64| {
        let range_mwh = plant.stores[s].ceiling_mwh - plant.stores[s].floor_mwh;
        drawn_mwh_per_step * length as f64 >= LEAST_CYCLES * range_mwh
    };
    let could_be_quick = plant.stores.iter().enumerate().all(|(s, store)| {
        let [least, most] = store.range_mw(store.ceiling_mwh, plant.step_h);
        is_quick(s, 0.5 * plant.step_h * most.min(-least))
    });
    if parts.len() < LEAST_PARTS || !plant.ramps.is_empty() || !could_be_quick {
        return false;
    }
    let found = pool::map(&parts, |steps| {
        let worthless = vec![Curve::default(); plant.stores.len()];
        let ends = if steps.end == window.len() { window.ends.clone() } else { worthless };
        let mut part = window.part(steps.clone(), schedule, ends);
        if steps.start > 0 {
            let half_full = plant.stores.iter().map(|own| 0.5 * (own.floor_mwh + own.ceiling_mwh));
            part.start.levels_mwh = half_full.collect();
        }
        let mut own = schedule.part(steps.clone());
        optimise(&part, &mut own, Limits::Kept, window.len());
        own
    });
    let mut joined = schedule.clone();
    for (steps, own) in parts.iter().zip(found) {
        let skipped = if steps.start > 0 { overlap / 2 } else { 0 };
        joined.overwrite(steps.start + skipped, &own.part(skipped..steps.len()));
    }
    let are_quick = plant.stores.iter().enumerate().all(|(s, store)| {
        let drawn = joined.flows_mw.column(s).map(|mw| store.drawn_mwh(mw.max(0.0), plant.step_h));
        is_quick(s, drawn.sum::<f64>() / window.len() as f64)
    });
    if are_quick {
        *schedule = joined;
    }
    are_quick
}
