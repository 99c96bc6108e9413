//! `windheat run`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::input::ScenarioArgs;
use super::output;
use crate::report::terminal;
use crate::run::run_with_progress;
use crate::{Error, RunOptions, Solver};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat run s2.toml --set battery.EES.capacity_mwh=120 --out outputs/big"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// The folder for the results [default: outputs/<scenario file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Double-λ, or the far slower general solver that it is checked against
    #[arg(long, default_value = "lambda", value_parser = solver())]
    solver: Solver,
    /// Log each round of double-λ to rounds.parquet
    #[arg(long)]
    trace: bool,
    /// Exit with code 1 if any energy was unserved or dumped
    #[arg(long)]
    strict: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

fn solver() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new([Solver::Lambda, Solver::Qp].map(Solver::name))
        .map(|name| if name == Solver::Qp.name() { Solver::Qp } else { Solver::Lambda })
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let scenario = args.input.load()?;
    let out = args.input.folder(args.out.as_deref());
    let options = RunOptions { solver: args.solver, trace: args.trace };
    let bar = output::progress_bar(scenario.model.axis.steps, "steps");
    let summary =
        run_with_progress(&scenario, &out, &options, &|step| bar.set_position(step as u64))?;
    drop(bar);
    if args.json {
        output::print_json(&summary)?;
    } else {
        output::print(&format!(
            "{}\nResults are in {}",
            terminal::run_summary(&summary),
            out.display()
        ))?;
    }
    output::warn(&summary.warnings);
    if args.strict && summary.has_shortfall {
        return Err(Error::Run("energy was unserved or dumped, and --strict is set".into()));
    }
    Ok(())
}
