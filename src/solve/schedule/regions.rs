//! CHP regions that are not convex. A plan sees their hulls, and the dispatch mends that in each
//! step. It cannot where a ramp limit holds a unit to an output that only the hull makes cheap. So
//! in the steps in which such a unit is planned outside its region, it is confined to a convex piece.

use super::flows;
use super::stage::{Stages, Tracer};
use super::table::Table;
use super::window::{Schedule, Window};
use crate::solve::region::{Axis, Point, extent};

/// A planned point this near its region is in it.
const OUTSIDE_MW: f64 = 1e-9;

/// The stages with each stray unit confined to its nearest piece; none if no unit strays.
pub(super) fn confined(window: &Window, schedule: &Schedule) -> Option<Stages> {
    let (stages, ramps) = (window.stages, &window.plant.ramps);
    if stages.ramped_regions.is_empty() {
        return None;
    }
    let (mut tracer, mut narrower) = (Tracer::new(window.plant, stages, &[]), None);
    for t in 0..window.len() {
        flows::load(&mut tracer, window, schedule, t, flows::SAFE_SHARE);
        if !tracer.simplex.solve() {
            continue;
        }
        for (ramp, region) in &stages.ramped_regions {
            let corners = || stages.corners(ramps[*ramp].place).zip(region.outline());
            let (mut scale, mut point) = (0.0, Point::default());
            for (column, &corner) in corners() {
                let share = tracer.simplex.amount(column);
                (scale, point) = (scale + share, point + corner * share);
            }
            if scale > 0.0 && !region.holds(point, scale, OUTSIDE_MW) {
                let piece = &region.pieces()[region.nearest_piece(point, scale)];
                let narrower = narrower.get_or_insert_with(|| ready_to_confine(window));
                for (column, _) in corners().filter(|(_, corner)| !piece.contains(corner)) {
                    narrower.columns[column].upper.set(t, window.len(), 0.0);
                }
                let (least_mw, most_mw) = extent(piece, Axis::Power);
                narrow(&mut narrower.confined_mw[t][*ramp], [least_mw * scale, most_mw * scale]);
            }
        }
    }
    // The planned outputs keep their limits only nearly, and at a piece's edge a hair matters.
    let mut narrower = narrower?;
    for t in (1..window.len()).rev() {
        for ramp in 0..ramps.len() {
            if let Some([least, most]) = window.change_mw(&schedule.on, ramp, t) {
                let [lower, upper] = narrower.confined_mw[t][ramp];
                narrow(&mut narrower.confined_mw[t - 1][ramp], [lower - most, upper - least]);
            }
        }
    }
    Some(narrower)
}

fn ready_to_confine(window: &Window) -> Stages {
    let mut stages = window.stages.clone();
    if stages.confined_mw[0].is_empty() {
        let any = [f64::NEG_INFINITY, f64::INFINITY];
        stages.confined_mw = Table::new(window.len(), window.plant.ramps.len(), any);
    }
    stages
}

/// To what it shares with `other`, or else to its end that is nearest.
fn narrow(range: &mut [f64; 2], other: [f64; 2]) {
    *range = other.map(|mw| mw.max(range[0]).min(range[1]));
}
