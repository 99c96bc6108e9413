//! `windheat check`.

use serde_json::json;

use super::input::ScenarioArgs;
use super::output;
use crate::engine::model::Model;
use crate::io::survey::{self, Capacity};
use crate::report::terminal::{span, table};
use crate::text::{amount, count, fixed};
use crate::{Error, Scenario};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  windheat check town.toml")]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// Leave out a network that a heat centre serves; may be repeated
    #[arg(long, value_name = "NAME")]
    heat_centre: Vec<String>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let scenario = args.input.load_without(&args.heat_centre)?;
    let model = &scenario.model;
    let (capacities, mut shortages) = survey::capacities(model);
    if !args.heat_centre.is_empty() {
        shortages = vec![
            "the heat centres' plant is not known here, so shortages are not looked for".into(),
        ];
    }
    let warnings = [scenario.warnings(), &survey::warnings(model), &shortages].concat();
    if args.json {
        output::print_json(&json!({
            "name": model.name,
            "start": model.axis.start.to_string(),
            "step_s": model.axis.step_s,
            "steps": model.axis.steps,
            "series": scenario.series,
            "capacity": capacities,
            "warnings": warnings,
        }))?;
    } else {
        output::print(&explanation(&scenario, &capacities, warnings.len()))?;
    }
    output::warn(&warnings);
    Ok(())
}

fn explanation(scenario: &Scenario, capacities: &[Capacity], warnings: usize) -> String {
    let (model, axis) = (&scenario.model, &scenario.model.axis);
    let span = span(axis.steps, axis.step_s, &axis.start.to_string());
    let mut parts = vec![format!("{}: {span} to {}", model.name, axis.time_of(axis.steps))];
    if !model.units.is_empty() {
        parts.push(format!("Units\n{}", units(model)));
    }
    if !scenario.series.is_empty() {
        let rows = scenario.series.iter().map(|series| {
            [series.key.clone(), amount(series.min), amount(series.max), series.source.clone()]
        });
        let header = ["key", "min", "max", "read"].map(str::to_owned);
        parts.push(format!("Series\n{}", table([header].into_iter().chain(rows), &[1, 2])));
    }
    parts.push(format!("Capacity at peak demand\n{}", capacity_table(capacities)));
    parts.push(format!("The scenario is valid, with {}.", count(warnings, "warning")));
    parts.join("\n\n")
}

fn units(model: &Model) -> String {
    let kinds = model.units.chunk_by(|a, b| a.device.kind() == b.device.kind());
    let rows = kinds.map(|units| {
        let names: Vec<&str> = units.iter().take(12).map(|unit| unit.name.as_str()).collect();
        let more = if units.len() > names.len() { ", …" } else { "" };
        [units[0].device.kind().to_owned(), units.len().to_string(), names.join(", ") + more]
    });
    table(rows, &[1])
}

fn capacity_table(capacities: &[Capacity]) -> String {
    let header =
        ["", "demand MW", "firm MW", "variable MW", "stores MWh", "when"].map(str::to_owned);
    let rows = capacities.iter().map(|place| {
        [
            place.network.as_ref().map_or("power".into(), |name| format!("heat in {name}")),
            fixed(place.peak_demand_mw, 1),
            fixed(place.firm_mw, 1),
            fixed(place.variable_mw, 1),
            fixed(place.stores_mwh, 1),
            place.peak_time.clone(),
        ]
    });
    let legend =
        "Firm: fuelled units and imports. Variable: wind and sun, or for heat, electric boilers.";
    format!("{}\n  {legend}", table([header].into_iter().chain(rows), &[1, 2, 3, 4]))
}
