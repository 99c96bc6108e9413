//! Series from the calendar, another year of the data, curves and yearly totals.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::support::{Outcome, Study, assert_near};

/// A load in Berlin, from one local time to another.
fn berlin(start: &str, end: &str, step: &str, demand: &str) -> String {
    format!(
        "time = {{ start = {start}, end = {end}, step = '{step}', timezone = 'Europe/Berlin' }}
         generator.G = {{ max_mw = 1e7, cost = {{ p = 1 }} }}
         load.L.demand_mw = {demand}\n"
    )
}

fn run(study: &Study, scenario: &str, set: &[&str]) -> Outcome {
    let mut args = vec!["run", "case.toml", "--out", "out"];
    args.extend(set.iter().flat_map(|key| ["--set", key]));
    study.write("case.toml", scenario).call(&args)
}

#[track_caller]
fn loads(study: &Study, scenario: &str, set: &[&str]) -> Vec<f64> {
    run(study, scenario, set).exits(0);
    study.log("system").numbers("load_mw")
}

/// Each hour's instant, and its time in Berlin.
fn hours_from(start: &str, count: i64) -> impl Iterator<Item = (Timestamp, DateTime)> {
    let (start, zone) =
        (start.parse::<Timestamp>().unwrap(), TimeZone::get("Europe/Berlin").unwrap());
    let instants = (0..count).map(move |hour| start + SignedDuration::from_hours(hour));
    instants.map(move |instant| (instant, zone.to_datetime(instant)))
}

/// Says when it is: 3 April 2019 at 05:00 is 9,040,305.
fn code(year: i16, month: i8, day: i8, hour: i8) -> f64 {
    f64::from(year % 10) * 1e6 + f64::from(month) * 1e4 + f64::from(day) * 100.0 + f64::from(hour)
}

/// A file in UTC whose values are the codes of Berlin's local times.
fn coded(start: &str, count: i64) -> String {
    let row = |(instant, local): (Timestamp, DateTime)| {
        let value = code(local.year(), local.month(), local.day(), local.hour());
        format!("{instant},{value}\n")
    };
    format!("time,mw\n{}", hours_from(start, count).map(row).collect::<String>())
}

const MONTHLY: &str = "monthly = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]";

#[test]
fn months_and_periods_follow_the_local_clock_through_a_leap_year() {
    let demand = format!(
        "{{ {MONTHLY}, periods = [
            {{ weekdays = 'mon-fri', hours = '6-22', months = 'nov-mar', value = 20 }},
            {{ weekdays = [7], hours = [1, 2, 3], value = 30 }},
            {{ hours = '23:00-01:00', months = [6], value = 35 }},
            {{ from = 2024-07-01, to = 2024-07-21, value = 40 }},
            {{ from = 2024-07-10T12:00:00, to = '2024-07-10 14:00', value = 50 }}] }}"
    );
    let expected = |(_, time): (_, DateTime)| match (time.month(), time.day(), time.hour()) {
        (7, 10, 12 | 13) => 50.0,
        (7, ..=21, _) => 40.0,
        (6, _, 23 | 0) => 35.0,
        (.., 1..=3) if time.weekday().to_monday_one_offset() == 7 => 30.0,
        (11.. | ..=3, _, 6..22) if time.weekday().to_monday_one_offset() <= 5 => 20.0,
        (month, ..) => f64::from(month),
    };
    let expected: Vec<f64> = hours_from("2024-01-01T00:00+01:00", 8784).map(expected).collect();
    let scenario = berlin("2024-01-01", "2025-01-01", "1h", &demand);
    assert_eq!(loads(&Study::new(), &scenario, &[]), expected);
}

#[test]
fn a_step_is_the_mean_of_the_periods_in_it_and_a_day_may_have_25_hours() {
    let demand = "{ default = 4, periods = [{ hours = '02:15-03:00', value = 8 }] }";
    let got = loads(&Study::new(), &berlin("2025-10-26", "2025-10-27", "1h", demand), &[]);
    assert_eq!(got, [&[4.0, 4.0, 7.0, 7.0], &[4.0; 21][..]].concat());
}

