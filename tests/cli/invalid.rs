//! Bad scenarios: each is refused with its file, line, key and cause, and nothing is written.

use crate::support::{Study, hours};

const GOOD: &str = "heat_network.town = {}\ngenerator.G = { max_mw = 100, cost.p = 50 }\n";
const CHP: &str = "chp.C = { network = 'town',";
const SQUARE: &str = "region = { heat_mw = [0, 9, 9, 0], power_mw = [0, 0, 9, 9] }";

/// `line` is the fourth of its file.
#[track_caller]
fn refused(line: &str, key: &str, cause: &str) {
    let study = Study::new();
    study.write("case.toml", hours(2) + GOOD + line);
    study.call(&["run", "case.toml"]).exits(2).tells(&[&format!("case.toml:4: {key}"), cause]);
    assert!(!study.path("outputs").exists());
}

#[test]
fn wrong_numbers_are_refused() {
    refused("generator.X = { max_mw = 9, cost.p2 = -1 }", "generator.X.cost.p2", "not convex");
    refused(
        &format!("{CHP} {SQUARE}, cost = {{ p2 = 1, h2 = 1, ph = 3 }} }}"),
        "chp.C.cost.ph",
        "not convex",
    );
    refused(
        "generator.X = { min_mw = 10, max_mw = 9, cost.p = 1 }",
        "generator.X.min_mw",
        "above max_mw",
    );
    refused("generator.X = { max_mw = inf, cost.p = 1 }", "generator.X.max_mw", "finite");
    refused("load.L.demand_mw = [1, nan]", "load.L.demand_mw", "finite");
    refused("load.L.demand_mw = -1", "load.L.demand_mw", "below 0");
    refused("load.L.demand_mw = [1]", "load.L.demand_mw", "the run has 2 steps");
    refused(
        "battery.B = { capacity_mwh = 5, initial_mwh = 6 }",
        "battery.B.initial_mwh",
        "above capacity_mwh",
    );
    refused(
        "battery.B = { capacity_mwh = 5, charge_efficiency = 95 }",
        "battery.B.charge_efficiency",
        "95",
    );
    refused(
        "wind.W = { capacity_mw = 5, forecast_mw = [1, 6] }",
        "wind.W.forecast_mw",
        "01:00:00Z) is above capacity_mw",
    );
    refused(
        "grid.losses = { units = ['G'], b_per_mw = [[-1e-5]] }",
        "grid.losses.b_per_mw",
        "semidefinite",
    );
    refused(
        "grid.losses = { units = ['G'], b_per_mw = [[0.1]] }",
        "grid.losses.b_per_mw",
        "`scale`",
    );
}

#[test]
fn wrong_regions_are_refused() {
    let region = |corners: &str| format!("{CHP} region = {{ {corners} }}, cost.p = 1 }}");
    refused(&region("heat_mw = [0, 9, 0, 9], power_mw = [0, 0, 9, 9]"), "chp.C.region", "cross");
    refused(
        &region("heat_mw = [0, 9, 0], power_mw = [0, 0]"),
        "chp.C.region",
        "each corner needs both",
    );
}

#[test]
fn wrong_names_and_keys_are_refused_with_a_suggestion() {
    refused("batery.B.capacity_mwh = 1", "batery", "did you mean `battery`?");
    refused("battery.B.capacity_mw = 1", "battery.B.capacity_mw", "did you mean `capacity_mwh`?");
    refused(
        "tank.T = { network = 'twon', capacity_mwh = 1 }",
        "tank.T.network",
        "did you mean `town`?",
    );
    refused(
        "grid.losses = { units = ['g'], b_per_mw = [[0]] }",
        "grid.losses.units",
        "did you mean `G`?",
    );
    refused("dispatch.strategy = 'situaton'", "dispatch.strategy", "did you mean `situation`?");
    refused("battery.G.capacity_mwh = 1", "battery.G", "unique across kinds");
    refused("wind.W.capacity_mw = 1", "wind.W", "forecast_mw");
    refused(
        "load.L.demand_mw = { file = 'none.csv', column = 'x' }",
        "load.L.demand_mw",
        "none.csv",
    );
    refused("load.L.demand_mw = 'high'", "load.L.demand_mw", "number");
    refused("format = 2", "format", "upgrade");
    refused("load.L.demand_mw = ", "not valid TOML", "load.L.demand_mw");
}

#[test]
fn all_errors_come_at_once_each_with_its_own_file() {
    let study = Study::new();
    study.write(
        "base/plant.toml",
        hours(2) + "[generator.G]\nmin_mw = 200\nmax_mw = 100\ncost.p = 5\n",
    );
    study.write("case.toml", "extends = 'base/plant.toml'\n\n[tank.T]\nnetwork = 'none'\ncapacity_mwh = 1\nlose_per_hour = 0\n");
    study.call(&["check", "case.toml", "--set", "dispatch.curtailment_price=-1"]).exits(2).tells(
        &[
            "4 errors",
            "plant.toml:3: generator.G.min_mw",
            "case.toml:4: tank.T.network",
            "case.toml:6: tank.T.lose_per_hour",
            "--set dispatch.curtailment_price=-1",
        ],
    );
}

#[test]
fn files_that_extend_each_other_are_refused() {
    let study = Study::new();
    study.write("a.toml", "extends = 'b.toml'").write("b.toml", "\nextends = './a.toml'");
    study.call(&["check", "a.toml"]).exits(2).tells(&["b.toml:2: extends", "cycle"]);
    study.call(&["check", "c.toml"]).exits(2).tells(&["c.toml: cannot be read"]);
}

#[test]
fn wrong_overrides_are_refused() {
    let study = Study::new();
    study.write("case.toml", hours(2) + GOOD + "battery.EES.capacity_mwh = 1");
    for (argument, cause) in [
        ("battery.ESS.capacity_mwh=5", "did you mean `EES`?"),
        ("time.duration", "expected KEY=VALUE"),
        ("time.duration=90min", "not a whole number of steps"),
        ("time.duration=1y", "in days"),
        ("time.step=2d", "from \"1s\" to \"1d\""),
        ("time.timezone=Mars/Olympus", "not a time zone"),
        ("generator.G.max_mw=lots", "number"),
    ] {
        study.call(&["run", "case.toml", "--set", argument]).exits(2).tells(&[argument, cause]);
    }
}
