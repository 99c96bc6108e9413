//! `windheat forecast`, on the shipped example's generated farm and on variants of its files.

mod files;
mod measured;
mod refusals;

use std::collections::BTreeMap;
use std::fs;
use std::ops::Deref;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, TimestampMicrosecondType};
use arrow_schema::{DataType, TimeUnit};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use serde_json::Value;

use crate::support::{Log, Outcome, Study, assert_near};

const AHEAD: &str = "forecast history.csv --capacity 120 --weather weather.csv --out out.csv";
const BACK: &str =
    "forecast history.csv --capacity 120 --backtest 2025-02-10..2025-02-11 --out out.csv";

/// A copy of the example to work in.
struct Farm(Study);

type Row = BTreeMap<String, String>;

impl Deref for Farm {
    type Target = Study;

    fn deref(&self) -> &Study {
        &self.0
    }
}

impl Farm {
    fn new() -> Self {
        let study = Study::new();
        study.call(&["example", "forecast", "."]).exits(0);
        Self(study)
    }

    fn replace(&self, name: &str, from: &str, to: &str) {
        let text = self.text(name);
        assert!(text.contains(from), "{name} has no {from}");
        fs::write(self.path(name), text.replace(from, to)).unwrap();
    }

    /// Rewrites each data row's cells; a row that is left empty is dropped.
    fn edit(&self, name: &str, header: &str, change: impl Fn(usize, &mut Vec<String>)) {
        let mut lines = vec![header.to_owned()];
        let text = self.text(name);
        let rows = text.lines().filter(|line| !line.starts_with('#')).skip(1);
        for (row, line) in rows.enumerate() {
            let mut cells = line.split(',').map(str::to_owned).collect();
            change(row, &mut cells);
            lines.extend((!cells.is_empty()).then(|| cells.join(",")));
        }
        fs::write(self.path(name), lines.join("\n")).unwrap();
    }

    #[track_caller]
    fn exits(&self, code: i32, arguments: &str) -> Outcome {
        self.call(&Vec::from_iter(arguments.split(' '))).exits(code)
    }

    fn json(&self, arguments: &str) -> Value {
        self.exits(0, &format!("{arguments} --json")).json()
    }

