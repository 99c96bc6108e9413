//! The units' power or heat as the layers of a stack.

use super::Run;
use crate::report::page::{Colour, Style, TimeChart};
use crate::report::technology::{TECHNOLOGIES, Technology, technology};

/// Shades beyond this many cannot be told apart.
pub(super) const MOST_SHADES: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layers {
    ByTechnology,
    ByUnit,
}

/// Adds the layers that are not 0 throughout. What goes both ways has a layer on each side, so that
/// the two do not cancel in a mean.
pub(super) fn add(chart: &mut TimeChart, run: &Run, column: &str, units: &[usize], layers: Layers) {
    for (side, (sign, style)) in [(1.0, Style::Above), (-1.0, Style::Below)].into_iter().enumerate()
    {
        let part = move |sum: f64, mw: f64| if mw * sign > 0.0 { sum + mw } else { sum };
        let reaches = |unit: &usize| run.units.stats(column, *unit).reaches(sign);
        for Technology { kind, noun, layers: names } in &TECHNOLOGIES {
            let kin =
                units.iter().copied().filter(|&unit| technology(run.kind(unit)).kind == *kind);
            let kin: Vec<usize> = kin.collect();
            if layers == Layers::ByTechnology {
                if kin.iter().any(reaches) {
                    let source = run.units.fold(column, kin, 0.0, part);
                    chart.add(names[side], Colour::Of(kind), style, source);
                }
                continue;
            }
            // Where it can, a unit keeps its shade from chart to chart.
            let all = run.of_kind(kind);
            let shades = if (1..=MOST_SHADES).contains(&all.len()) { &all } else { &kin };
            for (place, &unit) in shades.iter().enumerate() {
                if kin.contains(&unit) && reaches(&unit) {
                    let what =
                        if names[0] == names[1] { *noun } else { &*names[side].to_lowercase() };
                    let name = format!("{} ({what})", run.units.name(unit));
                    let source = run.units.fold(column, [unit], 0.0, part);
                    chart.add(name, Colour::Shade(kind, place, shades.len()), style, source);
                }
            }
        }
    }
}
