//! `windheat compare`.

use std::path::PathBuf;

use super::output;
use crate::Error;
use crate::report::compare::Comparison;
use crate::report::terminal;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  windheat compare outputs/small outputs/big\n  \
                        windheat compare s1.toml s2.toml s3.toml")]
pub(super) struct Args {
    /// Output folders, or scenario files to run; the others are held against the first
    #[arg(value_name = "DIR", required = true, num_args = 2..)]
    runs: Vec<PathBuf>,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "outputs/comparison.html")]
    out: PathBuf,
    /// Print the comparison as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let comparison = Comparison::read(&args.runs)?;
    comparison.write_page(&args.out)?;
    if args.json {
        let mut json = comparison.to_json();
        json["page"] = args.out.to_string_lossy().into();
        output::print_json(&json)?;
    } else {
        for table in comparison.tables() {
            output::print(&format!("{}\n\n{}\n", table.title, terminal::of_table(&table)))?;
        }
        output::print(&format!("Open {} in a browser.", args.out.display()))?;
    }
    output::warn(&comparison.warnings);
    Ok(())
}