    fn rows(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::ReaderBuilder::new();
        let mut reader = reader.comment(Some(b'#')).from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    fn column(&self, name: &str, column: &str) -> Vec<f64> {
        let rows = self.rows(name);
        rows.iter().map(|row| number(&row[column])).collect()
    }
}

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

#[test]
fn the_example_goes_from_weather_to_dispatch() {
    let farm = Farm::new();
    let shipped = farm.column("wind.csv", "forecast");
    let printed = farm.exits(0, &AHEAD.replace("out.csv", "wind.csv"));
    assert_eq!(printed.err, "");
    assert!(farm.text("wind.csv").starts_with("time,forecast,p10,p90\n"));
    let forecast = farm.column("wind.csv", "forecast");
    assert_near(&forecast, &shipped, 1.0);

    farm.exits(0, "run forecast.toml --strict --out out");
    assert_near(&farm.log("system").numbers("wind_forecast_mw"), &forecast, 1e-9);
    assert_near(&[farm.total("wind_available_mwh")], &[forecast.iter().sum()], 1e-6);
}

#[test]
fn a_backtest_scores_what_it_writes() {
    let farm = Farm::new();
    let report = farm.json(BACK);
    let methods: Vec<&String> = report["scores"].as_object().unwrap().keys().collect();
    assert_eq!(methods, ["blend", "similar-days", "power-curve", "persistence"]);
    let actual = farm.column("out.csv", "actual");
    assert_eq!(actual, farm.column("history.csv", "power_mw")[40 * 24..42 * 24]);
    let forecast = farm.column("out.csv", "forecast");
    let squares = forecast.iter().zip(&actual).map(|(f, a)| (f - a).powi(2));
    let rmse = (squares.sum::<f64>() / 48.0).sqrt() / 1.2;
    let printed = report["scores"]["blend"]["rmse_percent"].as_f64().unwrap();
    assert_near(&[printed], &[rmse], 1e-3);
    let table = farm.exits(0, &format!("{BACK} --method blend")).out;
    assert!(table.contains(&format!("{printed:.2}")), "{table}");
}

#[test]
fn a_backtest_day_equals_a_forecast_made_the_evening_before() {
    let farm = Farm::new();
    farm.exits(0, &format!("{BACK} --method blend"));
    let backtest = farm.column("out.csv", "p90");
    fs::copy(farm.path("history.csv"), farm.path("weather.csv")).unwrap();
    let header = "time,speed,direction,temperature,power_mw";
    for (name, kept) in [("history.csv", 0..40 * 24), ("weather.csv", 40 * 24..43 * 24)] {
        farm.edit(name, header, |row, cells| cells.retain(|_| kept.contains(&row)));
    }
    farm.exits(0, AHEAD);
    assert_near(&farm.column("out.csv", "p90")[..24], &backtest[..24], 1e-3);
}

#[test]
fn days_without_usable_power_are_still_forecast() {
    let farm = Farm::new();
    let one_day = BACK.replace("..2025-02-11", "..2025-02-10 --method blend");
    farm.exits(0, &one_day);
    let before = farm.column("out.csv", "forecast");
    farm.edit("history.csv", "time,speed,direction,temperature,power", |_, cells| {
        if cells[0].starts_with("2025-02-10") {
            cells[4] = "60".into();
        }
    });
    let warnings = farm.exits(0, &one_day).err;
    assert!(warnings.contains("24 of 1,080 rows left out: 24 with a stuck meter"));
    assert!(warnings.contains("nothing is scored"));
    assert_eq!(farm.column("out.csv", "forecast"), before);
    assert!(farm.rows("out.csv").iter().all(|row| row["actual"].is_empty()));
}

#[test]
fn parquet_holds_the_same_forecast_and_a_scenario_reads_it() {
    let farm = Farm::new();
    farm.exits(0, AHEAD);
    farm.exits(0, &AHEAD.replace("out.csv", "new/out.parquet"));
    let file = fs::File::open(farm.path("new/out.parquet")).unwrap();
    let reader = ParquetRecordBatchReaderBuilder::try_new(file).unwrap();
    let batch = reader.build().unwrap().next().unwrap().unwrap();
    let utc = DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into()));
    assert_eq!(batch["time"].data_type(), &utc);
    let times = batch["time"].as_primitive::<TimestampMicrosecondType>();
    assert_eq!(times.value(0), 1_739_577_600_000_000);
    for name in ["forecast", "p10", "p90"] {
        let values = batch[name].as_primitive::<Float64Type>().values();
        assert_eq!(values[..], farm.column("out.csv", name));
    }
    assert_eq!(fs::read_dir(farm.path("new")).unwrap().count(), 1);
    farm.replace("forecast.toml", "\"wind.csv\"", "\"new/out.parquet\"");
    farm.exits(0, "run forecast.toml --strict --out result");
}

#[test]
fn a_backtest_is_an_error_history_for_monte_carlo() {
    let farm = Farm::new();
    farm.edit("history.csv", "time,speed,direction,temperature,power", |row, cells| {
        if row == 40 * 24 {
            cells[4] = "-50".into();
        }
    });
    let [csv, parquet] = ["csv", "parquet"].map(|kind| {
        let days = "--backtest 2025-02-01..2025-02-14 --method power-curve";
        farm.exits(0, &format!("forecast history.csv --capacity 120 {days} --out errors.{kind}"));
        let history = format!("--set wind.ridge.error_history=errors.{kind}");
        farm.exits(
            0,
            &format!("montecarlo forecast.toml --samples 2 --seed 1 {history} --out {kind}"),
        );
        Log::read(&farm.path(&format!("{kind}/samples.parquet"))).numbers("wind_available_mwh")
    });
    assert_eq!(csv, parquet);
    assert_ne!(csv[0], csv[1]);
}
