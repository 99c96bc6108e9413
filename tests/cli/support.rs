//! A folder to run the binary in, and its logs read back.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_cast::cast;
use arrow_schema::DataType;
use arrow_select::concat::concat_batches;
use arrow_select::filter::filter_record_batch;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use serde_json::Value;

/// A file of this repository.
pub fn repo(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A file of the third-party data.
pub fn shared(path: &str) -> String {
    let root = std::env::var("WINDHEAT_SHARED").expect("WINDHEAT_SHARED is not set");
    std::path::absolute(root).unwrap().join(path).display().to_string()
}

/// A `[time]` table of hourly steps.
pub fn hours(count: usize) -> String {
    format!("time = {{ start = 2021-01-01T00:00:00Z, step = '1h', duration = '{count}h' }}\n")
}

#[track_caller]
pub fn assert_near(got: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = got.len() == expected.len()
        && got.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "got {got:?}\nexpected {expected:?}");
}

/// An empty folder, which is the binary's working directory.
pub struct Study {
    here: PathBuf,
    _root: tempfile::TempDir,
}

impl Study {
    pub fn new() -> Self {
        let root = tempfile::tempdir().unwrap();
        Self { here: root.path().to_owned(), _root: root }
    }

    pub fn enter(&mut self, folder: &str) {
        self.here.push(folder);
    }

    /// Runs a scenario from text as `case.toml`, into `out`.
    #[track_caller]
    pub fn of(scenario: &str) -> Self {
        let study = Self::new();
        study.write("case.toml", scenario);
        study.call(&["run", "case.toml", "--out", "out"]).exits(0);
        study
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.here.join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_windheat"));
        command.current_dir(&self.here).args(args);
        command
    }

    pub fn call(&self, args: &[&str]) -> Outcome {
        Outcome::of(self.command(args))
    }

    /// A table of the folder `out`, such as "system".
    pub fn log(&self, table: &str) -> Log {
        self.log_in("out", table)
    }

    pub fn log_in(&self, folder: &str, table: &str) -> Log {
        Log::read(&self.path(&format!("{folder}/{table}.parquet")))
    }

    /// A number of `out/summary.json`.
    pub fn total(&self, key: &str) -> f64 {
        serde_json::from_str::<Value>(&self.text("out/summary.json")).unwrap()[key]
            .as_f64()
            .unwrap()
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    pub fn of(mut command: std::process::Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    /// Standard error holds each of these.
    #[track_caller]
    pub fn tells(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(self.err.contains(phrase), "no {phrase:?} in:\n{}", self.err);
        }
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[derive(Debug, PartialEq)]
pub struct Log(pub RecordBatch);

impl Log {
    pub fn read(path: &Path) -> Self {
        let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path).unwrap()).unwrap();
        let schema = reader.schema().clone();
        let batches: Vec<RecordBatch> = reader.build().unwrap().map(Result::unwrap).collect();
        Self(concat_batches(&schema, &batches).unwrap())
    }

    pub fn numbers(&self, column: &str) -> Vec<f64> {
        let array = self.0.column_by_name(column).unwrap_or_else(|| panic!("no column {column}"));
        cast(array, &DataType::Float64)
            .unwrap()
            .as_primitive::<Float64Type>()
            .iter()
            .map(Option::unwrap)
            .collect()
    }

    pub fn texts(&self, column: &str) -> Vec<&str> {
        self.0[column].as_string::<i32>().iter().map(Option::unwrap).collect()
    }

    /// The rows whose `column` is `name`.
    pub fn of(&self, column: &str, name: &str) -> Self {
        let keep: Vec<bool> = self.texts(column).into_iter().map(|text| text == name).collect();
        Self(filter_record_batch(&self.0, &keep.into()).unwrap())
    }
}
