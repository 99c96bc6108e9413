//! A seeded fuzzer of scenario text and `--set`. Whatever is accepted must also run, and its
//! resolved form must load again. `WINDHEAT_FUZZ_CASES` makes it run for longer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Scenario;
use crate::Solver;
use crate::engine::systems::Simulation;
use crate::io::survey;
use crate::testing::{Dice, load_text};

const SEED: &str = "\
time = { start = 2021-01-01T00:00:00Z , step = '1h' , duration = '3h' }
dispatch = { curtailment_price = 20 , co2_price = 5 , unserved_power_price = 9000 , dumped_heat_price = 10 }
load.L.demand_mw = [ 90 , 40 , 200 ]
wind.W = { capacity_mw = 100 , forecast_mw = { values = [ 9 , 80 ] , repeat = true , scale = 1 } }
generator.G = { min_mw = 5 , max_mw = 90 , cost = { p2 = 0.01 , p = 30 , fixed = 3 } , ramp_mw_per_h = 20 }
exchange.X = { price = 40 , max_import_mw = 5 , max_export_mw = 5 }
battery.B = { capacity_mwh = 10 , initial_mwh = 4 , min_level = 0.1 , charge_efficiency = 0.9 }
heat_network.N = { }
heat_load.H = { network = 'N' , demand_mw = 60 , delay_h = 1.5 , loss_mw = 2 }
chp.C = { network = 'N' , region = { heat_mw = [ 0 , 16 , 75 , 135 , 0 ] , power_mw = [ 44 , 44 , 20 , 110 , 125 ] } , cost = { p2 = 0.04 , p = 36 , h2 = 0.02 , h = 1 } , available = 1 }
fuel_boiler.F = { network = 'N' , max_mw = 30 , cost = { h = 25 } , co2_t_per_mwh = { h = 0.2 } }
electric_boiler.E = { network = 'N' , max_mw = 20 , efficiency = 3 , direct_mw = 5 }
tank.T = { network = 'N' , capacity_mwh = 50 , loss_per_hour = 0.01 }
grid.losses = { units = [ 'G' , 'C' ] , b_per_mw = [ [ 1e-5 , 0 ] , [ 0 , 2e-5 ] ] , scale = 1 }";

const NUMBERS: &[&str] =
    &["0", "-0.0", "1", "-1", "1e-9", "1e-300", "0.5", "1e3", "1e6", "1e300", "nan", "-inf"];
const WORDS: &[&str] = &[
    "",
    "{",
    "}",
    "[",
    "]",
    "=",
    ",",
    ".",
    "\"",
    "\n",
    "[]",
    "{}",
    "true",
    "'N'",
    "'G'",
    "'é\u{feff}'",
    "'1s'",
    "'1d'",
    "0000-01-01",
    "9999-12-31T23:00:00-23:59",
    "12:00:00",
    "9223372036854775807",
    "extends",
    "file",
    "values",
];

fn mutant(dice: &mut Dice) -> (String, Vec<String>) {
    let mut words: Vec<&str> = SEED.split(' ').collect();
    let numbers: Vec<usize> =
        (0..words.len()).filter(|&i| words[i].parse::<f64>().is_ok()).collect();
    for _ in 0..dice.count(1, 3) {
        if dice.chance(0.7) {
            words[dice.pick(&numbers)] = dice.pick(NUMBERS);
        } else {
            let (place, other) = (dice.count(0, words.len() - 1), dice.pick(&words));
            words[place] = if dice.chance(0.5) { other } else { dice.pick(WORDS) };
        }
    }
    let sets = dice.chance(0.2).then(|| {
        let head = dice.pick(&["time", "generator.G", "load.L.demand_mw", "grid", "'a.b'", ""]);
        format!("{head}.{}={}", dice.pick(&words), dice.pick(WORDS))
    });
    (words.join(" "), sets.into_iter().collect())
}

/// Returns whether the scenario was accepted.
fn try_out(text: &str, sets: &[String]) -> bool {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let Ok(scenario) = Scenario::load(&file, &sets.iter().map(String::as_str).collect::<Vec<_>>())
    else {
        return false;
    };
    assert_eq!(load_text(&scenario.resolved).resolved, scenario.resolved);
    survey::capacities(&scenario.model);
    let mut simulation = Simulation::new(scenario.model.clone(), Solver::Lambda, false);
    (0..scenario.model.axis.steps.min(3)).for_each(|_| simulation.step().unwrap());
    true
}

#[test]
fn a_mutated_scenario_is_refused_or_runs() {
    let cases = std::env::var("WINDHEAT_FUZZ_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..cases {
        let (text, sets) = mutant(&mut Dice::new(seed));
        let outcome = catch_unwind(AssertUnwindSafe(|| try_out(&text, &sets)));
        accepted += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}: {sets:?}\n{text}")));
    }
    assert!(accepted > cases / 10 && accepted < cases * 9 / 10, "{accepted}");
}
