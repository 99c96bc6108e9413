//! The heat networks' balances and losses; and prices and shortfalls, of heat and power alike.

use super::run::{MOST_LINES, Run, selection};
use super::stack::{self, Layer, Layers};
use crate::report::logs::foremost;
use crate::report::page::{Block, Colour, Style, TimeChart};

/// With more units than this in a network, only technologies are stacked.
const MOST_UNITS: usize = 8;

pub(super) fn balances(run: &Run) -> impl Iterator<Item = Block> {
    run.networks.all().map(|network| balance(run, network).into())
}

/// What the units and links give to a network, and take from it.
pub(super) fn layers(run: &Run, network: usize) -> Vec<Layer> {
    let (log, name) = (&run.units, Some(run.networks.name(network)));
    let is_own = |&unit: &usize| run.unit(unit).network.as_deref() == name;
    let units: Vec<_> = log.all().filter(is_own).filter(|&u| run.kind(u) != "heat_link").collect();
    let layers = if units.len() <= MOST_UNITS { Layers::ByUnit } else { Layers::ByTechnology };
    let mut stack = stack::of(run, "heat_mw", &units, layers);
    let mut links = run.of_kind("heat_link");
    links.retain(|link| is_own(link) || run.unit(*link).from_network.as_deref() == name);
    for (place, &link) in links.iter().enumerate() {
        let (layout, is_end) = (run.unit(link), is_own(&link));
        let other = if is_end { &layout.from_network } else { &layout.network };
        let [sent, heat] = ["sent_mw", "heat_mw"].map(|column| log.cell(column, link));
        // A link's own heat is minus its loss.
        let given =
            move |frame: &[f64]| if is_end { frame[sent] + frame[heat] } else { -frame[sent] };
        for (sign, style, way) in [(1.0, Style::Above, "from"), (-1.0, Style::Below, "to")] {
            if log.stats("sent_mw", link).reaches(if is_end { sign } else { -sign }) {
                stack.push(Layer {
                    name: format!("{} ({way} {})", layout.name, other.as_deref().unwrap_or("")),
                    colour: Colour::Shade("heat_link", place, links.len()),
                    style,
                    source: log.source(move |frame| sign * (sign * given(frame)).max(0.0)),
                });
            }
        }
    }
    stack
}

fn balance(run: &Run, network: usize) -> TimeChart {
    let log = &run.networks;
    let mut chart = TimeChart::new(format!("Heat in {}", log.name(network)), "Heat", "MW");
    stack::add(&mut chart, layers(run, network));
    for (column, name, colour, style, sign) in [
        ("unserved_heat_mw", "Unserved", "unserved", Style::Above, 1.0),
        ("dumped_heat_mw", "Dumped", "dumped", Style::Below, -1.0),
    ] {
        if log.stats(column, network).is_used() {
            let source = log.mapped(column, network, move |mw| sign * mw);
            chart.add(name, Colour::Of(colour), style, source);
        }
    }
    chart.add("Demand", Colour::Of("ink"), Style::Line, log.column("demand_mw", network));
    if log.stats("loss_mw", network).is_used() || log.stats("stored_mwh", network).is_used() {
        let sent = log.column("source_heat_mw", network);
        chart.add("Sent into the network", Colour::Of("ink"), Style::Dashed, sent);
        return chart.note("What is sent differs from demand by the heat lost and on its way.");
    }
    chart
}

/// Adds a line for each network in which `column` is not 0 throughout, up to the most that a chart holds.
fn by_network(mut chart: TimeChart, run: &Run, column: &str, prefix: &str) -> TimeChart {
    let log = &run.networks;
    let used: Vec<usize> = log.all().filter(|&n| log.stats(column, n).is_used()).collect();
    let mut shown = foremost(used.clone(), MOST_LINES, |n| log.stats(column, n).peak());
    shown.sort_unstable();
    for (place, &network) in shown.iter().enumerate() {
        let colour = Colour::Nth(if log.entities.len() <= MOST_LINES { network } else { place });
        let name = format!("{prefix}{}", log.name(network));
        chart.add(name, colour, Style::Line, log.column(column, network));
    }
    chart.note(selection(shown.len(), used.len(), "networks with the highest peaks"))
}

pub(super) fn prices(run: &Run) -> Block {
    let mut chart = TimeChart::new("Marginal prices", "Price", "currency units per MWh");
    if run.has_power() {
        chart.add("Power", Colour::Of("ink"), Style::Line, run.system.column("power_price", 0));
    }
    if run.system.stats("reserve_price", 0).is_used() {
        let source = run.system.column("reserve_price", 0);
        chart.add("Reserve", Colour::Of("generator"), Style::Dashed, source);
    }
    by_network(chart, run, "heat_price", "Heat in ").into()
}

pub(super) fn losses(run: &Run) -> Block {
    by_network(TimeChart::new("Heat lost in the pipes", "Heat", "MW"), run, "loss_mw", "").into()
}

/// As lines, which keep a single step in sight however long the run.
pub(super) fn shortfalls(run: &Run) -> Block {
    let mut chart = TimeChart::new("Unserved and dumped energy", "Power or heat", "MW");
    for (log, column, name, colour, style) in [
        (&run.system, "unserved_power_mw", "Unserved power", "unserved", Style::Line),
        (&run.networks, "unserved_heat_mw", "Unserved heat", "unserved", Style::Dashed),
        (&run.system, "unserved_reserve_mw", "Unserved reserve", "unserved", Style::Dotted),
        (&run.system, "dumped_power_mw", "Dumped power", "dumped", Style::Line),
        (&run.networks, "dumped_heat_mw", "Dumped heat", "dumped", Style::Dashed),
    ] {
        if log.all().any(|entity| log.stats(column, entity).is_used()) {
            chart.add(name, Colour::Of(colour), style, log.sum(column, log.all()));
        }
    }
    chart.into()
}
