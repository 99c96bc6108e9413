//! `windheat montecarlo`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::input::ScenarioArgs;
use super::watch::Terminal;
use super::{output, run};
use crate::report::terminal;
use crate::studies::ensemble::montecarlo_watched;
use crate::studies::run::{METRICS, MONEY, NOTHING};
use crate::text::{count, fixed};
use crate::{Error, FailedSample, LogLevel, MonteCarloOptions, MonteCarloSummary, Scenario};

const MOST_FAILURES_SHOWN: usize = 20;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  windheat montecarlo s2.toml --samples 1000 --set uncertainty.error_std=0.1"
)]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// How many samples to run
    #[arg(long, value_name = "N")]
    samples: u64,
    /// With its number, all that decides a sample
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The number of the first sample, to repeat one or to run a shard
    #[arg(long, value_name = "K", default_value_t = 0)]
    first: u64,
    /// It changes no result [default: one for each core]
    #[arg(long, value_name = "T")]
    threads: Option<usize>,
    /// Per-step logs of every sample: none, the system table, or all tables
    #[arg(long, default_value = "summary", value_parser = log_level())]
    log: LogLevel,
    /// The folder for the results [default: outputs/<scenario file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Finish an interrupted run with the same inputs and options
    #[arg(long)]
    resume: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

fn log_level() -> impl TypedValueParser<Value = LogLevel> {
    const LEVELS: [LogLevel; 3] = [LogLevel::Summary, LogLevel::System, LogLevel::Full];
    PossibleValuesParser::new(LEVELS.map(LogLevel::name)).try_map(|name| {
        LEVELS.into_iter().find(|level| level.name() == name).ok_or("unknown level")
    })
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    simulate(args, &args.input.load()?)
}

fn simulate(args: &Args, scenario: &Scenario) -> Result<(), Error> {
    let Args { samples, seed, first, threads, log, resume, .. } = *args;
    let options = MonteCarloOptions { samples, first, seed, threads, log, resume };
    let out = args.input.folder(args.out.as_deref(), "montecarlo");
    let watch = Terminal::new(samples as usize, "samples");
    let published = montecarlo_watched(scenario, &out, &options, &watch)?;
    drop(watch);
    let (failed, kept) = match &published {
        Ok(summary) => {
            show(summary, &out, args.json).map(|()| (&summary.failed, summary.samples))?
        }
        Err(failed) => (failed, 0),
    };
    let sets = args.input.set.iter().map(|set| format!(" --set {}", output::quoted(set)));
    let input = output::shell_word(&args.input.scenario) + &sets.collect::<String>();
    refuse_failures(failed, kept, &input, seed, &out)
}

pub(super) fn show(summary: &MonteCarloSummary, out: &Path, json: bool) -> Result<(), Error> {
    run::show(summary, || describe(summary), &summary.warnings, out, json)
}

/// `input` is the words of a command that name the scenario.
pub(super) fn refuse_failures(
    failed: &[FailedSample],
    kept: u64,
    input: &str,
    seed: u64,
    out: &Path,
) -> Result<(), Error> {
    if failed.is_empty() {
        return Ok(());
    }
    let rest = match kept {
        0 => "no result was written".to_owned(),
        _ => format!("the result is that of the other {}", fixed(kept as f64, 0)),
    };
    let mut lines = vec![format!("{} failed; {rest}", count(failed.len(), "sample"))];
    for FailedSample { sample, error } in failed.iter().take(MOST_FAILURES_SHOWN) {
        let own = output::shell_word(&out.join(format!("sample-{sample}")));
        lines.push(format!("sample {sample}: {error}"));
        lines.push(format!(
            "  windheat montecarlo {input} --seed {seed} --first {sample} --samples 1 --out {own}"
        ));
    }
    if failed.len() > MOST_FAILURES_SHOWN {
        let listed = if kept > 0 { "; summary.json lists all" } else { "" };
        lines.push(format!("and {} more{listed}", failed.len() - MOST_FAILURES_SHOWN));
    }
    Err(Error::Run(lines.join("\n  ")))
}