#[test]
fn a_year_of_the_file_serves_by_local_date_and_time() {
    let study = Study::new();
    study.write("data.csv", coded("2019-01-01T00:00Z", 8760));
    let expected = |(_, time): (_, DateTime)| match (time.month(), time.day(), time.hour()) {
        // The file is a year of UTC, which has this local hour at its end.
        (1, 1, 0) => code(2020, 1, 1, 0),
        (2, 29, hour) => code(2019, 2, 28, hour),
        // Skipped in 2019.
        (3, 31, 2) => code(2019, 3, 31, 1),
        (month, day, hour) => code(2019, month, day, hour),
    };
    let expected: Vec<f64> = hours_from("2028-01-01T00:00+01:00", 8784).map(expected).collect();
    let demand = "{ file = 'data.csv', column = 'mw', year = 2019 }";
    let scenario = berlin("2028-01-01", "2029-01-01", "1h", demand);
    assert_eq!(loads(&study, &scenario, &[]), expected);
    run(&study, &scenario, &["load.L.demand_mw.year=2021"]).exits(2).tells(&[
        "data.csv",
        "\"mw\"",
        "lacks the year 2021",
    ]);
}

#[test]
fn the_data_year_moves_every_dated_series_and_no_profile() {
    let study = Study::new();
    study.write("data.csv", coded("2019-01-01T00:00Z", 11_000));
    study.write("day.csv", "time,mw\n2025-01-01 00:00,0.25\n2025-01-01 12:00,0.5\n");
    let scenario = berlin(
        "2025-02-28T23:00:00",
        "2025-03-01T01:00:00",
        "1h",
        "{ file = 'data.csv', column = 'mw', year = 2019 }",
    ) + "load.M.demand_mw = { file = 'day.csv', column = 'mw', repeat = true }";
    let expected = [code(2020, 2, 28, 23) + 0.5, code(2020, 3, 1, 0) + 0.25];
    assert_eq!(loads(&study, &scenario, &["time.data_year=2020"]), expected);
    run(&study, &scenario, &["time.data_year=2018"]).exits(2).tells(&["lacks the year 2018"]);
    run(&study, &scenario, &["time.data_year=2020", "load.L.demand_mw=1"])
        .exits(2)
        .tells(&["no series can read the year 2020"]);
}

#[test]
fn a_curve_maps_rows_before_they_are_averaged_and_scaled() {
    let study = Study::new();
    let rows =
        ["00:00,-20", "00:30,5", "01:00,15", "01:30,30"].map(|row| format!("2025-01-01 {row}\n"));
    study.write("air.csv", format!("time,air (°C)\n{}", rows.concat()));
    for curve in ["x = [-10, 0, 20], y = [100, 80, 0]", "x = [20, 0, -10], y = [0, 80, 100]"] {
        let demand =
            format!("{{ file = 'air.csv', column = 'air', curve = {{ {curve} }}, scale = 2 }}");
        let scenario = berlin("2025-01-01", "2025-01-01T02:00:00", "1h", &demand);
        assert_eq!(loads(&study, &scenario, &[]), [100.0 + 60.0, 20.0 + 0.0]);
    }
}

#[test]
fn each_year_gets_its_total_and_part_of_a_year_its_share() {
    let study = Study::new();
    study.write("data.csv", coded("2019-01-01T00:00Z", 8760));
    for form in [
        MONTHLY,
        "file = 'data.csv', column = 'mw', year = 2019",
        "values = [1, 2, 6], repeat = true",
    ] {
        let demand = format!("{{ {form}, total_mwh = 5e4 }}");
        let both = loads(&study, &berlin("2027-01-01", "2029-01-01", "6h", &demand), &[]);
        let totals =
            [&both[..4 * 365], &both[4 * 365..]].map(|year| 6.0 * year.iter().sum::<f64>());
        assert_near(&totals, &[5e4; 2], 1e-7);
        let week = loads(&study, &berlin("2027-01-01", "2027-01-08", "6h", &demand), &[]);
        // 1,460 steps are no whole number of turns of three values.
        assert_near(&week, &both[..28], if form.contains("repeat") { 0.01 } else { 1e-9 });
    }
    let scenario =
        berlin("2027-01-01", "2027-01-01T02:00:00", "1h", "{ values = [1, 3], total_mwh = 8760 }");
    run(&study, &scenario, &[]).exits(0).tells(&["the mean of its 2 h stands for that year's"]);
    assert_near(&study.log("system").numbers("load_mw"), &[0.5, 1.5], 1e-12);
}

