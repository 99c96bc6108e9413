//! The page of a single run.

mod chp;
mod convergence;
mod heat;
mod power;
mod stack;
mod stores;
mod units;

use std::rc::Rc;

use super::heading::Heading;
use super::logs::{Log, Shape};
use super::metrics::{self, figure};
use super::page::{Figure, Page};
use crate::log::layout::{Layout, UnitLayout};
use crate::log::read::Results;
use crate::{Error, Totals};

const SYSTEM: Shape = Shape {
    file: "system.parquet",
    keys: &[],
    columns: &[
        "situation",
        "boundary_power_mw",
        "load_mw",
        "wind_forecast_mw",
        "wind_available_mw",
        "wind_curtailed_mw",
        "solar_forecast_mw",
        "solar_available_mw",
        "solar_curtailed_mw",
        "grid_loss_mw",
        "unserved_power_mw",
        "dumped_power_mw",
        "power_price",
        "rounds",
    ],
    optional: &[],
};

const UNITS: Shape = Shape {
    file: "units.parquet",
    keys: &["unit", "kind"],
    columns: &["power_mw", "heat_mw", "level_mwh", "cost", "co2_t"],
    optional: &[],
};

const NETWORKS: Shape = Shape {
    file: "heat_networks.parquet",
    keys: &["network"],
    columns: &[
        "demand_mw",
        "source_heat_mw",
        "loss_mw",
        "stored_mwh",
        "unserved_heat_mw",
        "dumped_heat_mw",
        "heat_price",
    ],
    optional: &[],
};

/// More lines than this in one chart cannot be told apart.
const MOST_LINES: usize = 6;

/// The logs that every run has.
pub(super) struct Run {
    pub system: Rc<Log>,
    pub units: Rc<Log>,
    networks: Rc<Log>,
    /// In the order of `units`.
    layout: Layout,
    step_h: f64,
}

impl Run {
    pub fn read(results: &Results, heading: &Heading) -> Result<Self, Error> {
        let read = |shape| Log::read(results, shape, heading.clock.steps);
        let (system, units, networks) = (read(&SYSTEM)?, read(&UNITS)?, read(&NETWORKS)?);
        let layout = Layout::read(results)?;
        if !layout.units.iter().map(|unit| &unit.name).eq(units.all().map(|u| units.name(u))) {
            return Err(results.damaged(UNITS.file, "its units are not those of layout.json"));
        }
        Ok(Self { system, units, networks, layout, step_h: heading.clock.step_s as f64 / 3600.0 })
    }

    fn kind(&self, unit: usize) -> &str {
        &self.units.entities[unit][1]
    }

    pub fn of_kind(&self, kind: &str) -> Vec<usize> {
        self.units.all().filter(|&unit| self.kind(unit) == kind).collect()
    }

    fn has(&self, kind: &str) -> bool {
        !self.of_kind(kind).is_empty()
    }

    fn unit(&self, unit: usize) -> &UnitLayout {
        &self.layout.units[unit]
    }
}

pub(super) fn page(results: &Results) -> Result<Page, Error> {
    let heading = Heading::read(results)?;
    let totals: Totals = results.summarised()?;
    let run = Run::read(results, &heading)?;
    let mut page = heading.page("");
    page.figures.extend(metrics::applying([&totals].into_iter()).iter().map(|metric| Figure {
        label: metric.label.to_owned(),
        value: figure((metric.of)(&totals)),
        unit: metric.unit,
        note: String::new(),
    }));
    page.section("Power", power::balance(&run));
    page.section("Wind", power::harvest(&run, "wind", "Wind"));
    page.section("Solar", power::harvest(&run, "solar", "Solar"));
    page.section("Heat", heat::balances(&run));
    page.section("Shortfalls", [heat::shortfalls(&run)]);
    page.section("Situation", stores::situation(&run));
    page.section("Stores", stores::levels(&run));
    page.section("Prices", [heat::prices(&run)]);
    page.section("CHP units", chp::regions(&run)?);
    page.section("Pipes", [heat::losses(&run)]);
    page.section("Convergence", convergence::charts(&run, results)?);
    page.section("Units", [units::table(&run)]);
    Ok(page)
}

/// Says that a chart or table leaves some out, if it does.
fn selection(shown: usize, all: usize, which: &str) -> String {
    if shown < all { format!("Shown are the {shown} of {all} {which}.") } else { String::new() }
}
