//! Files written as users' tools write them, read end to end.

mod calendars;
mod exports;
mod fuzz;
mod layouts;
mod numbers;
mod parquet;
mod round_trip;
mod stamps;
mod statements;
mod steps;
mod workbooks;

use super::load::Loaded;
use super::{FileSeries, Files, Measure, ReadError, Request};
use crate::engine::model::TimeAxis;

static UTC: jiff::tz::TimeZone = jiff::tz::TimeZone::UTC;

/// A run, and the keys of a series whose column is `load` unless they name another.
struct Case {
    axis: TimeAxis,
    keys: String,
    look_ahead_steps: usize,
    measure: Measure,
    bounds: (f64, f64),
}

fn run(start: &str, step_min: i64, steps: usize) -> Case {
    Case {
        axis: TimeAxis {
            offset: jiff::tz::Offset::UTC,
            start: start.parse().unwrap(),
            step_s: step_min * 60,
            steps,
            timezone: None,
        },
        keys: String::new(),
        look_ahead_steps: 0,
        measure: Measure::Power,
        bounds: (f64::NEG_INFINITY, f64::INFINITY),
    }
}

/// Hours from the start of 31 January 2024, UTC.
fn hours(steps: usize) -> Case {
    run("2024-01-31T00:00Z", 60, steps)
}

impl Case {
    fn with(mut self, keys: &str) -> Self {
        self.keys += &format!("{keys}\n");
        self
    }

    fn spec(&self) -> FileSeries {
        let mut keys: toml::Table = self.keys.parse().unwrap();
        keys.insert("file".into(), "".into());
        keys.entry("column").or_insert("load".into());
        keys.try_into().unwrap()
    }

    fn request(&self) -> Request<'_> {
        Request {
            axis: &self.axis,
            local: self.axis.timezone.as_ref().unwrap_or(&UTC),
            data_year: None,
            look_ahead_steps: self.look_ahead_steps,
            measure: self.measure,
            standby_share: 0.0,
            min: self.bounds.0,
            max: self.bounds.1,
        }
    }

    fn load(&self, content: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
        let file = saved(content);
        Files::default().series(file.path(), &self.spec(), &self.request())
    }

    #[track_caller]
    fn gives(&self, content: impl AsRef<[u8]>, expected: &[f64]) -> Loaded {
        let shown = String::from_utf8_lossy(content.as_ref()).into_owned();
        let loaded = self.load(content).unwrap_or_else(|error| panic!("{error}\n{shown:.600}"));
        let values = loaded.series.values();
        let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs();
        assert!(
            values.len() == expected.len() && values.iter().zip(expected).all(close),
            "{values:?} is not {expected:?}\n{shown:.600}"
        );
        loaded
    }

    #[track_caller]
    fn refuses(&self, content: impl AsRef<[u8]>, parts: &[&str]) {
        let message = self.load(content).unwrap_err().to_string();
        for part in parts.iter().chain(&["data-"]) {
            assert!(message.contains(part), "{part:?} is not in: {message}");
        }
    }
}

fn saved(content: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().prefix("data-").tempfile().unwrap();
    std::fs::write(&file, content).unwrap();
    file
}

/// A file whose rows have these stamps and the loads 1, 2, 3 and so on.
fn stamped<S: AsRef<str>>(header: &str, stamps: impl IntoIterator<Item = S>) -> String {
    let rows =
        (stamps.into_iter().zip(1..)).map(|(stamp, load)| format!("{};{load}\n", stamp.as_ref()));
    format!("{header};load\n{}", rows.collect::<String>())
}

fn counting(count: u32) -> Vec<f64> {
    (1..=count).map(f64::from).collect()
}

/// Hourly rows from the start of 31 January 2024.
fn hourly(cells: &[&str]) -> String {
    let rows =
        (cells.iter().enumerate()).map(|(hour, cell)| format!("2024-01-31T{hour:02}:00Z;{cell}\n"));
    format!("time;load\n{}", rows.collect::<String>())
}

fn fuzz_cases() -> u64 {
    std::env::var("WINDHEAT_FUZZ_CASES").map_or(5_000, |cases| cases.parse().unwrap())
}
