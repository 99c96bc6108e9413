//! Work that can be taken up again: what it was asked to do, and its checkpoints.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Folder, cannot_write, names_in, unless_absent};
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
        Self {
            command: command.to_owned(),
            input_fingerprint: scenario.fingerprint.clone(),
            input_hashes: scenario.input_hashes(),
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
        if self.input_fingerprint != earlier.input_fingerprint {
            let what = changed(&self.input_hashes, &earlier.input_hashes)
                .map_or("the scenario, its files or --set", |(file, _)| file);
            return Some(format!("the inputs have changed ({what})"));
        }
        let (option, value) = changed(&self.options, &earlier.options)?;
        Some(format!("it was started with {option} {value}"))
    }
}

/// The first key that now has another value, and its earlier value.
fn changed<'a>(
    now: &BTreeMap<String, String>,
    earlier: &'a BTreeMap<String, String>,
) -> Option<(&'a str, &'a str)> {
    let mut entries = earlier.iter().map(|(key, value)| (key.as_str(), value.as_str()));
    entries.find(|(key, value)| now.get(*key).is_some_and(|new| new != value))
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
pub(crate) struct Pace {
    start: Instant,
    next: Instant,
}

impl Pace {
    const SHORTEST: Duration = Duration::from_millis(250);
    const LONGEST: Duration = Duration::from_secs(60);

    pub fn start() -> Self {
        let start = Instant::now();
        Self { start, next: start + Self::SHORTEST }
    }

    pub fn when_due(&mut self, save: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
        let before = Instant::now();
        if before >= self.next {
            save()?;
            let wait = (self.start.elapsed() / 10).clamp(Self::SHORTEST, Self::LONGEST);
            self.next = Instant::now() + wait.max(40 * before.elapsed());
        }
        Ok(())
    }
}
