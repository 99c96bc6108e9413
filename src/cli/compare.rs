//! `windheat compare`.

use std::path::PathBuf;

use super::output;
use super::watch::Terminal;
use crate::Error;
use crate::report::compare::Comparison;
use crate::report::economics::years::YearComparison;
use crate::report::terminal;
use crate::studies::variants::Years;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  windheat compare outputs/small outputs/big\n  \
                        windheat compare s1.toml s2.toml s3.toml")]
pub(super) struct Args {
    /// Output folders, or scenario files to run; the others are held against the first
    #[arg(value_name = "DIR", required = true, num_args = 2..)]
    runs: Vec<PathBuf>,
    /// Run each scenario file on each of these years of its data, such as 2014..2021
    #[arg(long, value_name = "FROM..TO")]
    years: Option<Years>,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "outputs/comparison.html")]
    out: PathBuf,
    /// Print the comparison as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let (mut json, tables, warnings) = if let Some(years) = args.years {
        let watch = Terminal::new(args.runs.len() * years.list().len(), "runs");
        let comparison = YearComparison::run(&args.runs, years, &args.out, &watch)?;
        comparison.write_page(&args.out)?;
        (comparison.to_json(), terminal::titled(comparison.tables()), comparison.warnings)
    } else {
        let comparison = Comparison::read(&args.runs)?;
        comparison.write_page(&args.out)?;
        let tables = comparison.tables().into_iter().chain(comparison.appraisal_tables());
        (comparison.to_json(), terminal::titled(tables), comparison.warnings.clone())
    };
    if args.json {
        json["page"] = args.out.to_string_lossy().into();
        output::print_json(&json)?;
    } else {
        output::print(&format!("{tables}Open {} in a browser.", args.out.display()))?;
    }
    output::warn(&warnings);
    Ok(())
}
