//! More choice must not cost more: a plant that may stay off, or a plan on true forecasts.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{BOILER, heat_mw, time};
use crate::support::{Study, hours, repo};

/// The cost of a run. Its keys go to `--set`.
fn cost(scenario: &str, keys: &[&str]) -> f64 {
    let study = Study::new();
    let keys = keys.iter().flat_map(|key| ["--set", key]);
    let words: Vec<&str> = ["run", "case.toml", "--out", "out"].into_iter().chain(keys).collect();
    study.write("case.toml", scenario).call(&words).exits(0);
    study.total("total_cost")
}

fn fault(name: &str) -> String {
    std::fs::read_to_string(repo(&format!("tests/faults/{name}.toml"))).unwrap()
}

const STRATEGIES: [&str; 3] =
    ["dispatch.strategy=situation", "dispatch.strategy=lookahead", "dispatch.strategy=values"];

#[test]
fn a_boiler_behind_cold_pipes_stays_off_where_it_would_not_pay() {
    for (name, boiler) in
        [("remote-boiler", "fuel_boiler.F"), ("remote-boiler-dumps", "fuel_boiler.N0F0")]
    {
        let without = cost(&fault(name), &[&format!("{boiler}.max_mw=0")]);
        for strategy in STRATEGIES {
            let with = cost(&fault(name), &[strategy]);
            assert!(with <= 1.001 * without, "{name}, {strategy}: {with} against {without}");
        }
    }
}

#[test]
fn a_plan_leaves_no_heat_unserved_that_the_rule_serves() {
    for name in ["plan-ignores-flow-limit", "plan-starves-pipes"] {
        let plain = fault(name).replace("horizon = \"180min\"\n", "");
        let rule = cost(&plain, &STRATEGIES[..1]);
        let values = plain.replace("objective = \"fuzzy\"\n", "").replace("wind_", "#");
        let planned = [
            (cost(&fault(name), &[]), rule),
            (cost(&values, &STRATEGIES[2..]), cost(&values, &STRATEGIES[..1])),
        ];
        assert!(planned.iter().all(|(plan, rule)| *plan <= 1.01 * rule), "{name}: {planned:?}");
    }
}

#[test]
fn a_cheap_plant_behind_cold_pipes_starts_if_it_has_time_to_pay() {
    // Warming the pipes takes some 60 MWh, and each hour after that saves 100.
    let heat_mw = |count: usize| {
        let study = Study::of(&format!(
            "{}{BOILER}heat_network.net = {{ ground_c = 8, return_c = 45, supply_c = 90 }}\n\
             heat_load.town = {{ network = 'net', node = 'plant', demand_mw = 12 }}\n\
             fuel_boiler.cheap = {{ network = 'net', node = 'far', max_mw = 10, cost.h = 18, available = {:?} }}\n\
             pipe.spur = {{ network = 'net', from = 'far', to = 'plant', length_m = 6000, inner_diameter_m = 0.3, loss_w_per_m_k = 0.3 }}",
            hours(count),
            (0..count).map(|hour| u8::from(hour > 0)).collect::<Vec<_>>(),
        ));
        heat_mw(&study, "cheap")
    };
    assert!(heat_mw(8).iter().all(|&mw| mw == 0.0));
    assert!(heat_mw(72)[30..].iter().all(|&mw| mw > 9.9));
}

