//! `windheat sweep`.

use std::path::{Path, PathBuf};

use super::input::ScenarioArgs;
use super::output;
use super::watch::Terminal;
use crate::Error;
use crate::io::log::read::Results;
use crate::io::scenario::Input;
use crate::report::sweep::Swept;
use crate::report::{self, terminal};
use crate::studies::sweep::{Grid, Samples, Sweep, TABLE};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat sweep s2.toml --vary battery.EES.capacity_mwh=60,120,240 \
                        --vary tank.HS1.capacity_mwh,tank.HS2.capacity_mwh=100,400"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// The values to try for a key, or for several that move together; repeat it for a grid
    #[arg(long, value_name = "KEY=V1,V2,...", required = true)]
    vary: Vec<String>,
    /// Run every variant on the same N Monte Carlo samples
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    samples: Option<u64>,
    /// The seed of the samples, as for `montecarlo`
    #[arg(long, value_name = "S", default_value_t = 0, requires = "samples")]
    seed: u64,
    /// The folder for the results [default: outputs/<scenario file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let [set, vary] =
        [&args.input.set, &args.vary].map(|all| all.iter().map(String::as_str).collect::<Vec<_>>());
    let sweep = Sweep {
        scenario: Input::File(&args.input.scenario),
        set: &set,
        grid: Grid::parse(&vary, &set)?,
        samples: args.samples.map(|count| Samples { seed: args.seed, count }),
    };
    let out = args.input.folder(args.out.as_deref(), "sweep");
    report::check_room(&out)?;
    let summary = sweep.run(&out, &Terminal::new(sweep.runs() as usize, "runs"))?;
    let page = report::write(&out, None)?;
    if args.json {
        output::print_json(&summary)?;
    } else {
        let swept = Swept::read(&Results::open(&out)?)?;
        show(&swept.title(), &terminal::of_table(&swept.table()), &out.join(TABLE), &page)?;
    }
    output::warn(&summary.warnings);
    Ok(())
}

pub(super) fn show(title: &str, table: &str, file: &Path, page: &Path) -> Result<(), Error> {
    let (file, page) = (file.display(), page.display());
    output::print(&format!("{title}\n\n{table}\n\nThe table is {file}. Open {page} in a browser."))
}
