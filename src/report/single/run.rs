//! The logs that every run has, as its charts read them.

use std::rc::Rc;

use crate::Error;
use crate::io::log::layout::{Layout, UnitLayout};
use crate::io::log::read::Results;
use crate::report::clock::Clock;
use crate::report::heading::Heading;
use crate::report::logs::{Log, Shape};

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
        "total_cost",
        "co2_t",
    ],
    optional: &["penalty_cost", "reserve_price", "unserved_reserve_mw"],
};

const UNITS: Shape = Shape {
    file: "units.parquet",
    keys: &["unit", "kind"],
    columns: &["power_mw", "heat_mw", "level_mwh", "cost", "co2_t"],
    optional: &["on", "sent_mw", "value"],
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
    optional: &["pump_mw", "pump_bar"],
};

/// More lines than this in one chart cannot be told apart.
pub(super) const MOST_LINES: usize = 6;

pub(in crate::report) struct Run {
    pub system: Rc<Log>,
    pub units: Rc<Log>,
    pub networks: Rc<Log>,
    /// In the order of `units`.
    pub layout: Layout,
    pub clock: Clock,
    pub steps: usize,
    pub step_h: f64,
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
            clock: heading.clock.clone(),
            steps: heading.clock.steps,
            step_h: heading.clock.step_h(),
        })
    }

    pub fn kind(&self, unit: usize) -> &str {
        &self.units.entities[unit][1]
    }

    pub fn of_kind(&self, kind: &str) -> Vec<usize> {
        self.units.all().filter(|&unit| self.kind(unit) == kind).collect()
    }

    /// Whether there is an electric side at all.
    pub fn has_power(&self) -> bool {
        self.system.stats("load_mw", 0).is_used()
            || (self.units.all().filter(|&unit| self.kind(unit) != "pump"))
                .any(|unit| self.units.stats("power_mw", unit).is_used())
    }

    pub fn has(&self, kind: &str) -> bool {
        !self.of_kind(kind).is_empty()
    }

    pub fn unit(&self, unit: usize) -> &UnitLayout {
        &self.layout.units[unit]
    }
}

/// Says that a chart or table leaves some out, if it does.
pub(super) fn selection(shown: usize, all: usize, which: &str) -> String {
    if shown < all { format!("Shown are the {shown} of {all} {which}.") } else { String::new() }
}
