//! The totals of the runs that are done, kept as checkpoints so that `--resume` need not repeat them.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufReader, BufWriter};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::io::log::stored::{Kind, damaged, read_number, spool, write_number};
use crate::io::log::{CheckpointTimer, Folder};
use crate::studies::run::METRICS;
use crate::{Error, Totals};

const RUNS: Kind = Kind { name: "runs", format: 1 };

/// Each checkpoint has the runs since the last. In its section, a run is its sample and its totals.
#[derive(Serialize, Deserialize)]
struct Head {
    totals: Vec<String>,
    /// The fingerprint of each scenario, and how many runs it has here.
    scenarios: Vec<(String, usize)>,
}

pub(crate) struct Journal<'a> {
    folder: &'a Folder,
    earlier: HashMap<String, BTreeMap<u64, Totals>>,
    unsaved: Mutex<Unsaved>,
}

struct Unsaved {
    runs: BTreeMap<String, Vec<(u64, Totals)>>,
    number: usize,
    timer: CheckpointTimer,
}

impl<'a> Journal<'a> {
    /// With whatever the folder's job has saved.
    pub fn open(folder: &'a Folder) -> Result<Self, Error> {
        let (numbers, mut earlier) = (folder.checkpoints()?, HashMap::<_, BTreeMap<_, _>>::new());
        for &number in &numbers {
            folder.load(number, |file| {
                let (head, mut sections) = RUNS.read::<Head>(file)?;
                let mut section = BufReader::new(sections.pop().ok_or_else(damaged)?);
                let place = |key| head.totals.iter().position(|name| name == key);
                for (scenario, runs) in head.scenarios.iter().cloned() {
                    let known = earlier.entry(scenario).or_default();
                    for _ in 0..runs {
                        let sample = read_number(&mut section)?;
                        let values = head.totals.iter().map(|_| read_number(&mut section));
                        let values = values.collect::<Result<Vec<_>, _>>()?;
                        let value =
                            |key| place(key).map_or(f64::NAN, |at| f64::from_bits(values[at]));
                        known.insert(sample, Totals::from_fn(|metric| value(metric.key)));
                    }
                }
                Ok(())
            })?;
        }
        let number = numbers.iter().max().map_or(0, |last| last + 1);
        let unsaved = Unsaved { runs: BTreeMap::new(), number, timer: CheckpointTimer::start() };
        Ok(Self { folder, earlier, unsaved: Mutex::new(unsaved) })
    }

    pub fn runs_found(&self) -> u64 {
        self.earlier.values().map(|runs| runs.len() as u64).sum()
    }

    pub(super) fn find(&self, scenario: &str, sample: u64) -> Option<Totals> {
        self.earlier.get(scenario)?.get(&sample).copied()
    }

    pub(super) fn note(&self, scenario: &str, sample: u64, totals: Totals) -> Result<(), Error> {
        let Unsaved { runs, number, timer } = &mut *self.lock();
        runs.entry(scenario.to_owned()).or_default().push((sample, totals));
        timer.when_due(|| save(self.folder, runs, number))
    }

    /// Keeps all that is done, and adds to the error that it is kept.
    pub fn stopped_by(&self, error: Error) -> Error {
        let Unsaved { runs, number, .. } = &mut *self.lock();
        // The first error is the one to tell, and the last checkpoint stands.
        save(self.folder, runs, number).ok();
        self.folder.with_hint(error)
    }

    fn lock(&self) -> MutexGuard<'_, Unsaved> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn save(
    folder: &Folder,
    runs: &mut BTreeMap<String, Vec<(u64, Totals)>>,
    number: &mut usize,
) -> Result<(), Error> {
    if runs.is_empty() {
        return Ok(());
    }
    let head = Head {
        totals: METRICS.iter().map(|metric| metric.key.to_owned()).collect(),
        scenarios: runs.iter().map(|(scenario, runs)| (scenario.clone(), runs.len())).collect(),
    };
    folder.save(*number, |file| {
        let mut section = BufWriter::new(spool());
        for (sample, totals) in runs.values().flatten() {
            let values = METRICS.iter().map(|metric| (metric.of)(totals).to_bits());
            [*sample]
                .into_iter()
                .chain(values)
                .try_for_each(|bits| write_number(&mut section, bits))?;
        }
        RUNS.write(file, &head, [&mut section.into_inner()?].into_iter())
    })?;
    runs.clear();
    *number += 1;
    Ok(())
}
