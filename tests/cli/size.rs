//! `windheat size`, and investments and `--years` in `sweep` and `compare`.

use std::fmt::Write;

use serde_json::Value;

use crate::montecarlo::words;
use crate::support::{Study, assert_near, hours};

/// Ten days of 1 to 10 MW of heat. A MW of `new` saves 20 a MWh and costs 61,320 a year, so it pays
/// where it runs for over 35% of the time: the first 7 MW do.
fn study() -> Study {
    let study = Study::new();
    let keys = "time = { start = 2021-01-01T00:00:00Z, step = '1d', duration = '10d' }
        economics.discount_rate = 0
        heat_network.N = {}
        heat_load.H = { network = 'N', demand_mw = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }
        fuel_boiler.old = { network = 'N', max_mw = 10, cost.h = 50 }
        [fuel_boiler.new]
        network = 'N'
        max_mw = 2
        cost.h = 30
        investment = { cost_per_mw = 613_200, lifetime_y = 10, max_mw = 30 }";
    study.write("case.toml", keys);
    study
}

fn sized(study: &Study, set: &str) -> Value {
    let sets = set.split_whitespace().map(|set| format!("--set fuel_boiler.new.investment.{set}"));
    let sets = sets.collect::<Vec<_>>().join(" ");
    words(study, &format!("size case.toml --out out --json {sets}")).exits(0).json()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn the_best_size_is_that_of_the_duration_curve_and_its_scenario_runs() {
    let study = study();
    let summary = sized(&study, "");
    let least = 876.0 * (49.0 * 30.0 + 6.0 * 50.0) + 7.0 * 61_320.0;
    assert_near(&[number(&summary["sizes"]["new"])], &[7.0], 0.05);
    assert_near(&[number(&summary["yearly_cost"]) / least], &[1.000_1], 1.001e-4);
    assert!(summary["warnings"][0].as_str().unwrap().contains("scaled by 36.5"));
    let trials = study.log("trials").numbers("yearly_cost");
    assert_eq!(summary["runs"], trials.len());
    assert_eq!(summary["yearly_cost"], trials.into_iter().fold(f64::INFINITY, f64::min));

    let run = words(&study, "run out/scenario.toml --out again --json").exits(0).json();
    let again = 36.5 * number(&run["total_cost"]) + number(&summary["yearly_charges"]);
    assert_near(&[again], &[number(&summary["yearly_cost"])], 1e-3);
    let told =
        words(&study, "size case.toml --out out --resume").exits(0).tells(&["found all"]).out;
    for phrase in [
        "What to build",
        "against building nothing",
        "forecasts, loads and prices",
        "A little larger",
    ] {
        assert!(told.contains(phrase), "{told}");
    }
}

#[test]
fn limits_standard_sizes_and_a_fixed_cost_decide_too() {
    let study = study();
    let size = |set| number(&sized(&study, set)["sizes"]["new"]);
    // At best it gains 429,240 a year.
    assert_eq!(["choices=[3,6.5,9]", "min_mw=9", "fixed_cost=4.4e6"].map(size), [6.5, 9.0, 0.0]);
    // The search ends within 0.02% of the yearly 2.4 million, and a MW too little costs 8,760.
    assert_near(&[size("fixed_cost=4.2e6")], &[7.0], 2e-4 * 2.4e6 / 8760.0);
    let warnings = sized(&study, "max_mw=4")["warnings"].to_string();
    assert!(warnings.contains("fuel_boiler new is at its upper limit, 4 MW"), "{warnings}");
}

#[test]
fn another_size_is_so_many_of_the_unit_as_written() {
    let units = [
        (
            "chp",
            "size_mw=16",
            "network = 'N', region = { heat_mw = [1, 6, 3], power_mw = [2, 5, 8] }, cost = { p = 9, p2 = 0.5, h2 = 0.2, ph = 0.1, fixed = 7 }, ramp_mw_per_h = 1",
            "mw",
        ),
        (
            "wind",
            "size_mw=18",
            "capacity_mw = 9, forecast_mw = { values = [9, 1, 4], repeat = true }, actual_mw = [9, 0, 5, 7, 1, 2]",
            "mw",
        ),
        ("electric_boiler", "size_mw=4", "network = 'N', max_mw = 2, efficiency = 3", "mw"),
        (
            "tank",
            "size_mwh=10",
            "network = 'N', capacity_mwh = 5, initial_mwh = 4, max_discharge_mw = 1",
            "mwh",
        ),
    ];
    let rest = hours(6)
        + "economics.discount_rate = 0.05
        dispatch.strategy = 'lookahead'
        load.L.demand_mw = [20, 40, 25, 50, 30, 20]
        generator.G = { max_mw = 99, cost = { p = 20, p2 = 0.3 } }
        heat_network.N = {}
        heat_load.H = { network = 'N', demand_mw = 30 }
        fuel_boiler.F = { network = 'N', max_mw = 99, cost = { h = 40, h2 = 0.4 } }\n";
    let cost = |keys: String| Study::of(&(rest.clone() + &keys)).total("total_cost");
    for (kind, size, keys, unit) in units {
        let scaled = |size: &str| {
            cost(format!(
                "{kind}.A = {{ {keys}, investment = {{ cost_per_{unit} = 1, lifetime_y = 9, {size} }} }}"
            ))
        };
        let two = cost(format!("{kind}.A = {{ {keys} }}\n{kind}.B = {{ {keys} }}"));
        assert_near(
            &[scaled(size), scaled(&format!("size_{unit}=0"))],
            &[two, cost(String::new())],
            0.02,
        );
    }
}

/// The old boiler's fuel costs 35, 50 and 45 in three years.
fn with_years() -> Study {
    let (study, mut prices) = (study(), String::from("time,price\n"));
    for day in jiff::civil::date(2017, 1, 1).series(jiff::Span::new().days(1)).take(3 * 365) {
        writeln!(prices, "{day}T00:00Z,{}", [35, 50, 45][day.year() as usize - 2017]).unwrap();
    }
    let keys = study.text("case.toml").replace("2021", "2017");
    let keys = keys.replace("cost.h = 50", "cost.h = { file = 'price.csv', column = 'price' }");
    study.write("price.csv", prices).write("case.toml", &keys);
    study.write(
        "old.toml",
        keys.split("[fuel_boiler.new]").next().unwrap().replace("economics", "# "),
    );
    study
}

#[test]
fn each_difference_is_taken_within_a_year() {
    let study = with_years();
    // Two MW make 19 of every 20 MWh that they could.
    let gains = [5.0, 20.0, 15.0].map(|saved| saved * 19.0 * 876.0 - 122_640.0);
    let vary = "--vary fuel_boiler.new.max_mw=0,2 --out out";
    let swept =
        words(&study, &format!("sweep case.toml {vary} --years 2017..2019 --json")).exits(0).json();
    assert_eq!(study.log("sweep").numbers("year"), [2017.0, 2018.0, 2019.0].repeat(2));
    let compared =
        words(&study, "compare old.toml case.toml --years 2017..2019 --json").exits(0).json();
    for own in [&swept["variants"][1], &compared["runs"][1]["economics"]] {
        let by_year: Vec<f64> =
            own["yearly_gain_by_year"].as_array().unwrap().iter().map(number).collect();
        assert_near(&by_year, &gains, 0.01);
        assert_near(&[number(&own["npv"])], &[10.0 * gains.iter().sum::<f64>() / 3.0], 0.1);
        assert_eq!(own["years_that_pay"], 2);
    }
    let told = words(&study, "compare old.toml case.toml --years 2017..2019").exits(0).out;
    assert!(told.contains("-39,420 in 2017") && told.contains("2 of 3 years"), "{told}");

    let starts = "--vary time.start=2018-01-01T00:00:00Z,2017-01-01T00:00:00Z";
    let told = words(&study, &format!("sweep case.toml {starts} {vary}")).exits(0).out;
    assert!(told.contains("-39,420") && told.contains("210,240"), "{told}");
    let told =
        words(&study, "compare old.toml case.toml").exits(0).tells(&["shorter than a year"]).out;
    assert!(told.contains("-394,200") && told.contains("never"), "{told}");
    // At a mean saving of 13.33 a MWh, a MW pays where it runs for over 52.5% of the time.
    let summary =
        words(&study, "size case.toml --years 2017..2019 --out out --json").exits(0).json();
    assert_near(&[number(&summary["sizes"]["new"])], &[5.0], 0.1);
}

#[test]
fn faults_are_refused_by_name() {
    let study = with_years();
    let key = "--set fuel_boiler.new.investment";
    for (arguments, phrase) in [
        ("--years 2018..2020".into(), "2020"),
        ("--years 2019..2017".into(), "such as 2014..2021"),
        ("--years 2017..2018 --set time.data_year=2019".into(), "--years sets time.data_year"),
        (
            "--set economics.discount_rate=5".into(),
            "economics.discount_rate: 5 would be 500% a year; for 5%, write 0.05",
        ),
        (format!("{key}.upkeep_share=2"), "write 0.02"),
        (format!("{key}.max_mwh=2"), "give `max_mw`"),
        (format!("{key}.min_mw=40"), "min_mw: 40 is above the greatest size, 30"),
        (format!("{key}.choices=[50]"), "choices: has no size"),
        (format!("{key}.lifetime_y=2.5"), "whole years"),
        (
            "--set fuel_boiler.new.max_mw=0 --set fuel_boiler.new.cost.fixed=1".into(),
            "written at a size of 0",
        ),
    ] {
        let arguments: String = arguments;
        words(&study, &format!("size case.toml {arguments}")).exits(2).tells(&[phrase]);
    }
    words(&study, "size old.toml").exits(2).tells(&["nothing is to be sized"]);
    study.write("case.toml", study.text("case.toml").replace("economics", "# "));
    words(&study, "size case.toml")
        .exits(2)
        .tells(&["fuel_boiler.new.investment: needs `[economics]`"]);
}
