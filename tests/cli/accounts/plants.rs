//! The lines of the accounts, against arithmetic by hand and against the logs.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::table::Table;
use crate::support::{Study, assert_near, hours};

/// In the first hour the engine must run. In the second, power is so cheap that the heat pump takes
/// over, though the engine must then start again. In the third, everything runs and 1 MW is lacking.
const BY_HAND: &str = "
currency = 'EUR'
dispatch = { co2_price = 50, unserved_heat_price = 1000 }
fuel.gas = { price = 30, co2_t_per_mwh = 0.2 }
fuel.waste.price = -10
heat_network.N = {}
heat_load.homes = { network = 'N', demand_mw.values = [8, 6, 12] }
heat_source.dairy = { network = 'N', available_mw = 1, cost.h = 8 }
fuel_boiler.furnace = { network = 'N', max_mw = 2, fuel = 'waste', efficiency = 0.8, cost.h = 3 }
electric_boiler.pump = { network = 'N', max_mw = 1, efficiency = 3, cost = { p = 6, h = 2 } }
[exchange.spot]
price.values = [100, 20, 200]
max_import_mw = 9
max_export_mw = 9
import_tariff = 10
export_tariff = 1
[chp.engine]
network = 'N'
region = { heat_mw = [5, 5], power_mw = [4, 4] }
fuel = 'gas'
efficiency = 0.9
cost.p = 5
commitment.start_cost = 100
";

#[test]
fn a_small_plant_gives_each_line_as_worked_out_by_hand() {
    let study = Study::of(&(hours(3) + BY_HAND));
    let accounts = Table::accounts(&study, "out", "month");
    let expected = [
        // 2 h of 9 MW at 90%.
        "engine: power_mwh 8, heat_mwh 10, fuel_mwh 20, co2_t 4, starts 2, hours_on 2, \
         full_load_hours 2, fuel_cost 600, co2_cost 200, upkeep_cost 40, start_cost 200, total_cost 1040",
        // 3 h of 2 MW at 80%, with a gate fee.
        "furnace: heat_mwh 6, fuel_mwh 7.5, hours_on 3, full_load_hours 3, fuel_cost -75, \
         upkeep_cost 18, total_cost -57",
        "dairy: heat_mwh 3, hours_on 3, heat_purchase_cost 24, total_cost 24",
        "pump: power_mwh -2, heat_mwh 6, hours_on 2, full_load_hours 2, upkeep_cost 12, \
         tariff_cost 12, total_cost 24",
        // It sells 4 MWh at 100, buys 1 at 20, and sells 3 at 200.
        "spot: power_mwh -6, hours_on 3, bought_mwh 1, sold_mwh 7, purchase_cost 20, \
         sale_cost -1000, tariff_cost 17, total_cost -963",
        "unserved heat in N: heat_mwh 1, shortfall_cost 1000, total_cost 1000",
    ];
    assert_eq!(accounts.rows.len(), expected.len(), "{:?}", accounts.texts("unit"));
    let words = ["period", "unit", "kind", "fuel"];
    for (unit, figures) in expected.map(|line| line.split_once(": ").unwrap()) {
        for column in accounts.header.iter().filter(|column| !words.contains(&column.as_str())) {
            let stated =
                figures.split(", ").find_map(|own| own.strip_prefix(&format!("{column} ")));
            let expected: f64 = stated.map_or(0.0, |number| number.parse().unwrap());
            let got = accounts.with("unit", unit).sum(column);
            assert!((got - expected).abs() < 1e-6, "{unit} {column}: {got}, not {expected}");
        }
    }
    let json = study.call(&["accounts", "out", "--json", "--out", "a.xlsx"]).exits(0).json();
    let totals = ["cash_cost", "penalty_cost", "heat_delivered_mwh", "heat_cost_per_mwh"];
    let totals = totals.map(|key| json["totals"][key].as_f64().unwrap());
    assert_near(&totals, &[68.0, 1000.0, 25.0, 68.0 / 25.0], 1e-6);
    let fuels = Table::sheet(&study, "a.xlsx", "Fuels");
    assert_eq!(fuels.texts("Fuel"), ["gas", "waste", "Total"]);
    assert_near(&fuels.numbers("Fuel (EUR)"), &[600.0, -75.0, 525.0], 1e-6);

    study.call(&["export", "out", "--out", "plan.csv"]).exits(0);
    let plan = Table::csv(&study, "plan.csv");
    assert_eq!(plan.numbers("engine.on"), [1.0, 0.0, 1.0]);
    assert_near(&plan.numbers("pump.heat_mw"), &[0.0, 3.0, 3.0], 1e-6);
}

