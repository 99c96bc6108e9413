//! Seeded random networks with loops, several plants, outages and stops, under the real dispatch.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{largest, network, time};
use crate::support::Study;

const STEPS: usize = 48;

struct Dice(ChaCha8Rng);

impl Dice {
    fn between(&mut self, least: f64, most: f64) -> f64 {
        self.0.random_range(least.ln()..most.ln()).exp()
    }

    /// Up to `most`, and often 0.
    fn series(&mut self, most: f64) -> Vec<f64> {
        (0..STEPS / 3)
            .flat_map(|_| [most * self.0.random_range(-0.3..1.5_f64).clamp(0.0, 1.0); 3])
            .collect()
    }

    fn sometimes(&mut self, chance: f64, key: &str, least: f64, most: f64) -> String {
        if self.0.random_bool(chance) {
            format!("{key} = {}\n", self.between(least, most))
        } else {
            String::new()
        }
    }
}

/// The scenario and its step in seconds. With `swapped`, every other pipe is drawn the other way.
fn scenario(seed: u64, swapped: bool) -> (String, f64) {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
    let step_s = [10, 60, 900, 3600, 86_400][dice.0.random_range(0..5)];
    let mut text = time(&format!("{step_s}s"), &format!("{}s", step_s * STEPS));
    let set_point = match dice.0.random_bool(0.5) {
        true => format!(
            "supply_c = {:?}",
            dice.series(30.0).iter().map(|k| 65.0 + k).collect::<Vec<_>>()
        ),
        false => format!(
            "supply_min_c = 65\nsupply_max_c = 95\ndesign_flow_kg_s = {}",
            dice.between(2.0, 50.0)
        ),
    };
    writeln!(
        text,
        "load.town.demand_mw = 3\ngenerator.gas = {{ max_mw = 9, cost = {{ p = 80 }} }}\n\
         wind.farm = {{ capacity_mw = 8, forecast_mw = {:?} }}\n\
         [heat_network.net]\nground_c = {:?}\nreturn_c = 40\n{set_point}\n{}",
        dice.series(8.0),
        dice.series(10.0).iter().map(|k| 2.0 + k).collect::<Vec<_>>(),
        dice.sometimes(0.2, "initial_c", 12.0, 99.0),
    )
    .unwrap();
    let (nodes, scale_m) = (dice.0.random_range(2..25), dice.between(5.0, 1000.0));
    for pipe in 1..nodes + dice.0.random_range(0..5) {
        let to = if pipe < nodes { pipe } else { dice.0.random_range(1..nodes) };
        let from = dice.0.random_range(0..to);
        let (from, to) = if swapped && pipe % 2 == 0 { (to, from) } else { (from, to) };
        writeln!(
            text,
            "[pipe.p{pipe:02}]\nnetwork = 'net'\nfrom = 'n{from}'\nto = 'n{to}'\nlength_m = {}\ninner_diameter_m = {}\nloss_w_per_m_k = {}\n{}{}",
            scale_m * dice.between(0.1, 5.0),
            dice.between(0.03, 0.4),
            if seed.is_multiple_of(4) { 0.0 } else { dice.between(0.1, 0.6) },
            dice.sometimes(0.5, "wall_j_per_m_k", 500.0, 30_000.0),
            dice.sometimes(0.1, "max_flow_kg_s", 2.0, 30.0),
        )
        .unwrap();
    }
    let plants = [
        dice.0.random_range(0..nodes),
        dice.0.random_range(0..nodes),
        dice.0.random_range(0..nodes),
    ];
    for unit in 0..dice.0.random_range(1..7) {
        let (kind, keys) = match unit {
            1 => ("chp", "region = { heat_mw = [0, 2, 3, 0], power_mw = [0.5, 0.4, 2, 3] }\ncost = { p = 50, h2 = 2, h = 8 }".into()),
            3 => ("electric_boiler", "max_mw = 3\nefficiency = 0.99\ndirect_mw = 1".into()),
            5 => ("tank", "capacity_mwh = 5".into()),
            _ => {
                let least = dice.sometimes(0.3, "min_mw", 0.01, 1.0);
                let (available, price) = (dice.series(1.0), dice.series(60.0));
                ("fuel_boiler", format!("{least}max_mw = 8\navailable = {available:?}\ncost = {{ h = {price:?} }}"))
            }
        };
        writeln!(
            text,
            "[{kind}.u{unit}]\nnetwork = 'net'\nnode = 'n{}'\n{keys}",
            plants[dice.0.random_range(0..3)]
        )
        .unwrap();
    }
    for load in 0..dice.0.random_range(1..=nodes) {
        let (at, peak_mw) = (dice.0.random_range(0..nodes), dice.between(0.01, 2.0));
        writeln!(
            text,
            "[heat_load.l{load}]\nnetwork = 'net'\nnode = 'n{at}'\ndemand_mw = {:?}\n{}{}",
            dice.series(peak_mw),
            dice.sometimes(0.3, "cooling_k", 10.0, 40.0),
            dice.sometimes(0.1, "flow_kg_s", 0.1, 5.0)
                + &dice.sometimes(0.2, "min_flow_kg_s", 0.01, 1.0),
        )
        .unwrap();
    }
    (text, step_s as f64)
}

