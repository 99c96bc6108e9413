use crate::support::{Study, assert_near, hours};

/// Waste heat in the east, and oil in the west.
const DISTRICTS: &str = "
    heat_network = { east = {}, west = {} }
    heat_load.a = { network = 'east', demand_mw = [2, 9, 14] }
    heat_load.b = { network = 'west', demand_mw = 6 }
    heat_source.works = { network = 'east', available_mw = 10, cost.h = 5 }
    fuel_boiler.oil = { network = 'west', max_mw = 20, cost.h = 80 }
    heat_link.main = { from = 'east', to = 'west', max_mw = 5, efficiency = 0.8 }
";
const LINES: &str = "
    bus = { 1 = {}, 2 = {} }
    line.l = { from = 1, to = 2, reactance_pu = 0.1, max_mw = 3 }
    wind.w = { bus = 1, capacity_mw = 9, forecast_mw = 8 }
    generator.g = { bus = 2, max_mw = 9, cost.p = 0 }
    load.l2 = { bus = 2, demand_mw = 7 }
";

#[test]
fn heat_goes_where_it_is_dearer_under_every_strategy_and_solver_with_lines_and_in_samples() {
    // 5 MW out, then the 1 that is left, then 5 MW back, of which 4 arrive.
    let cost = 5.0 * (7.0 + 10.0 + 10.0) + 80.0 * (2.0 + 5.2 + 11.0);
    let study = Study::new();
    for grid in ["", LINES] {
        study.write("case.toml", hours(3) + DISTRICTS + grid);
        for strategy in ["situation", "threshold", "lookahead", "values"] {
            let set = format!("dispatch.strategy={strategy}");
            for solver in ["lambda", "qp"] {
                study
                    .call(&["run", "case.toml", "--set", &set, "--solver", solver, "--out", "out"])
                    .exits(0);
                let link = study.log("units").of("unit", "main");
                assert_near(&link.numbers("sent_mw"), &[5.0, 1.0, -4.0], 1e-5);
                assert_near(&link.numbers("heat_mw"), &[-1.0, -0.2, -1.0], 1e-5);
                assert_near(&[study.total("total_cost")], &[cost], 1e-3);
            }
            study
                .call(&["montecarlo", "case.toml", "--set", &set, "--samples", "2", "--out", "mc"])
                .exits(0);
            assert_near(&study.log_in("mc", "samples").numbers("total_cost"), &[cost; 2], 1e-6);
        }
    }
}

#[test]
fn a_link_does_not_send_both_ways_to_burn_what_would_be_dumped() {
    let study = Study::of(
        &(hours(1)
            + "
        heat_network = { east = {}, west = {} }
        heat_load.a = { network = 'east', demand_mw = 1 }
        heat_load.b = { network = 'west', demand_mw = 1 }
        fuel_boiler.grate = { network = 'east', min_mw = 20, max_mw = 20, cost.h = 0 }
        heat_link.main = { from = 'east', to = 'west', max_mw = 5, efficiency = 0.8 }"),
    );
    let link = study.log("units").of("unit", "main");
    assert_near(&[link.numbers("sent_mw")[0], link.numbers("heat_mw")[0]], &[5.0, -1.0], 1e-9);
    assert_near(&[study.total("dumped_heat_mwh")], &[20.0 - 2.0 - 1.0], 1e-9);
}

#[test]
fn of_its_two_ways_a_link_takes_the_cheaper_on_either_solver() {
    // Both networks dump. The main takes 3 MW east, so that the lossy link can take 10 west.
    let plant = "heat_network = { east = {}, west = {} }
        heat_load.a = { network = 'east', demand_mw = 1 }
        heat_load.b = { network = 'west', demand_mw = 1 }
        fuel_boiler.one = { network = 'east', min_mw = 8, max_mw = 8, cost.h = 0 }
        fuel_boiler.two = { network = 'west', min_mw = 4, max_mw = 4, cost.h = 0 }
        heat_link.lossy = { from = 'west', to = 'east', max_mw = 10, efficiency = 0.8 }
        heat_link.main = { from = 'west', to = 'east', max_mw = 3, two_way = false }";
    let study = Study::new();
    study.write("case.toml", hours(1) + plant);
    for solver in ["lambda", "qp"] {
        study.call(&["run", "case.toml", "--out", "out", "--solver", solver]).exits(0);
        assert_near(&[study.total("dumped_heat_mwh")], &[7.0 + 3.0 - 2.0], 1e-6);
    }
}

#[test]
fn a_link_and_a_source_feed_a_network_with_pipes_and_its_heat_closes() {
    let study = Study::new();
    study.write("case.toml", hours(6) + "
        heat_network.east = {}
        heat_network.west = { supply_c = 85, return_c = 45, ground_c = 8 }
        pipe.p = { network = 'west', from = 'plant', to = 'homes', length_m = 900, inner_diameter_m = 0.2, loss_w_per_m_k = 0.4 }
        heat_load.a = { network = 'east', demand_mw = 2 }
        heat_load.b = { network = 'west', node = 'homes', demand_mw = 6 }
        heat_source.works = { network = 'east', available_mw = 10, cost.h = 5 }
        heat_source.sun = { network = 'west', node = 'plant', available_mw = 1 }
        fuel_boiler.oil = { network = 'west', node = 'plant', max_mw = 20, cost.h = 80 }
        heat_link.main = { from = 'east', to = 'west', to_node = 'plant', max_mw = 5, efficiency = 0.8 }");
    for strategy in ["situation", "lookahead", "values"] {
        let set = format!("dispatch.strategy={strategy}");
        study.call(&["run", "case.toml", "--set", &set, "--out", "out"]).exits(0);
        let (units, west) = (study.log("units"), study.log("heat_networks").of("network", "west"));
        assert_near(&units.of("unit", "main").numbers("sent_mw"), &[5.0; 6], 1e-6);
        let oil_mw: Vec<f64> =
            west.numbers("loss_mw").iter().map(|loss| 6.0 + loss - 4.0 - 1.0).collect();
        assert_near(&units.of("unit", "oil").numbers("heat_mw"), &oil_mw, 1e-4);
    }
    let unplaced = "heat_link.main={ from = 'west', to = 'east', max_mw = 1 }";
    study.call(&["check", "case.toml", "--set", unplaced]).exits(2).tells(&["from_node"]);
}
