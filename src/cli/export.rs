//! `windheat export`.

use std::path::PathBuf;

use super::output;
use crate::Error;
use crate::report::schedule;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  windheat export outputs/tomorrow --out plan.xlsx")]
pub(super) struct Args {
    /// The output folder of a run
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The file to write: .xlsx or .csv
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Print the file's path and the run's warnings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let (warnings, file) = (schedule::export(&args.folder, &args.out)?, args.out.to_string_lossy());
    if args.json {
        output::print_json(&serde_json::json!({ "file": file, "warnings": warnings }))?;
    } else {
        output::print(&format!("The schedule is in {file}."))?;
    }
    output::warn(&warnings);
    Ok(())
}
