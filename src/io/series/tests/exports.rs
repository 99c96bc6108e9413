//! Unedited downloads from SMARD, ENTSO-E, Energinet and Open Power System Data.
//!
//! Each is a run of rows at equal distances in real time. So the expected series is the column in
//! row order, split from the text here without a look at any stamp.

use std::path::Path;

use super::*;

struct Export {
    name: &'static str,
    /// The UTC time of the earliest row, worked out from its stamp.
    start: &'static str,
    row_min: i64,
    keys: &'static str,
    first_column: usize,
}

fn check(export: &Export, arrange: impl Fn(&mut Vec<Vec<String>>)) {
    let shared = std::env::var("WINDHEAT_SHARED").unwrap();
    let path = Path::new(&shared).join("data/exports").join(export.name);
    let text = std::fs::read_to_string(&path).unwrap().replace(['"', '\u{feff}'], "");
    let separator = if text.contains(';') { ';' } else { ',' };
    let mut rows: Vec<Vec<String>> =
        (text.lines()).map(|line| line.split(separator).map(String::from).collect()).collect();
    let header = rows.remove(0);
    arrange(&mut rows);
    let per_hour = if export.keys.contains("MWh") { 60.0 / export.row_min as f64 } else { 1.0 };
    let (mut files, mut compared) = (Files::default(), 0);
    for (col, name) in header.iter().enumerate().skip(export.first_column) {
        let number = |row: &Vec<String>| match separator {
            ';' => row[col].replace('.', "").replace(',', ".").parse::<f64>().ok(),
            _ => row[col].parse().ok(),
        };
        let expected: Vec<Option<f64>> = rows.iter().map(number).collect();
        let case = run(export.start, export.row_min, rows.len())
            .with(export.keys)
            .with(&format!("column = '{name}'"));
        let whole = files.series(&path, &case.spec(), &case.request());
        assert_eq!(whole.is_ok(), !expected.contains(&None), "{name}: {whole:?}");
        // A column with holes is read between them.
        let mut step = 0;
        for stretch in expected.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let axis = TimeAxis {
                offset: jiff::tz::Offset::UTC,
                start: case.axis.time_of(step),
                steps: stretch.len(),
                ..case.axis.clone()
            };
            let read =
                files.series(&path, &case.spec(), &Request { axis: &axis, ..case.request() });
            let values: Option<Vec<f64>> =
                stretch.iter().map(|value| Some((*value)? * per_hour)).collect();
            compared += values.as_ref().map_or(0, Vec::len);
            assert_eq!(read.ok().map(|loaded| loaded.series.values().to_vec()), values, "{name}");
            step += stretch.len();
        }
    }
    assert!(compared > rows.len());
    println!("{}: {compared} values", export.name);
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn smard() {
    let load = Export {
        name: "smard_load_15min_2024_autumn.csv",
        start: "2024-10-25T22:00Z",
        row_min: 15,
        keys: "timezone = 'Europe/Berlin'\nunit = 'MWh'",
        first_column: 2,
    };
    check(&load, |rows| assert_eq!(rows.len(), 4 * (24 + 25 + 24)));
    let prices = Export {
        name: "smard_prices_hourly_2024_spring.csv",
        start: "2024-03-25T23:00Z",
        row_min: 60,
        keys: "timezone = 'Europe/Berlin'",
        first_column: 2,
    };
    check(&prices, |rows| assert_eq!(rows.len(), 11 * 24 - 1));
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn entsoe() {
    let export = |name, start| Export { name, start, row_min: 60, keys: "", first_column: 1 };
    check(&export("entsoe_load_fi_2016_autumn.csv", "2016-10-24T22:00Z"), |rows| {
        assert_eq!(rows.len(), 11 * 24 + 1)
    });
    check(&export("entsoe_load_fi_2016_spring.csv", "2016-03-21T23:00Z"), |rows| {
        // The blank row of the hour that the clocks skip.
        assert_eq!(rows.remove(5 * 24 + 2)[1], "");
    });
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn energinet() {
    for keys in ["", "time_column = 'HourDK'\ntimezone = 'Europe/Copenhagen'"] {
        let name = "energinet_balance_dk2_2024_autumn.csv";
        check(
            &Export { name, start: "2024-10-20T19:00Z", row_min: 60, keys, first_column: 3 },
            |rows| rows.reverse(),
        );
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn open_power_system_data() {
    for keys in ["", "time_column = 'cet_cest_timestamp'"] {
        let name = "opsd_de_2018_autumn.csv";
        check(
            &Export { name, start: "2018-10-22T22:00Z", row_min: 60, keys, first_column: 2 },
            |rows| assert_eq!(rows.len(), 11 * 24 + 1),
        );
    }
}
