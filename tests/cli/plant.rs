//! Each kind of unit on a case small enough to work by hand.

use crate::support::{Study, assert_near, hours};

/// Runs on both solvers, and compares columns written `column` or `unit.column`.
#[track_caller]
pub fn expect(steps: usize, scenario: &str, columns: &[(&str, &[f64])]) {
    let study = Study::new();
    study.write("case.toml", hours(steps) + scenario);
    for solver in ["lambda", "qp"] {
        study.call(&["run", "case.toml", "--out", "out", "--solver", solver]).exits(0);
        for (name, expected) in columns {
            let got = match name.split_once('.') {
                Some((unit, column)) => study.log("units").of("unit", unit).numbers(column),
                None => study.log("system").numbers(name),
            };
            println!("{solver}, {name}");
            assert_near(&got, expected, 1e-4);
        }
    }
}

#[test]
fn standing_losses_do_not_depend_on_the_step() {
    for step in ["15min", "1h", "4h"] {
        let study = Study::of(&format!(
            "time = {{ start = 2021-01-01T00:00:00Z, step = '{step}', duration = '4h' }}
             heat_network.town = {{}}
             battery.B = {{ capacity_mwh = 100, initial_mwh = 100, loss_per_hour = 0.1 }}
             tank.T = {{ network = 'town', capacity_mwh = 100, initial_mwh = 100, loss_per_hour = 0.1 }}"
        ));
        let levels = study.log("units").numbers("level_mwh");
        assert_near(&levels[levels.len() - 2..], &[65.61; 2], 1e-9);
    }
}

#[test]
fn a_shortage_finishes_with_a_warning_and_fails_under_strict() {
    let study = Study::new();
    study.write(
        "case.toml",
        hours(3)
            + "load.city.demand_mw = [90, 120, 130]\ngenerator.G = { max_mw = 100, cost.p = 50 }",
    );
    let warning = "unserved power on the electric grid: 50 MWh in 2 steps, first 20 MW at \
                   2021-01-01T01:00:00Z (step 1), at most 30 MW";
    study.call(&["run", "case.toml", "--out", "out"]).exits(0).tells(&[warning]);
    assert_near(&[study.total("total_cost")], &[290.0 * 50.0 + 50.0 * 10_000.0], 1e-3);
    study.call(&["run", "case.toml", "--strict"]).exits(1).tells(&[warning, "--strict"]);
    assert!(study.path("outputs/case/summary.json").exists());
}

#[test]
fn a_heat_only_scenario_names_the_network_that_is_short_or_dumps() {
    let study = Study::new();
    let scenario = "heat_network.east = {}
        heat_load.homes = { network = 'east', demand_mw = [4, 50] }
        fuel_boiler.B = { network = 'east', min_mw = 10, max_mw = 45, cost.h = 30 }";
    study.write("case.toml", hours(2) + scenario).call(&["run", "case.toml"]).exits(0).tells(&[
        "dumped heat in network east: 6 MWh in 1 step, first 6 MW at 2021-01-01T00:00:00Z",
        "unserved heat in network east: 5 MWh in 1 step, first 5 MW at 2021-01-01T01:00:00Z",
    ]);
}

#[test]
fn an_exchange_imports_when_cheap_and_exports_when_dear() {
    expect(
        3,
        "load.L.demand_mw = 50
         generator.G = { max_mw = 100, cost.p = 40 }
         exchange.X = { price = [30, 70, -10], max_import_mw = [20, 20, 60], max_export_mw = 15 }",
        &[
            ("exchange_mw", &[20.0, -15.0, 50.0]),
            ("power_price", &[40.0, 40.0, -10.0]),
            ("fuel_cost", &[1200.0, 2600.0, 0.0]),
            ("total_cost", &[1800.0, 1550.0, -500.0]),
        ],
    );
}

#[test]
fn wind_is_exported_before_it_is_stored_and_curtailed_at_a_negative_price() {
    expect(
        3,
        "load.L.demand_mw = 50
         wind.W = { capacity_mw = 100, forecast_mw = [60, 100, 60] }
         battery.B.capacity_mwh = 25
         exchange.X = { price = [30, 30, -5], max_export_mw = 20 }",
        &[
            ("situation", &[-1.0, 2.0, -1.0]),
            ("exchange_mw", &[-10.0, -20.0, 0.0]),
            ("battery_mw", &[0.0, -25.0, 0.0]),
            ("wind_curtailed_mw", &[0.0, 5.0, 10.0]),
        ],
    );
}

#[test]
fn solar_and_wind_share_curtailment_and_are_logged_apart() {
    expect(
        1,
        "dispatch.curtailment_price = 10
         load.L.demand_mw = 60
         wind.W = { capacity_mw = 100, forecast_mw = 60 }
         solar.S = { capacity_mw = 100, forecast_mw = 10, actual_mw = 30 }",
        &[
            ("boundary_power_mw", &[70.0]),
            ("wind_curtailed_mw", &[20.0]),
            ("solar_curtailed_mw", &[10.0]),
            ("total_cost", &[300.0]),
        ],
    );
}

