//! A series in any of its forms to values on the time axis.

use std::sync::Arc;

use super::Checker;
use crate::engine::model::Profile;
use crate::engine::model::{Series, TimeAxis};
use crate::io::scenario::findings::dotted;
use crate::io::scenario::keys::SeriesKeys;
use crate::io::scenario::limits::MAX_SERIES_VALUES;
use crate::io::scenario::quantity::Quantity;
use crate::io::scenario::{SeriesRead, Settable};
use crate::io::series::{FileSeries, Request};

impl Checker<'_> {
    pub(super) fn series_or(
        &mut self,
        path: &[&str],
        keys: &Option<SeriesKeys>,
        default: f64,
        quantity: Quantity,
    ) -> Profile {
        match keys {
            Some(keys) => self.series(path, keys, quantity),
            None => self.keep(path, Series::constant(default), quantity),
        }
    }

    /// Notes the series under its key, so that a controller can set it.
    pub(super) fn keep(&mut self, path: &[&str], series: Series, quantity: Quantity) -> Profile {
        let series = Arc::new(series);
        self.reading.settable.insert(path.join("."), Settable { series: series.clone(), quantity });
        series
    }

    pub(super) fn series(
        &mut self,
        path: &[&str],
        keys: &SeriesKeys,
        quantity: Quantity,
    ) -> Profile {
        let axis = self.axis.clone();
        let read = match (keys, &axis) {
            (SeriesKeys::Constant(value), _) => (quantity.admit(*value))
                .map(|value| Some((Series::constant(value), None)))
                .map_err(|cause| format!("{value} {cause}")),
            (_, None) => Ok(None),
            (SeriesKeys::Array(values), Some(axis)) => written(values, false, 1.0, quantity, axis),
            (SeriesKeys::Values(keys), Some(axis)) => {
                written(&keys.values, keys.repeat, keys.scale, quantity, axis)
            }
            (SeriesKeys::File(keys), Some(axis)) => self.file_series(path, keys, quantity, axis),
        };
        let Some((series, description)) =
            read.map_err(|cause| self.error(path, cause)).ok().flatten()
        else {
            return Arc::new(Series::constant(0.0));
        };
        if let Some((source, axis)) = description.zip(axis) {
            let (min, max) = series.range(axis.steps);
            self.reading.series.push(SeriesRead { key: dotted(path), source, min, max });
        }
        self.keep(path, series, quantity)
    }

    fn file_series(
        &mut self,
        path: &[&str],
        keys: &FileSeries,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> Read {
        let Some(file) = self.file(&[path, &["file"]].concat(), &keys.file) else {
            return Ok(None);
        };
        let Quantity { min, max, is_power, look_ahead_steps, .. } = quantity;
        if self.reading.values + axis.steps + look_ahead_steps > MAX_SERIES_VALUES {
            return Err(format!(
                "the series from files would hold more than the limit of {MAX_SERIES_VALUES} values; take longer steps or a shorter run"
            ));
        }
        let request = Request { axis, look_ahead_steps, is_power, min, max };
        let loaded = self.reading.files.series(&file, keys, &request).map_err(|error| {
            match quantity.max_key {
                Some(key) if error.to_string().contains("above the maximum") => {
                    format!("{error} ({key})")
                }
                _ => error.to_string(),
            }
        })?;
        self.reading.values += loaded.series.values().len();
        for warning in loaded.warnings {
            // Many series may come from one file, and one warning about the file is enough.
            if !self.findings.warnings.iter().any(|known| known.ends_with(&warning)) {
                self.findings.warn(self.tree.origin_of(path), path, warning);
            }
        }
        Ok(Some((loaded.series, Some(format!("{}: {}", keys.file, loaded.description)))))
    }
}

/// A series and, if it varies, what was read; none if an error has been reported elsewhere.
type Read = Result<Option<(Series, Option<String>)>, String>;

fn written(values: &[f64], repeat: bool, scale: f64, quantity: Quantity, axis: &TimeAxis) -> Read {
    if values.is_empty() {
        return Err("has no values".into());
    }
    if !repeat && values.len() < axis.steps {
        return Err(format!(
            "has {} values, but the run has {} steps; to repeat them, write {{ values = [...], repeat = true }}",
            values.len(),
            axis.steps
        ));
    }
    let admit = |(step, value): (usize, &f64)| {
        let value = value * scale;
        quantity
            .admit(value)
            .map_err(|cause| format!("{value} at step {step} ({}) {cause}", axis.time_of(step)))
    };
    let scaled = values.iter().enumerate().map(admit).collect::<Result<Vec<f64>, _>>()?;
    let description =
        format!("{} values, one a step{}", values.len(), if repeat { ", repeated" } else { "" });
    Ok(Some((Series::new(scaled, repeat), Some(description))))
}
