//! Where in its region each CHP unit ran.

use std::collections::BTreeMap;

use super::run::Run;
use crate::Error;
use crate::report::page::{Axis, Block, Colour, Mark, Point, XyChart};
use crate::text::count;

/// Steps are gathered in a grid of up to this many cells a side, finer than a dot is wide.
const FINEST_GRID: f64 = 48.0;
/// The cells of all units together, which bounds the dots on the page.
const MOST_CELLS: f64 = 30_000.0;

pub(super) fn regions(run: &Run) -> Result<Vec<Block>, Error> {
    let (log, units) = (&run.units, run.of_kind("chp"));
    if units.is_empty() {
        return Ok(Vec::new());
    }
    let side = (MOST_CELLS / units.len() as f64).sqrt().min(FINEST_GRID);
    let axes = |unit| ["heat_mw", "power_mw"].map(|c| (log.cell(c, unit), log.stats(c, unit).max));
    let axes: Vec<_> = units.iter().copied().map(axes).collect();
    // Each cell keeps the first step that fell in it, so that every dot is a point of the log.
    let mut grids = vec![BTreeMap::new(); units.len()];
    log.scan(|_, frame| {
        for (grid, axes) in grids.iter_mut().zip(&axes) {
            let cell = axes.map(|(place, most)| (frame[place] / most * side).round() as i32);
            grid.entry(cell).or_insert((axes.map(|(place, _)| frame[place]), 0)).1 += 1;
        }
    })?;
    let charts = units.iter().zip(grids).map(|(&unit, grid)| {
        let (heat, power) = (Axis::from_zero("Heat (MW)"), Axis::from_zero("Power (MW)"));
        let mut chart = XyChart::new(log.name(unit), heat, power);
        let corners = run.unit(unit).region_mw.iter().map(|&[heat, power]| Point::at(heat, power));
        chart.add("Region", Colour::Of("chp"), Mark::Outline, corners);
        let round = |mw: f64| (mw * 1e4).round() / 1e4;
        let points = grid.into_values().map(|([heat, power], steps)| Point {
            weight: Some(steps),
            detail: format!("{} at or near here", count(steps, "step")),
            ..Point::at(round(heat), round(power))
        });
        chart.add("Operating points, sized by time spent", Colour::Of("ink"), Mark::Dots, points);
        chart.into()
    });
    Ok(charts.collect())
}
