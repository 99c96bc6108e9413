//! Work that is stopped at chosen points, damaged, and taken up again. No clock decides anything.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use super::ensemble::montecarlo_watched;
use super::run::run_watched;
use super::size::Sizing;
use super::sweep::{Grid, Sweep};
use super::variants::{Samples, Variants};
use crate::io::scenario::Input;
use crate::watch::Watch;
use crate::{Error, LogLevel, MonteCarloOptions, RunOptions, Scenario};

const STAGING: &str = ".windheat/staging";
type Work<'a> = &'a dyn Fn(&Path, &dyn Watch) -> Result<(), Error>;

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            found.extend(files(&entry.path()).into_iter().map(|(own, b)| (name.join(own), b)));
        } else {
            found.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    found
}

/// Keeps the folder as a kill would leave it, each time that so much more work is done.
struct Kills<'a> {
    folder: &'a Path,
    every: u64,
    done: AtomicU64,
    left: Mutex<Vec<BTreeMap<PathBuf, Vec<u8>>>>,
}

impl Watch for Kills<'_> {
    fn advance(&self, done: u64) {
        if (self.done.fetch_add(done, SeqCst) + done).is_multiple_of(self.every) {
            self.left.lock().unwrap().push(files(self.folder));
        }
    }
}

/// How much was found done.
impl Watch for AtomicU64 {
    fn resumed(&self, done: u64) {
        self.store(done, SeqCst);
    }
}

struct Killed<'a> {
    work: Work<'a>,
    unbroken: BTreeMap<PathBuf, Vec<u8>>,
    left: Vec<BTreeMap<PathBuf, Vec<u8>>>,
}

impl<'a> Killed<'a> {
    pub fn every(every: u64, work: Work<'a>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let kills = Kills { folder: folder.path(), every, done: 0.into(), left: Mutex::default() };
        work(folder.path(), &kills).unwrap();
        Self { work, unbroken: files(folder.path()), left: kills.left.into_inner().unwrap() }
    }

