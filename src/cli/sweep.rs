//! `windheat sweep`.

use super::study::StudyArgs;
use super::watch::Terminal;
use crate::Error;
use crate::report::sweep::Swept;
use crate::report::terminal;
use crate::studies::sweep::{Grid, Sweep, TABLE};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat sweep s2.toml --vary battery.EES.capacity_mwh=60,120,240 \
                        --vary tank.HS1.capacity_mwh,tank.HS2.capacity_mwh=100,400"
)]
pub(super) struct Args {
    /// The values to try for a key, or for several that move together; repeat it for a grid
    #[arg(long, value_name = "KEY=V1,V2,...", required = true)]
    vary: Vec<String>,
    #[command(flatten)]
    study: StudyArgs,
}

pub(super) fn execute(Args { vary, study }: &Args) -> Result<(), Error> {
    let grid = Grid::parse(&vary.iter().map(String::as_str).collect::<Vec<_>>(), &study.set())?;
    let sweep = Sweep { variants: study.variants(), grid, resume: study.resume, cluster: None };
    study.carry_out(
        "sweep",
        |out| sweep.run(out, &Terminal::new(sweep.runs() as usize, "runs")),
        |results| {
            let (swept, file) = (Swept::read(results)?, results.path.join(TABLE));
            let (title, table) = (swept.title(), terminal::of_table(&swept.table()));
            let rest = terminal::titled(swept.appraisal_tables());
            Ok(format!("{title}\n\n{table}\n\n{rest}The table is {}.", file.display()))
        },
    )
}
