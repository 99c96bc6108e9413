//! A plant's `error_history`.

use std::path::Path;

use super::Checker;
use crate::engine::model::uncertainty::{History, Outturn};
use crate::io::scenario::keys::{self, ErrorHistory, HistoryFile};
use crate::io::series::ReadError;
use crate::text::amount;

/// The fewest complete rows, and the longest usual time between two, from which to fit anything.
const LEAST_ROWS: usize = 200;
const LONGEST_SPACING_S: i64 = 3 * 3600;
/// Meters read a little below zero at standstill, and a little over the rating. As a share of it.
const METER_SLACK: f64 = 0.05;

/// A complete row in the file's unit, with its line.
type Line = (usize, Outturn);

impl Checker<'_> {
    pub(super) fn history(
        &mut self,
        [kind, name]: [&str; 2],
        plant: &keys::Renewable,
    ) -> Option<History> {
        let path = [kind, name, "error_history"];
        let (keys, file_key) = match plant.error_history.as_ref()? {
            ErrorHistory::Path(file) => {
                (HistoryFile { file: file.clone(), ..HistoryFile::default() }, path.to_vec())
            }
            ErrorHistory::Table(keys) => ((**keys).clone(), [&path[..], &["file"]].concat()),
        };
        let file = self.file(&file_key, &keys.file)?;
        let lines =
            self.complete_rows(&file, &keys).map_err(|error| self.error(&path, error.to_string()));
        let read = (lines.ok()?)
            .ok_or_else(|| ": has no column of dates and times; set `time_column`".to_owned())
            .and_then(|lines| history(lines, keys.capacity, plant.capacity_mw.0));
        let (history, warning) =
            read.map_err(|cause| self.error(&path, format!("{}{cause}", file.display()))).ok()?;
        if let Some(warning) = warning {
            let cause =
                format!("{}: {warning}; set `capacity` to say what is meant", file.display());
            self.findings.warn(self.tree.origin_of(&path), &path, cause);
        }
        Some(history)
    }

    fn complete_rows(
        &mut self,
        file: &Path,
        keys: &HistoryFile,
    ) -> Result<Option<Vec<Line>>, ReadError> {
        let table = self.reading.files.table(file, &keys.options)?;
        let column = |name: &Option<String>, default| {
            table.numbers(table.column(name.as_deref().unwrap_or(default))?)
        };
        let forecasts = column(&keys.forecast_column, "forecast")?;
        let actuals = column(&keys.actual_column, "actual")?;
        let zone = self.axis.as_ref().and_then(|axis| axis.timezone.as_ref());
        let Some(times) = table.times(&keys.options, zone)? else { return Ok(None) };
        let complete = |row: usize| {
            let time_s = times[row].as_second();
            Some((
                table.line(row),
                Outturn { time_s, forecast: forecasts[row]?, actual: actuals[row]? },
            ))
        };
        Ok(Some((0..table.len()).filter_map(complete).collect()))
    }
}

/// The history, and any warning about its unit. An error continues a sentence that begins with the file.
fn history(
    mut lines: Vec<Line>,
    stated: Option<f64>,
    capacity_mw: f64,
) -> Result<(History, Option<String>), String> {
    lines.sort_by_key(|(_, row)| row.time_s);
    lines.dedup_by_key(|(_, row)| (row.time_s, row.forecast, row.actual));
    if let Some([(first, _), (second, _)]) =
        lines.array_windows().find(|[(_, one), (_, other)]| one.time_s == other.time_s)
    {
        return Err(format!(
            ", row {second}: has the time of row {first} and other values; remove one, or set `timezone` if this is local time"
        ));
    }
    if lines.len() < LEAST_ROWS {
        return Err(format!(
            ": has {} rows with both a forecast and an actual value; a fit needs {LEAST_ROWS}",
            lines.len()
        ));
    }
    let mut distances: Vec<i64> =
        lines.array_windows().map(|[(_, a), (_, b)]| b.time_s - a.time_s).collect();
    let spacing_s = *distances.select_nth_unstable(lines.len() / 2).1;
    if spacing_s > LONGEST_SPACING_S {
        let hours = amount(spacing_s as f64 / 3600.0);
        return Err(format!(": its rows are {hours} h apart; a fit needs them 3 h apart or less"));
    }

    let most = lines.iter().fold(0.0, |most: f64, (_, row)| most.max(row.forecast).max(row.actual));
    let is_shares = most <= 1.0 + METER_SLACK;
    let capacity = stated.unwrap_or(if is_shares { 1.0 } else { capacity_mw });
    let warning = if stated.is_some() {
        None
    } else if is_shares && capacity_mw != 1.0 && (most * 0.95..most * 3.0).contains(&capacity_mw) {
        Some("its values are read as shares of capacity, but could be MW".to_owned())
    } else if most < 0.5 * capacity {
        let unit = if is_shares { "shares of capacity" } else { "MW" };
        Some(format!(
            "its values are read as {unit}, but the greatest is only {most} of {capacity}"
        ))
    } else {
        None
    };
    let mut rows = Vec::with_capacity(lines.len());
    for (line, row) in lines {
        let share = |value: f64| match value / capacity {
            share if (-METER_SLACK..=1.0 + METER_SLACK).contains(&share) => {
                Ok(share.clamp(0.0, 1.0))
            }
            _ if value < 0.0 => {
                Err(format!(", row {line}: {value} is below 0; leave a faulty reading blank"))
            }
            _ => Err(format!(
                ", row {line}: {value} is above the capacity, {capacity}; set `capacity` in the file's unit, or leave a faulty reading blank"
            )),
        };
        rows.push(Outturn { forecast: share(row.forecast)?, actual: share(row.actual)?, ..row });
    }
    Ok((History { rows, spacing_s, capacity }, warning))
}