    /// From a kill, to the bytes of the unbroken work. Returns how much was found done.
    pub fn resume(&self, kill: usize, damage: impl FnOnce(&Path)) -> Result<u64, Error> {
        let (folder, found) = (tempfile::tempdir().unwrap(), AtomicU64::new(0));
        for (name, bytes) in &self.left[kill] {
            fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        damage(&folder.path().join(STAGING));
        (self.work)(folder.path(), &found)?;
        assert!(files(folder.path()) == self.unbroken, "after kill {kill}");
        Ok(found.into_inner())
    }
}

fn flip_a_bit(path: &Path) {
    let mut bytes = fs::read(path).unwrap();
    bytes[300] ^= 1;
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_run_resumes_to_the_same_bytes_and_refuses_a_changed_table() {
    let set = ["time.duration=200d", "generator.gas.ramp_mw_per_h=20"];
    let scenario = Scenario::load("tests/format-1/scenario.toml", &set).unwrap();
    let options = RunOptions { trace: true, resume: true, ..RunOptions::default() };
    let work =
        |out: &Path, watch: &dyn Watch| run_watched(&scenario, out, &options, watch).map(drop);
    let killed = Killed::every(2304, &work);
    assert_eq!([0, 1].map(|kill| killed.resume(kill, |_| ())), [Ok(0), Ok(4096)]);
    let flipped = killed.resume(1, |staging| flip_a_bit(&staging.join("system.parquet.aside")));
    let refusal = flipped.unwrap_err().to_string();
    assert!(refusal.contains("system.parquet.aside: the file is damaged"), "{refusal}");
}

#[test]
fn a_run_with_starts_and_a_wrong_forecast_resumes_to_the_same_bytes() {
    let text = "time = { start = 2021-01-01T00:00:00Z, step = '6h', duration = '1100d' }
         load.town.demand_mw = { values = [30, 55, 70, 45, 20], repeat = true }
         wind.farm = { capacity_mw = 40, forecast_mw = 20, actual_mw = { values = ACTUAL, repeat = true } }
         battery.cells = { capacity_mwh = 30, max_discharge_mw = 4 }
         generator.peak = { max_mw = 25, cost.p = 90 }
         generator.base = { min_mw = 15, max_mw = 40, cost.p = 40, commitment = { start_cost = 900, min_down_h = 12 } }";
    let actual: Vec<u8> = (0..273).map(|step| if step == 0 { 0 } else { 20 }).collect();
    let scenario = Scenario::parse(&text.replace("ACTUAL", &format!("{actual:?}")), &[]).unwrap();
    let options = RunOptions { resume: true, ..RunOptions::default() };
    let work =
        |out: &Path, watch: &dyn Watch| run_watched(&scenario, out, &options, watch).map(drop);
    assert_eq!(Killed::every(4224, &work).resume(0, |_| ()), Ok(4096));
}

fn samples(
    scenario: &Scenario,
    samples: u64,
    log: LogLevel,
) -> impl Fn(&Path, &dyn Watch) -> Result<(), Error> {
    let options =
        MonteCarloOptions { samples, log, threads: Some(1), resume: true, ..Default::default() };
    move |out, watch| montecarlo_watched(scenario, out, &options, watch).map(drop)
}

#[test]
fn lost_and_damaged_logs_of_samples_are_made_again() {
    let scenario = Scenario::load("scenarios/paper/s2.toml", &["time.duration=2h"]).unwrap();
    let work = samples(&scenario, 800, LogLevel::Full);
    let killed = Killed::every(768, &work);
    let damage = |staging: &Path| {
        fs::remove_file(staging.join("system.parquet.aside/part-0000000000.parquet")).unwrap();
        flip_a_bit(&staging.join("units.parquet.aside/part-0000000256.parquet"));
    };
    assert_eq!(killed.resume(0, damage), Ok(512));
    let refusal = killed.resume(0, |staging| flip_a_bit(&staging.join("checkpoint-0")));
    assert!(refusal.unwrap_err().to_string().contains("checkpoint-0: the file is damaged"));
}

#[test]
fn samples_with_pipes_a_full_line_and_look_ahead_resume_to_the_same_bytes() {
    let text = "extends = 'tests/format-1/scenario.toml'
         dispatch = { strategy = 'lookahead', horizon = '12h' }
         grid.ac_check = true
         bus = { west = {}, east = {} }
         line.link = { from = 'west', to = 'east', reactance_pu = 0.1, max_mw = 50 }
         load.town.bus = 'east'
         wind.coast.bus = 'west'
         generator.gas = { bus = 'east', outage = { rate = 0.05, mean_hours = 3 } }
         battery.cells.bus = 'west'
         chp.plant.bus = 'east'
         electric_boiler.kettle.bus = 'east'";
    let scenario = Scenario::parse(text, &[]).unwrap();
    let work = samples(&scenario, 4, LogLevel::Summary);
    let killed = Killed::every(2, &work);
    assert_eq!([0, 1].map(|kill| killed.resume(kill, |_| ())), [Ok(1), Ok(3)]);
}

#[test]
fn a_sweep_and_a_sizing_resume_to_the_same_bytes() {
    let text = "extends = 'scenarios/paper/s2.toml'
        dispatch.strategy = 'situation'
        time.duration = '6h'
        economics.discount_rate = 0.05
        battery.EES.investment = { cost_per_mwh = 9e4, lifetime_y = 15, max_mwh = 500 }";
    let variants =
        || Variants::new(Input::Text(text), &[], None, Some(Samples { seed: 1, count: 2 }));
    // On one thread no checkpoint is being written while the folder is copied.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let sweep = |out: &Path, watch: &dyn Watch| {
        let grid = Grid::parse(&["battery.EES.investment.size_mwh=0,30,60,90"], &[])?;
        pool.install(|| {
            Sweep { variants: variants(), grid, resume: true, cluster: None }.run(out, watch)
        })
    };
    assert_eq!(Killed::every(5, &sweep).resume(0, |_| ()), Ok(5));
    let size = |out: &Path, watch: &dyn Watch| {
        pool.install(|| {
            Sizing { variants: variants(), resume: true, cluster: None }.run(out, watch)
        })
    };
    assert_eq!(Killed::every(9, &size).resume(0, |_| ()), Ok(9));
}
