//! The units' power or heat as the layers of a stack.

use super::run::Run;
use crate::report::logs::Source;
use crate::report::page::{Colour, Style, TimeChart};
use crate::report::technology::{TECHNOLOGIES, Technology, technology};

/// Shades beyond this many cannot be told apart.
pub(super) const MOST_SHADES: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layers {
    ByTechnology,
    ByUnit,
}

pub(super) struct Layer {
    pub name: String,
    pub colour: Colour,
    pub style: Style,
    pub source: Source,
}

pub(super) fn add(chart: &mut TimeChart, layers: Vec<Layer>) {
    layers.into_iter().for_each(|own| chart.add(own.name, own.colour, own.style, own.source));
}

/// The layers that are not 0 throughout. What goes both ways has a layer on each side, so that
/// the two do not cancel in a mean.
pub(super) fn of(run: &Run, column: &str, units: &[usize], layers: Layers) -> Vec<Layer> {
    let mut stack = Vec::new();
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
                    stack.push(Layer {
                        name: names[side].into(),
                        colour: Colour::Of(kind),
                        style,
                        source,
                    });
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
                    let colour = Colour::Shade(kind, place, shades.len());
                    stack.push(Layer { name, colour, style, source });
                }
            }
        }
    }
    stack
}
