//! The situation of each step, and the stores that it steers.

use super::run::{MOST_LINES, Run, selection};
use super::stack::{self, Layers};
use crate::report::logs::foremost;
use crate::report::page::{Block, Colour, Style, TimeChart};

/// Each situation's code and name, and the kind of unit that it sets to work.
const SITUATIONS: [(f64, &str, &str); 4] = [
    (-1.0, "Release: no surplus", "release"),
    (0.0, "Direct heat", "electric_boiler"),
    (1.0, "Tank storage", "tank"),
    (2.0, "Battery storage", "battery"),
];

pub(super) fn situation(run: &Run) -> Option<Block> {
    let codes = run.system.stats("situation", 0);
    if codes.count == 0 || !SITUATIONS.iter().any(|(.., kind)| run.has(kind)) {
        return None;
    }
    let mut chart = TimeChart::new("Situation of each step", "Share of time", "%").without_peaks().note(
        "The situation rule sends a growing surplus to boilers for direct heat, then to tanks too, then \
         to batteries too. With none, the stores may discharge.",
    );
    for (code, name, kind) in SITUATIONS {
        if (codes.min..=codes.max).contains(&code) {
            // With no battery, the last situation is a surplus that nothing can take.
            let is_spare = kind == "battery" && !run.has(kind);
            let (name, kind) =
                if is_spare { ("Surplus left over", "curtailed") } else { (name, kind) };
            let share = move |found: f64| if found == code { 100.0 } else { 0.0 };
            let source = run.system.mapped("situation", 0, share);
            chart.add(name, Colour::Of(kind), Style::Above, source);
        }
    }
    Some(chart.into())
}

pub(super) fn levels(run: &Run) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (kind, label, plural, column, quantity) in [
        ("tank", "Tank", "tanks", "heat_mw", "Heat"),
        ("battery", "Battery", "batteries", "power_mw", "Power"),
    ] {
        let stores = run.of_kind(kind);
        let mut shown =
            foremost(stores.clone(), MOST_LINES, |s| run.units.stats("level_mwh", s).max);
        shown.sort_unstable();
        let mut levels = TimeChart::new(format!("{label} level"), "Energy", "MWh").note(selection(
            shown.len(),
            stores.len(),
            &format!("{plural} that hold most"),
        ));
        for (place, &store) in shown.iter().enumerate() {
            let (colour, source) =
                (Colour::Shade(kind, place, shown.len()), run.units.column("level_mwh", store));
            levels.add(run.units.name(store), colour, Style::Level, source);
        }
        let mut flows = TimeChart::new(format!("{label} discharge and charge"), quantity, "MW");
        let layers = if stores.len() <= MOST_LINES { Layers::ByUnit } else { Layers::ByTechnology };
        stack::add(&mut flows, stack::of(run, column, &stores, layers));
        if stores.iter().any(|&store| run.units.stats(column, store).is_used()) {
            flows.add(
                "Net discharge",
                Colour::Of("ink"),
                Style::Line,
                run.units.sum(column, stores),
            );
        }
        blocks.extend([levels.into(), flows.into()]);
    }
    blocks
}
