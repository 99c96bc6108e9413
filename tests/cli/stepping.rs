//! The library's stepping interface, against runs of the binary.

use windheat::{Scenario, Simulation};

use crate::support::{Study, assert_near, hours, repo};

#[test]
fn setting_inputs_step_by_step_gives_the_run_that_has_them_as_series() {
    let wave = |mean: f64, swing: f64| -> Vec<f64> {
        (0..24).map(|t| mean + swing * f64::from(t).sin()).collect()
    };
    let inputs = [
        ("wind.Gr3.forecast_mw", wave(200.0, 100.0)),
        ("wind.Gr4.actual_mw", wave(150.0, -140.0)),
        ("load.city.demand_mw", wave(1400.0, 100.0)),
        ("chp.Gc1.cost.p", wave(20.0, 10.0)),
        ("generator.Gr1.available", wave(0.8, 0.2)),
        ("dispatch.co2_price", wave(30.0, 5.0)),
    ];
    for (case, own_key, probe) in [
        ("s2", "heat_load.DHN1-N1.demand_mw", ["heat_networks", "network", "DHN1", "demand_mw"]),
        ("s3-pipes", "heat_network.DHN1.ground_c", ["heat_networks", "network", "DHN1", "loss_mw"]),
        ("grid", "electric_boiler.EB1.efficiency", ["units", "unit", "EB1", "heat_mw"]),
    ] {
        let file = repo(&format!("scenarios/paper/{case}.toml"));
        let inputs = [inputs.as_slice(), &[(own_key, wave(3.0, 2.0))]].concat();
        let study = Study::new();
        let mut command = study.command(&["run", &file, "--out", "out"]);
        command.args(inputs.iter().map(|(key, values)| format!("--set={key}={values:?}")));
        assert!(command.output().unwrap().status.success());

        let mut simulation = Simulation::new(Scenario::load(&file, &[]).unwrap()).unwrap();
        let ([table, by, name, column], mut prices, mut probed) = (probe, Vec::new(), Vec::new());
        for step in 0..24 {
            inputs.iter().for_each(|(key, values)| simulation.set(key, values[step]).unwrap());
            let state = simulation.step().unwrap();
            prices.push(state["system.power_price"]);
            probed.push(state[&format!("{table}.{name}.{column}")]);
        }
        assert_eq!(prices, study.log("system").numbers("power_price"));
        assert_eq!(probed, study.log(table).of(by, name).numbers(column));
        assert_eq!(simulation.totals().total_cost, study.total("total_cost"));
        assert!(simulation.step().unwrap_err().to_string().contains("all 24 steps are done"));
    }
}

#[test]
fn a_controller_overrules_the_strategy_for_one_step() {
    let plant = "load.L.demand_mw = 10\ngenerator.G = { max_mw = 50, cost.p = 20 }\nbattery.B.capacity_mwh = 100";
    let mut simulation =
        Simulation::new(Scenario::parse(&(hours(3) + plant), &[]).unwrap()).unwrap();
    simulation.set("battery.B.charge_mw", 15.0).unwrap();
    simulation.set("battery.B.price", 21.0).unwrap();
    simulation.set("load.L.demand_mw", 1.0).unwrap();
    let levels = [(); 3].map(|()| simulation.step().unwrap()["units.B.level_mwh"]);
    assert_near(&levels, &[15.0, 5.0, 0.0], 1e-9);
    assert_near(&[simulation.totals().total_cost], &[(16.0 + 5.0) * 20.0], 1e-6);
    assert_eq!((simulation.steps_left(), simulation.time_s()), (0, 1_609_459_200 + 3 * 3600));
}

#[test]
fn a_bad_input_is_refused_by_its_key() {
    let scenario = Scenario::load(repo("scenarios/paper/s3.toml"), &[]).unwrap();
    let mut simulation = Simulation::new(scenario).unwrap();
    for (key, value, cause) in [
        ("wind.Gr3.actual_mw", 351.0, "351 is above capacity_mw, which is 350"),
        ("load.city.demand_mw", f64::NAN, "is not a number"),
        ("battery.EES.charge_mw", -1.0, "is below 0"),
        ("wind.Gr3.actaul_mw", 1.0, "did you mean `wind.Gr3.actual_mw`"),
        ("heat_load.DHN1-N1.demand_mw", 1.0, "delayed heat has already left"),
    ] {
        let error = simulation.set(key, value).unwrap_err().to_string();
        assert!(error.starts_with(key) && error.contains(cause), "{error}");
    }
}
