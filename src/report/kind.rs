//! Which command made an output folder.

use crate::Error;
use crate::io::log::read::Results;

/// Told by a key that only its `summary.json` has.
pub(super) enum Kind {
    Run,
    MonteCarlo,
    Sweep,
    Pareto,
    Size,
}

impl Kind {
    pub fn of(results: &Results) -> Self {
        let marks = [
            ("vary", Self::Sweep),
            ("points", Self::Pareto),
            ("sizes", Self::Size),
            ("samples", Self::MonteCarlo),
        ];
        let found = marks.into_iter().find(|(key, _)| results.summary.get(key).is_some());
        found.map_or(Self::Run, |(_, kind)| kind)
    }

    /// "outputs/sizes holds a sweep; …".
    pub fn refusal(&self, results: &Results, cause: &str) -> Error {
        let what = match self {
            Self::Run => "a single run",
            Self::MonteCarlo => "a Monte Carlo run",
            Self::Sweep => "a sweep",
            Self::Pareto => "a front",
            Self::Size => "a sizing",
        };
        Error::Input(format!("{} holds {what}; {cause}", results.path.display()))
    }

    pub fn require_run(results: &Results) -> Result<(), Error> {
        match Self::of(results) {
            Self::Run => Ok(()),
            other => Err(other.refusal(results, "this needs the folder of a `windheat run`")),
        }
    }
}
