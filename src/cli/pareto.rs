//! `windheat pareto`.

use std::path::PathBuf;

use super::input::ScenarioArgs;
use super::output;
use crate::Error;
use crate::io::log::read::Results;
use crate::report::pareto::Front;
use crate::report::{self, terminal};
use crate::studies::sweep::pareto::{TABLE, pareto};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat pareto s2.toml --points 12 --set dispatch.wind_weight=0.7"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// The most points to find, beside the compromise
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = clap::value_parser!(u16).range(2..=500))]
    points: u16,
    /// The folder for the results [default: outputs/<scenario file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let set: Vec<&str> = args.input.set.iter().map(String::as_str).collect();
    let (out, most) = (args.input.folder(args.out.as_deref(), "pareto"), usize::from(args.points));
    report::check_room(&out)?;
    let bar = output::progress_bar(most + 1, "runs");
    let advance = || {
        // Runs that find no new point come on top.
        bar.inc(1);
        bar.set_length(bar.position().max(most as u64 + 1));
    };
    let summary = pareto(&args.input.scenario, &set, most, &out, &advance)?;
    drop(bar);
    let page = report::write(&out, None)?;
    if args.json {
        output::print_json(&summary)?;
    } else {
        let front = Front::read(&Results::open(&out)?)?;
        let table = terminal::of_table(&front.table());
        let (title, file) = (front.title(), out.join(TABLE));
        let (file, page) = (file.display(), page.display());
        output::print(&format!(
            "{title}\n\n{table}\n\nThe table is {file}. Open {page} in a browser."
        ))?;
    }
    output::warn(&summary.warnings);
    Ok(())
}
