//! Simulates an electric grid and its district heating networks together, step by step.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let out = tempfile::tempdir()?;
//! use windheat::{RunOptions, Scenario};
//!
//! let scenario = Scenario::load("scenarios/paper/s2.toml", &["battery.EES.capacity_mwh=120"])?;
//! let summary = windheat::run(&scenario, &out, &RunOptions::default())?;
//! // With its 60 MWh battery the day loses 321 MWh of wind.
//! assert!(summary.totals.wind_curtailed_mwh < 321.0);
//! # Ok(())
//! # }
//! ```

#![warn(missing_docs)]

#[doc(hidden)]
pub mod bench;
#[doc(hidden)]
pub mod cli;
mod compromise;
mod dispatch;
mod ensemble;
mod error;
mod forecast;
mod grid;
mod heat;
mod log;
mod plan;
#[cfg(feature = "python")]
mod python;
mod region;
mod remote;
mod report;
mod run;
mod scenario;
mod series;
pub mod strategy;
mod survey;
mod sweep;
mod systems;
#[cfg(test)]
mod testing;
mod text;
mod units;
mod vectors;
mod watch;
mod wide;
mod world;

pub use dispatch::Solver;
pub use ensemble::{
    FailedSample, LogLevel, MonteCarloOptions, MonteCarloSummary, Statistics, merge, montecarlo,
};
pub use error::Error;
pub use run::{RunOptions, Simulation, Summary, Totals, run, run_with_strategy};
pub use scenario::Scenario;
