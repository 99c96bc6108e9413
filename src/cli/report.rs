//! `windheat report`.

use std::path::{Path, PathBuf};

use super::output;
use crate::{Error, report};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  windheat report outputs/s3")]
pub(super) struct Args {
    /// The output folder of run, montecarlo, merge, sweep, size or pareto
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The page to write [default: DIR/report.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the page's path as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let page = report::write(&args.folder, args.out.as_deref())?;
    if args.json {
        return output::print_json(&serde_json::json!({ "page": page.to_string_lossy() }));
    }
    output::print(&format!("Open {} in a browser.", page.display()))
}

/// The last lines of a command that has filled an output folder.
pub(super) fn invitation(folder: &Path) -> String {
    format!("To see them:\n  windheat report {}", output::shell_word(folder))
}
