//! `windheat run`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::input::ScenarioArgs;
use super::link::{self, LinkArgs};
use super::output;
use super::watch::Terminal;
use crate::io::remote::Centres;
use crate::report::terminal;
use crate::studies::run::{Peer, run_apart, run_watched};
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
    /// Exit with code 1 if any energy was unserved or dumped, or a limit of the pipes was broken
    #[arg(long)]
    strict: bool,
    /// Finish an interrupted run with the same inputs and options
    #[arg(long)]
    resume: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Dispatch with the `windheat heat-centre` at this address for this network; may be repeated
    #[arg(long, value_name = "NAME=ADDRESS", value_parser = link::centre, conflicts_with = "resume")]
    heat_centre: Vec<(String, String)>,
    #[command(flatten)]
    link: LinkArgs,
}

fn solver() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new([Solver::Lambda, Solver::Qp].map(Solver::name))
        .map(|name| if name == Solver::Qp.name() { Solver::Qp } else { Solver::Lambda })
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let (networks, addresses) = link::sorted(&args.heat_centre)?;
    let scenario = args.input.load_without(&networks)?;
    let out = args.input.folder(args.out.as_deref(), "run");
    let options = RunOptions { solver: args.solver, trace: args.trace, resume: args.resume };
    let watch = Terminal::new(scenario.model.axis.steps, "steps");
    let summary = if networks.is_empty() {
        run_watched(&scenario, &out, &options, &watch)?
    } else if args.solver == Solver::Qp {
        return Err(Error::Input(
            "--solver qp needs one process, and cannot use --heat-centre".into(),
        ));
    } else {
        let access = args.link.access()?;
        let meet =
            || Centres::connect(&scenario.model, &addresses, &access, &watch).map(Peer::Heat);
        run_apart(&scenario, &out, args.trace, meet, &watch)?
    };
    drop(watch);
    show(&summary, || terminal::run_summary(&summary), &summary.warnings, &out, args.json)?;
    if args.strict && summary.has_shortfall {
        return Err(Error::Run("energy was unserved or dumped, and --strict is set".into()));
    } else if args.strict && summary.totals.pipe_limit_hours > 0.0 {
        return Err(Error::Run("a limit of the pipes was broken, and --strict is set".into()));
    }
    Ok(())
}

/// The end of every command that leaves a result in `out`.
pub(super) fn show(
    summary: &impl serde::Serialize,
    text: impl FnOnce() -> String,
    warnings: &[String],
    out: &Path,
    json: bool,
) -> Result<(), Error> {
    if json {
        output::print_json(summary)?;
        output::warn(warnings);
        return Ok(());
    }
    output::print(&text())?;
    output::warn(warnings);
    output::print(&format!("Results are in {}. {}", out.display(), super::report::invitation(out)))
}