/// A scenario of three days, and the efficiencies of its CHP unit and its boiler.
fn random_plant(seed: u64) -> (String, [f64; 2]) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut series = |least: f64, most: f64| {
        let values: Vec<f64> = (0..7).map(|_| random.random_range(least..most)).collect();
        format!("{{ values = {values:?}, repeat = true }}")
    };
    let (gas, spot, wind) = (series(-5.0, 60.0), series(-30.0, 150.0), series(0.0, 25.0));
    let (load, north, south) = (series(0.0, 18.0), series(0.0, 22.0), series(0.0, 6.0));
    let efficiencies = [0.8..0.95, 0.7..1.05].map(|range| random.random_range(range));
    let [chp, boiler] = efficiencies;
    let (strategy, commitment) = match seed % 3 {
        0 => ("situation", ""),
        1 => ("values", ""),
        _ => ("values", ", commitment = { start_cost = 90, min_up_h = 2 }"),
    };
    let step = ["1h", "30min"][seed as usize % 2];
    let text = format!(
        "time = {{ start = 2021-01-01T00:00:00Z, step = '{step}', duration = '3d' }}
        dispatch = {{ strategy = '{strategy}', co2_price = 40, curtailment_price = 15, dumped_heat_price = 7 }}
        fuel.gas = {{ price = {gas}, co2_t_per_mwh = 0.2 }}
        load.town.demand_mw = {load}
        wind.coast = {{ capacity_mw = 25, forecast_mw = {wind} }}
        exchange.spot = {{ price = {spot}, max_import_mw = 4, max_export_mw = 5, import_tariff = 9, export_tariff = 2 }}
        heat_network = {{ north = {{}}, south = {{}} }}
        heat_load.homes = {{ network = 'north', demand_mw = {north} }}
        heat_load.works = {{ network = 'south', demand_mw = {south} }}
        heat_link.main = {{ from = 'north', to = 'south', max_mw = 3, efficiency = 0.9 }}
        heat_source.dairy = {{ network = 'south', available_mw = 2, cost.h = 8 }}
        chp.engine = {{ network = 'north', region = {{ heat_mw = [4, 8], power_mw = [3, 6] }}, fuel = 'gas', efficiency = {chp}, cost.p = 5{commitment} }}
        fuel_boiler.peak = {{ network = 'north', max_mw = 5, fuel = 'gas', efficiency = {boiler}, cost.h = 1 }}
        electric_boiler.pump = {{ network = 'north', max_mw = 1, efficiency = 3, cost = {{ p = 6, h = 2 }} }}
        tank.store = {{ network = 'north', capacity_mwh = 6 }}"
    );
    (text, efficiencies)
}

#[test]
fn on_random_plants_each_day_adds_up_to_the_log_and_fuel_matches_output() {
    let mut lines_met = std::collections::BTreeSet::new();
    for seed in 0..12 {
        let (text, [chp, boiler]) = random_plant(seed);
        let study = Study::of(&text);
        let (accounts, system) = (Table::accounts(&study, "out", "day"), study.log("system"));
        let (logged, penalties) = (system.numbers("total_cost"), system.numbers("penalty_cost"));
        let steps = logged.len() / 3;
        for day in 0..3 {
            let own = accounts.with("period", &format!("2021-01-0{}", day + 1));
            let sum = |all: &[f64]| all[day * steps..][..steps].iter().sum::<f64>();
            let tolerance = 1e-9 * sum(&logged).abs();
            assert_near(
                &[own.sum_of_lines(), own.sum("total_cost")],
                &[sum(&logged); 2],
                tolerance,
            );
            let penalty = own.sum("curtailment_cost") + own.sum("shortfall_cost");
            assert_near(&[penalty], &[sum(&penalties)], tolerance);
            for (unit, efficiency) in [("engine", chp), ("peak", boiler)] {
                let unit = own.with("unit", unit);
                let output = unit.sum("power_mwh") + unit.sum("heat_mwh");
                assert_near(&[unit.sum("fuel_mwh") * efficiency], &[output], 1e-9 * (1.0 + output));
            }
        }
        let is_met = |key: &&String| key.ends_with("_cost") && accounts.sum(key) != 0.0;
        lines_met.extend(accounts.header.iter().filter(is_met).cloned());
    }
    // Nothing was left over to stand as not split, and every other line was put to the test.
    assert!(!lines_met.contains("unsplit_cost") && lines_met.len() == 11, "{lines_met:?}");
}
