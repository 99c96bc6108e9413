//! A seeded mutation fuzzer. `WINDHEAT_FUZZ_CASES` makes it run for longer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::workbooks::{sheet, workbook};
use super::*;
use crate::io::series::ReadOptions;

const TEXTS: [&str; 10] = [
    "time,load\n2024-01-31T00:00:00Z,1.5\n2024-01-31T01:00:00+00:00,2\n2024-01-31T03:00:00Z,N/A\n2024-01-31T04:00Z,4\n",
    "Report\n# note\nvon;bis;load [MWh]\n;;MWh\n31.01.2024 00:00;31.01.2024 01:00;1.234,5\n31.01.2024 01:00;31.01.2024 02:00;2\nTotal;;3\n",
    "\"Time (CET/CEST)\",load\n\"27.10.2024 02:00 - 27.10.2024 03:00\",1\n\"27.10.2024 02:00 - 27.10.2024 03:00\",2\n",
    "date\thour\tload\n1/31/24\t1\t(5)\n\t2\t6\n1/31/24\t24\t7\n",
    "日期,时间,load\n2024年1月31日,上午12:00,１\n2024年1月31日,1时30分,2\n2024年1月31日,24:00,3\n",
    "year,month,day,hour,minute,load\n2024,1,31,0,0,1\n2024,1,31,1,0,2\n2024,1,31,2,0,3\n",
    "time;load\n45322;1\n45322,0417;2\n45322,0833;3\n",
    "sep=,\ntime_s,load\n0,1\n3600,2\n7200,3\n",
    "load\n1,5\n2,5\n3\n",
    "a,G,\ntime,load,load\nWed, 31 Jan 2024 12:00 AM GMT+1,1,2\n",
];
const SPLICES: [&str; 32] = [
    "\n",
    "\r",
    ",",
    ";",
    "\t",
    "\"",
    "#",
    " ",
    "-",
    " - ",
    ":",
    ".",
    "/",
    "0",
    "9",
    "24:00",
    "99999999999999999999",
    "1e308",
    "-1e308",
    "9999-12-31 24:00",
    "0000-01-01",
    "1706659200",
    "20240131",
    "+14:00",
    "NaN",
    "年",
    "é",
    "\u{feff}",
    "[",
    "UTC",
    "load",
    "Total",
];
const KEYS: [&str; 12] = [
    "repeat = true",
    "fill = 'linear'",
    "unit = 'kWh'",
    "scale = 1e10",
    "timezone = 'Europe/Berlin'",
    "stamps = 'end'",
    "date_order = 'ymd'",
    "decimal = 'comma'",
    "header_row = 2",
    "encoding = 'gbk'",
    "time_column = 'time'",
    "separator = 'none'",
];

fn mutate(random: &mut ChaCha8Rng, seed: &[u8]) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..random.random_range(1..=4) {
        let from = random.random_range(0..=bytes.len());
        let to = (from + random.random_range(0..12)).min(bytes.len());
        let other = TEXTS.choose(random).unwrap().split_inclusive('\n').collect::<Vec<_>>();
        let (range, new) = match random.random_range(0..8) {
            0 => (from..to, vec![]),
            1 => (from..to.min(from + 1), vec![random.random()]),
            2 | 3 => (from..to.min(from + 1), vec![random.random_range(b'0'..=b'9')]),
            4 => (from..from, bytes[from..to].to_vec()),
            5 => (from..from, other.choose(random).unwrap().as_bytes().to_vec()),
            6 => (from..to, SPLICES.choose(random).unwrap().as_bytes().to_vec()),
            _ => (from..from, SPLICES.choose(random).unwrap().as_bytes().to_vec()),
        };
        bytes.splice(range, new);
    }
    bytes
}

/// Whatever the file, the answer is finite values within bounds or an error of one line.
fn probe(case: &Case, bytes: &[u8]) -> bool {
    let (file, mut files) = (saved(bytes), Files::default());
    if let Ok(table) = files.table(file.path(), &ReadOptions::default()) {
        let times = table.times(&ReadOptions::default(), None);
        assert!(times.ok().flatten().is_none_or(|times| times.len() == table.len()));
    }
    let result = files.series(file.path(), &case.spec(), &case.request());
    match &result {
        Ok(loaded) => {
            assert!(loaded.series.values().len() >= case.axis.steps || case.spec().repeat);
            assert!(loaded.series.values().iter().all(|value| value.is_finite()));
        }
        Err(error) => {
            assert!(error.to_string().contains("data-") && !error.to_string().contains('\n'))
        }
    }
    result.is_ok()
}

#[test]
fn mutated_files_never_panic() {
    let cases = fuzz_cases();
    let rows = sheet("'date|'time|'load\nd45322|t0|1.5\nd45322|t0.0416667|2\n'Total||#N/A");
    let parquet = parquet::two_hours(Some("UTC"));
    let mut loaded = 0;
    for seed in 0..cases {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let bytes = match seed % 50 {
            0 => workbook(
                &[("Data", &String::from_utf8_lossy(&mutate(random, rows.as_bytes())))],
                false,
            ),
            1 => mutate(random, &workbook(&[("Data", &rows)], false)),
            2 | 3 => {
                let mut bytes = parquet.clone();
                bytes[random.random_range(0..parquet.len())] = random.random();
                bytes
            }
            _ => {
                let text = TEXTS.choose(random).unwrap();
                mutate(random, text.as_bytes())
            }
        };
        let keys = KEYS
            .into_iter()
            .filter(|key| random.random_bool(if key.contains("repeat") { 0.5 } else { 0.1 }));
        let case = Case { look_ahead_steps: 2, ..keys.fold(hours(2), Case::with) };
        let outcome = catch_unwind(AssertUnwindSafe(|| probe(&case, &bytes)));
        let shown = String::from_utf8_lossy(&bytes);
        loaded +=
            u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}\n{}\n{shown:?}", case.keys)));
    }
    // Mutants that all fail early would leave the later stages untried.
    assert!(loaded * 20 > cases, "only {loaded} of {cases} loaded");
}
