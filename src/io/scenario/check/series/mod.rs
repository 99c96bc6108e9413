//! A series in any of its forms to values on the time axis.

mod calendar;
mod forms;
mod yearly_total;

use std::sync::Arc;

use self::forms::{Read, Source};
use self::yearly_total::scale_to_total;
use super::Checker;
use crate::engine::model::{Profile, Series, TimeAxis};
use crate::io::scenario::check::time::local_zone;
use crate::io::scenario::findings::dotted;
use crate::io::scenario::keys::SeriesKeys;
use crate::io::scenario::limits::MAX_SERIES_VALUES;
use crate::io::scenario::quantity::Quantity;
use crate::io::scenario::{SeriesRead, Settable};
use crate::io::series::Transform;
use crate::text::amount;

impl Checker<'_> {
    pub(super) fn series(
        &mut self,
        path: &[&str],
        keys: &SeriesKeys,
        quantity: Quantity,
    ) -> Profile {
        self.series_with(path, keys, None, quantity)
    }

    pub(super) fn series_or(
        &mut self,
        path: &[&str],
        keys: &Option<SeriesKeys>,
        default: f64,
        quantity: Quantity,
    ) -> Profile {
        match keys {
            Some(keys) => self.series_with(path, keys, Some(default), quantity),
            None => self.keep(path, Series::constant(default), quantity),
        }
    }

    /// Notes the series under its key, so that a controller can set it.
    pub(super) fn keep(&mut self, path: &[&str], series: Series, quantity: Quantity) -> Profile {
        let series = Arc::new(series);
        self.reading.settable.insert(path.join("."), Settable { series: series.clone(), quantity });
        series
    }

    fn series_with(
        &mut self,
        path: &[&str],
        keys: &SeriesKeys,
        default: Option<f64>,
        quantity: Quantity,
    ) -> Profile {
        let series = match (keys, self.axis.clone()) {
            (SeriesKeys::Constant(value), _) => (quantity.admit(*value))
                .map(|value| Some(Series::constant(value)))
                .map_err(|cause| format!("{value} {cause}")),
            // What is left of a series with a refused key would only give more errors.
            (SeriesKeys::Calendar(_), _) if self.findings.is_refused(path) => Ok(None),
            (_, None) => Ok(None),
            (_, Some(axis)) => self.varying(path, keys, default, quantity, &axis),
        };
        match series.map_err(|cause| self.error(path, cause)) {
            Ok(Some(series)) => self.keep(path, series, quantity),
            _ => Arc::new(Series::constant(0.0)),
        }
    }

    /// `None` if an error has been reported elsewhere.
    fn varying(
        &mut self,
        path: &[&str],
        keys: &SeriesKeys,
        default: Option<f64>,
        quantity: Quantity,
        axis: &TimeAxis,
    ) -> Result<Option<Series>, String> {
        let transform = match keys {
            SeriesKeys::Constant(_) | SeriesKeys::Array(_) => &Transform::default(),
            SeriesKeys::Values(keys) => &keys.transform,
            SeriesKeys::File(keys) => &keys.transform,
            SeriesKeys::Calendar(keys) => &keys.transform,
        };
        let curve = transform.curve.as_ref().map(|curve| curve.check());
        curve.transpose().map_err(|cause| format!("`curve` {cause}"))?;
        let bounds = match transform.total_mwh {
            Some(_) if !quantity.is_power => {
                return Err("is not in MW, so `total_mwh` does not apply; use `scale`".into());
            }
            Some(_) => Quantity { max: f64::MAX, max_key: None, ..quantity },
            None => quantity,
        };
        let is_written = matches!(keys, SeriesKeys::Array(_) | SeriesKeys::Values(_));
        let is_counted = !is_written || transform.total_mwh.is_some();
        if is_counted
            && self.reading.values + axis.steps + quantity.look_ahead_steps > MAX_SERIES_VALUES
        {
            return Err(format!(
                "the series would hold more than the limit of {MAX_SERIES_VALUES} values; take longer steps or a shorter run"
            ));
        }
        let Read { mut series, mut description, source } = match keys {
            SeriesKeys::Constant(value) => {
                self.written(path, (&[*value], true), transform, bounds, axis)?
            }
            SeriesKeys::Array(values) => {
                self.written(path, (values, false), transform, bounds, axis)?
            }
            SeriesKeys::Values(keys) => {
                self.written(path, (&keys.values, keys.repeat), transform, bounds, axis)?
            }
            SeriesKeys::Calendar(keys) => self.by_calendar(path, keys, default, bounds, axis)?,
            SeriesKeys::File(keys) => match self.file(&[path, &["file"]].concat(), &keys.file) {
                Some(file) => self.of_file(path, file, keys, bounds, axis)?,
                None => return Ok(None),
            },
        };
        if transform.curve.is_some() {
            description += ", through a curve";
        }
        if let Some(total_mwh) = transform.total_mwh {
            let zone = local_zone(axis);
            let mean_of = |year| self.yearly_mean(path, &source, year, bounds, axis);
            series = scale_to_total(&series, total_mwh, (axis, &zone), quantity, mean_of)?;
            description += &format!(", scaled to {} MWh a year", amount(total_mwh));
            if transform.scale.is_some() && self.origin(&[path, &["scale"]].concat()).is_override()
            {
                self.warn_once(path, "`scale` has no effect beside `total_mwh`; set that instead");
            }
            if self.reading.data_year.is_some() && matches!(source, Source::DatedFile(..)) {
                self.warn_once(path, "`total_mwh` gives every year of the data the same energy; use `scale` to keep their differences");
            }
        }
        self.reading.values += if is_counted { series.values().len() } else { 0 };
        let (min, max) = series.range(axis.steps);
        self.reading.series.push(SeriesRead { key: dotted(path), source: description, min, max });
        Ok(Some(series))
    }
}
