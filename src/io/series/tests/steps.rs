//! From rows to the run's steps: resampling, gaps, cover, bounds and repeats.

use rand::{RngExt, SeedableRng};

use super::*;
use crate::io::series::clock::civil_text;

fn at_minutes(minutes: impl IntoIterator<Item = i64>) -> String {
    let start = hours(1).axis.start.as_second();
    stamped("time", minutes.into_iter().map(|minute| civil_text(start + 60 * minute) + "Z"))
}

#[test]
fn finer_is_averaged_and_coarser_held() {
    let loaded = hours(2).gives(at_minutes([0, 30, 60, 90]), &[1.5, 3.5]);
    assert_eq!(
        loaded.description,
        "4 rows of 30 min, 2024-01-31T00:00:00Z to 2024-01-31T02:00:00Z"
    );
    hours(4).gives(at_minutes([0, 120]), &[1.0, 1.0, 2.0, 2.0]);
    run("2024-01-31T00:15Z", 60, 1).gives(at_minutes([0, 60]), &[1.25]);
    hours(2).gives(at_minutes([60, 0]), &[2.0, 1.0]);
}

/// The reference expands the rows to minutes and averages those.
#[test]
fn any_resolution_matches_a_sum_over_minutes() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let [row_min, rows, step_min, steps] =
            [90, 20, 200, 30].map(|most| random.random_range(2..most));
        let shift = random.random_range(-500..500);
        let text = at_minutes((0..rows).map(|row| shift + row * row_min));
        let case = run("2024-01-31T00:00Z", step_min, steps as usize).with("repeat = true");
        let series = case.load(text).unwrap().series;
        for step in 0..steps {
            let load = |minute: i64| (minute - shift).div_euclid(row_min).rem_euclid(rows) + 1;
            let sum: i64 = (step * step_min..(step + 1) * step_min).map(load).sum();
            assert!((series.at(step as usize) - sum as f64 / step_min as f64).abs() < 1e-12);
        }
    }
}

#[test]
fn the_resolution_may_change() {
    let text = at_minutes((0..12).map(|hour| hour * 60).chain((0..24).map(|half| 720 + half * 30)));
    let expected: Vec<f64> =
        (counting(12).into_iter()).chain((0..12).map(|h| 13.5 + 2.0 * f64::from(h))).collect();
    hours(24).gives(text, &expected);
    let intervals =
        ["00:00 - 01:00", "01:00 - 01:30", "01:30 - 02:00"].map(|t| format!("2024-01-31 {t}"));
    hours(2).with("unit = 'MWh'").gives(stamped("time", intervals), &[1.0, 5.0]);
    let closed = ["00:00 - 00:59", "01:00 - 01:59"].map(|t| format!("2024-01-31 {t}"));
    hours(2).with("unit = 'MWh'").gives(stamped("time", closed), &[1.0, 2.0]);
}

#[test]
fn monthly_energy_follows_the_calendar() {
    let text = "month;load\n2023-12-01;744\n2024-01-01;744\n2024-02-01;1392\n";
    run("2024-01-31T00:00Z", 1440, 2)
        .with("unit = 'MWh'")
        .gives(text.replace("-01;", ";"), &[1.0, 2.0]);
}

#[test]
fn gaps_are_errors_where_the_run_needs_them() {
    for cell in ["", "N/A", "-", "NaN", "#DIV/0!", "n/e"] {
        let text = hourly(&["1", cell, "3"]);
        hours(3).refuses(&text, &["row 3", "2024-01-31T01:00:00Z", "`fill`"]);
        hours(1).gives(&text, &[1.0]);
    }
    hours(5).refuses(
        at_minutes([0, 60, 180, 240]),
        &["row 3", "02:00:00Z to 2024-01-31T03:00", "`fill`"],
    );
    hours(4).refuses(at_minutes([0, 60, 120, 135, 150, 180, 195, 210, 225]), &["gap"]);
}

