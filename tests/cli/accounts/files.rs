//! Periods in local time, the formats, and what is refused.

use serde_json::{Value, json};

use super::table::Table;
use crate::support::{Log, Study, assert_near, hours, repo};

const PLANT: &str = "load.town.demand_mw = 5\ngenerator.gas = { max_mw = 9, cost.p = 7 }\n";

#[test]
fn days_and_months_are_those_of_the_local_clock() {
    let time = "time = { start = '2021-10-30 00:00', timezone = 'Europe/Berlin', step = '30min', \
                duration = '73h' }\n";
    let study = Study::of(&format!("{time}{PLANT}"));
    let days = Table::accounts(&study, "out", "day");
    assert_eq!(days.texts("period"), ["2021-10-30", "2021-10-31", "2021-11-01"]);
    assert_near(&days.numbers("hours_on"), &[24.0, 25.0, 24.0], 0.0);
    assert_near(&days.numbers("fuel_cost"), &[840.0, 875.0, 840.0], 1e-9);
    let months = Table::accounts(&study, "out", "month");
    assert_eq!(months.texts("period"), ["2021-10", "2021-11"]);
    assert_near(&months.numbers("full_load_hours"), &[49.0 * 5.0 / 9.0, 24.0 * 5.0 / 9.0], 1e-9);

    study.call(&["export", "out", "--out", "plan.csv"]).exits(0);
    let plan = Table::csv(&study, "plan.csv");
    assert_eq!(plan.with("time", "2021-10-31 02:30:00").numbers("utc_offset_h"), [2.0, 1.0]);
    assert_near(&plan.numbers("gas.power_mw"), &[5.0; 146], 1e-9);
}

#[test]
fn every_format_has_the_same_numbers_and_cash_stands_apart() {
    let study = Study::new();
    study.call(&["run", &repo("scenarios/paper/s2.toml"), "--out", "out"]).exits(0);
    let csv = Table::accounts(&study, "out", "day");
    // The totals of tests/reference: 321.35 MWh are curtailed.
    assert_near(&[csv.sum("total_cost"), csv.sum_of_lines()], &[547_102.4; 2], 0.1);
    study.call(&["accounts", "out", "--by", "day", "--out", "a.parquet"]).exits(0);
    assert_eq!(Log::read(&study.path("a.parquet")).numbers("heat_mwh"), csv.numbers("heat_mwh"));
    let told =
        study.call(&["accounts", "out", "--by", "day", "--out", "a.xlsx", "--json"]).exits(0);
    let costs =
        Table::sheet(&study, "a.xlsx", "Units by day").numbers("Total cost (currency units)");
    assert_eq!(costs, [csv.numbers("total_cost"), vec![csv.sum("total_cost")]].concat());
    let cash = Table::sheet(&study, "a.xlsx", "By day").numbers("Cash cost (currency units)");
    assert_near(&cash, &[study.total("fuel_cost"); 2], 1e-6);
    let penalty = told.json()["totals"]["penalty_cost"].as_f64().unwrap();
    assert_near(&[penalty], &[study.total("total_cost") - study.total("fuel_cost")], 1e-6);

    for file in ["plan.xlsx", "plan.csv"] {
        study.call(&["export", "out", "--out", file]).exits(0);
    }
    let (sheet, csv) =
        (Table::sheet(&study, "plan.xlsx", "Schedule"), Table::csv(&study, "plan.csv"));
    let level = study.log("units").of("unit", "HS1").numbers("level_mwh");
    assert_eq!(sheet.numbers("HS1 level after the step (MWh)"), level);
    assert_eq!(csv.numbers("HS1.level_mwh"), level);
    assert_eq!(csv.numbers("power_price"), study.log("system").numbers("power_price"));
    // Excel counts days: 44,211 is 15 January 2021.
    assert_near(&sheet.numbers(&sheet.header[0])[6..7], &[44_211.25], 1e-9);
}

#[test]
fn beside_an_electric_load_heat_is_credited_with_its_power() {
    let plant = "load.town.demand_mw = 10\ngenerator.gas = { max_mw = 20, cost.p = 50 }\n\
                 heat_network.N = {}\nheat_load.homes = { network = 'N', demand_mw = 8 }\n\
                 chp.engine = { network = 'N', region = { heat_mw = [8, 8], power_mw = [4, 4] }, cost.p = 90 }";
    let study = Study::of(&(hours(2) + plant));
    let cost = |study: &Study| {
        study.call(&["accounts", "out", "--json"]).exits(0).json()["totals"]["heat_cost_per_mwh"]
            .take()
    };
    assert_near(&[cost(&study).as_f64().unwrap()], &[(360.0 - 4.0 * 50.0) / 8.0], 1e-6);
    study.call(&["run", "case.toml", "--out", "out", "--set", "load.town.demand_mw=30"]).exits(0);
    assert!(cost(&study).is_null());
}