/// A town that its plants can serve, and one more plant.
fn random_town(seed: u64) -> (String, String) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut between = |least: f64, most: f64| random.random_range(least..most);
    let (step_s, steps) =
        ([900, 3600, 10_800][between(0.0, 3.0) as usize], between(4.0, 40.0) as usize);
    let nodes = between(3.0, 9.0) as usize;
    let mut walk = |size: f64, least: f64, stride: f64| {
        let mut share = between(least, 1.0);
        let mut next = |_| {
            share = (share + between(-stride, stride)).clamp(least, 1.0);
            size * share
        };
        (0..steps).map(&mut next).collect::<Vec<f64>>()
    };
    let mut text = time(&format!("{step_s}s"), &format!("{}s", step_s * steps));
    writeln!(
        text,
        "load.L.demand_mw = {:?}\nwind.W = {{ capacity_mw = 150, forecast_mw = {:?} }}",
        walk(150.0, 0.6, 0.1),
        walk(150.0, 0.0, 0.3)
    )
    .unwrap();
    for node in 1..nodes {
        writeln!(
            text,
            "heat_load.h{node} = {{ network = 'net', node = 'n{node}', demand_mw = {:?} }}",
            walk(6.0, 0.3, 0.1)
        )
        .unwrap();
    }
    let peak_mw = 6.0 * (nodes - 1) as f64;
    let supply_c = between(80.0, 105.0);
    let set_point = match between(0.0, 1.0) < 0.6 {
        true => format!("supply_c = {supply_c}"),
        false => format!(
            "supply_min_c = {supply_c}, supply_max_c = {}, design_flow_kg_s = {}",
            supply_c + 20.0,
            4.0 * peak_mw
        ),
    };
    writeln!(
        text,
        "dispatch.curtailment_price = {}\ngenerator.G = {{ min_mw = {}, max_mw = 200, cost = {{ p2 = 0.02, p = 50 }} }}\n\
         heat_network.net = {{ ground_c = 5, return_c = 48, {set_point} }}",
        between(0.0, 120.0),
        between(0.0, 60.0),
    )
    .unwrap();
    let mut ends: Vec<[String; 2]> = (1..nodes)
        .map(|to| [between(0.0, to as f64) as usize, to].map(|n| format!("n{n}")))
        .collect();
    let has_loop = between(0.0, 1.0) < 0.5;
    ends.extend(has_loop.then(|| ["n0".into(), format!("n{}", nodes - 1)]));
    ends.extend([
        ["s0".into(), format!("n{}", between(0.0, nodes as f64) as usize)],
        ["s1".into(), "s0".into()],
    ]);
    for (index, [from, to]) in ends.iter().enumerate() {
        let is_limited = has_loop && index == nodes - 1 && between(0.0, 1.0) < 0.5;
        let limit = if is_limited {
            format!(", max_flow_kg_s = {}", between(4.0, 8.0) * peak_mw)
        } else {
            String::new()
        };
        writeln!(
            text,
            "pipe.p{index} = {{ network = 'net', from = '{from}', to = '{to}', length_m = {}, inner_diameter_m = {}, loss_w_per_m_k = {}{limit} }}",
            between(200.0, 3200.0),
            between(0.2, 0.5),
            between(0.2, 0.6),
        )
        .unwrap();
    }
    let mut place = || match between(-3.0, nodes as f64) {
        spur if spur < 0.0 => format!("network = 'net', node = 's{}'", usize::from(spur < -1.5)),
        node => format!("network = 'net', node = 'n{}'", node as usize),
    };
    let places = [place(), place(), place()];
    let chp = |mw: f64| {
        format!(
            "region = {{ heat_mw = [0, {}, {mw}, 0], power_mw = [0, 0, {}, {mw}] }}",
            0.01 * mw,
            0.7 * mw
        )
    };
    writeln!(text, "fuel_boiler.F = {{ network = 'net', node = 'n0', max_mw = {}, cost = {{ h2 = 0.05, h = {} }} }}", 2.0 * peak_mw, between(35.0, 60.0)).unwrap();
    writeln!(
        text,
        "chp.C = {{ {}, {}, cost = {{ p = {}, h = 9 }} }}",
        places[0],
        chp(0.8 * peak_mw),
        between(28.0, 60.0)
    )
    .unwrap();
    if between(0.0, 1.0) < 0.6 {
        writeln!(
            text,
            "tank.T = {{ {}, capacity_mwh = {} }}",
            places[1],
            between(1.0, 4.0) * peak_mw
        )
        .unwrap();
    }
    let size_mw = between(0.2, 2.0) * peak_mw;
    let optional = match between(0.0, 4.0) as usize {
        0 => format!(
            "chp.X = {{ {}, {}, cost = {{ p = {}, h = 9 }} }}",
            places[2],
            chp(size_mw),
            between(28.0, 60.0)
        ),
        1 => format!(
            "electric_boiler.X = {{ {}, max_mw = {}, efficiency = 2 }}",
            places[2],
            0.5 * size_mw
        ),
        _ => format!(
            "fuel_boiler.X = {{ {}, max_mw = {size_mw}, cost.h = {} }}",
            places[2],
            between(25.0, 60.0)
        ),
    };
    (text, optional)
}

/// `PIPES_SEEDS=250` searches further.
#[test]
fn on_random_towns_neither_a_plant_nor_a_plan_costs_over_a_percent_more() {
    let seeds = std::env::var("PIPES_SEEDS").map_or(12, |count| count.parse().unwrap());
    let mut dearer = Vec::new();
    for seed in 0..seeds {
        let (town, optional) = random_town(seed);
        let whole = format!("{town}{optional}");
        let costs = STRATEGIES.map(|strategy| cost(&whole, &[strategy]));
        let ratios = [costs[0] / cost(&town, &[]), costs[1] / costs[0], costs[2] / costs[0]];
        dearer.extend(ratios.iter().any(|&ratio| ratio > 1.01).then_some((seed, ratios)));
    }
    assert!(dearer.is_empty(), "the plant, look-ahead and values: {dearer:.3?}");
}
