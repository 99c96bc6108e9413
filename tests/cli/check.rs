//! `windheat check`.

use crate::support::{Study, assert_near, hours, repo};

#[test]
fn it_says_what_it_read_and_sets_capacity_against_peaks() {
    let study = Study::new();
    study.write("load.csv", "time,load\n2021-01-01T00:00Z,10\n2021-01-01T00:30Z,30\n2021-01-01T01:00Z,70\n2021-01-01T01:30Z,50\n");
    let scenario = "load.L.demand_mw = { file = 'load.csv', column = 'load' }
        generator.G = { max_mw = 100, cost.p = 1, available = [1, 0.8] }
        wind.W = { capacity_mw = 9, forecast_mw = 5 }";
    study.write("case.toml", hours(2) + scenario);
    let outcome = study.call(&["check", "case.toml", "--json"]).exits(0);
    assert_eq!(outcome.err, "");
    let (load, power) = (&outcome.json()["series"][0], &outcome.json()["capacity"][0]);
    let numbers = [
        &load["min"],
        &load["max"],
        &power["peak_demand_mw"],
        &power["firm_mw"],
        &power["variable_mw"],
    ];
    assert_near(
        &numbers.map(|number| number.as_f64().unwrap()),
        &[20.0, 60.0, 60.0, 80.0, 5.0],
        1e-9,
    );
    let text = study.call(&["check", "case.toml"]).exits(0).out;
    for phrase in
        ["load.L.demand_mw", "load.csv", "30", "2021-01-01T00:00", "2021-01-01T02:00", "0 warnings"]
    {
        assert!(text.contains(phrase), "no {phrase} in {text}");
    }
    assert!(!study.path("outputs").exists());
}

#[test]
fn it_says_why_the_papers_full_heat_load_cannot_be_served() {
    let (study, scenario) = (Study::new(), repo("scenarios/paper/full-heat.toml"));
    // The corners give 153 + 122 + 156 and 133 + 187 + 134 MW, and each boiler 19.6 MW.
    let outcome = study.call(&["check", &scenario, "--json"]).exits(0).tells(&[
        "network DHN1 cannot be served",
        "all its units give 450.6 MW",
        "network DHN2 cannot be served",
        "all its units give 473.6 MW",
    ]);
    // The greatest hourly sum of the paper's Table 14.
    let mut table = csv::Reader::from_path(repo("tests/reference/table14.csv")).unwrap();
    let peak_mw =
        table.deserialize().map(|row: Result<Vec<f64>, _>| row.unwrap()[10]).fold(0.0, f64::max);
    assert_near(
        &[outcome.json()["capacity"][1]["peak_demand_mw"].as_f64().unwrap()],
        &[peak_mw],
        0.25,
    );
    study.call(&["run", &scenario, "--strict"]).exits(1).tells(&["unserved heat in network DHN1"]);
}

#[test]
fn it_warns_of_what_is_valid_but_seldom_meant() {
    let scenario = "heat_network = { east = {}, west = {}, south = {} }
        load.L.demand_mw = 10
        generator.G = { min_mw = 40, max_mw = 50, cost.p = 1 }
        generator.off = { max_mw = 5, cost.p = 1, available = 0 }
        wind.W = { capacity_mw = 200, forecast_mw = [0.2, 0.9] }
        battery.B = { capacity_mwh = 5, max_charge_mw = 0 }
        tank.T = { network = 'east', capacity_mwh = 5 }
        heat_load.H = { network = 'west', demand_mw = 6 }
        electric_boiler.P = { network = 'west', max_mw = 3, efficiency = 3 }
        heat_load.cold = { network = 'south', demand_mw = 1 }";
    let study = Study::new();
    study.write("case.toml", hours(2) + scenario).call(&["check", "case.toml"]).exits(0).tells(&[
        "tank T can never be charged",
        "battery B can never be charged",
        "generator off is never available",
        "wind W is never forecast above 1 MW",
        "heat_network east has no heat_load",
        "heat_network south has no unit",
        "network west depends on electric boilers",
        "the electric grid cannot take the least output of its units, which exceeds demand by 54 MWh",
    ]);
}
