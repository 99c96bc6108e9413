//! Heat duration curves: a network's steps sorted by demand, and the units that met it.

use super::heat;
use super::run::{MOST_LINES, Run};
use crate::Error;
use crate::report::logs::foremost;
use crate::report::page::{Axis, Block, Colour, Mark, Point, Style, XyChart};
use crate::text::{amount, count};

/// A longer run's sorted steps are averaged in this many groups.
const MOST_GROUPS: usize = 120;

pub(super) fn curves(run: &Run) -> Result<Vec<Block>, Error> {
    let demand = |network| run.networks.stats("demand_mw", network);
    let networks = run.networks.all().filter(|&network| demand(network).is_used() && run.steps > 1);
    let mut shown = foremost(networks, MOST_LINES, |network| demand(network).sum);
    shown.sort_unstable();
    let is_alone = shown.len() == 1;
    let sized = |chart: XyChart| if is_alone { chart.wide() } else { chart };
    shown.into_iter().map(|network| Ok(sized(curve(run, network)?).into())).collect()
}

fn curve(run: &Run, network: usize) -> Result<XyChart, Error> {
    let demand_mw = run.networks.column("demand_mw", network).values()?;
    let order = foremost(0..run.steps, usize::MAX, |step| demand_mw[step]);
    let size = run.steps.div_ceil(MOST_GROUPS);
    let mut group_of = vec![0; run.steps];
    order.iter().enumerate().for_each(|(rank, &step)| group_of[step] = rank / size);
    let layers = heat::layers(run, network);
    // The last is the demand's.
    let mut sums = vec![vec![0.0; run.steps.div_ceil(size)]; layers.len() + 1];
    run.units.scan(|step, frame| {
        let values =
            layers.iter().map(|layer| (layer.source.value)(frame)).chain([demand_mw[step]]);
        sums.iter_mut().zip(values).for_each(|(sums, mw)| sums[group_of[step]] += mw);
    })?;
    let points = |sums: &[f64]| -> Vec<Point> {
        let mean = |group: usize| sums[group] / size.min(run.steps - group * size) as f64;
        let starts = (0..sums.len()).map(|group| (group * size, mean(group)));
        let all = starts.chain([(run.steps, mean(sums.len() - 1))]);
        all.map(|(rank, mw)| Point::at(rank as f64 * run.step_h, (mw * 1e4).round() / 1e4))
            .collect()
    };
    let title = format!("Heat duration curve of {}", run.networks.name(network));
    let x = Axis::from_zero("Time with at least this demand (h)");
    let mut chart = XyChart::new(title, x, Axis::from_zero("Heat (MW)"));
    // The steadier a layer, the nearer to 0: base load first, and peaks on top.
    let steadiness = |layer: usize| {
        let sizes = sums[layer].iter().map(|mw| mw.abs());
        let is_store =
            matches!(layers[layer].colour, Colour::Of("tank") | Colour::Shade("tank", ..));
        if is_store {
            0.0
        } else {
            sizes.clone().sum::<f64>() / sizes.fold(f64::MIN_POSITIVE, f64::max)
        }
    };
    for layer in foremost(0..layers.len(), usize::MAX, steadiness) {
        let own = &layers[layer];
        let mark = if matches!(own.style, Style::Above) { Mark::Above } else { Mark::Below };
        chart.add(&own.name, own.colour.clone(), mark, points(&sums[layer]));
    }
    chart.add("Demand", Colour::Of("ink"), Mark::Steps, points(&sums[layers.len()]));
    let groups = format!(", as means of {}", count(size, "step"));
    Ok(chart.note(format!(
        "The whole run, sorted by demand{}. The peak is {} MW, on {}.",
        if size > 1 { &groups } else { "" },
        amount(demand_mw[order[0]]),
        run.clock.time_of(order[0]),
    )))
}
