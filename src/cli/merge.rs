//! `windheat merge`.

use std::path::PathBuf;

use super::{montecarlo, output};
use crate::Error;
use crate::io::log::SCENARIO;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    windheat montecarlo s2.toml --samples 500 --out a\n  \
    windheat montecarlo s2.toml --samples 500 --first 500 --out b\n  \
    windheat merge a b --out all")]
pub(super) struct Args {
    /// Results of `windheat montecarlo`, with the same inputs and seed and no sample in common
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// The folder for the joined result; it may be one of the shards
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let summary = crate::merge(&args.shards, &args.out)?;
    montecarlo::show(&summary, &args.out, args.json)?;
    let scenario = output::shell_word(&args.out.join(SCENARIO));
    montecarlo::refuse_failures(
        &summary.failed,
        summary.samples,
        &scenario,
        summary.seed,
        &args.out,
    )
}
