//! The page of a single run.

mod chp;
mod convergence;
mod grid;
mod heat;
mod pipes;
mod power;
mod stack;
mod stores;
mod units;

use std::rc::Rc;

use super::heading::Heading;
use super::logs::{Log, Shape};
use super::metrics;
use super::page::{Figure, Page};
use crate::io::log::layout::{Layout, UnitLayout};
use crate::io::log::read::Results;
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
    steps: usize,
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
        Ok(Self {
            system,
            units,
            networks,
            layout,
            steps: heading.clock.steps,
            step_h: heading.clock.step_s as f64 / 3600.0,
        })
    }

    fn kind(&self, unit: usize) -> &str {
        &self.units.entities[unit][1]
    }

    pub fn of_kind(&self, kind: &str) -> Vec<usize> {
        self.units.all().filter(|&unit| self.kind(unit) == kind).collect()
    }

    /// Whether there is an electric side at all.
    pub fn has_power(&self) -> bool {
        self.system.stats("load_mw", 0).is_used()
            || self.units.all().any(|unit| self.units.stats("power_mw", unit).is_used())
    }

    pub fn has(&self, kind: &str) -> bool {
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
    let metrics = metrics::applying([&totals].into_iter());
    page.figures.extend(metrics.iter().map(|metric| Figure::of(metric, &[totals])));
    page.section("Power", power::balance(&run));
    page.section("Wind", power::harvest(&run, "wind", "Wind"));
    page.section("Solar", power::harvest(&run, "solar", "Solar"));
    page.section("Heat", heat::balances(&run));
    page.section("Shortfalls", [heat::shortfalls(&run)]);
    page.section("Situation", stores::situation(&run));
    page.section("Stores", stores::levels(&run));
    page.section("Prices", [heat::prices(&run)]);
    page.section("CHP units", chp::regions(&run)?);
    page.section("Temperatures", pipes::temperatures(&run, results)?);
    page.section("Pipes", [heat::losses(&run)].into_iter().chain(pipes::table(&run, results)?));
    page.section("Grid", grid::blocks(&run, results)?);
    page.section("Convergence", convergence::charts(&run, results)?);
    page.section("Units", [units::table(&run)]);
    Ok(page)
}

/// Says that a chart or table leaves some out, if it does.
fn selection(shown: usize, all: usize, which: &str) -> String {
    if shown < all { format!("Shown are the {shown} of {all} {which}.") } else { String::new() }
}
