//! When units start and stop. A block of a few units and one store is optimised with all else held,
//! and so block after block until none gains. That is a heuristic.

mod block;
mod clocks;
mod costs;
mod descent;
mod grid;
mod search;

use std::ops::Range;

use super::flows;
use super::input::Clock;
use super::stage::{Column, Label, Stages};
use super::window::{Schedule, Window, overlapping};
use crate::pool;
use block::Scratch;
use clocks::{Rules, memory};
use costs::scatter;
use descent::{Depth, Descent};
use search::Search;

/// A long run is searched in parts, twice over. Each reaches this far into the next, and at least
/// twice the longest minimum time.
const OVERLAP_H: f64 = 24.0;
const LEAST_OVERLAP_STEPS: usize = 8;
const OVERLAPS_IN_A_PART: usize = 7;
/// So many parts are searched in their order, beside those of other seasons.
const PARTS_IN_A_SEASON: usize = 6;
/// What a run of up to a season may spend on leaving the optimum of pairs; about a second. Spread
/// over a longer one it would gain next to nothing.
const SPARE_WORK: usize = 80_000_000;
/// A small part gets no more than this times the square of its switches: there are that many places
/// to try, and each try takes that long.
const WORK_FOR_A_SWITCH: usize = 1400;
const MOST_ROUNDS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Mends a plan that was good.
    Repair,
    Search,
}

/// The switches so many steps after the window, if any are planned.
pub(super) type Sequel<'a> = &'a (dyn Fn(usize) -> Option<&'a [bool]> + Sync);

/// Changes the switches of a schedule that keeps the units' rules.
pub(super) fn improve(window: &Window, schedule: &mut Schedule, sequel: Sequel, effort: Effort) {
    let (plant, kinds, forced) = (window.plant, kinds(window), forced_in_effect(window));
    let longest = plant.units.iter().map(|unit| unit.min_up.max(unit.min_down)).max().unwrap_or(0);
    let overlap = ((OVERLAP_H / plant.step_h) as usize).max(2 * longest).max(LEAST_OVERLAP_STEPS);
    let length = OVERLAPS_IN_A_PART * overlap;
    let is_short = overlapping(window.len(), length, overlap, 0).len() == 1;
    let passes = if is_short { 1 } else { 2 };
    let is_season = plant.steps <= PARTS_IN_A_SEASON * length;
    for number in 0..passes {
        let is_thorough = effort == Effort::Search && number + 1 == passes;
        let pass = Pass {
            window,
            kinds: &kinds,
            forced: &forced,
            sequel,
            curves: if is_short { Vec::new() } else { flows::settle(window, schedule, true) },
            number,
            rounds: if is_short { MOST_ROUNDS } else { 1 },
            is_thorough,
            spare_work: if is_thorough && is_season { SPARE_WORK / plant.steps } else { 0 },
        };
        let parts = overlapping(window.len(), length, overlap, number * length / 2);
        // The part between two seasons waits for both. It is so long that neither binds the other.
        let seasons = parts.chunks(PARTS_IN_A_SEASON + 1);
        let (seasons, joints): (Vec<_>, Vec<_>) =
            seasons.map(|own| own.split_at(own.len().min(PARTS_IN_A_SEASON))).unzip();
        for mut stretches in [seasons, joints] {
            stretches.retain(|parts| !parts.is_empty());
            let found = pool::map(&stretches, |parts| pass.search(parts, schedule.clone()));
            for (parts, own) in stretches.iter().zip(found) {
                schedule.overwrite(parts[0].start, &own);
            }
        }
    }
}

/// One pass over the parts of a window.
struct Pass<'a, 'b> {
    window: &'a Window<'a>,
    kinds: &'a [u64],
    forced: &'a [Vec<Option<bool>>],
    sequel: Sequel<'b>,
    /// They value the end of each part.
    curves: flows::Curves,
    number: usize,
    rounds: usize,
    is_thorough: bool,
    /// For each step.
    spare_work: usize,
}

impl Pass<'_, '_> {
    /// Searches some parts in their order, and returns the schedule of the steps that they cover.
    fn search(&self, parts: &[Range<usize>], mut schedule: Schedule) -> Schedule {
        let (window, mut scratch) = (self.window, Scratch::default());
        for steps in parts {
            let ends = flows::ends(window, &self.curves, steps.end);
            let part = window.part(steps.clone(), &schedule, ends);
            let rules = (0..self.kinds.len())
                .map(|u| self.rules(&schedule, steps, u, part.start.clocks[u]));
            let switches = part.len() * self.kinds.len();
            let work = (self.spare_work * part.len()).min(WORK_FOR_A_SWITCH * switches * switches);
            let depth = Depth { rounds: self.rounds, has_leeway: self.is_thorough, work };
            let own = schedule.part(steps.clone());
            let mut search = Search::new(&part, rules.collect(), self.kinds, own, &mut scratch);
            Descent::new(&part, &mut search, depth, self.number).run();
            schedule.overwrite(steps.start, &search.schedule);
        }
        schedule.part(parts[0].start..parts[parts.len() - 1].end)
    }

    fn rules(
        &self,
        schedule: &Schedule,
        steps: &Range<usize>,
        u: usize,
        start: Clock,
    ) -> Rules<'_> {
        let (unit, all_steps) = (&self.window.plant.units[u], self.window.len());
        let is_bound = steps.end < all_steps;
        let later = steps.end..=steps.end + memory(unit, true).max(memory(unit, false));
        let after = later.map_while(|t| match t.checked_sub(all_steps) {
            None => Some((schedule.on[t][u], self.forced[u][t].is_some())),
            Some(beyond) => (self.sequel)(beyond).filter(|_| !is_bound).map(|on| (on[u], false)),
        });
        let forced = self.forced[u][steps.clone()].to_vec();
        Rules { unit, start, forced, after: after.collect(), is_bound, pinned: (0..0, false) }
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
