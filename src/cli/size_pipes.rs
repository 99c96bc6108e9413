//! `windheat size-pipes`.

use std::path::PathBuf;

use super::input::ScenarioArgs;
use super::output;
use crate::Error;
use crate::report::terminal::table;
use crate::studies::pipe_sizes::{Limits, Proposal, size_pipes};
use crate::text::fixed;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat size-pipes town.toml --max-pa-per-m 100 --out sized.toml"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// The highest pressure gradient in a supply pipe
    #[arg(long, value_name = "PA", default_value = "150", value_parser = positive)]
    max_pa_per_m: f64,
    /// The highest speed of the water
    #[arg(long, value_name = "SPEED", default_value = "2.5", value_parser = positive)]
    max_m_per_s: f64,
    /// The insulation of pipes that name no series
    #[arg(long, value_name = "SERIES", default_value = "2", value_parser = clap::value_parser!(u8).range(1..=3))]
    insulation_series: u8,
    /// Write the scenario with the proposed sizes to this new file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the proposal as JSON
    #[arg(long)]
    json: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&limit: &f64| limit > 0.0).ok_or("must be a number above 0")
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    args.out.as_deref().map_or(Ok(()), output::must_be_new)?;
    let scenario = args.input.load()?;
    let limits = Limits {
        pa_per_m: args.max_pa_per_m,
        m_per_s: args.max_m_per_s,
        insulation_series: args.insulation_series.into(),
    };
    let mut sizes = size_pipes(&scenario, limits)?;
    sizes.warnings.splice(..0, scenario.warnings().iter().cloned());
    if let Some(path) = &args.out {
        output::write_new(path, &sizes.scenario)?;
    }
    if args.json {
        output::print_json(&sizes)?;
    } else {
        let header =
            ["Pipe", "Network", "Bore now (mm)", "DN", "Bore (mm)", "Flow (kg/s)", "Pa/m", "m/s"];
        let rows = [header.map(str::to_owned)].into_iter().chain(sizes.pipes.iter().map(row));
        output::print(&format!(
            "The least sizes within {} Pa/m and {} m/s, at each pipe's highest flow:\n{}",
            limits.pa_per_m,
            limits.m_per_s,
            table(rows, &[2, 3, 4, 5, 6, 7])
        ))?;
    }
    output::warn(&sizes.warnings);
    Ok(())
}

fn row(own: &Proposal) -> [String; 8] {
    [
        own.pipe.clone(),
        own.network.clone(),
        fixed(own.present_inner_diameter_m * 1e3, 1),
        own.dn.to_string(),
        fixed(own.inner_diameter_m * 1e3, 1),
        fixed(own.flow_kg_s, 2),
        fixed(own.pa_per_m, 0),
        fixed(own.m_per_s, 2),
    ]
}
