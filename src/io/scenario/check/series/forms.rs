//! Each form of a series: written out, by the calendar, or from a file.

use std::path::{Path, PathBuf};

use super::calendar::calendar;
use crate::engine::model::{Series, TimeAxis};
use crate::io::scenario::check::Checker;
use crate::io::scenario::check::time::local_zone;
use crate::io::scenario::keys::CalendarSeries;
use crate::io::scenario::quantity::Quantity;
use crate::io::series::{Calendar, FileSeries, Loaded, Measure, Request, Transform, Undated};
use crate::text::count;

/// Meters read up to this share of a plant's capacity below zero at standstill.
const STANDBY_SHARE: f64 = 0.05;

/// A series before `total_mwh`.
pub(super) struct Read<'a> {
    pub series: Series,
    pub description: String,
    pub source: Source<'a>,
}

/// What can tell a series' mean over a whole year.
pub(super) enum Source<'a> {
    Calendar(Calendar),
    Values(Mean),
    DatedFile(PathBuf, &'a FileSeries, Mean),
}

/// Of all the values there are.
#[derive(Clone, Copy)]
pub(super) struct Mean {
    pub value: f64,
    /// None if they repeat.
    pub length_s: Option<i64>,
}

impl Checker<'_> {
    /// Many series may come from one file, and one warning about the file is enough.
    pub(super) fn warn_once(&mut self, path: &[&str], warning: &str) {
        if !self.findings.warnings.iter().any(|known| known.ends_with(warning)) {
            self.findings.warn(self.tree.origin_of(path), path, warning);
        }
    }

    pub(super) fn written(
        &mut self,
        path: &[&str],
        (values, repeat): (&[f64], bool),
        transform: &Transform,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> Result<Read<'static>, String> {
        let (count, steps) = (values.len(), axis.steps);
        let undated = Undated { count, axis };
        if values.is_empty() {
            return Err("has no values".into());
        } else if !repeat && count < steps {
            let advice = undated.advice("write { values = [...], repeat = true }");
            return Err(format!("has {count} values, but the run has {steps} steps; {advice}"));
        } else if let Some(warning) = undated.warning() {
            self.findings.warn(self.tree.origin_of(path), path, warning);
        }
        let admit = |(step, &value): (usize, &f64)| {
            let value = transform.apply(value);
            quantity
                .admit(value)
                .map_err(|cause| format!("{value} at step {step} ({}) {cause}", axis.time_of(step)))
        };
        let values = values.iter().enumerate().map(admit).collect::<Result<Vec<f64>, _>>()?;
        Ok(Read {
            source: Source::Values(Mean {
                value: values.iter().sum::<f64>() / count as f64,
                length_s: (!repeat).then_some(count as i64 * axis.step_s),
            }),
            series: Series::new(values, repeat),
            description: format!(
                "{count} values, one a step{}",
                if repeat { ", repeated" } else { "" }
            ),
        })
    }

    pub(super) fn by_calendar(
        &mut self,
        path: &[&str],
        keys: &CalendarSeries,
        default: Option<f64>,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> Result<Read<'static>, String> {
        let mut warnings = Vec::new();
        let calendar = calendar(keys, default, quantity, local_zone(axis), &mut warnings)?;
        let offset = axis.offset;
        let zone = calendar.zone.iana_name().map_or(offset.to_string(), str::to_owned);
        if axis.timezone.is_none() && !offset.is_zero() && axis.steps as f64 * axis.step_h() > 168.0
        {
            self.warn_once(path, &format!(
                "the calendar keeps the offset of `time.start`, {offset}, all through the run; set `time.timezone` to follow clock changes"
            ));
        }
        warnings
            .iter()
            .for_each(|warning| self.findings.warn(self.tree.origin_of(path), path, warning));
        let end = axis.time_of(axis.steps + quantity.look_ahead_steps).as_second();
        let mut values = calendar.means(axis.start.as_second()..end, axis.step_s);
        match values.iter().position(|value| value.is_nan()) {
            Some(step) if step < axis.steps => {
                let time = calendar.zone.to_datetime(axis.time_of(step)).strftime("%F %R");
                return Err(format!("no period covers the step from {time}; give `default`"));
            }
            uncovered => values.truncate(uncovered.unwrap_or(values.len())),
        }
        values.iter_mut().for_each(|value| *value = value.clamp(quantity.min, quantity.max));
        let base = if keys.monthly.is_some() { "monthly values" } else { "a default" };
        let periods = count(calendar.periods.len(), "period");
        Ok(Read {
            series: Series::new(values, false),
            description: format!("{base} and {periods}, by the clock of {zone}"),
            source: Source::Calendar(calendar),
        })
    }

    pub(super) fn of_file<'a>(
        &mut self,
        path: &[&str],
        file: PathBuf,
        keys: &'a FileSeries,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> Result<Read<'a>, String> {
        let loaded = self.load(path, &file, keys, quantity, axis)?;
        self.reading.uses_data_year |= loaded.year.is_some();
        let mean = Mean { value: loaded.mean, length_s: (!keys.repeat).then_some(loaded.length_s) };
        Ok(Read {
            series: loaded.series,
            description: format!("{}: {}", keys.file, loaded.description),
            source: match loaded.is_dated {
                true => Source::DatedFile(file, keys, mean),
                false => Source::Values(mean),
            },
        })
    }

    pub(super) fn load(
        &mut self,
        path: &[&str],
        file: &Path,
        keys: &FileSeries,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> Result<Loaded, String> {
        let Quantity { min, max, look_ahead_steps, .. } = quantity;
        let measure = match path.last().copied().unwrap_or_default() {
            _ if quantity.is_power => Measure::Power,
            "co2_price" => Measure::PricePerTonne,
            _ if quantity.is_price => Measure::PricePerMwh,
            key if key.ends_with("_c") => Measure::Celsius,
            key if key.ends_with("_kg_s") => Measure::KgPerSecond,
            _ => Measure::Other,
        };
        let standby_share =
            if matches!(path, ["wind" | "solar", ..]) { STANDBY_SHARE } else { 0.0 };
        let (local, data_year) = (&local_zone(axis), self.reading.data_year);
        let request =
            Request { axis, local, data_year, look_ahead_steps, measure, standby_share, min, max };
        let loaded =
            self.reading.files.series(file, keys, &request).map_err(|error| {
                match quantity.max_key {
                    Some(key) if error.to_string().contains("above the maximum") => {
                        format!("{error} ({key})")
                    }
                    _ => error.to_string(),
                }
            })?;
        loaded.warnings.iter().for_each(|warning| self.warn_once(path, warning));
        Ok(loaded)
    }
}