#[test]
fn a_heat_pump_follows_its_cop_and_feeds_the_tank_with_the_rest() {
    expect(
        3,
        "wind.W = { capacity_mw = 100, forecast_mw = [100, 100, 0] }
         heat_network.N = {}
         heat_load.H = { network = 'N', demand_mw = 24 }
         fuel_boiler.F = { network = 'N', max_mw = 50, cost.h = 30 }
         electric_boiler.P = { network = 'N', max_mw = 10, efficiency = [2, 4, 3] }
         tank.T = { network = 'N', capacity_mwh = 100 }",
        &[
            ("P.heat_mw", &[20.0, 40.0, 0.0]),
            ("boiler_mw", &[10.0, 10.0, 0.0]),
            ("T.heat_mw", &[0.0, -16.0, 16.0]),
            ("F.heat_mw", &[4.0, 0.0, 8.0]),
        ],
    );
}

#[test]
fn a_wrong_forecast_charges_no_store_on_fuel() {
    expect(
        1,
        "load.L.demand_mw = 50
         wind.W = { capacity_mw = 100, forecast_mw = 100, actual_mw = 10 }
         generator.G = { max_mw = 100, cost.p = 1 }
         battery.B.capacity_mwh = 50",
        &[("situation", &[2.0]), ("battery_mw", &[0.0]), ("G.power_mw", &[40.0])],
    );
}

#[test]
fn fuel_and_co2_prices_change_the_merit_order() {
    expect(
        3,
        "dispatch.co2_price = [0, 0, 100]
         load.L.demand_mw = 10
         generator.coal = { max_mw = 20, cost.p = 30, co2_t_per_mwh.p = 0.9 }
         generator.gas = { max_mw = 20, cost.p = [50, 20, 50], co2_t_per_mwh.p = 0.4 }",
        &[
            ("gas.power_mw", &[0.0, 10.0, 10.0]),
            ("co2_t", &[9.0, 4.0, 4.0]),
            ("fuel_cost", &[300.0, 200.0, 500.0]),
            ("total_cost", &[300.0, 200.0, 900.0]),
        ],
    );
}

#[test]
fn availability_and_ramps_bound_a_generator_and_the_boundary_power() {
    expect(
        6,
        "load.L.demand_mw = [100, 40, 40, 100, 100, 100]
         generator.peak = { max_mw = 200, cost.p = 90 }
         exchange.X = { price = 0, max_export_mw = 100 }
         [generator.G]
         min_mw = 20
         max_mw = 100
         cost = { p = 10, fixed = 7 }
         ramp_mw_per_h = 25
         available = [1, 1, 1, 0, 1, 0.4]",
        &[
            ("G.power_mw", &[100.0, 75.0, 50.0, 0.0, 25.0, 40.0]),
            ("G.cost", &[1007.0, 757.0, 507.0, 0.0, 257.0, 402.8]),
            ("boundary_power_mw", &[20.0, 75.0, 50.0, 0.0, 20.0, 8.0]),
        ],
    );
}

#[test]
fn the_power_floor_of_a_chp_unit_respects_its_ramp_and_availability() {
    // Its lower edge is P = 20 + H/2.
    expect(
        4,
        "load.L.demand_mw = [100, 75, 50, 0]
         heat_network.N = {}
         heat_load.H = { network = 'N', demand_mw = [40, 40, 40, 0] }
         [chp.C]
         network = 'N'
         region = { heat_mw = [0, 100, 100, 0], power_mw = [20, 70, 100, 100] }
         cost.p = 10
         ramp_mw_per_h = 30
         available = [1, 1, 0.5, 0]",
        &[
            ("boundary_power_mw", &[40.0, 70.0, 45.0, 0.0]),
            ("C.power_mw", &[100.0, 75.0, 50.0, 0.0]),
        ],
    );
}

#[test]
fn delayed_heat_is_sent_early_and_counted_as_stored() {
    let log = Study::of(
        &(hours(3)
            + "heat_network.N = {}
           heat_load.H = { network = 'N', demand_mw = [10, 20, 40], delay_h = 1.5, loss_mw = 1 }
           fuel_boiler.F = { network = 'N', max_mw = 50, cost.h = 30 }"),
    )
    .log("heat_networks");
    assert_near(&log.numbers("demand_mw"), &[10.0, 20.0, 40.0], 1e-9);
    assert_near(&log.numbers("source_heat_mw"), &[31.0, 41.0, 41.0], 1e-6);
    assert_near(&log.numbers("stored_mwh"), &[40.0, 60.0, 60.0], 1e-9);
}
