//! The front of fuel cost against curtailment over a run, and the fuzzy compromise.

mod search;

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int64Array, StringArray};
use serde::Serialize;

use super::grid::sets;
use super::summary::{Origin, VariantSummary, shortfalls};
use super::table;
use crate::engine::model::Device;
use crate::io::log::{self, Folder};
use crate::io::scenario::Input;
use crate::studies::variants::{self, Variants};
use crate::{Error, Scenario, Totals};
use search::{Priced, has_advantage, is_below, search};

pub(crate) use search::curtailed_mwh;

pub(crate) const TABLE: &str = "pareto.parquet";
const KEYS: [&str; 2] = ["dispatch.objective", "dispatch.curtailment_price"];

/// What the search came to. It serialises as `summary.json`.
#[derive(Debug, Serialize)]
pub(crate) struct ParetoSummary {
    #[serde(flatten)]
    origin: Origin,
    /// By rising price, and then the compromise.
    points: Vec<PointSummary>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
struct PointSummary {
    objective: &'static str,
    curtailment_price: f64,
    /// Whether no other point is as good in both, and better in one.
    on_front: bool,
    #[serde(flatten)]
    run: VariantSummary,
}

fn settings(objective: &str, price: f64) -> Vec<String> {
    vec![format!("{}={objective}", KEYS[0]), format!("{}={price}", KEYS[1])]
}

/// Runs up to `most` points, at least 2, and the compromise. Writes `pareto.parquet`, the
/// compromise's `scenario.toml` and `summary.json` to `out`. `progress` is called after each run.
pub(crate) fn pareto(
    path: &Path,
    set: &[&str],
    most: usize,
    out: &Path,
    progress: &(dyn Fn() + Sync),
) -> Result<ParetoSummary, Error> {
    if let Some(key) = KEYS.iter().find(|key| set.iter().any(|set| sets(set, key))) {
        return Err(Error::Input(format!(
            "pareto chooses {key} for each point; leave out its --set"
        )));
    }
    let own = settings("fuzzy", 0.0);
    let fuzzy = Scenario::load(path, &[set, &[&own[0], &own[1]]].concat())?;
    let model = &fuzzy.model;
    if !model.units.iter().any(|unit| matches!(unit.device, Device::Wind(_) | Device::Solar(_))) {
        return Err(Error::Input(format!("{} has no wind or sun to curtail", path.display())));
    }
    let folder = Folder::open(out)?;
    folder.stage_text(log::SCENARIO, &fuzzy.resolved)?;
    let file = folder.stage(TABLE)?;
    let points = Variants::new(Input::File(path), set, None, None);
    let run = |objective, price| {
        let totals = points.run_once(&settings(objective, price))?;
        progress();
        Ok(Priced { price, totals })
    };
    let top_price = model.settings.dumped_power_price.min(model.settings.dumped_heat_price) / 2.0;
    let (front, compromise) = crate::pool::install(|| {
        rayon::join(|| search(&|price| run("cost", price), top_price, most), || run("fuzzy", 0.0))
    });
    let front = front?;
    let runs = front.iter().map(|&run| ("cost", run)).chain([("fuzzy", compromise?)]);
    let runs: Vec<_> = runs.collect();
    let beats = |a: &Totals, b: &Totals| has_advantage(a, b) && !has_advantage(b, a);
    let points = runs.iter().map(|&(objective, Priced { price, totals })| PointSummary {
        objective,
        curtailment_price: price,
        on_front: !runs.iter().any(|(_, other)| beats(&other.totals, &totals)),
        run: VariantSummary { set: settings(objective, price), totals },
    });
    let points: Vec<_> = points.collect();
    write(&file, &points)?;
    let warnings = [
        variants::warnings(&fuzzy).collect(),
        shortfalls(&points.iter().map(|point| &point.run).collect::<Vec<_>>(), "point"),
        caveats(&front),
    ];
    let origin = Origin::new(&fuzzy, fuzzy.input_hashes());
    let summary = ParetoSummary { origin, points, warnings: warnings.concat() };
    folder.commit(&format!("{:#}\n", serde_json::json!(summary)))?;
    Ok(summary)
}

fn caveats(front: &[Priced]) -> Vec<String> {
    let rest = |point: &Priced| point.cost() - point.totals.fuel_cost;
    let differs =
        |point| is_below(0.0, (rest(point) - rest(&front[0])).abs(), point.totals.total_cost);
    let caveats = [
        (
            front.len() == 1,
            "there is nothing to trade: no curtailment price that was tried saves wind \
                            without dumping energy or leaving it unserved",
        ),
        (
            front.iter().any(differs),
            "the points also differ in the cost of trade, CO₂ or shortfalls, \
                                     which fuel cost leaves out",
        ),
    ];
    caveats.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.to_owned()).collect()
}

fn write(path: &Path, points: &[PointSummary]) -> Result<(), Error> {
    let each = || points.iter();
    let columns: Vec<(&str, ArrayRef)> = vec![
        ("point", Arc::new(Int64Array::from_iter_values(0..points.len() as i64))),
        ("objective", Arc::new(StringArray::from_iter_values(each().map(|p| p.objective)))),
        (
            "curtailment_price",
            Arc::new(Float64Array::from_iter_values(each().map(|p| p.curtailment_price))),
        ),
        ("on_front", Arc::new(each().map(|p| Some(p.on_front)).collect::<BooleanArray>())),
    ];
    table::with_totals(path, columns, each().map(|point| &point.run.totals))
}
