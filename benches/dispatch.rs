//! Double-λ beside Clarabel on the same steps. All times are for one step.
//!
//!     cargo bench --bench dispatch
//!
//! The 2018 town is included where `WINDHEAT_SHARED` is set.

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use windheat::Scenario;
use windheat::bench::Steps;

const HOURS: usize = 8760;

/// A year of a paper case, where each farm's wind misses its forecast by up to 60 MW either way.
/// The noise is white, which is the hardest case for a warm start.
fn noisy_year(case: &str) -> Scenario {
    let mut day = csv::Reader::from_path("scenarios/paper/day.csv").unwrap();
    let forecast_mw: Vec<f64> =
        day.deserialize().map(|row: Result<[f64; 3], _>| row.unwrap()[1]).collect();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let [first, second] = ["Gr3", "Gr4"].map(|farm| {
        let noisy = |mw: &f64| (mw + random.random_range(-60.0..60.0)).clamp(0.0, 350.0);
        let actual_mw: Vec<f64> = forecast_mw.iter().cycle().take(HOURS).map(noisy).collect();
        format!("wind.{farm}.actual_mw={actual_mw:?}")
    });
    Scenario::load(format!("scenarios/paper/{case}.toml"), &["time.duration=365d", &first, &second])
        .unwrap()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The two take turns, so that a busy machine slows both.
fn table_row(name: &str, steps: &mut Steps) -> String {
    let turns: Vec<[f64; 3]> = (0..7)
        .map(|_| {
            let lambda = (0..20).map(|_| steps.time_lambda().unwrap()).sum::<Duration>() / 20;
            let [set_up, solve] = steps.time_clarabel().unwrap();
            [lambda, set_up, solve].map(|time| time.as_secs_f64() * 1e6)
        })
        .collect();
    let of = |value: fn(&[f64; 3]) -> f64| median(turns.iter().map(value).collect());
    format!(
        "| {name} | {:.2} / {} | {} | {:.2} | {:.0} + {:.0} | {:.0}× | {:.0}× |",
        steps.mean_rounds,
        steps.most_rounds,
        steps.handed_over,
        of(|turn| turn[0]),
        of(|turn| turn[1]),
        of(|turn| turn[2]),
        of(|[lambda, _, solve]| solve / lambda),
        of(|[lambda, set_up, solve]| (set_up + solve) / lambda),
    )
}

fn main() {
    let mut cases =
        vec![("S2, noisy wind", noisy_year("s2")), ("S3, noisy wind", noisy_year("s3"))];
    match std::env::var("WINDHEAT_SHARED") {
        Ok(root) => {
            cases.push((
                "2018 town",
                Scenario::load(format!("{root}/cases/year-2018/town.toml"), &[]).unwrap(),
            ));
        }
        Err(_) => eprintln!("The 2018 town is left out: WINDHEAT_SHARED is not set."),
    }
    println!(
        "| steps | rounds, mean / max | handed over | double-λ, µs | Clarabel set-up + solve, µs | ratio to solve | to both |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (name, scenario) in cases {
        println!("{}", table_row(name, &mut Steps::record(&scenario).unwrap()));
    }
}
