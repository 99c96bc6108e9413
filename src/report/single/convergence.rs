//! How hard the dispatch had to work.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::run::Run;
use crate::Error;
use crate::io::log::read::Results;
use crate::report::page::{Axis, Block, Colour, Mark, Point, Style, TimeChart, XyChart};
use crate::text::{count, fixed};

const ROUNDS: &str = "rounds.parquet";

#[derive(Deserialize)]
struct Effort {
    steps: usize,
    rounds: usize,
    qp_steps: usize,
}

pub(super) fn charts(run: &Run, results: &Results) -> Result<Vec<Block>, Error> {
    let Effort { steps, rounds, qp_steps } = results.summarised()?;
    let most = run.system.stats("rounds", 0).max;
    if most <= 0.0 {
        return Ok(Vec::new());
    }
    let mut chart = TimeChart::new("Rounds of double-λ", "Effort", "rounds a step").note(format!(
        "{} rounds a step on average, and {most} at most. The QP solver took {}.",
        fixed(rounds as f64 / steps as f64, 1),
        count(qp_steps, "step"),
    ));
    chart.add("Rounds", Colour::Of("ink"), Style::Line, run.system.column("rounds", 0));
    let mut blocks = vec![chart.into()];
    if results.has(ROUNDS) {
        let (cell, mut hardest) = (run.system.cell("rounds", 0), None);
        run.system.scan(|step, frame| {
            if frame[cell] == most {
                hardest.get_or_insert(step);
            }
        })?;
        if let Some(step) = hardest {
            blocks.extend(trace(results, step, &run.clock.time_of(step))?);
        }
    }
    Ok(blocks)
}

/// The prices and the power residual of one step, round by round.
fn trace(results: &Results, step: usize, time: &str) -> Result<[Block; 2], Error> {
    let (mut power, mut residual) = (Vec::<Point>::new(), Vec::new());
    let mut heat: BTreeMap<String, Vec<Point>> = BTreeMap::new();
    let columns = ["step", "round", "power_price", "power_residual_mw", "heat_price"];
    results.table(ROUNDS)?.scan(&["network"], &columns, |row| {
        if row.number(0) == step as f64 {
            let round = row.number(1);
            if power.last().is_none_or(|last| last.x != round) {
                power.push(Point::at(round, row.number(2)));
                residual.push(Point::at(round, row.number(3)));
            }
            if !row.number(4).is_nan() {
                heat.entry(row.text(0).to_owned())
                    .or_default()
                    .push(Point::at(round, row.number(4)));
            }
        }
        Ok(())
    })?;
    let chart = |title: &str, y: &str| {
        let rounds = Axis { whole: true, ..Axis::new("Round (number)") };
        XyChart::new(format!("{title} in the hardest step, {time}"), rounds, Axis::new(y))
    };
    let mut prices = chart("Prices", "Price (currency units per MWh)");
    prices.add("Power", Colour::Of("ink"), Mark::Line, power);
    for (place, (network, points)) in heat.into_iter().take(super::run::MOST_LINES).enumerate() {
        prices.add(format!("Heat in {network}"), Colour::Nth(place), Mark::Line, points);
    }
    let mut residuals = chart("Power residual", "Supply less demand (MW)")
        .note("A step that ends on a jump blends two rounds, so its last residual need not be 0.");
    residuals.add("Residual", Colour::Of("ink"), Mark::Line, residual);
    Ok([prices.into(), residuals.into()])
}