#[test]
fn names_stay_text() {
    let plant = "currency = '=A1'\nload.town.demand_mw = 5\n\
                 generator.'=1+1' = { max_mw = 3, cost.p = 7 }\ngenerator.'Süd;@x' = { max_mw = 3, cost.p = 8 }";
    let study = Study::of(&(hours(1) + plant));
    assert_eq!(Table::accounts(&study, "out", "year").texts("unit"), ["'=1+1", "Süd;'@x"]);
    assert!(study.text("accounts.csv").starts_with('\u{feff}'));
    study.call(&["accounts", "out", "--out", "a.xlsx"]).exits(0);
    let units = Table::sheet(&study, "a.xlsx", "Units");
    assert_eq!(units.texts("Unit"), ["=1+1", "Süd;@x", "Total"]);
    assert_near(&units.numbers("Fuel (=A1)"), &[21.0, 16.0, 37.0], 1e-9);
    assert_eq!(Table::sheet(&study, "a.xlsx", "Summary").texts("Unit")[0], "=A1");
    study.call(&["export", "out", "--out", "plan.csv"]).exits(0);
    assert_eq!(Table::csv(&study, "plan.csv").header[2], "'=1+1.power_mw");
}

#[test]
fn an_output_of_the_first_release_gives_what_it_holds() {
    let (study, folder) = (Study::new(), repo("tests/format-1/run"));
    study.call(&["accounts", &folder]).exits(0).tells(&["an earlier release", "fuel use, starts"]);
    let accounts = Table::accounts(&study, &folder, "month");
    assert_near(&[accounts.sum("total_cost"), accounts.sum_of_lines()], &[48_443.372_079; 2], 1e-6);
    assert_near(&accounts.with("unit", "coast").numbers("power_mwh"), &[1080.0], 1e-9);
    for column in ["fuel_mwh", "starts", "hours_on", "fuel_cost", "upkeep_cost"] {
        assert!(accounts.numbers(column).is_empty(), "{column}");
    }
    study.call(&["accounts", &folder, "--out", "a.xlsx"]).exits(0);
    let notes = Table::sheet(&study, "a.xlsx", "Summary").texts("Format 1").concat();
    assert!(notes.contains("an earlier release"), "{notes}");
    study.call(&["export", &folder, "--out", "plan.csv"]).exits(0);
    assert_near(&Table::csv(&study, "plan.csv").numbers("load_mw")[..3], &[60.0, 80.0, 70.0], 0.0);
}

#[test]
fn only_its_own_files_are_replaced() {
    let study = Study::of(&(hours(1) + PLANT));
    for (command, file) in [
        ("accounts", "a.xlsx"),
        ("accounts", "a.csv"),
        ("accounts", "a.parquet"),
        ("export", "p.csv"),
    ] {
        for _ in 0..2 {
            study.call(&[command, "out", "--out", file]).exits(0);
        }
        study.write(file, "mine");
        study.call(&[command, "out", "--out", file]).exits(2).tells(&[file, "would be replaced"]);
        assert_eq!(study.text(file), "mine");
    }
    study.call(&["accounts", "out", "--out", "out/units.parquet"]).exits(2);
    study.write("theirs.xlsx", std::fs::read(repo("scenarios/tutorial/town.xlsx")).unwrap());
    study.call(&["export", "out", "--out", "theirs.xlsx"]).exits(2).tells(&["would be replaced"]);
}

#[test]
fn what_cannot_be_done_is_named() {
    let study = Study::of(&(hours(1) + PLANT));
    study
        .call(&["accounts", "out", "--out", "a.xls"])
        .exits(2)
        .tells(&[".xlsx or .csv or .parquet"]);
    study.call(&["export", "out", "--out", "p.parquet"]).exits(2).tells(&["end in .xlsx or .csv"]);
    study
        .call(&["accounts", &repo("tests/format-1/samples")])
        .exits(2)
        .tells(&["a Monte Carlo run"]);

    // The size is known from the summary, before any table is read.
    let mut summary: Value = serde_json::from_str(&study.text("out/summary.json")).unwrap();
    summary["steps"] = json!(1_048_576);
    study.write("out/summary.json", summary.to_string());
    study.call(&["export", "out", "--out", "p.xlsx"]).exits(2).tells(&["1,048,577 rows", ".csv"]);
    assert!(!study.path("p.xlsx").exists());
}