fn describe(summary: &MonteCarloSummary) -> String {
    let head = ["", "mean", "95% interval of the mean", "5%", "50%", "95%"];
    let mut rows = vec![head.map(str::to_owned)];
    for metric in METRICS.iter().filter(|metric| metric.is_outcome && metric.key != "fuel_cost") {
        let is_due = ["wind_curtailed_mwh", "unserved_power_mwh", "unserved_heat_mwh"]
            .contains(&metric.key)
            || (metric.applies)(&summary.totals);
        let found = summary.statistics.get(metric.key);
        let Some(found) =
            found.filter(|found| is_due || metric.is_shortfall() && found.max >= NOTHING)
        else {
            continue;
        };
        let unit = if metric.unit == MONEY { String::new() } else { format!(", {}", metric.unit) };
        let number = |value: f64| fixed(value, if found.p95.abs() < 1e5 { 2 } else { 0 });
        let interval =
            found.ci_high.map_or("-".to_owned(), |high| format!("± {}", number(high - found.mean)));
        let [mean, p05, p50, p95] = [found.mean, found.p05, found.p50, found.p95].map(number);
        rows.push([metric.in_words() + &unit, mean, interval, p05, p50, p95]);
    }
    let drawn = summary.uncertainty.iter().map(|line| format!("\n  {line}")).collect::<String>();
    let worst = summary.worst_5_percent_cost;
    format!(
        "{}: {} of {}\n\n{}\n\nThe worst 5% of samples cost {} on average.\nDrawn with seed {}:{}",
        summary.name,
        count(summary.samples as usize, "sample"),
        terminal::span(summary.steps, summary.step_s, &summary.start),
        terminal::table(rows, &[1, 2, 3, 4, 5]),
        fixed(worst, if worst.abs() < 1e5 { 2 } else { 0 }),
        summary.seed,
        if drawn.is_empty() { " nothing" } else { &drawn },
    )
}

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::sync::Arc;

    use clap::Parser;
    use parquet::file::reader::{FileReader, SerializedFileReader};

    use super::*;
    use crate::cli::Command;

    /// Runs a command with a price that no scenario may have, so that a step with unserved power fails.
    fn with_fault(line: &str) -> String {
        let Command::Montecarlo(args) = Command::parse_from(shell_words::split(line).unwrap())
        else {
            panic!()
        };
        let mut scenario = args.input.load().unwrap();
        Arc::get_mut(&mut scenario.model).unwrap().settings.unserved_power_price = 1e307;
        let Err(Error::Run(text)) = simulate(&args, &scenario) else { panic!("it did not fail") };
        text
    }

    #[test]
    fn failed_samples_are_named_with_their_command_and_the_rest_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (case, out) = (folder.path().join("my case.toml"), folder.path().join("out"));
        let keys = "time = { start = 2021-01-01T00:00:00Z, step = '1h', duration = '9h' }
            load.town.demand_mw = 90
            generator.G = { max_mw = 100, cost.p = 2 }";
        std::fs::write(&case, keys).unwrap();
        let text = with_fault(&format!(
            "windheat montecarlo {} --set 'generator.G.outage={{ rate = 0.05, mean_hours = 2 }}' \
             --samples 40 --seed 3 --log system --out {}",
            output::shell_word(&case),
            output::shell_word(&out)
        ));
        let summary: MonteCarloSummary =
            serde_json::from_slice(&std::fs::read(out.join("summary.json")).unwrap()).unwrap();
        let kept = summary.samples;
        assert!(kept + summary.failed.len() as u64 == 40 && (20..39).contains(&kept), "{text}");
        assert_eq!(summary.statistics["total_cost"].max, 9.0 * 90.0 * 2.0);
        let table =
            |name: &str| SerializedFileReader::new(File::open(out.join(name)).unwrap()).unwrap();
        let rows = |name| table(name).metadata().file_metadata().num_rows() as u64;
        assert_eq!(
            [rows("samples.parquet"), rows("system.parquet/part-0000000000.parquet")],
            [kept, 9 * kept]
        );
        let bands = table("bands.parquet").into_iter().map(|row| row.unwrap().to_string());
        assert_eq!(bands.filter(|row| row.contains("\"total_cost\", mean: 180.0,")).count(), 9);

        let lines: Vec<&str> = text.lines().collect();
        assert!(
            lines[1].starts_with(&format!("  sample {}: step ", summary.failed[0].sample)),
            "{text}"
        );
        let again = with_fault(lines[2]);
        assert!(
            again.starts_with("1 sample failed; no result was written") && again.contains(lines[1]),
            "{again}"
        );
        assert_eq!(
            crate::merge(&[&out], folder.path().join("merged")).unwrap().failed,
            summary.failed
        );
    }
}
