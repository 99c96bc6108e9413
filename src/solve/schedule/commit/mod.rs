//! When units start and stop. A block of a few units and one store is optimised with all else held,
//! and so block after block until none gains. That is a heuristic.

mod block;
mod clocks;
mod costs;
mod grid;
mod search;

use std::collections::HashSet;

use super::flows;
use super::interior::knob;
use super::stage::{Column, Label, Stages};
use super::window::{Schedule, Window, overlapping};
use block::Room;
use clocks::{Rules, memory};
use costs::{View, scatter};
use search::Search;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Mends a plan that was good.
    Repair,
    Search,
}

/// The switches so many steps after the window, if any are planned.
pub(super) type Sequel<'a> = &'a dyn Fn(usize) -> Option<&'a [bool]>;

pub(super) fn improve(window: &Window, schedule: &mut Schedule, sequel: Sequel, effort: Effort) {
    let (plant, kinds, mut room) = (window.plant, kinds(window), Room::default());
    let steps_in = |hours: f64| (hours / plant.step_h).ceil() as usize;
    let longest = plant.units.iter().map(|unit| unit.min_up.max(unit.min_down)).max().unwrap_or(0);
    let overlap = steps_in(knob("OVER", 36.0)).max(2 * longest).max(8);
    let length = (knob("LEN", 4.0) as usize) * overlap;
    let forced = forced_in_effect(window);
    let is_short = overlapping(window.len(), length, overlap, 0).len() == 1;
    for pass in 0..if is_short { 1 } else { knob("PASS", 2.0) as usize } {
        let parts = overlapping(window.len(), length, overlap, pass % 2 * length / 2);
        let curves = if is_short { Vec::new() } else { flows::settle(window, schedule, true) };
        if knob("V2", 0.0) > 0.0 {
            eprintln!("pass {pass} {}", schedule.cost);
        }
        for steps in parts {
            let part =
                window.part(steps.clone(), schedule, flows::ends(window, &curves, steps.end));
            let rules = plant.units.iter().enumerate().map(|(u, unit)| {
                let later = steps.end..steps.end + memory(unit, true).max(memory(unit, false)) + 1;
                let after = later.map_while(|t| match t.checked_sub(window.len()) {
                    None => Some((schedule.on[t][u], forced[u][t].is_some())),
                    Some(_) if steps.end < window.len() => None,
                    Some(beyond) => sequel(beyond).map(|on| (on[u], false)),
                });
                let (start, forced) = (part.start.clocks[u], forced[u][steps.clone()].to_vec());
                Rules {
                    unit,
                    start,
                    forced,
                    after: after.collect(),
                    is_bound: steps.end < window.len(),
                }
            });
            let mut search = Search::new(
                &part,
                rules.collect(),
                &kinds,
                schedule.part(steps.clone()),
                &mut room,
            );
            descend(&part, &mut search, effort, is_short);
            schedule.overwrite(steps.start, &search.schedule);
        }
    }
}

/// By unit and step. A unit is not forced on while its minimum time keeps it off.
fn forced_in_effect(window: &Window) -> Vec<Vec<Option<bool>>> {
    let eager = window.wished(|_, _| true).on;
    let each = |u: usize| {
        let forced = window.steps.clone().map(|step| window.stages.forced[step][u]);
        forced
            .zip(eager.column(u))
            .map(|(own, can_run)| own.map(|is_on| is_on && can_run))
            .collect()
    };
    (0..window.plant.units.len()).map(each).collect()
}

/// A key for each unit, which is the same for units that offer the same in every step.
fn kinds(window: &Window) -> Vec<u64> {
    let Stages { columns, rows, .. } = window.stages;
    let owned = |unit: usize| columns.iter().filter(move |column| column.owner == Some(unit));
    let is_private = |row: usize| matches!(rows[row].label, Label::Detail(..));
    let is_same = |a: &Column, b: &Column| {
        (&a.lower, &a.upper, &a.linear, &a.quadratic)
            == (&b.lower, &b.upper, &b.linear, &b.quadratic)
            && a.entries.len() == b.entries.len()
            && a.entries
                .iter()
                .zip(&b.entries)
                .all(|(a, b)| a.1 == b.1 && (a.0 == b.0 || (is_private(a.0) && is_private(b.0))))
    };
    let is_twin = |a: usize, b: usize| {
        owned(a).count() == owned(b).count() && owned(a).zip(owned(b)).all(|(a, b)| is_same(a, b))
    };
    let first_twin = |unit: usize| (0..unit).find(|&other| is_twin(unit, other)).unwrap_or(unit);
    (0..window.plant.units.len()).map(|unit| scatter(first_twin(unit) as u64)).collect()
}

fn blocks(units: usize, size: usize) -> Vec<Vec<usize>> {
    let mut blocks = vec![Vec::new()];
    for _ in 0..size.min(units) {
        let grown = blocks.iter().flat_map(|block: &Vec<usize>| {
            (block.last().map_or(0, |last| last + 1)..units)
                .map(move |unit| [&block[..], &[unit]].concat())
        });
        blocks = grown.collect();
    }
    blocks
}

fn descend(window: &Window, search: &mut Search, effort: Effort, is_short: bool) {
    let (units, stores) = (window.plant.units.len(), window.plant.stores.len());
    let views = |leeway: f64| -> Vec<View> {
        let each = (0..stores.max(1)).map(|s| View { store: (s < stores).then_some(s), leeway });
        each.filter(|_| leeway == 0.0 || stores > 1).collect()
    };
    let mut stages = vec![(2, 0.0)];
    if effort == Effort::Search {
        for name in ["L1", "L2", "L3"] {
            let l = knob(
                name,
                match name {
                    "L1" => 1.0,
                    "L2" => 0.2,
                    _ => 0.0,
                },
            );
            if l > 0.0 {
                stages.push((2, l));
            }
        }
        if is_short && units > 2 && units <= 12 && knob("TRI", 1.0) > 0.0 {
            stages.push((3, 0.0));
        }
    }
    let mut visits = Vec::new();
    for (size, leeway) in stages {
        for view in views(leeway) {
            visits.extend(blocks(units, size).into_iter().map(|block| (view, block)));
        }
    }
    let mut idle = 0;
    let mut tried = HashSet::new();
    let mut last_view = None;
    let mut signatures: Vec<u64> = (0..units).map(|u| search.signature(u)).collect();
    for (count, (view, block)) in visits.iter().cycle().enumerate() {
        if idle >= visits.len() || count >= knob("ROUNDS", 8.0) as usize * visits.len() {
            break;
        }
        idle += 1;
        if last_view.replace(*view) != Some(*view) || count % visits.len() == 0 {
            search.look(*view);
            tried.clear();
        }
        if !tried.insert(block.iter().fold(0u64, |key, &u| key.wrapping_add(signatures[u]))) {
            continue;
        }
        if search.improve(block, count / visits.len()) {
            idle = 1;
            tried.clear();
            block.iter().for_each(|&u| signatures[u] = search.signature(u));
        }
    }
}
