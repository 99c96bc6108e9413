//! The command line. It is public only so that the binary can call it.

mod accounts;
mod check;
mod compare;
mod example;
mod export;
pub(crate) mod forecast;
mod heat_centre;
mod import;
mod input;
mod link;
mod merge;
mod montecarlo;
mod mps;
mod output;
mod pareto;
mod report;
mod run;
mod size;
mod size_pipes;
mod study;
mod sweep;
mod watch;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::Error;

/// Simulates an electric grid and its district heating networks together, step by step.
#[derive(Parser)]
#[command(
    name = "windheat",
    version,
    after_help = "Start with:\n  windheat example s3\n  windheat run s3/s3.toml\n\n\
                  Exit codes: 0 done, 1 the run failed, 2 bad usage or input."
)]
enum Command {
    /// Simulate a scenario and write its logs as Parquet
    Run(run::Args),
    /// Simulate many samples of wind and outages in parallel
    Montecarlo(montecarlo::Args),
    /// Join the results of Monte Carlo runs on different samples
    Merge(merge::Args),
    /// Explain a scenario and look for faults, without running it
    Check(check::Args),
    /// Learn a wind farm from its history, and forecast its power from weather
    Forecast(Box<forecast::Args>),
    /// Draw the results in an output folder as one HTML page
    Report(report::Args),
    /// Print a run's costs by unit and by fuel, and write them by day, month or year
    Accounts(accounts::Args),
    /// Write a run's schedule for a spreadsheet, a row for each step
    Export(export::Args),
    /// Set runs side by side, in the terminal and as a page
    Compare(compare::Args),
    /// Run a scenario over a grid of values, such as sizes, into one table and a page
    Sweep(sweep::Args),
    /// Propose the least standard size for each pipe of a tree
    SizePipes(size_pipes::Args),
    /// Find the sizes with the least yearly cost, and whether they pay
    Size(size::Args),
    /// Find the front of fuel cost against curtailment, and mark the fuzzy compromise
    Pareto(pareto::Args),
    /// Write the whole run as one mixed-integer program, for any solver
    Mps(mps::Args),
    /// Serve one heat network to a `run` in another process, and keep its data here
    HeatCentre(heat_centre::Args),
    /// Turn a heat network of pandapipes into a scenario
    Import(import::Args),
    /// List the built-in scenarios, or write one out to edit
    Example(example::Args),
    /// Print the JSON Schema of the scenario format, for editors
    #[command(after_help = "Example:\n  windheat schema > windheat.schema.json")]
    Schema,
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(windheat completions bash)")]
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
}

/// Runs a command line, which starts with the program's name, and returns the exit code.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    let done = match Command::parse_from(words) {
        Command::Run(args) => run::execute(&args),
        Command::Montecarlo(args) => montecarlo::execute(&args),
        Command::Merge(args) => merge::execute(&args),
        Command::Check(args) => check::execute(&args),
        Command::Forecast(args) => forecast::execute(&args),
        Command::Report(args) => report::execute(&args),
        Command::Accounts(args) => accounts::execute(&args),
        Command::Export(args) => export::execute(&args),
        Command::Compare(args) => compare::execute(&args),
        Command::Sweep(args) => sweep::execute(&args),
        Command::SizePipes(args) => size_pipes::execute(&args),
        Command::Size(args) => size::execute(&args),
        Command::Pareto(args) => pareto::execute(&args),
        Command::Mps(args) => mps::execute(&args),
        Command::HeatCentre(args) => heat_centre::execute(&args),
        Command::Completions { shell } => completions(shell),
        Command::Import(args) => import::execute(&args),
        Command::Example(args) => example::execute(&args),
        Command::Schema => output::print_json(&crate::io::scenario::json_schema()),
    };
    match done {
        Ok(()) => 0,
        Err(error) => {
            output::tell("error", &error.to_string());
            if matches!(error, Error::Input(_)) { 2 } else { 1 }
        }
    }
}

fn completions(shell: Shell) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "windheat", &mut script);
    output::write_line(String::from_utf8_lossy(&script).trim_end())
}
