//! Catches files that can be read but do not fit together, most often through a unit.

use super::Source;
use super::columns::{Columns, Origin};
use crate::Error;
use crate::forecast::faults::{Faults, HIGHEST_POWER, SPEED_M_S, is_possible};
use crate::forecast::matrix::mean_and_deviation;
use crate::forecast::weather::{Element, History, Weather};
use crate::text;

/// A capacity in the wrong unit would otherwise throw out every windy hour, or pass unnoticed.
pub(super) fn capacity(
    source: Source,
    name: &str,
    power: &[f64],
    capacity: f64,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let known = power.iter().filter(|power| !power.is_nan()).count();
    if known == 0 {
        return Err(source.error(format_args!("\"{name}\" has no values")));
    }
    let above = (power.iter().filter(|&&p| p > HIGHEST_POWER * capacity)).count();
    let highest = power.iter().copied().fold(0.0, f64::max);
    let advice = "--capacity must be in that column's unit";
    if 20 * above > known {
        return Err(source.error(format_args!(
            "{above} of {known} values of \"{name}\" are above the capacity of {capacity}, up to \
             {highest}; {advice}"
        )));
    }
    if highest < 0.2 * capacity {
        warnings.push(source.say(format_args!(
            "\"{name}\" never exceeds {highest}, far below the capacity of {capacity}; {advice}"
        )));
    }
    Ok(())
}

/// The weather must be usable, and of the kind that the history taught.
pub(super) fn weather(
    source: Source,
    columns: &Columns,
    history: &History,
    weather: &Weather,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let faults = Faults::of_weather(weather);
    let lines = faults.describe(weather.len());
    if faults.left_out() == weather.len() {
        let why = lines.join("; ");
        return Err(source.error(format_args!("no row has a usable wind speed: {why}")));
    }
    warnings.extend(lines.iter().map(|line| source.say(line)));
    if history.overlaps(weather) {
        warnings.push(source.say(
            "the history already has power for some of these times, so their forecast is better \
             than a real one; --backtest is the fair test",
        ));
    }
    let (highest, beyond) = beyond_history(&history.weather.speed, &weather.speed);
    if 4 * beyond > weather.len() {
        warnings.push(source.say(format_args!(
            "the wind is above the history's highest, {highest:.1} m/s, in {}; is it in another \
             unit, or for another height? If it is a storm, note that the history shows no such \
             wind, nor whether the turbines stop in it",
            text::count(beyond, "row")
        )));
    }
    for &(element, origin) in &columns.others {
        let mean = |weather: &Weather| {
            let values = weather.others[&element].iter().copied();
            mean_and_deviation(values.filter(|&value| is_possible(element, value))).0
        };
        let (before, now) = (mean(&history.weather), mean(weather));
        // No season moves a mean this far; kelvin for °C, Pa for hPa or a share for per cent does.
        let other_unit = match element {
            Element::Temperature => (now - before).abs() > 150.0,
            Element::Pressure => now.max(before) > 2.0 * now.min(before),
            Element::Humidity => now.min(before) <= 1.0 && now.max(before) > 2.0,
            Element::Direction | Element::SecondSpeed => false,
        };
        if let (true, Origin::Column(column)) = (other_unit, origin) {
            return Err(source.error(format_args!(
                "\"{}\" averages {now:.1} here and {before:.1} in the history; both files must \
                 use the same unit",
                source.header(column)
            )));
        }
    }
    Ok(())
}

/// The highest usable speed of the history, and how many speeds `ahead` exceed it.
fn beyond_history(past: &[f64], ahead: &[f64]) -> (f64, usize) {
    let usable = past.iter().copied().filter(|s| SPEED_M_S.contains(s));
    let highest = usable.fold(f64::NAN, f64::max);
    (highest, ahead.iter().filter(|&&s| s > highest).count())
}
