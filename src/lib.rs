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
mod engine;
mod error;
mod forecast;
mod io;
mod physics;
mod pool;
#[cfg(feature = "python")]
mod python;
mod report;
mod solve;
mod studies;
#[cfg(test)]
mod testing;
mod text;
mod units;
mod vectors;
mod watch;
mod wide;

pub use engine::strategy;
pub use error::Error;
pub use io::scenario::Scenario;
pub use solve::dispatch::Solver;
pub use studies::ensemble::{
    FailedSample, LogLevel, MonteCarloOptions, MonteCarloSummary, Statistics, merge, montecarlo,
};
pub use studies::run::{RunOptions, Simulation, Summary, Totals, run, run_with_strategy};