#[test]
fn tables_and_overrides_take_every_form() {
    let study = Study::new();
    study.write(
        "loads.csv",
        "name;demand_mw.monthly;demand_mw.default;demand_mw.periods;demand_mw.curve.x;demand_mw.curve.y
         A;[1,2,3,4,5,6,7,8,9,10,11,12];;;[0, 12];[0, 120]
         B;;100;[{ from = 2025-02-01, value = 200 }];;",
    );
    let scenario = berlin("2025-01-31", "2025-02-02", "1d", "0")
        + "tables.load = 'loads.csv'\ncurrency = 'DKK'";
    assert_eq!(loads(&study, &scenario, &[]), [110.0, 220.0]);
    assert!(study.text("out/summary.json").contains(r#""currency": "DKK""#));
    let set = [&format!("load.B.demand_mw={{ {MONTHLY} }}"), "time.duration=3d"];
    assert_eq!(loads(&study, &scenario, &set), [11.0, 22.0, 22.0]);
}

#[test]
fn faults_are_refused_by_name() {
    let study = Study::new();
    let period = |keys: &str| format!("{{ default = 1, periods = [{{ {keys}, value = 2 }}] }}");
    for (demand, cause) in [
        ("{ monthly = [1,2,3,4,5,6,7,8,9,10,11] }".into(), "`monthly` has 11 values"),
        ("{ monthly = [1,2,-3,4,5,6,7,8,9,10,11,12] }".into(), "-3 in March is below 0"),
        ("{ montly = [1] }".into(), "did you mean `monthly`?"),
        (
            period("from = 2025-07-02, to = 2025-07-01"),
            "period 1 of `periods` ends before it starts",
        ),
        (period("weekdays = [0]"), "\"0\" in `weekdays`"),
        (period("months = ['jan', 'smarch']"), "\"smarch\" in `months`"),
        (period("hours = [24]"), "\"24\" in `hours`"),
        (period("hours = []"), "has no `hours`"),
        (
            "{ periods = [{ hours = '0-12', value = 1 }] }".into(),
            "from 2025-01-01 12:00; give `default`",
        ),
        (
            "{ default = 1, curve = { x = [0, 2, 1, 3], y = [0, 1, 2, 3] } }".into(),
            "point 3 is 1 after 2",
        ),
        ("{ default = 1, curve = { x = [0, 2], y = [0] } }".into(), "2 values of `x` and 1 of `y`"),
        ("{ default = 0, total_mwh = 5 }".into(), "has no energy in the year from 2025-01-01"),
        ("[1,2,3,4,5,6,7,8,9,10,11,12]".into(), "if they stand for months, write { monthly"),
    ] {
        let scenario = berlin("2025-01-01", "2025-01-02", "1h", &demand);
        let told = run(&study, &scenario, &[]).exits(2).tells(&["load.L.demand_mw", cause]);
        assert!(!told.err.contains("repeat"), "{}", told.err);
    }
    let scenario = berlin("2025-01-02", "2025-01-01", "1h", "1");
    run(&study, &scenario, &[]).exits(2).tells(&["time.end: must be after `start`"]);
    let both = scenario.replace("step", "duration = '1d', step");
    run(&study, &both, &[]).exits(2).tells(&["time.end: stands in place of `duration`"]);
}

#[test]
fn what_may_mean_something_else_is_warned_of() {
    let study = Study::new();
    let repeated = |count| format!("{{ values = {:?}, repeat = true }}", vec![1; count]);
    for (demand, warning) in [
        (repeated(12), "again every 12 h; if they stand for months"),
        (repeated(52), "if they stand for weeks"),
        (repeated(365), "if they stand for days"),
        ("{ default = 1, periods = [{ hours = [6, 22], value = 2 }] }".into(), "hours = \"6-22\""),
    ] {
        run(&study, &berlin("2025-01-01", "2025-01-20", "1h", &demand), &[])
            .exits(0)
            .tells(&[warning]);
    }
    let day = run(&study, &berlin("2025-01-01", "2025-01-20", "2h", &repeated(12)), &[]).exits(0);
    assert!(!day.err.contains("warning"), "{}", day.err);
}
