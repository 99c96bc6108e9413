//! The arguments of every command that takes a scenario.

use std::path::{Path, PathBuf};

use super::output;
use crate::io::log::unfinished_command;
use crate::io::scenario::{Input, Side};
use crate::{Error, Scenario, report};

#[derive(clap::Args)]
pub(super) struct ScenarioArgs {
    /// The scenario's TOML file
    pub scenario: PathBuf,
    /// Change a key of the scenario, such as time.duration=365d; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl ScenarioArgs {
    pub fn load(&self) -> Result<Scenario, Error> {
        self.load_side(Side::Whole)
    }

    pub fn load_side(&self, side: Side) -> Result<Scenario, Error> {
        let set: Vec<&str> = self.set.iter().map(String::as_str).collect();
        Scenario::open(Input::File(&self.scenario), &set, side)
    }

    /// The scenario less the networks that heat centres serve, if there are any.
    pub fn load_without(&self, networks: &[String]) -> Result<Scenario, Error> {
        self.load_side(if networks.is_empty() { Side::Whole } else { Side::Electric(networks) })
    }

    /// `outputs/<scenario file stem>`.
    pub fn default_folder(&self) -> PathBuf {
        Path::new("outputs").join(self.scenario.file_stem().unwrap_or_default())
    }

    /// The folder that `--out` names, or else the default. If that holds the work of another
    /// command, which the user has not asked to lose, this one's goes beside it.
    pub fn folder(&self, out: Option<&Path>, command: &str) -> PathBuf {
        if let Some(out) = out {
            return out.to_owned();
        }
        let default = self.default_folder();
        let held = [report::command_of(&default).map(str::to_owned), unfinished_command(&default)];
        let Some(other) = held.into_iter().flatten().find(|other| other != command) else {
            return default;
        };
        let mut beside = default.clone().into_os_string();
        beside.push(format!("-{command}"));
        let note = format!(
            "{} holds the work of `windheat {other}`, so this goes to {}",
            default.display(),
            beside.display()
        );
        output::tell("note", &note);
        beside.into()
    }
}
