//! The shipped scenarios.

use super::{largest, network};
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
