//! The shipped scenarios.

use super::{heat_mw, largest, mean, network, node, pipe};
use crate::support::{Study, repo};

fn shipped(file: &str, overrides: &[&str]) -> Study {
    let (study, file) = (Study::new(), repo(&format!("scenarios/{file}")));
    let overrides = overrides.iter().flat_map(|set| ["--set", set]);
    study
        .call(
            &["run", &file, "--out", "out", "--strict"]
                .into_iter()
                .chain(overrides)
                .collect::<Vec<_>>(),
        )
        .exits(0);
    study
}

#[test]
fn a_repeated_day_neither_drifts_nor_oscillates_over_a_year() {
    let study = shipped("paper/s3-pipes.toml", &["time.duration=365d"]);
    for column in ["source_heat_mw", "stored_mwh", "set_point_c"] {
        let values = network(&study, column);
        let days: Vec<_> = values.chunks(2 * 24).collect();
        let change = largest(
            days[10..]
                .iter()
                .flat_map(|day| day.iter().zip(days[10]).map(|(a, b)| (a / b - 1.0).abs())),
        );
        println!(
            "{column}: each hour of 355 days is within {change:e} of the same hour of the first"
        );
        assert!(change < 1e-3, "{column}");
    }
}

#[test]
fn two_plants_and_a_ring_come_to_rest_and_stay_there() {
    let loads = std::fs::read_to_string(repo("scenarios/town/town.toml")).unwrap();
    let loads = loads.lines().filter(|line| line.contains("node = ") && line.contains("demand_mw"));
    let mut sets: Vec<String> = loads
        .map(|line| format!("heat_load.{}.demand_mw=2.5", line.split(' ').next().unwrap()))
        .collect();
    sets.extend(
        ["load.town.demand_mw=40", "wind.coast.forecast_mw=5", "wind.coast.actual_mw=5"]
            .map(String::from),
    );
    sets.extend(
        ["ground_c=8", "supply_c=85", "initial_c=60"]
            .map(|set| format!("heat_network.district.{set}")),
    );
    let study = shipped("town/town.toml", &sets.iter().map(String::as_str).collect::<Vec<_>>());
    let settled = 3 * 24;
    for series in [
        heat_mw(&study, "harbour-chp"),
        heat_mw(&study, "hill-boiler"),
        pipe(&study, "ring-3", "flow_kg_s"),
        network(&study, "stored_mwh"),
    ] {
        let range = largest(series[settled..].iter().copied())
            + largest(series[settled..].iter().map(|x| -x));
        println!("range {range:e} around {}", series[settled]);
        assert!(series[settled].abs() > 1.0 && range < 1e-3 * series[settled].abs());
    }
}

#[test]
fn an_hourly_run_agrees_with_one_by_the_minute() {
    // At a hundredth of their length the town's pipes are flushed within a minute or two.
    let table = std::fs::read_to_string(repo("scenarios/town/pipes.csv")).unwrap();
    let shortened = table.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    let shortened: Vec<String> = shortened
        .map(|row| format!("pipe.{}.length_m={}", row[0], row[4].parse::<f64>().unwrap() / 100.0))
        .collect();
    for (pipes, lengths) in [("long", Vec::new()), ("short", shortened)] {
        for month in ["01", "07"] {
            let [hourly, by_minute] = ["1h", "1min"].map(|step| {
                let time = format!("time={{ start = 2018-{month}-20T00:00:00+01:00, step = '{step}', duration = '4d' }}");
                let sets: Vec<&str> = lengths.iter().chain([&time]).map(String::as_str).collect();
                let heat_mw = network(&shipped("town/town.toml", &sets), "source_heat_mw");
                heat_mw.chunks(heat_mw.len() / 4).map(mean).collect::<Vec<_>>()
            });
            let error = largest(hourly.iter().zip(by_minute).map(|(a, b)| (a / b - 1.0).abs()));
            println!(
                "{pipes} pipes, month {month}: daily source heat within {:.4}%",
                100.0 * error
            );
            assert!(error < 0.01);
        }
    }
}

#[test]
fn the_towns_year_is_served_at_the_set_point() {
    let study = shipped("town/town.toml", &["dispatch.strategy=situation"]);
    let deviations =
        node(&study, "harbour", "supply_c").into_iter().zip(network(&study, "set_point_c"));
    assert!(
        largest(deviations.map(|(supply_c, set_point_c)| (supply_c - set_point_c).abs())) < 0.5
    );
    let ring = pipe(&study, "ring-4", "flow_kg_s");
    assert!(ring.iter().any(|&flow| flow > 10.0) && ring.iter().any(|&flow| flow < -10.0));
}

#[test]
fn the_papers_branches_have_table_3s_delays_and_losses_at_design_flow() {
    let s3: toml::Table =
        std::fs::read_to_string(repo("scenarios/paper/s3.toml")).unwrap().parse().unwrap();
    let loads = s3["heat_load"].as_table().unwrap();
    let at_mean_load = |name: &String| {
        let scale = match name.split_once("-N").unwrap() {
            (_, "4") => 0.0,
            ("DHN1", _) => 0.5,
            (_, "1" | "2" | "3" | "5") => 0.65,
            _ => 0.4,
        };
        format!("heat_load.{name}.demand_mw={}", 68.89 * scale)
    };
    let sets: Vec<String> = loads.keys().map(at_mean_load).collect();
    let study =
        shipped("paper/s3-pipes.toml", &sets.iter().map(String::as_str).collect::<Vec<_>>());
    for (name, keys) in loads {
        for column in ["delay_h", "loss_mw"] {
            let ratio = pipe(&study, &format!("{name}-branch"), column)[0]
                / keys[column].as_float().unwrap();
            assert!((ratio - 1.0).abs() < 0.001, "{name}: {column}");
        }
    }
}

#[test]
fn the_example_of_the_docs_runs() {
    let page = std::fs::read_to_string(repo("docs/pipes.md")).unwrap();
    let study = Study::of(page.split("```toml").nth(1).unwrap().split("```").next().unwrap());
    let town_c = node(&study, "town", "supply_c");
    assert!(town_c[1] < 80.0 && town_c[3] > 89.0);
}
