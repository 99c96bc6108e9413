//! One of the results that are compared.

use std::path::{Path, PathBuf};

use crate::io::log::read::Results;
use crate::report::accounts::{Accounts, By, Entry};
use crate::report::ensemble::Sampled;
use crate::report::heading::Heading;
use crate::report::kind::Kind;
use crate::{Error, RunOptions, Scenario, Totals};

/// A single run or a Monte Carlo run.
pub(super) struct Case {
    pub label: String,
    /// As the user named it.
    pub path: PathBuf,
    pub results: Results,
    pub heading: Heading,
    /// The seed and the numbers of the samples, if it has any.
    pub draws: Option<(u64, Vec<u64>)>,
    pub totals: Vec<Totals>,
    /// The sum of a single run's accounts.
    pub accounts: Option<Entry>,
    /// Holds the logs of a scenario that was run for the comparison.
    _scratch: Option<tempfile::TempDir>,
}

impl Case {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let is_scenario =
            !path.is_dir() && path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml"));
        let scratch = is_scenario.then(|| run_aside(path)).transpose()?;
        let results = Results::open(scratch.as_ref().map_or(path, |folder| folder.path()))?;
        let (draws, totals) = match Kind::of(&results) {
            Kind::Run => (None, vec![results.summarised()?]),
            Kind::MonteCarlo => {
                let Sampled { seed, numbers, totals, .. } = Sampled::read(&results)?;
                (Some((seed, numbers)), totals)
            }
            other => {
                let cause = "only single runs and Monte Carlo runs can be compared";
                return Err(other.refusal(&results, cause));
            }
        };
        let mut heading = Heading::read(&results)?;
        if is_scenario {
            let file = path.file_name().unwrap_or_default().display();
            heading.source = format!("{}: a run of {file}, made for this page", heading.name);
        }
        let accounts =
            draws.is_none().then(|| Accounts::read(&results.path, By::Year)).transpose()?;
        let accounts = accounts.map(|accounts| accounts.whole.total());
        let (label, path) = (heading.name.clone(), path.to_owned());
        Ok(Self { label, path, results, heading, draws, totals, accounts, _scratch: scratch })
    }
}

fn run_aside(path: &Path) -> Result<tempfile::TempDir, Error> {
    let scenario = Scenario::load(path, &[])?;
    let folder = tempfile::tempdir()
        .map_err(|error| Error::Run(format!("cannot make a temporary folder: {error}")))?;
    crate::run(&scenario, folder.path(), &RunOptions::default())?;
    Ok(folder)
}

/// Runs of one scenario share its name. They go by their folders' names, or else by whole paths.
pub(super) fn tell_apart(cases: &mut [Case]) {
    let namings: [fn(usize, &Case) -> String; 3] = [
        |_, case| case.path.file_name().unwrap_or(case.path.as_os_str()).display().to_string(),
        |_, case| case.path.display().to_string(),
        |place, case| format!("{} ({})", case.path.display(), place + 1),
    ];
    for naming in namings {
        let labels: Vec<String> = cases.iter().map(|case| case.label.clone()).collect();
        for (place, case) in cases.iter_mut().enumerate() {
            if labels.iter().filter(|&label| *label == case.label).count() > 1 {
                case.label = naming(place, case);
            }
        }
    }
}
