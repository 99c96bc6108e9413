//! Work that can be taken up again: what it was asked to do, and its checkpoints.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::names::{PRIVATE, STAGING, names_in, unless_absent};
use super::{Folder, cannot_write};
use crate::{Error, Scenario};

const JOB: &str = "job.json";
const CHECKPOINT: &str = "checkpoint-";
const DRAFT: &str = "draft-";

/// All that decides a result.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    command: String,
    input_fingerprint: String,
    /// Only to say which file has changed.
    input_hashes: BTreeMap<String, String>,
    options: BTreeMap<String, String>,
}

impl Job {
    pub fn new(command: &str, scenario: &Scenario) -> Self {
        Self::of(command, scenario.fingerprint.clone(), scenario.input_hashes())
    }

    pub fn of(
        command: &str,
        input_fingerprint: String,
        input_hashes: BTreeMap<String, String>,
    ) -> Self {
        Self {
            command: command.to_owned(),
            input_fingerprint,
            input_hashes,
            options: BTreeMap::new(),
        }
    }

    pub fn with(mut self, option: &str, value: impl ToString) -> Self {
        self.options.insert(option.to_owned(), value.to_string());
        self
    }

    fn change_from(&self, earlier: &Self) -> Option<String> {
        if self.command != earlier.command {
            return Some(format!("it is a `windheat {}`", earlier.command));
        }
        let is_changed = |(key, then): &(&String, &String)| {
            self.options.get(*key).is_some_and(|now| now != *then)
        };
        if let Some((option, value)) = earlier.options.iter().find(is_changed) {
            return Some(format!("it was started with {option} {value}"));
        }
        (self.input_fingerprint != earlier.input_fingerprint)
            .then(|| format!("the inputs have changed ({})", self.changed_inputs(earlier)))
    }

    /// By their contents, since a file may be named otherwise from another working directory. A
    /// scenario file may differ in a comment alone, so data files are blamed first.
    fn changed_inputs(&self, earlier: &Self) -> String {
        let is_known = |(file, hash): &(&String, &String)| match earlier.input_hashes.get(*file) {
            Some(then) => then == *hash,
            None => earlier.input_hashes.values().any(|then| then == *hash),
        };
        let changed = self.input_hashes.iter().filter(|input| !is_known(input));
        let (scenarios, data): (Vec<&str>, Vec<&str>) =
            changed.map(|(file, _)| file.as_str()).partition(|file| file.ends_with(".toml"));
        match (data.is_empty(), scenarios.is_empty()) {
            (false, _) => data.join(", "),
            (true, false) => format!("{}, or --set", scenarios.join(", ")),
            (true, true) => "the values of --set, or of a scenario given as text".into(),
        }
    }
}

/// The command whose work in `folder` was interrupted, if there is one.
pub(crate) fn unfinished_command(folder: &Path) -> Option<String> {
    let job = fs::read(folder.join(PRIVATE).join(STAGING).join(JOB)).ok()?;
    serde_json::from_slice(&job).ok().map(|job: Job| job.command)
}

impl Folder {
    /// Whether work that was begun here has not been finished.
    pub fn has_job(&self) -> bool {
        self.staging().join(JOB).exists()
    }

    pub(super) fn forget_job(&self) -> io::Result<()> {
        unless_absent(fs::remove_file(self.staging().join(JOB)))
    }

    /// Keeps what an interrupted `job` left if `resume` is set, and otherwise starts afresh.
    pub fn begin(&self, job: &Job, resume: bool) -> Result<(), Error> {
        self.may_start()?;
        let path = self.staging().join(JOB);
        if resume && self.has_job() {
            let read = || Ok::<Job, io::Error>(serde_json::from_slice(&fs::read(&path)?)?);
            let earlier = read().map_err(|error| self.cannot_resume(&path, error))?;
            return job.change_from(&earlier).map_or(Ok(()), |change| Err(self.refuse(&change)));
        }
        self.clear()?;
        let draft = self.staging().join(format!("{DRAFT}{JOB}"));
        fs::write(&draft, serde_json::json!(job).to_string())
            .and_then(|()| fs::rename(draft, &path))
            .map_err(|error| cannot_write(&path, error))
    }

    /// Writes the checkpoint `number`, or replaces it, whole or not at all.
    pub fn save(
        &self,
        number: usize,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let [draft, path] =
            [DRAFT, CHECKPOINT].map(|kind| self.staging().join(format!("{kind}{number}")));
        let save = || {
            let mut file = BufWriter::new(File::create(&draft)?);
            write(&mut file)?;
            file.into_inner()?.sync_all()?;
            File::options().write(true).open(self.staging().join(JOB))?.sync_all()?;
            fs::rename(&draft, &path)
        };
        save().map_err(|error| {
            // On a full disk, half a checkpoint only takes room.
            fs::remove_file(&draft).ok();
            cannot_write(&path, error)
        })
    }

    /// The numbers of the checkpoints that there are.
    pub fn checkpoints(&self) -> Result<Vec<usize>, Error> {
        let staging = self.staging();
        let names = names_in(&staging).map_err(|error| self.cannot_resume(&staging, error))?;
        Ok(names.iter().filter_map(|name| name.strip_prefix(CHECKPOINT)?.parse().ok()).collect())
    }

    pub fn load<T>(
        &self,
        number: usize,
        read: impl FnOnce(BufReader<File>) -> io::Result<T>,
    ) -> Result<T, Error> {
        let path = self.staging().join(format!("{CHECKPOINT}{number}"));
        (File::open(&path).and_then(|file| read(BufReader::new(file))))
            .map_err(|error| self.cannot_resume(&path, error))
    }

    /// Adds to a failure that the work before it is not lost.
    pub fn with_hint(&self, error: Error) -> Error {
        match error {
            Error::Run(text) if self.checkpoints().is_ok_and(|found| !found.is_empty()) => {
                let hint = "the same command with --resume goes on from the last checkpoint";
                Error::Run(format!("{text}\n  {hint}"))
            }
            other => other,
        }
    }

    pub(super) fn cannot_resume(&self, file: &Path, cause: impl std::fmt::Display) -> Error {
        self.refuse(&format!("{}: {cause}", file.display()))
    }

    fn refuse(&self, cause: &str) -> Error {
        Error::Input(format!(
            "cannot resume the run in {}: {cause}; leave out --resume to start again",
            self.path().display()
        ))
    }
}

/// When to save a checkpoint: so that a kill loses a tenth of the work or a minute, whichever is
/// less, unless saving that often would take over a fortieth of the time.
pub(crate) struct CheckpointTimer {
    start: Instant,
    next: Instant,
}

impl CheckpointTimer {
    const SHORTEST: Duration = Duration::from_millis(250);
    const LONGEST: Duration = Duration::from_secs(60);

    pub fn start() -> Self {
        let start = Instant::now();
        Self { start, next: start + Self::SHORTEST }
    }

    pub fn when_due(&mut self, save: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
        let before = Instant::now();
        // The unit tests stop after each checkpoint that there can be, whatever the clock says.
        if cfg!(test) || before >= self.next {
            save()?;
            let wait = (self.start.elapsed() / 10).clamp(Self::SHORTEST, Self::LONGEST);
            self.next = Instant::now() + wait.max(40 * before.elapsed());
        }
        Ok(())
    }
}
