//! What lines add to a step: a year of each case, as the median of several turns.
//!
//!     cargo bench --bench grid
//!
//! The 118-bus case is included where `WINDHEAT_SHARED` is set.

use std::f64::consts::TAU;

use windheat::Scenario;
use windheat::bench::{Steps, time_whole_steps};

const TURNS: usize = 9;

fn paper(file: &str, overrides: &[&str]) -> Scenario {
    let overrides = [&["time.duration=365d", "grid.ac_check=false"], overrides].concat();
    Scenario::load(format!("scenarios/paper/{file}.toml"), &overrides).unwrap()
}

/// A daily and a yearly swing, between 50% and 100% of the case's load.
fn ieee_118(root: &str, ac_check: bool) -> Scenario {
    let wave = |hour: f64, period: f64| (TAU * hour / period).cos();
    let scale =
        |hour| 0.75 - 0.15 * wave(f64::from(hour), 24.0) + 0.1 * wave(f64::from(hour), 8760.0);
    let scales: Vec<f64> = (0..8760).map(scale).collect();
    let case = std::path::absolute(format!("{root}/data/grids/pglib_opf_case118_ieee.m")).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = format!(
        "time = {{ start = 2021-01-01T00:00:00Z, step = '1h', duration = '365d' }}\n\
         grid = {{ matpower = {case:?}, ac_check = {ac_check}, load_scale = {scales:?} }}"
    );
    std::fs::write(&file, text).unwrap();
    Scenario::load(&file, &[]).unwrap()
}

fn main() {
    let wide = ["1", "2", "5", "6"].map(|bus| format!("line.{bus}-13.max_mw=1000"));
    let mut cases = vec![
        ("S2 on one bus", paper("s2", &[])),
        ("S2 on 14 buses, never congested", paper("grid", &wide.each_ref().map(String::as_str))),
        ("S2 on 14 buses", paper("grid", &[])),
        ("S2 on 14 buses, AC check", paper("grid", &["grid.ac_check=true"])),
    ];
    match std::env::var("WINDHEAT_SHARED") {
        Ok(root) => {
            cases.push(("118 buses", ieee_118(&root, false)));
            cases.push(("118 buses, AC check", ieee_118(&root, true)));
        }
        Err(_) => eprintln!("The 118-bus case is left out: WINDHEAT_SHARED is not set."),
    }
    let mut steps: Vec<Steps> = cases.iter().map(|case| Steps::record(&case.1).unwrap()).collect();
    let mut times = vec![[Vec::new(), Vec::new()]; cases.len()];
    // The cases take turns, so that a busy machine slows all.
    for _ in 0..TURNS {
        for (((_, scenario), steps), [dispatch, whole]) in
            cases.iter().zip(&mut steps).zip(&mut times)
        {
            dispatch.push(steps.time_lambda().unwrap());
            whole.push(time_whole_steps(scenario).unwrap());
        }
    }
    println!(
        "| a year of | rounds, mean / max | handed over | one dispatch, µs | whole step, µs |"
    );
    println!("|---|---|---|---|---|");
    for (((name, _), steps), times) in cases.iter().zip(&steps).zip(times) {
        let [dispatch, whole] = times.map(|mut turns| {
            turns.sort();
            turns[TURNS / 2].as_secs_f64() * 1e6
        });
        let Steps { mean_rounds, most_rounds, handed_over, .. } = steps;
        println!(
            "| {name} | {mean_rounds:.1} / {most_rounds} | {handed_over} | {dispatch:.2} | {whole:.2} |"
        );
    }
}
