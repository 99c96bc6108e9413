//! The arguments of every command that takes a scenario.

use std::path::{Path, PathBuf};

use crate::io::scenario::{Input, Side};
use crate::{Error, Scenario};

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

    /// The folder that `--out` names, or else `outputs/<scenario file stem>`.
    pub fn folder(&self, out: Option<&Path>) -> PathBuf {
        let default = || Path::new("outputs").join(self.scenario.file_stem().unwrap_or_default());
        out.map_or_else(default, Path::to_owned)
    }
}
