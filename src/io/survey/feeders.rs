//! Lines against what must pass through them, step by step.
//!
//! Buses that lines without limits join are one zone. Whatever the reactances, a zone can send out
//! and take in no more than the limits of its other lines, so a warning here is sure.

use super::Excess;
use crate::engine::model::{Device, Model};
use crate::physics::grid::{Layout, groups};
use crate::text::amount;

const MOST_WARNINGS: usize = 20;
const MOST_NAMES: usize = 10;

#[derive(Debug, Default)]
struct Zone {
    lines: Vec<usize>,
    out_mw: f64,
    in_mw: f64,
    /// In this step, the least and the most that its units give, less its load. Batteries apart.
    net_mw: (f64, f64),
    trapped: Excess,
    cut_off: Excess,
}

/// A warning for each zone whose lines cannot carry its least output away, or its demand in.
pub(super) fn warnings(model: &Model) -> Vec<String> {
    let Some(grid) = &model.grid else { return Vec::new() };
    let layout = grid.layout();
    let members =
        groups(layout.buses.len(), layout.lines.iter().filter(|line| line.range_mw.is_none()));
    let (mut zones, zone_of) = zones(layout, &members);
    let (mut loads_mw, tolerance_mw) = (vec![0.0; zone_of.len()], model.settings.tolerance_mw);
    for step in 0..model.axis.steps {
        zones.iter_mut().for_each(|zone| zone.net_mw = (0.0, 0.0));
        let mut add = |bus: usize, (least_mw, most_mw): (f64, f64)| {
            let net_mw = &mut zones[zone_of[bus]].net_mw;
            *net_mw = (net_mw.0 + least_mw, net_mw.1 + most_mw);
        };
        grid.loads_mw(&model.loads, step, &mut loads_mw);
        loads_mw.iter().enumerate().for_each(|(bus, &mw)| add(bus, (-mw, -mw)));
        for (unit, bus) in model.units.iter().zip(&grid.unit_buses) {
            bus.iter().for_each(|&bus| add(bus, range_mw(&unit.device, step)));
        }
        for zone in zones.iter_mut().filter(|zone| !zone.lines.is_empty()) {
            zone.trapped.note(step, zone.net_mw.0 - zone.out_mw, tolerance_mw);
            zone.cut_off.note(step, -zone.net_mw.1 - zone.in_mw, tolerance_mw);
        }
    }
    let mut warnings = Vec::new();
    for (zone, buses) in zones.iter().zip(&members) {
        let buses = listed(["bus", "buses"], buses.iter().map(|&bus| &*layout.buses[bus].name));
        let lines =
            listed(["line", "lines"], zone.lines.iter().map(|&line| &*layout.lines[line].name));
        warnings.extend(zone.trapped.describe(&model.axis).map(|excess| {
            format!(
                "the least output of the units at {buses} cannot get out: {lines} can carry {} MW \
                 away, and it exceeds that and the load there by {excess}",
                amount(zone.out_mw)
            )
        }));
        warnings.extend(zone.cut_off.describe(&model.axis).map(|excess| {
            format!(
                "the load at {buses} cannot be served: {lines} can bring {} MW, and it exceeds \
                 that and the plant there by {excess}",
                amount(zone.in_mw)
            )
        }));
    }
    if warnings.len() > MOST_WARNINGS {
        let more = warnings.drain(MOST_WARNINGS..).count();
        warnings.push(format!("and {more} more places whose lines are too small"));
    }
    warnings
}

/// The zones of these sets of buses, and each bus's zone.
fn zones(layout: &Layout, members: &[Vec<usize>]) -> (Vec<Zone>, Vec<usize>) {
    let mut zone_of = vec![0; layout.buses.len()];
    for (zone, buses) in members.iter().enumerate() {
        buses.iter().for_each(|&bus| zone_of[bus] = zone);
    }
    let mut zones: Vec<Zone> = members.iter().map(|_| Zone::default()).collect();
    for (i, line) in layout.lines.iter().enumerate() {
        let (from, to) = (zone_of[line.from], zone_of[line.to]);
        let Some((least_mw, most_mw)) = line.range_mw.filter(|_| from != to) else { continue };
        for (zone, out_mw, in_mw) in [(from, most_mw, -least_mw), (to, -least_mw, most_mw)] {
            zones[zone].lines.push(i);
            zones[zone].out_mw += out_mw;
            zones[zone].in_mw += in_mw;
        }
    }
    (zones, zone_of)
}

fn range_mw(device: &Device, step: usize) -> (f64, f64) {
    let mut range_mw = (0.0, 0.0);
    device.survey(step, &mut |network, own| {
        if network.is_none() {
            range_mw = (own.least_mw - own.outlet_mw, own.firm_mw + own.variable_mw);
        }
    });
    range_mw
}

fn listed<'a>(nouns: [&str; 2], names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let (noun, more) = (nouns[usize::from(names.len() > 1)], names.len() > MOST_NAMES);
    let names: Vec<&str> = names.take(MOST_NAMES).chain(more.then_some("…")).collect();
    format!("{noun} {}", names.join(", "))
}
