//! What `sweep` and `size` have in common.

use std::path::{Path, PathBuf};

use super::input::ScenarioArgs;
use super::output;
use crate::Error;
use crate::io::log::read::Results;
use crate::io::scenario::Input;
use crate::report;
use crate::studies::variants::{Samples, Variants, Years};

#[derive(clap::Args)]
pub(super) struct StudyArgs {
    #[command(flatten)]
    pub input: ScenarioArgs,
    /// Run every variant on each of these years of the data files, such as 2014..2021
    #[arg(long, value_name = "FROM..TO")]
    years: Option<Years>,
    /// Run every variant on the same N Monte Carlo samples
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    samples: Option<u64>,
    /// The seed of the samples, as for `montecarlo`
    #[arg(long, value_name = "S", default_value_t = 0, requires = "samples")]
    seed: u64,
    /// The folder for the results [default: outputs/<scenario file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Finish interrupted work with the same inputs and options
    #[arg(long)]
    pub resume: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

impl StudyArgs {
    pub fn set(&self) -> Vec<&str> {
        self.input.set.iter().map(String::as_str).collect()
    }

    pub fn variants(&self) -> Variants<'_> {
        let samples = self.samples.map(|count| Samples { seed: self.seed, count });
        Variants::new(Input::File(&self.input.scenario), &self.set(), self.years, samples)
    }

    /// Has `work` fill the output folder, writes its page, and prints what `describe` makes of it.
    pub fn carry_out(
        &self,
        command: &str,
        work: impl FnOnce(&Path) -> Result<(), Error>,
        describe: impl FnOnce(&Results) -> Result<String, Error>,
    ) -> Result<(), Error> {
        let out = self.input.folder(self.out.as_deref(), command);
        report::check_room(&out)?;
        work(&out)?;
        let page = report::write(&out, None)?;
        let results = Results::open(&out)?;
        if self.json {
            output::print_json(&results.summary)?;
        } else {
            output::print(&format!(
                "{} Open {} in a browser.",
                describe(&results)?,
                page.display()
            ))?;
        }
        let warnings = results.summary["warnings"].as_array().into_iter().flatten();
        warnings
            .filter_map(|warning| warning.as_str())
            .for_each(|warning| output::tell("warning", warning));
        Ok(())
    }
}
