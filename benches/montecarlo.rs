//! What a Monte Carlo step costs, what a second thread gains, and how memory grows, on the paper's S2.
//!
//!     cargo bench --bench montecarlo
//!
//! The sides of each ratio take turns, so that a busy machine slows both; but the gain of a second
//! thread needs two idle cores. Memory is measured on Linux only.

use std::process::Command;
use std::time::Instant;

use windheat::bench::time_draws;
use windheat::{MonteCarloOptions, RunOptions, Scenario};

const TURNS: usize = 7;
const YEARS: u64 = 1000;
/// The argument with which this program measures the memory of one run in a process of its own.
const CHILD: &str = "--peak-of";

fn s2(days: u64) -> Scenario {
    Scenario::load("scenarios/paper/s2.toml", &[&format!("time.duration={days}d")]).unwrap()
}

/// The seconds of a whole run, files included, and the bytes of its shard.
fn montecarlo(scenario: &Scenario, samples: u64, threads: usize) -> (f64, u64) {
    let (out, mut options) = (tempfile::tempdir().unwrap(), MonteCarloOptions::default());
    (options.samples, options.threads) = (samples, Some(threads));
    let start = Instant::now();
    windheat::montecarlo(scenario, &out, &options).unwrap();
    (start.elapsed().as_secs_f64(), out.path().join("shard.bin").metadata().unwrap().len())
}

fn speed() {
    let (year, day, steps) = (s2(365), s2(1), (YEARS * 8760) as f64);
    let turn = |_| {
        let drawing = time_draws(&year, YEARS).as_secs_f64() * 1e6 / steps;
        let ((one, bytes), (two, _)) = (montecarlo(&year, YEARS, 1), montecarlo(&year, YEARS, 2));
        let [one_days, two_days] = [1, 2].map(|threads| montecarlo(&day, 50_000, threads).0);
        let whole = one * 1e6 / steps;
        [
            ("a whole step, one thread, µs", whole),
            ("of that, drawing the wind", drawing),
            ("a sample of one day, one thread, µs", one_days * 1e6 / 5e4),
            ("two threads over one, samples of a year", one / two),
            ("two threads over one, samples of a day", one_days / two_days),
            ("shard.bin for a year, MB", bytes as f64 / 1e6),
        ]
    };
    let mut turns: Vec<_> = (0..TURNS).map(turn).collect();
    println!("| measure | median | least to most |\n|---|---|---|");
    for row in 0..turns[0].len() {
        turns.sort_by(|a, b| a[row].1.total_cmp(&b[row].1));
        let [(label, least), (_, median), (_, most)] =
            [0, TURNS / 2, TURNS - 1].map(|turn| turns[turn][row]);
        println!("| {label} | {median:.2} | {least:.2} to {most:.2} |");
    }
}

/// Without samples, a plain run.
fn child(days: u64, samples: u64) {
    if samples == 0 {
        windheat::run(&s2(days), tempfile::tempdir().unwrap(), &RunOptions::default()).unwrap();
    } else {
        montecarlo(&s2(days), samples, 2);
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    print!("{}", peak.trim_end_matches("kB").trim());
}

fn memory() {
    let peak_mb = |(days, samples): (u64, u64)| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output =
            command.args([CHILD, &days.to_string(), &samples.to_string()]).output().unwrap();
        String::from_utf8(output.stdout).unwrap().parse::<f64>().unwrap() / 1024.0
    };
    println!("\n| peak memory | small, MB | ten times, MB | ratio |\n|---|---|---|---|");
    for (label, sizes) in [
        ("1,000 and 10,000 samples of a day", [(1, 1000), (1, 10_000)]),
        ("1,000 and 10,000 samples of 30 days", [(30, 1000), (30, 10_000)]),
        ("100 samples of one and of ten years", [(365, 100), (3650, 100)]),
        ("`run` of one and of ten years", [(365, 0), (3650, 0)]),
    ] {
        let [small, large] = sizes.map(|size| {
            let mut peaks = [size; TURNS].map(peak_mb);
            peaks.sort_by(f64::total_cmp);
            peaks[TURNS / 2]
        });
        println!("| {label} | {small:.1} | {large:.1} | {:.2} |", large / small);
    }
}

fn main() {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [flag, days, samples] if flag == CHILD => {
            child(days.parse().unwrap(), samples.parse().unwrap())
        }
        _ => {
            speed();
            if cfg!(target_os = "linux") {
                memory();
            }
        }
    }
}
