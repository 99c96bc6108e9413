//! `windheat mps`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::input::ScenarioArgs;
use super::output;
use crate::Error;
use crate::engine::planners::write_mps;
use crate::io::log::cannot_write;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat mps utility.toml --set time.duration=14d --out fortnight.mps"
)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The file to write, in free MPS format
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub(super) fn execute(Args { scenario, out }: &Args) -> Result<(), Error> {
    if !out.extension().is_some_and(|own| own.eq_ignore_ascii_case("mps")) {
        return Err(Error::Input(format!("--out {}: the name must end in .mps", out.display())));
    }
    let scenario = scenario.load()?;
    scenario.warnings().iter().for_each(|warning| output::tell("warning", warning));
    // An earlier file of this name stays until the new one is whole.
    let folder = out.parent().filter(|own| !own.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft =
        std::fs::create_dir_all(folder).and_then(|()| tempfile::NamedTempFile::new_in(folder));
    let draft = draft.map_err(|error| cannot_write(out, error))?;
    let mut writer = BufWriter::new(draft.as_file());
    let notes = write_mps(&scenario.model, &mut writer)?;
    writer.flush().map_err(|error| cannot_write(out, error))?;
    drop(writer);
    draft.persist(out).map_err(|error| cannot_write(out, error.error))?;
    output::write_line(&format!(
        "Wrote {}. Its objective is the run's total cost.",
        out.display()
    ))?;
    if notes.is_empty() {
        return output::write_line("Nothing was simplified.");
    }
    output::write_line(&format!("Simplified:\n  {}", notes.join("\n  ")))
}
