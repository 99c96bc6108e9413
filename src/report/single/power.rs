//! The power balance, and what became of wind and sun.

use super::run::Run;
use super::stack::{self, Layers, MOST_SHADES};
use crate::report::page::{Block, Colour, Style, TimeChart};

/// With more units than this, only technologies are stacked.
const MOST_UNITS: usize = 16;

pub(super) fn balance(run: &Run, follows_rule: bool) -> Vec<Block> {
    let system = &run.system;
    let is_used = |column: &str| system.stats(column, 0).is_used();
    let units = run.units.all().filter(|&unit| run.units.stats("power_mw", unit).is_used());
    let units: Vec<usize> = units.collect();
    if !run.has_power() {
        return Vec::new();
    }
    let stacked = |title: &str, layers| {
        let mut chart = TimeChart::new(title, "Power", "MW");
        stack::add(&mut chart, stack::of(run, "power_mw", &units, layers));
        for (column, name, colour, style, sign) in [
            ("unserved_power_mw", "Unserved", "unserved", Style::Above, 1.0),
            ("grid_loss_mw", "Grid losses", "loss", Style::Below, -1.0),
            ("dumped_power_mw", "Dumped", "dumped", Style::Below, -1.0),
        ] {
            if is_used(column) {
                let source = system.mapped(column, 0, move |mw| sign * mw);
                chart.add(name, Colour::Of(colour), style, source);
            }
        }
        if is_used("load_mw") {
            chart.add("Load", Colour::Of("ink"), Style::Line, system.column("load_mw", 0));
        }
        chart
    };
    let mut chart = stacked("Power by technology", Layers::ByTechnology);
    if follows_rule && is_used("boundary_power_mw") {
        let source = system.column("boundary_power_mw", 0);
        chart.add("Boundary power", Colour::Of("ink"), Style::Dashed, source);
        chart = chart.note(
            "Boundary power is the least that the plants must make, plus the wind forecast. Where it \
             exceeds the load, the surplus must be used, stored, exported or curtailed.",
        );
    }
    let mut blocks = vec![chart.into()];
    let kin = |&a: &usize| units.iter().filter(|&&b| run.kind(a) == run.kind(b)).count();
    let has_shades = |most: usize| (2..=MOST_SHADES).contains(&most);
    if units.len() <= MOST_UNITS && units.iter().map(kin).max().is_some_and(has_shades) {
        blocks.push(stacked("Power by unit", Layers::ByUnit).into());
    }
    blocks
}

/// `kind` is wind or solar.
pub(super) fn renewable(run: &Run, kind: &'static str, label: &str) -> Vec<Block> {
    if !run.has(kind) {
        return Vec::new();
    }
    let system = &run.system;
    let [forecast, available, curtailed] =
        ["forecast", "available", "curtailed"].map(|part| format!("{kind}_{part}_mw"));
    let mut chart = TimeChart::new(format!("{label}: forecast, used and curtailed"), "Power", "MW");
    let used = system.pair([&available, &curtailed], |available, curtailed| available - curtailed);
    chart.add("Used", Colour::Of(kind), Style::Above, used);
    chart.add("Curtailed", Colour::Of("curtailed"), Style::Above, system.column(&curtailed, 0));
    chart.add("Forecast", Colour::Of("ink"), Style::Dashed, system.column(&forecast, 0));
    let mut blocks = vec![chart.into()];
    if system.stats(&curtailed, 0).is_used() {
        let mut chart = TimeChart::new(format!("Share of {kind} curtailed"), "Share", "%");
        let share = system.column(&curtailed, 0).percent_of(system.column(&available, 0));
        chart.add("Curtailed", Colour::Of("curtailed"), Style::Line, share);
        blocks.push(
            chart
                .note("What was curtailed in each step or span, over what was available in it.")
                .into(),
        );
    }
    blocks
}
