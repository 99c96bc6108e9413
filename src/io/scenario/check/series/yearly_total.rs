//! `total_mwh`: a series scaled to an energy a year.

use std::ops::Range;

use jiff::ToSpan;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::forms::Source;
use crate::engine::model::{Series, TimeAxis};
use crate::io::scenario::check::Checker;
use crate::io::scenario::findings::dotted;
use crate::io::scenario::quantity::Quantity;
use crate::io::series::{instant, length_text};

/// The years that each get the total: from the run's start if it is whole years long, as a heating
/// year is, and otherwise the calendar years that it touches.
fn years(axis: &TimeAxis, zone: &TimeZone) -> Vec<Range<i64>> {
    let run_end = axis.time_of(axis.steps).as_second();
    let counted_from = |first: DateTime| {
        let edge = |count: i16| {
            let time = first.checked_add(count.years()).and_then(|time| zone.to_timestamp(time));
            time.map_or(run_end, |time| time.as_second())
        };
        let years = (0..).map(|count| edge(count)..edge(count + 1));
        years.take_while(|year| year.start < run_end).collect::<Vec<_>>()
    };
    let start = zone.to_datetime(axis.start);
    match counted_from(start) {
        own if own.last().is_some_and(|year| year.end == run_end) => own,
        _ => counted_from(start.first_of_year().start_of_day()),
    }
}

/// `mean_of` gives the source's mean over a year that the run covers only in part.
pub(super) fn scale_to_total(
    series: &Series,
    total_mwh: f64,
    (axis, zone): (&TimeAxis, &TimeZone),
    quantity: Quantity,
    mut mean_of: impl FnMut(Range<i64>) -> f64,
) -> Result<Series, String> {
    let start = axis.start.as_second();
    let step_at = |time: i64| ((time - start).max(0) as u64).div_ceil(axis.step_s as u64) as usize;
    let count = match series.period() {
        Some(_) => axis.steps + quantity.look_ahead_steps,
        None => series.values().len(),
    };
    let mut values = Vec::with_capacity(count);
    let years = years(axis, zone);
    for (index, year) in years.iter().enumerate() {
        let steps = step_at(year.start)..step_at(year.end);
        let energy_mwh = match year.start >= start && steps.end <= axis.steps {
            true => steps.clone().map(|step| series.at(step)).sum::<f64>() * axis.step_h(),
            false => mean_of(year.clone()) * (year.end - year.start) as f64 / 3600.0,
        };
        if total_mwh > 0.0 && (energy_mwh <= 0.0 || energy_mwh.is_nan()) {
            return Err(format!(
                "has no energy in the year from {}, or no value for some of it, so `total_mwh` cannot scale it",
                zone.to_datetime(instant(year.start)).date()
            ));
        }
        let factor = if total_mwh > 0.0 { total_mwh / energy_mwh } else { 0.0 };
        let end = if index + 1 == years.len() { count } else { steps.end };
        for step in values.len()..end {
            let value = series.at(step) * factor;
            values.push(match quantity.admit(value) {
                Ok(value) => value,
                Err(_) if step >= axis.steps => value.clamp(quantity.min, quantity.max),
                Err(cause) => {
                    let time = axis.time_of(step);
                    return Err(format!("scaled to `total_mwh`, {value} at {time} {cause}"));
                }
            });
        }
    }
    Ok(Series::new(values, false))
}

impl Checker<'_> {
    /// Where the source lacks some of that year, all that it has stands for it.
    pub(super) fn yearly_mean(
        &mut self,
        path: &[&str],
        source: &Source,
        year: Range<i64>,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> f64 {
        let step_s = year.end - year.start;
        let mean = match source {
            Source::Calendar(calendar) => return calendar.means(year, step_s)[0],
            Source::Values(mean) => mean,
            Source::DatedFile(file, keys, mean) => {
                let axis =
                    TimeAxis { start: instant(year.start), step_s, steps: 1, ..axis.clone() };
                let quantity = Quantity { look_ahead_steps: 0, ..quantity };
                match self.load(path, file, keys, quantity, &axis) {
                    Ok(loaded) => return loaded.series.at(0),
                    Err(_) => mean,
                }
            }
        };
        if let Some(length_s) = mean.length_s.filter(|length_s| (length_s - step_s).abs() > 86_400)
        {
            let warning = format!(
                "{} lacks part of the year that `total_mwh` is for, so the mean of its {} stands for that year's",
                dotted(path),
                length_text(length_s)
            );
            self.warn_once(path, &warning);
        }
        mean.value
    }
}