/// `PIPES_SEEDS=5000` searches further.
fn seeds(usually: u64) -> std::ops::Range<u64> {
    0..std::env::var("PIPES_SEEDS").map_or(usually, |count| count.parse().unwrap())
}

#[test]
fn energy_closes_at_every_step() {
    let mut worst = 0.0_f64;
    for seed in seeds(100) {
        let (text, step_s) = scenario(seed, false);
        let study = Study::of(&text);
        let [source, dumped, demand, unserved, loss, stored] = [
            "source_heat_mw",
            "dumped_heat_mw",
            "demand_mw",
            "unserved_heat_mw",
            "loss_mw",
            "stored_mwh",
        ]
        .map(|column| network(&study, column));
        let error = largest((1..STEPS).map(|i| {
            let net_mwh =
                (source[i] - dumped[i] - demand[i] + unserved[i] - loss[i]) * step_s / 3600.0;
            ((stored[i] - stored[i - 1] - net_mwh) / stored[i].max(stored[i - 1])).abs()
        }));
        assert!(error < 1e-9, "seed {seed}: {error}");
        assert!(
            unserved.iter().zip(&demand).all(|(lack, all)| (0.0..=*all).contains(lack)),
            "seed {seed}"
        );
        let nodes = study.log("heat_nodes");
        for c in [nodes.numbers("supply_c"), nodes.numbers("return_c")].concat() {
            assert!((2.0 - 1e-9..=105.0 + 1e-9).contains(&c), "seed {seed}: {c} °C");
        }
        worst = worst.max(error);
    }
    println!("energy closes to {worst:e} of the stored heat");
}

#[test]
fn swapping_a_pipes_ends_changes_only_the_sign_of_its_flow() {
    for seed in seeds(25) {
        let [plain, swapped] = [false, true].map(|swap| Study::of(&scenario(seed, swap).0));
        for table in ["system", "units", "heat_networks", "heat_nodes"] {
            assert!(plain.log(table) == swapped.log(table), "seed {seed}: {table}");
        }
        let (plain, swapped) = (plain.log("pipes"), swapped.log("pipes"));
        for column in ["delay_h", "loss_mw", "pressure_drop_pa"] {
            assert!(plain.0[column] == swapped.0[column].clone(), "seed {seed}: {column}");
        }
        let flows = plain.numbers("flow_kg_s").into_iter().zip(swapped.numbers("flow_kg_s"));
        for (name, (a, b)) in plain.texts("pipe").into_iter().zip(flows) {
            assert_eq!(
                a,
                if name[1..].parse::<u32>().unwrap() % 2 == 0 { -b } else { b },
                "seed {seed}"
            );
        }
    }
}

#[test]
fn extreme_sizes_and_trickles_leave_every_number_finite() {
    for seed in seeds(30) {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
        let mut pick = |choices: &[&'static str]| choices[dice.0.random_range(0..choices.len())];
        let mut text = String::new();
        for line in scenario(seed, false).0.lines() {
            let (key, value) = line.split_once(" = ").unwrap_or_default();
            let extreme = match key {
                "length_m" => pick(&["", "", "0.001", "1e6"]),
                "inner_diameter_m" => pick(&["", "", "", "0.001", "10"]),
                "loss_w_per_m_k" => pick(&["", "", "1e-30", "1000"]),
                "wall_j_per_m_k" => pick(&["", "1e-30", "1e8"]),
                "flow_kg_s" | "min_flow_kg_s" => pick(&["", "1e-300", "1e5"]),
                "demand_mw" if value.starts_with('[') => pick(&["", "", "1e-300", "1e-15", "1e4"]),
                _ => "",
            };
            writeln!(
                text,
                "{}",
                if extreme.is_empty() { line.to_owned() } else { format!("{key} = {extreme}") }
            )
            .unwrap();
        }
        let study = Study::new();
        let outcome = study.write("case.toml", &text).call(&["run", "case.toml", "--out", "out"]);
        // A loop of pipes whose resistances differ by more than a float's digits is refused.
        if outcome.code == Some(1) && outcome.err.contains("check the pipes' sizes") {
            assert!(text.contains("inner_diameter_m = 0.001"), "seed {seed}:\n{text}");
            continue;
        }
        assert_eq!(outcome.code, Some(0), "seed {seed}: {}", outcome.err);
        for (table, columns) in [
            ("pipes", ["flow_kg_s", "delay_h", "loss_mw", "pressure_drop_pa"].as_slice()),
            ("heat_nodes", &["supply_c", "return_c"]),
        ] {
            let log = study.log(table);
            assert!(
                columns.iter().flat_map(|column| log.numbers(column)).all(f64::is_finite),
                "seed {seed}: {table}"
            );
        }
    }
}
