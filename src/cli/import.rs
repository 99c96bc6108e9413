//! `windheat import`.

use std::path::PathBuf;

use super::output;
use crate::Error;
use crate::io::pandapipes;
use crate::text::count;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  windheat import net.json --out net.toml")]
pub(super) struct Args {
    /// A heat network that pandapipes saved with `to_json`
    net: PathBuf,
    /// The scenario to write, which must be new [default: the net's name, with .toml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let imported = pandapipes::import(&args.net)?;
    let out = args.out.clone().unwrap_or_else(|| args.net.with_extension("toml"));
    output::write_new(&out, &imported.scenario)?;
    output::warn(&imported.warnings);
    output::print(&format!(
        "Wrote {} and {} to {}. Run it with:\n  windheat run {}",
        count(imported.pipes, "pipe"),
        count(imported.loads, "load"),
        out.display(),
        output::shell_word(&out)
    ))
}
