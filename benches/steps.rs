//! windheat's side of `benches/compare.py`: a scenario's steps as JSON, and the time that double-λ
//! and Clarabel take for one.
//!
//!     cargo bench --bench steps -- SCENARIO [KEY=VALUE]...

use std::time::Duration;

use windheat::Scenario;
use windheat::bench::Steps;

const TURNS: u32 = 20;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let Some((file, overrides)) = words.split_first() else {
        return eprintln!("This serves benches/compare.py, and needs a scenario.");
    };
    let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
    let mut steps = Steps::record(&Scenario::load(file, &overrides).unwrap()).unwrap();
    let lambda = (0..TURNS).map(|_| steps.time_lambda().unwrap()).sum::<Duration>() / TURNS;
    let report = serde_json::json!({
        "lambda_s": lambda.as_secs_f64(),
        "clarabel_s": steps.time_clarabel().unwrap()[1].as_secs_f64(),
        "steps": steps.export().unwrap(),
    });
    println!("{report}");
}
