//! `windheat forecast`: wind power from weather.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output;
use crate::Error;
use crate::forecast::{
    self, Backtest, ColumnFlags, DayRange, Inputs, Method, Output, Prediction, Score, Source,
    Weather,
};
use crate::io::series::{Files, ReadOptions};
use crate::report::terminal::table;
use crate::text;
use crate::watch::Watch;

const EXAMPLES: &str = "\
Examples:
  windheat forecast history.csv --capacity 120 --weather tomorrow.csv --out wind.csv
  windheat forecast history.csv --capacity 120 --backtest 2025-03-01..2025-03-31 --out errors.csv";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("task").required(true).args(["weather", "backtest"]))]
pub(crate) struct Args {
    /// A table of time, weather and the farm's power
    history: PathBuf,
    /// The farm's capacity, in the unit of the history's power
    #[arg(long, value_name = "X", value_parser = capacity, allow_negative_numbers = true)]
    capacity: f64,
    /// A weather forecast of any length, to turn into power
    #[arg(long, value_name = "FILE")]
    weather: Option<PathBuf>,
    /// Forecast these days of the history, both included, each from earlier days only
    #[arg(long, value_name = "FROM..TO")]
    backtest: Option<DayRange>,
    /// Without this the blend is written, and a backtest scores all four
    #[arg(long, value_name = "M")]
    method: Option<Method>,
    /// Where to write time, forecast, p10 and p90: a .csv or .parquet file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The capacity in the unit to write: in MW for a history in kW, or 1 for shares
    #[arg(long, value_name = "X", value_parser = capacity, allow_negative_numbers = true)]
    out_capacity: Option<f64>,
    /// Make each backtest day's forecast this many hours before the day begins, not at midnight
    #[arg(long, value_name = "HOURS", conflicts_with = "weather")]
    lead_h: Option<u16>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    columns: ColumnFlags,
    #[command(flatten, next_help_heading = "Reading the files")]
    read: ReadOptions,
}

fn capacity(text: &str) -> Result<f64, String> {
    match text.parse() {
        Ok(value) if (1e-6..=1e15).contains(&value) => Ok(value),
        _ => Err("it must be a positive number, from 1e-6 to 1e15".into()),
    }
}

/// What was forecast, and for a backtest how well.
struct Outcome {
    predictions: Vec<Prediction>,
    scores: Vec<(Method, Score)>,
}

/// Hears each remark: its kind, and its text.
type Tell<'a> = &'a dyn Fn(&str, &str);

/// What was done, for programs and for people.
pub(crate) struct Report {
    pub json: Value,
    text: String,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let report = work(args, &output::tell, &())?;
    if args.json { output::print_json(&report.json) } else { output::print(&report.text) }
}

/// Writes the forecast.
pub(crate) fn work(args: &Args, tell: Tell, watch: &dyn Watch) -> Result<Report, Error> {
    let mut paths: Vec<&Path> = vec![&args.history];
    paths.extend(args.weather.as_deref());
    let file = Output::new(&args.out, &paths)?;
    let inputs = args.read_inputs()?;
    inputs.warnings.iter().for_each(|warning| tell("warning", warning));
    let in_history = |error| match error {
        Error::Input(why) => Error::Input(format!("{}: {why}", args.history.display())),
        failure => failure,
    };
    let backtest = (args.backtest.map(|range| args.plan(&inputs, range, tell)))
        .transpose()
        .map_err(in_history)?;
    let outcome = match (&backtest, &inputs.weather) {
        (Some(backtest), _) => args.walk_forward(backtest, tell, watch),
        (None, Some(weather)) => args.look_ahead(&inputs, weather),
        (None, None) => return Err(Error::Input("give --weather or --backtest".into())),
    }
    .map_err(in_history)?;

    let (predictions, capacity) = (&outcome.predictions, args.written_capacity());
    file.write(predictions, backtest.as_ref(), &inputs.clock, capacity)?;
    if let (Some(unit), None) = (inputs.power_unit, args.out_capacity)
        && unit != "MW"
    {
        tell(
            "note",
            &format!(
                "the forecast is in {unit}, like the history; read it with unit = \"{unit}\", \
             or give the capacity in MW as --out-capacity"
            ),
        );
    }
    Ok(args.report(&inputs, &outcome))
}

impl Args {
    fn written_method(&self) -> Method {
        self.method.unwrap_or(Method::Blend)
    }

    fn written_capacity(&self) -> f64 {
        self.out_capacity.unwrap_or(self.capacity)
    }

    fn read_inputs(&self) -> Result<Inputs, Error> {
        let mut files = Files::default();
        let history = files.table(&self.history, &self.read)?;
        let weather = match &self.weather {
            Some(path) => Some((path, files.table(path, &self.read)?)),
            None => None,
        };
        let past = Source { path: &self.history, table: &history };
        let ahead = weather.as_ref().map(|(path, table)| Source { path, table });
        Inputs::read(past, ahead, self.capacity, &self.columns, &self.read)
    }

