//! `windheat example`: the scenarios of `scenarios/`, built into the binary.

use std::fs;
use std::path::{Path, PathBuf};

use super::output;
use crate::Error;
use crate::io::series::closest;
use crate::report::terminal::table;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  windheat example s3 my-study")]
pub(super) struct Args {
    /// The scenario to write out; without it, they are listed
    name: Option<String>,
    /// The folder to write it to [default: its name]
    dir: Option<PathBuf>,
}

struct Example {
    name: &'static str,
    about: &'static str,
    /// Names and contents; the scenario to run comes first.
    files: &'static [(&'static str, &'static [u8])],
}

macro_rules! example {
    ($name:literal, $about:literal, $folder:literal: $($file:literal),+) => {
        Example {
            name: $name,
            about: $about,
            files: &[$(($file, include_bytes!(concat!("../../scenarios/", $folder, "/", $file)))),+],
        }
    };
}

const EXAMPLES: &[Example] = &[
    example!("utility", "a heat utility's budget year with starts and stops, on generated data", "utility": "utility.toml", "hours.csv"),
    example!("s1", "the paper's day, with CHP units as the only heat source", "paper": "s1.toml", "day.csv"),
    example!("s2", "s1 with electric boilers, tanks and a battery", "paper": "s2.toml", "s1.toml", "day.csv"),
    example!("s3", "s2 with grid losses, and heat delays and losses", "paper": "s3.toml", "s2.toml", "s1.toml", "day.csv"),
    example!("s3-pipes", "s3 with real pipes in place of fixed delays and losses", "paper": "s3-pipes.toml", "s2.toml", "s1.toml", "day.csv"),
    example!("pipes-as-storage", "s3-pipes with the water as its only store, under look-ahead", "paper": "pipes-as-storage.toml", "s3-pipes.toml", "s2.toml", "s1.toml", "day.csv"),
    example!("town", "a generated year of a town with a ring main and two plants", "town": "town.toml", "pipes.csv", "generated-profiles.csv"),
    example!("town-pumps", "the town with heights, pumps and a heat pump", "town": "pumps.toml", "town.toml", "pipes.csv", "nodes.csv", "generated-profiles.csv"),
    example!("full-heat", "s3 with the heat loads as printed, which its plant cannot serve", "paper": "full-heat.toml", "s3.toml", "s2.toml", "s1.toml", "day.csv"),
    example!("grid", "s2 on 14 buses, with feeder limits and an AC check", "paper": "grid.toml", "grid-table9.toml", "s2.toml", "s1.toml", "day.csv"),
    example!("split", "s3, and the same as three operators' files", "paper": "s3.toml", "s2.toml", "s1.toml", "electric.toml", "dhn1.toml", "dhn2.toml", "day.csv"),
    example!("four-unit", "a textbook hour with a non-convex CHP region", "textbook": "four-unit.toml"),
    example!("ten-unit", "the commitment test of Kazarlis, Bakirtzis and Petridis, with reserves", "textbook": "ten-unit.toml"),
    example!("forecast", "two days on a wind forecast, from generated weather", "forecast": "forecast.toml", "wind.csv", "history.csv", "weather.csv", "generate.py"),
    example!("tutorial", "a made-up town on a spreadsheet of generated data", "tutorial": "town.toml", "town.xlsx"),
];

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let Some(name) = &args.name else {
        let rows = EXAMPLES.iter().map(|example| [example.name, example.about].map(str::to_owned));
        return output::print(&format!(
            "{}\n\nWrite one out with: windheat example NAME [DIR]",
            table(rows, &[])
        ));
    };
    let example = EXAMPLES.iter().find(|example| example.name == name).ok_or_else(|| {
        let hint = match closest(name, EXAMPLES.iter().map(|example| example.name)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "`windheat example` lists them".into(),
        };
        Error::Input(format!("there is no example named {name:?}; {hint}"))
    })?;
    let dir = args.dir.as_deref().unwrap_or(Path::new(example.name));
    write_out(example, dir)?;
    let scenario = dir.join(example.files[0].0);
    output::print(&format!(
        "Wrote {}. Run it with:\n  windheat run {}",
        dir.display(),
        output::shell_word(&scenario)
    ))
}

fn write_out(example: &Example, dir: &Path) -> Result<(), Error> {
    let files = || example.files.iter().map(|&(name, bytes)| (dir.join(name), bytes));
    let differs = |(path, bytes): &(PathBuf, &[u8])| {
        path.symlink_metadata().is_ok() && fs::read(path).ok().as_deref() != Some(bytes)
    };
    if let Some((path, _)) = files().find(differs) {
        return Err(Error::Input(format!(
            "{} exists and would be replaced; choose another folder",
            path.display()
        )));
    }
    fs::create_dir_all(dir)
        .and_then(|()| files().try_for_each(|(path, bytes)| fs::write(path, bytes)))
        .map_err(|error| Error::Run(format!("cannot write to {}: {error}", dir.display())))
}
