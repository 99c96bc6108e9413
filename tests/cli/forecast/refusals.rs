//! Bad input exits with 2, says why, and leaves every file as it was.

use super::*;

#[track_caller]
fn refuses(farm: &Farm, arguments: &str, expected: &str) {
    fs::write(farm.path("out.csv"), "earlier").unwrap();
    let files = || ["history.csv", "weather.csv", "out.csv"].map(|name| farm.text(name));
    let before = files();
    let printed = farm.exits(2, arguments);
    assert!(printed.err.contains(expected), "{}", printed.err);
    assert_eq!((printed.out.as_str(), files()), ("", before));
}

#[test]
fn bad_arguments() {
    let farm = Farm::new();
    for (from, to, expected) in [
        ("out.csv", "history.csv", "it is one of the inputs"),
        ("out.csv", "./new/../weather.csv", "it is one of the inputs"),
        ("out.csv", "out.xlsx", "must end in .csv or .parquet"),
        ("120", "0", "a positive number"),
        ("120", "NaN", "a positive number"),
        ("120", "1", "--capacity must be in that column's unit"),
        ("120", "120 --power-column powr_mw", "did you mean \"power_mw\""),
        (
            "120",
            "120 --power-column speed --speed-column speed",
            "--power-column and --speed-column both name \"speed\"",
        ),
        (" --weather weather.csv", "", "--backtest"),
        ("weather.csv", "absent.csv", "absent.csv"),
    ] {
        refuses(&farm, &AHEAD.replace(from, to), expected);
    }
    for (days, expected) in [
        ("2025-02-10", "give two days"),
        ("2025-02-10..2025-02-30", "is not a day"),
        ("2025-02-10..2025-02-01", "2025-02-01 is before 2025-02-10"),
        ("2026-01-01..2026-01-02", "the history runs from 2025-01-01 to 2025-02-14"),
        ("2025-01-01..2025-02-01", "before 2025-01-01, too little history: 0.0 days"),
        ("2025-01-10..2025-02-01", "history.csv: before 2025-01-10, too little history: 9.0 days"),
    ] {
        refuses(&farm, &BACK.replace("2025-02-10..2025-02-11", days), expected);
    }
}

#[test]
fn bad_files() {
    for (name, from, to, expected) in [
        ("history.csv", "power_mw", "p", "name one with --power-column"),
        ("history.csv", "temperature", "power_kw", "choose with --power-column"),
        ("history.csv", "temperature", "wind speed", "choose with --speed-column"),
        ("weather.csv", "speed", "gust", "weather.csv: no column is named like wind speed"),
        ("weather.csv", "Z,", ",", "weather.csv: its times have no offset"),
        ("history.csv", "01-02T03:00", "01-02T03:07", "row 30: its time is off the 60-minute"),
        ("history.csv", "2025-01-02T03", "2925-01-02T03", "from row 3 to row 30"),
    ] {
        let farm = Farm::new();
        farm.replace(name, from, to);
        refuses(&farm, AHEAD, expected);
    }
}

#[test]
fn weather_that_does_not_fit_the_history() {
    let header = "time,speed,direction,temperature";
    let farm = Farm::new();
    farm.edit("weather.csv", header, |_, cells| cells[3] = "275".into());
    refuses(&farm, AHEAD, "both files must use the same unit");
    farm.edit("weather.csv", header, |_, cells| cells[1] = "99".into());
    refuses(&farm, AHEAD, "no row has a usable wind speed");
    farm.replace("history.csv", "speed", "speed_100m");
    farm.replace("weather.csv", "speed", "speed_10m");
    refuses(&farm, AHEAD, "is for another height");
}

#[test]
fn power_that_cannot_be_learnt() {
    let farm = Farm::new();
    farm.replace("history.csv", "power_mw", "power (GJ)");
    refuses(&farm, AHEAD, "is in GJ; give power");
    let header = "time,speed,direction,temperature,power (MWh)";
    farm.edit("history.csv", header, |row, cells| {
        cells.retain(|_| row < 500 || row.is_multiple_of(2));
    });
    refuses(&farm, AHEAD, "the rows differ in length");
    farm.edit("history.csv", &header.replace("MWh", "MW"), |_, cells| cells[4].clear());
    refuses(&farm, AHEAD, "\"power (MW)\" has no values");
}
