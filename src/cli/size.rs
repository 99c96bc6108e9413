//! `windheat size`.

use super::study::StudyArgs;
use super::watch::Terminal;
use crate::Error;
use crate::io::log::SCENARIO;
use crate::report::size::ChosenPlant;
use crate::report::terminal;
use crate::studies::size::{Sizing, TABLE};

#[derive(clap::Args)]
#[command(after_help = "Give each candidate an `investment`, and the scenario `[economics]`:\n  \
    economics.discount_rate = 0.05\n  \
    tank.store.investment = { cost_per_mwh = 1500, lifetime_y = 25, max_mwh = 1000 }\n\n\
    Example:\n  windheat size plant.toml --years 2014..2021")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
}

pub(super) fn execute(Args { study }: &Args) -> Result<(), Error> {
    let sizing = Sizing { variants: study.variants(), resume: study.resume, cluster: None };
    study.carry_out(
        "size",
        |out| sizing.run(out, &Terminal::new(0, "runs")),
        |results| {
            let plant = ChosenPlant::read(results)?;
            Ok(format!(
                "{}\n\n{}The chosen plant is {}, and {} has all that were tried.",
                plant.title(),
                terminal::titled(plant.tables()),
                results.path.join(SCENARIO).display(),
                results.path.join(TABLE).display(),
            ))
        },
    )
}
