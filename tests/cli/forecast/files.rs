//! The same farm, written down in other ways.

use super::*;

#[test]
fn bad_rows_are_left_out_and_counted() {
    let farm = Farm::new();
    farm.edit("history.csv", "time,speed,direction,temperature,power", |row, cells| match row {
        10..15 => cells.clear(),
        20 => cells[4] = "N/A".into(),
        30..32 => cells[1] = "90".into(),
        40..43 => cells[4] = "-50".into(),
        // A second, different row for the hour before.
        51 => cells[0] = "2025-01-03T02:00Z".into(),
        _ => {}
    });
    farm.edit("weather.csv", "time,speed,direction", |row, cells| {
        cells.truncate(if row == 5 { 0 } else { 3 });
    });
    let warnings = farm.exits(0, AHEAD).err;
    for expected in [
        "history.csv: 13 of 1,080 rows left out: 8 missing, 2 with an impossible speed, 3 with \
         negative power",
        "history.csv: an earlier time is repeated in 1 row;",
        "weather.csv: 1 of 48 rows left out: 1 missing",
        "weather.csv: nothing matches the history's \"temperature\"",
    ] {
        assert!(warnings.contains(expected), "{warnings}");
    }
    assert_eq!(farm.rows("out.csv").len(), 47);
}

#[test]
fn components_other_units_and_flags_give_the_same_forecast() {
    let farm = Farm::new();
    let curve = format!("{AHEAD} --method similar-days");
    farm.exits(0, &curve);
    let expected = farm.column("out.csv", "forecast");
    farm.edit("history.csv", "time,u100,v100,luft,leistung", |_, cells| {
        let (speed, from) = (number(&cells[1]), number(&cells[2]).to_radians());
        cells[1] = (-speed * from.sin()).to_string();
        cells[2] = (-speed * from.cos()).to_string();
        cells[4] = (1000.0 * number(&cells[4])).to_string();
    });
    let header = "time,wind_speed_100m (km/h),Wind Direction,temperature_2m";
    farm.edit("weather.csv", header, |_, cells| {
        cells[1] = (3.6 * number(&cells[1])).to_string();
    });
    let flags = "120000 --out-capacity 120 --power-column leistung --temperature-column luft";
    farm.exits(0, &curve.replace("120", flags));
    assert_near(&farm.column("out.csv", "forecast"), &expected, 0.2);
}

#[test]
fn days_and_stamps_follow_the_inputs_clock() {
    let back = format!("{BACK} --method power-curve");
    for (suffix, flags, first) in [
        (",", "", "2025-02-10 00:00"),
        ("+08:00,", "", "2025-02-10T00:00:00+08:00"),
        (",", " --timezone America/Chicago", "2025-02-10T00:00:00-06:00"),
    ] {
        let farm = Farm::new();
        farm.replace("history.csv", "Z,", suffix);
        farm.exits(0, &format!("{back}{flags}"));
        assert_eq!(farm.rows("out.csv")[0]["time"], first);
        let power = farm.column("history.csv", "power_mw");
        assert_eq!(farm.column("out.csv", "actual"), power[40 * 24..42 * 24]);
    }
}

#[test]
fn a_history_from_one_to_midnight_has_days_that_end_at_midnight() {
    let farm = Farm::new();
    let header = "time,speed,direction,temperature,power";
    farm.edit("history.csv", header, |row, cells| {
        cells.retain(|_| (1..=44 * 24).contains(&row));
    });
    let one_day = BACK.replace("..2025-02-11", "..2025-02-10 --method blend");
    let report = farm.json(&one_day);
    assert_eq!(report["first"], "2025-02-10T01:00:00+00:00");
    assert_eq!(report["last"], "2025-02-11T00:00:00+00:00");
    let before = farm.column("out.csv", "forecast");
    farm.edit("history.csv", header, |row, cells| {
        if cells[0].as_str() >= "2025-02-10" {
            cells[4] = (row % 100).to_string();
        }
    });
    farm.exits(0, &one_day);
    assert_eq!(farm.column("out.csv", "forecast"), before);
}

#[test]
fn power_in_a_column_called_wind_is_not_its_own_predictor() {
    let farm = Farm::new();
    let curve = format!("{BACK} --method power-curve");
    farm.exits(0, &curve);
    let expected = farm.column("out.csv", "forecast");
    farm.edit("history.csv", "time,u100,v100,temperature,wind", |_, cells| {
        cells[2] = "0".into();
    });
    farm.exits(0, &format!("{curve} --power-column wind"));
    assert_eq!(farm.column("out.csv", "forecast"), expected);
    farm.replace("history.csv", ",wind", ",Wind [MW]");
    farm.exits(0, &curve);
    assert_eq!(farm.column("out.csv", "forecast"), expected);
}

#[test]
fn energy_per_quarter_hour_is_learnt_as_mean_power() {
    let farm = Farm::new();
    let curve = format!("{AHEAD} --method power-curve");
    farm.exits(0, &curve);
    let expected = farm.column("out.csv", "forecast");
    farm.edit("history.csv", "time,speed,generation (MWh)", |_, cells| {
        let (hour, speed, mwh) = (&cells[0][..14], &cells[1], number(&cells[4]) / 4.0);
        let quarters = ["00", "15", "30", "45"].map(|m| format!("{hour}{m}Z,{speed},{mwh}"));
        *cells = vec![quarters.join("\n")];
    });
    let warnings = farm.exits(0, &curve).err;
    assert!(warnings.contains("multiplied by 4; --capacity and the forecast are in MW"));
    assert_near(&farm.column("out.csv", "forecast"), &expected, 1e-3);
}

#[test]
fn km_per_hour_are_converted_if_a_row_of_units_says_so_and_doubted_if_not() {
    let farm = Farm::new();
    let curve = format!("{AHEAD} --method power-curve");
    farm.exits(0, &curve);
    let expected = farm.column("out.csv", "forecast");
    let header = "time,speed,direction,temperature";
    farm.edit("weather.csv", header, |_, cells| {
        cells[1] = (3.6 * number(&cells[1])).to_string();
    });
    assert!(farm.exits(0, &curve).err.contains("is it in another unit"));
    farm.replace("weather.csv", header, &format!("{header}\n,km/h,deg,°C"));
    assert_eq!(farm.exits(0, &curve).err, "");
    assert_near(&farm.column("out.csv", "forecast"), &expected, 1e-3);
}

#[test]
fn weather_may_thin_out_after_its_first_hours() {
    let farm = Farm::new();
    let curve = format!("{AHEAD} --method power-curve");
    farm.exits(0, &curve);
    let is_kept = |row: usize| row <= 12 || row.is_multiple_of(2);
    let mut expected = farm.rows("out.csv");
    let mut rows = 0..;
    expected.retain(|_| rows.next().is_some_and(is_kept));
    farm.edit("weather.csv", "time,speed,direction,temperature", |row, cells| {
        cells.retain(|_| is_kept(row));
    });
    assert!(farm.exits(0, &curve).err.contains("its step changes; it is read at 60 minutes"));
    assert_eq!(farm.rows("out.csv"), expected);
}
