//! The worst-placed consumers of a network, and the pressure on the way to them.

use super::snapshots::{Consumer, Survey};
use crate::report::clock::Clock;
use crate::report::logs::{Stats, foremost};
use crate::report::page::{Axis, Block, Colour, Mark, Point, Table, XyChart};
use crate::text::fixed;

const MOST_ROWS: usize = 10;

pub(super) fn coldest(survey: &Survey, clock: &Clock) -> Block {
    let title = format!("Coldest consumers in {}", survey.network.name);
    lowest(survey, clock, title, ["Lowest supply (°C)", "Mean supply (°C)"], |own| own.supply_c)
}

pub(super) fn lowest_differences(survey: &Survey, clock: &Clock) -> Block {
    let title = format!("Lowest differential pressures in {}", survey.network.name);
    lowest(survey, clock, title, ["Lowest (bar)", "Mean (bar)"], |own| own.difference_bar)
}

fn lowest(
    survey: &Survey,
    clock: &Clock,
    title: String,
    headings: [&str; 2],
    of: fn(&Consumer) -> Stats,
) -> Block {
    let stats = |consumer: usize| of(&survey.consumers[consumer]);
    let mean = |consumer| stats(consumer).sum / stats(consumer).count as f64;
    let mut served: Vec<usize> =
        (0..survey.consumers.len()).filter(|&own| stats(own).count > 0).collect();
    // Each of several may be the worst at some time, and then have just what it needs.
    served.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
    let rows = foremost(served.clone(), MOST_ROWS, |own| -(stats(own).min * 1e3).round())
        .into_iter()
        .map(|own| {
            let name = survey.network.nodes[survey.consumers[own].node].name.clone();
            vec![
                name,
                clock.time_of(stats(own).min_step),
                fixed(stats(own).min, 2),
                fixed(mean(own), 2),
            ]
        });
    let rows: Vec<_> = rows.collect();
    Block::Table(Table {
        title,
        note: format!(
            "The {} lowest of {} nodes with a load, over the steps in which water flows there.",
            rows.len(),
            served.len()
        ),
        header: ["Node", "Time of the lowest"]
            .into_iter()
            .chain(headings)
            .map(str::to_owned)
            .collect(),
        rows,
        word_columns: 2,
        ..Table::default()
    })
}

/// From the plant to the consumer with the least differential pressure.
pub(super) fn profile(survey: &Survey, step: usize, clock: &Clock) -> Option<Block> {
    let (network, snapshot) = (survey.network, survey.snapshots.get(&step)?);
    let difference = |node: usize| snapshot.nodes[node][2] - snapshot.nodes[node][3];
    let neighbours = network.neighbours();
    let feeding = |node: usize| {
        let higher =
            neighbours[node].iter().filter(|&&(other, _)| difference(other) > difference(node));
        higher
            .max_by(|a, b| snapshot.pipes[a.1][0].abs().total_cmp(&snapshot.pipes[b.1][0].abs()))
            .copied()
    };
    let fed = survey.consumers.iter().map(|own| own.node).filter(|&node| feeding(node).is_some());
    let worst = fed.min_by(|&a, &b| difference(a).total_cmp(&difference(b)))?;
    let back = |&(node, m): &(usize, f64)| {
        feeding(node).map(|(other, pipe)| (other, m + network.pipes[pipe].length_m))
    };
    let path: Vec<(usize, f64)> = std::iter::successors(Some((worst, 0.0)), back).collect();
    let &(plant, length_m) = path.last()?;
    let mut chart = XyChart::new(
        format!("Pressure from {} to {}", network.nodes[plant].name, network.nodes[worst].name),
        Axis::from_zero("Distance along the pipes (km)"),
        Axis::from_zero("Pressure (bar)"),
    );
    for (name, column, colour) in [("Supply", 2, 1), ("Return", 3, 0)] {
        let points = path.iter().rev().map(|&(node, back_m)| Point {
            detail: format!(
                "{}, at a height of {} m",
                network.nodes[node].name,
                fixed(network.nodes[node].elevation_m, 1)
            ),
            ..Point::at((length_m - back_m) / 1e3, snapshot.nodes[node][column])
        });
        chart.add(name, Colour::Nth(colour), Mark::Line, points);
    }
    let datum = if network.has_static_pressure {
        ""
    } else {
        " Without static_bar, pressures count from the return at a plant."
    };
    let note = format!(
        "To the worst-placed consumer on {}, when the pumps work hardest.{datum}",
        clock.time_of(step)
    );
    Some(chart.note(note).wide().into())
}