#[test]
fn fill_draws_a_line_and_says_how_often() {
    let text = hourly(&["0", "", "x", "9", "N/A", "1"]).replace("2024-01-31T02:00Z;x\n", "");
    let loaded = hours(6).with("fill = 'linear'").gives(&text, &[0.0, 3.0, 6.0, 9.0, 5.0, 1.0]);
    assert!(loaded.warnings[0].contains("2 gaps (3 values)"), "{:?}", loaded.warnings);
    assert!(loaded.warnings[0].ends_with("2 h from 2024-01-31T01:00:00Z"));
    run("2024-01-31T02:00Z", 60, 1).with("fill = 'linear'").gives(&text, &[6.0]);
    hours(2).with("fill = 'linear'").refuses(hourly(&["1", ""]), &["row 3", "start or end"]);
}

#[test]
fn duplicates_must_agree() {
    let text = hourly(&["1", "2"]);
    hours(2).gives(format!("{text}2024-01-31T01:00+01:00;1\n"), &[1.0, 2.0]);
    hours(2).refuses(
        format!("{text}2024-01-31T00:00Z;5\n"),
        &["row 4", "row 2", "2024-01-31T00:00:00Z"],
    );
}

#[test]
fn the_run_must_be_covered() {
    let text = hourly(&["1", "2"]);
    hours(3).refuses(&text, &["row 3", "does not cover"]);
    hours(25).refuses(hourly(&["1"; 24]), &["`repeat` if the rows come again every 1 d"]);
    run("2023-01-31T00:00Z", 60, 2).refuses(&text, &["row 2", "2024-01-31", "2023-01-31"]);
    hours(3).refuses("load\n1\n2\n", &["2 rows", "3 steps"]);
    assert!(hours(1).gives("load\n1\n2\n3\n4\n", &[1.0]).warnings[0].contains("first 1 of its 4"));
}

#[test]
fn a_repeat_is_stored_once() {
    let series =
        hours(10_000_000).with("repeat = true").gives(hourly(&["1", "2"]), &[1.0, 2.0]).series;
    assert_eq!(series.at(9_999_999), 2.0);
    hours(7).with("repeat = true").gives("load\n1\n2\n3\n", &[1.0, 2.0, 3.0]);
}

#[test]
fn bounds_hold_for_each_row_not_for_the_mean() {
    let case = Case { bounds: (0.0, 100.0), ..run("2024-01-31T00:00Z", 120, 1) };
    case.refuses(
        hourly(&["0", "101"]),
        &["row 3", "2024-01-31T01:00:00Z", "101 MW, above the maximum of 100"],
    );
    case.refuses(hourly(&["-1", "50"]), &["row 2", "below the minimum of 0"]);
    case.gives(hourly(&["100", "100", "900"]), &[100.0]);
    hours(1).with("scale = 1e300").refuses("load\n1e300\n", &["too large"]);
    // 0.1 × 3 is a rounding error above 0.3.
    let loaded = Case { bounds: (0.0, 0.3), ..hours(1).with("scale = 3") }.load("load\n0.1\n");
    assert_eq!(loaded.unwrap().series.values(), [0.3]);
}

#[test]
fn looking_ahead_takes_what_is_there() {
    let case = Case { look_ahead_steps: 2, ..hours(1) };
    case.gives(hourly(&["1", "2", "3", "4"]), &[1.0, 2.0, 3.0]);
    case.gives(hourly(&["1", "2", "", "4"]), &[1.0, 2.0]);
    case.gives(hourly(&["1"]), &[1.0]);
}

#[test]
fn unusual_files_load_with_a_warning() {
    let warning = |loaded: Loaded| loaded.warnings.concat();
    assert!(warning(hours(1).gives(hourly(&["-999"]), &[-999.0])).contains("-999 in row 2"));
    assert!(
        warning(hours(1).gives(at_minutes([0, 60, 120, 150, 210]), &[1.0]))
            .contains("30 min (row 4)")
    );
    assert!(
        warning(hours(2).gives("load,a\n1,1\n,\n2,2\n3,3\n", &[1.0, 2.0]))
            .contains("row 3 is blank")
    );
    let quarters = run("2024-01-31T00:00Z", 15, 2);
    assert!(
        warning(quarters.gives("hour,load\n0,1\n1,2\n", &[1.0, 2.0]))
            .contains("one step of 15 min")
    );
    assert_eq!(warning(hours(2).gives(hourly(&["1", "2"]), &[1.0, 2.0])), "");
}