    fn look_ahead(&self, inputs: &Inputs, weather: &Weather) -> Result<Outcome, Error> {
        Ok(Outcome {
            predictions: forecast::forecast(self.written_method(), &inputs.history, weather)?,
            scores: Vec::new(),
        })
    }

    fn plan<'a>(
        &self,
        inputs: &'a Inputs,
        range: DayRange,
        tell: Tell,
    ) -> Result<Backtest<'a>, Error> {
        // Where days end with 00:00, that row bears the next day's date. It is withheld too, so
        // that no power of the date being forecast is used, whichever way days are counted.
        let day_start_s = inputs.clock.day_start_s();
        let lead_s = i64::from(self.lead_h.unwrap_or(0)) * 3600;
        let backtest = Backtest::new(&inputs.history, range, lead_s.max(day_start_s))?;
        if day_start_s > 0 {
            tell(
                "note",
                "the history begins one step after midnight and ends at midnight, so each \
                 day is taken to end with its 00:00 row",
            );
        }
        let (found, wanted) = (backtest.days(), range.days());
        if found < wanted {
            let missing = wanted - found;
            tell(
                "warning",
                &format!("{missing} of the backtest's {wanted} days have no usable weather"),
            );
        }
        Ok(backtest)
    }

    fn walk_forward(
        &self,
        backtest: &Backtest,
        tell: Tell,
        watch: &dyn Watch,
    ) -> Result<Outcome, Error> {
        let written = self.written_method();
        let predictions = backtest.run(written, watch)?;
        let mut scores = Vec::from_iter(backtest.score(&predictions).map(|s| (written, s)));
        if scores.is_empty() {
            tell("warning", "the backtest's days have no usable power, so nothing is scored");
        }
        for method in Method::ALL {
            if self.method.is_none() && method != written && !scores.is_empty() {
                // A rival that cannot run is no reason to lose the forecast that was asked for.
                match backtest.run(method, watch) {
                    Ok(run) => scores.extend(backtest.score(&run).map(|s| (method, s))),
                    Err(error) => {
                        watch.go_on()?;
                        tell("warning", &format!("{} is not scored: {error}", method.name()))
                    }
                }
            }
        }
        Ok(Outcome { predictions, scores })
    }

    fn report(&self, inputs: &Inputs, outcome: &Outcome) -> Report {
        let predictions = &outcome.predictions;
        let stamp = |p: Option<&Prediction>| p.map(|p| inputs.clock.stamp(p.time_s));
        let (first, last) = (stamp(predictions.first()), stamp(predictions.last()));
        let rows = predictions.len();
        let mean_share = predictions.iter().map(|p| p.mean).sum::<f64>() / rows as f64;
        let method = self.written_method().name();
        let scores = (outcome.scores.iter()).map(|(m, score)| (m.name().into(), json!(score)));
        let json = json!({
            "method": method,
            "out": self.out.to_string_lossy(),
            "rows": rows,
            "first": first,
            "last": last,
            "mean_forecast": mean_share * self.written_capacity(),
            "columns": inputs.columns,
            "history_rows": inputs.history.weather.len(),
            "rows_left_out": inputs.faults.left_out(),
            "faults": inputs.faults,
            "scores": Value::Object(scores.collect()),
        });
        let (first, last) = (first.unwrap_or_default(), last.unwrap_or_default());
        let all = text::count(inputs.history.weather.len(), "row");
        let left_out = text::fixed(inputs.faults.left_out() as f64, 0);
        let facts = [
            ("history", format!("{all}, {left_out} left out")),
            ("columns", inputs.columns.join(", ")),
            ("forecast", format!("{method}, {} from {first} to {last}", text::count(rows, "row"))),
            ("mean", format!("{:.1}% of capacity", 100.0 * mean_share)),
            ("written", self.out.display().to_string()),
        ];
        let facts = table(facts.map(|(name, fact)| [name.to_owned(), fact]), &[]);
        let text = match &outcome.scores[..] {
            [] => facts,
            scores => format!("{}\n\n{facts}", score_table(scores)),
        };
        Report { json, text }
    }
}

fn score_table(scores: &[(Method, Score)]) -> String {
    let header = ["% of capacity", "RMSE", "MAE", "bias", "within p10-p90"].map(str::to_owned);
    let rows = scores.iter().map(|(method, score)| {
        [
            method.name().to_owned(),
            format!("{:.2}", score.rmse_percent),
            format!("{:.2}", score.mae_percent),
            format!("{:+.2}", score.bias_percent),
            format!("{:.1}%", score.coverage_percent),
        ]
    });
    table(std::iter::once(header).chain(rows), &[1, 2, 3, 4])
}
