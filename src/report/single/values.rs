//! What one more MWh in a store is worth, over time and against the store's level.

use std::collections::BTreeMap;

use super::run::{MOST_LINES, Run};
use crate::Error;
use crate::io::log::read::Results;
use crate::report::logs::{Source, foremost};
use crate::report::page::{Axis, Block, Colour, Mark, Point, Style, TimeChart, XyChart};
use crate::text::amount;

const FILE: &str = "store_values.parquet";
const UNIT: &str = "currency units per MWh";
const MOST_LEVELS: usize = 3;
const MOST_TIMES: usize = 6;

/// By step, the value at each of the store's levels.
type Curves = BTreeMap<usize, Vec<Point>>;

pub(super) fn charts(run: &Run, results: &Results) -> Result<Vec<Block>, Error> {
    let mut curves: BTreeMap<String, Curves> = BTreeMap::new();
    if results.has(FILE) {
        let table = results.table(FILE)?;
        table.scan(&["store"], &["step", "level_mwh", "value"], |row| {
            if !(0.0..run.steps as f64).contains(&row.number(0)) {
                return Err(table.damaged("it has a step that the run has not"));
            }
            let curve = curves.entry(row.text(0).into()).or_default().entry(row.number(0) as usize);
            curve.or_default().push(Point::at(row.number(1), row.number(2)));
            Ok(())
        })?;
    }
    let stores = run.units.all().filter(|&store| run.units.stats("value", store).count > 0);
    let mut shown = foremost(stores, MOST_LINES, |store| run.units.stats("level_mwh", store).max);
    shown.sort_unstable();
    let of_store = |store| {
        let own = curves.remove(run.units.name(store)).unwrap_or_default();
        [over_time(run, store, &own), against_level(run, store, &own)]
    };
    Ok(shown.into_iter().flat_map(of_store).collect())
}

/// Up to `most` places among `all`, evenly apart, with the first and the last.
fn spaced(all: usize, most: usize) -> impl Iterator<Item = usize> {
    let count = all.min(most);
    (0..count).map(move |place| place * (all - 1) / (count - 1).max(1))
}

fn over_time(run: &Run, store: usize, curves: &Curves) -> Block {
    let name = run.units.name(store);
    let mut chart = TimeChart::new(format!("Value of a MWh in {name}"), "Value", UNIT);
    let levels = curves.values().next().map_or(&[][..], Vec::as_slice);
    // An empty or full store's value is set by what it then cannot do, and would flatten the rest.
    let inner = if levels.len() > 2 { 1..levels.len() - 1 } else { 0..levels.len() };
    let places: Vec<usize> = spaced(inner.len(), MOST_LEVELS).map(|at| inner.start + at).collect();
    let actual = run.units.stats("value", store);
    let room = (actual.max - actual.min).max(actual.max.abs());
    let (usual, mut has_gaps) = (actual.min - room..=actual.max + room, false);
    for (rank, &level) in places.iter().enumerate() {
        let at_level = |(&step, curve): (&usize, &Vec<Point>)| Some((step, curve.get(level)?.y));
        let mut values: BTreeMap<usize, f64> = curves.iter().filter_map(at_level).collect();
        let all = values.len();
        values.retain(|_, value| room == 0.0 || usual.contains(value));
        has_gaps |= values.len() < all;
        let source =
            Source::computed(run.steps, move |step| *values.get(&step).unwrap_or(&f64::NAN));
        let name = format!("At {} MWh", amount(levels[level].x));
        chart.add(name, Colour::Rank(rank, places.len() + 1), Style::Sampled, source);
    }
    chart.add(
        "At its actual level",
        Colour::Of("ink"),
        Style::Line,
        run.units.column("value", store),
    );
    let known = format!(" The values at fixed levels are known for {} of the steps.", curves.len());
    let is_sampled = (1..run.steps).contains(&curves.len());
    let meaning = "What one more MWh in the store will save later.";
    let known = if is_sampled { &known } else { "" };
    let gaps = " Those far from any actual value, as where a penalty would follow, are left out.";
    chart.note(format!("{meaning}{known}{}", if has_gaps { gaps } else { "" })).into()
}

fn against_level(run: &Run, store: usize, curves: &Curves) -> Block {
    let title = format!("Value in {} against its level", run.units.name(store));
    let y = Axis::from_zero(format!("Value ({UNIT})"));
    let mut chart = XyChart::new(title, Axis::from_zero("Level (MWh)"), y).wide();
    // The last step's curve tells of the run's end alone.
    let curves: Vec<_> = curves.iter().collect();
    let count = curves.len().min(MOST_TIMES);
    for place in 0..count {
        let (&step, curve) = curves[place * curves.len() / count];
        let points = curve.iter().filter(|point| point.y.is_finite()).cloned();
        chart.add(run.clock.time_of(step), Colour::Nth(place), Mark::Line, points);
    }
    chart.into()
}
