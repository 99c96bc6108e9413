//! `windheat accounts`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::output;
use crate::Error;
use crate::report::accounts::{Accounts, By, Target};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat accounts outputs/utility --by month --out budget.xlsx"
)]
pub(super) struct Args {
    /// The output folder of a run
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The periods, in the scenario's local time; without --out, they are printed [default: month]
    #[arg(long, value_parser = by())]
    by: Option<By>,
    /// The file to write: .xlsx, .csv or .parquet
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the accounts of the whole run as JSON
    #[arg(long)]
    json: bool,
}

fn by() -> impl TypedValueParser<Value = By> {
    PossibleValuesParser::new(By::ALL.map(By::name))
        .map(|name| By::ALL.into_iter().find(|by| by.name() == name).unwrap_or(By::Month))
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    if args.json && args.by.is_some() && args.out.is_none() {
        return Err(Error::Input("--json prints the whole run; --by then needs --out".into()));
    }
    let target = args.out.as_deref().map(Target::new).transpose()?;
    let by = args.by.unwrap_or(By::Month);
    let accounts = Accounts::read(&args.folder, by)?;
    target.iter().try_for_each(|target| accounts.write(target))?;
    if args.json {
        output::print_json(&accounts.to_json())?;
    } else {
        output::print(&accounts.to_text(args.by.is_some() && args.out.is_none())?)?;
        if let Some(out) = &args.out {
            output::print(&format!("\nThe accounts by {} are in {}.", by.name(), out.display()))?;
        }
    }
    output::warn(&accounts.warnings());
    Ok(())
}
