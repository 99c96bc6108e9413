//! Networks with pipes, through scenarios that a user could write.

mod benchmarks;
mod choices;
mod closed_loop;
mod dispatch;
mod formulas;
mod import;
mod invalid;
mod maps;
mod measured;
mod pumps;
mod random;
mod tables;

use std::collections::HashMap;

use crate::support::{Study, shared};

/// A boiler at `plant` for the network `net`, which needs only its pipes, loads and temperatures.
const BOILER: &str =
    "fuel_boiler.boiler = { network = 'net', node = 'plant', max_mw = 500, cost = { h = 30 } }\n";
const WATER: &str = "water = { density_kg_m3 = 1000, heat_capacity_j_kg_k = 4200 }";

fn time(step: &str, duration: &str) -> String {
    format!("time = {{ start = 2021-01-01T00:00:00Z, step = '{step}', duration = '{duration}' }}\n")
}

fn node(study: &Study, name: &str, column: &str) -> Vec<f64> {
    study.log("heat_nodes").of("node", name).numbers(column)
}

fn pipe(study: &Study, name: &str, column: &str) -> Vec<f64> {
    study.log("pipes").of("pipe", name).numbers(column)
}

fn heat_mw(study: &Study, unit: &str) -> Vec<f64> {
    study.log("units").of("unit", unit).numbers("heat_mw")
}

fn network(study: &Study, column: &str) -> Vec<f64> {
    study.log("heat_networks").numbers(column)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

/// A row of a third-party table.
struct Row(HashMap<String, String>);

impl Row {
    fn all(file: &str) -> Vec<Self> {
        let mut reader = csv::Reader::from_path(shared(&format!("data/{file}"))).unwrap();
        reader.deserialize().map(|row| Self(row.unwrap())).collect()
    }

    fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }
}
