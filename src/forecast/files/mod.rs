//! From people's files to a [`History`] and a [`Weather`], and from predictions back to a file.

mod checks;
mod clock;
mod columns;
mod flags;
mod grid;
mod names;
mod output;

use std::path::Path;

pub(crate) use clock::Clock;
pub(crate) use flags::ColumnFlags;
pub(crate) use output::Output;

use super::Faults;
use super::weather::{Element, HOUR_S, History, Weather};
use crate::Error;
use crate::io::series::{ReadError, ReadOptions, Table, Unit};
use crate::text;
use columns::{Columns, Origin};
use grid::Grid;

/// A table, and the name by which messages call it.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub path: &'a Path,
    pub table: &'a Table,
}

impl Source<'_> {
    fn say(self, what: impl std::fmt::Display) -> String {
        format!("{}: {what}", self.path.display())
    }

    fn error(self, why: impl std::fmt::Display) -> Error {
        Error::Input(self.say(why))
    }

    fn header(&self, column: usize) -> &str {
        &self.table.headers()[column]
    }

    /// The unit of power or energy that the row of units or the header states.
    fn unit(&self, column: usize) -> Option<Unit> {
        let cell = self.table.unit_cell(column);
        let in_cell = Unit::named(cell).or(Unit::in_header(cell));
        in_cell.or(Unit::in_header(self.header(column)))
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self::Input(error.to_string())
    }
}

pub(crate) struct Inputs {
    pub history: History,
    /// The weather to forecast from, with the same elements as the history.
    pub weather: Option<Weather>,
    pub clock: Clock,
    /// The names of the history's columns that are used, power first.
    pub columns: Vec<String>,
    pub faults: Faults,
    /// The unit of the history's power, if the file states one.
    pub power_unit: Option<&'static str>,
    pub warnings: Vec<String>,
}

impl Inputs {
    /// `capacity` is in the unit of the history's power.
    pub fn read(
        past: Source,
        ahead: Option<Source>,
        capacity: f64,
        flags: &ColumnFlags,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let power_column = flags.power(past)?;
        let (past_columns, ahead_columns) = flags.weather(past, ahead, &mut warnings)?;
        let mut clock = Clock::of(past, ahead, options)?;
        let grid = Grid::new(past, &clock.times_s(past, options)?)?;
        clock.find_day_start(&grid);
        let (power, power_unit) = read_power(past, power_column, &grid, &mut warnings)?;
        let history = History {
            weather: read_weather(past, &past_columns, &grid, &clock, &mut warnings)?,
            power: power.iter().map(|power| power / capacity).collect(),
        };
        let power_name = past.header(power_column);
        checks::capacity(past, power_name, &power, capacity, &mut warnings)?;
        let faults = Faults::of_history(&history);
        warnings.extend(faults.describe(power.len()).iter().map(|l| past.say(l)));

        let mut weather = None;
        if let Some((ahead, columns)) = ahead.zip(ahead_columns) {
            let grid = Grid::new(ahead, &clock.times_s(ahead, options)?)?;
            let read = read_weather(ahead, &columns, &grid, &clock, &mut warnings)?;
            checks::weather(ahead, &columns, &history, &read, &mut warnings)?;
            weather = Some(read);
        }
        let used = [power_column].into_iter().chain(past_columns.all());
        Ok(Self {
            history,
            weather,
            clock,
            columns: used.map(|column| past.header(column).to_owned()).collect(),
            faults,
            power_unit,
            warnings,
        })
    }
}

/// Energy per row becomes mean power: MWh gives MW, and kWh gives kW.
fn read_power(
    source: Source,
    column: usize,
    grid: &Grid,
    warnings: &mut Vec<String>,
) -> Result<(Vec<f64>, Option<&'static str>), Error> {
    let mut power = grid.place(&source.table.numbers(column)?);
    let unit = source.unit(column);
    let Some(energy) = unit.filter(|unit| unit.is_energy) else {
        return Ok((power, unit.map(|unit| unit.name)));
    };
    let name = source.header(column);
    let Some(unit) = energy.name.strip_suffix('h') else {
        let why = format!("\"{name}\" is in {}; give power, or energy in MWh or kWh", energy.name);
        return Err(source.error(why));
    };
    if grid.changes_step {
        return Err(source.error(format_args!(
            "\"{name}\" is energy per row, and the rows differ in length; give mean power"
        )));
    }
    if grid.step_s != HOUR_S {
        let factor = HOUR_S as f64 / grid.step_s as f64;
        power.iter_mut().for_each(|value| *value *= factor);
        warnings.push(source.say(format_args!(
            "\"{name}\" is energy per row, so it is multiplied by {factor}; --capacity and the \
             forecast are in {unit}"
        )));
    }
    Ok((power, Some(unit)))
}

fn read_weather(
    source: Source,
    columns: &Columns,
    grid: &Grid,
    clock: &Clock,
    warnings: &mut Vec<String>,
) -> Result<Weather, Error> {
    if grid.repeats > 0 {
        warnings.push(source.say(format_args!(
            "an earlier time is repeated in {}; values that disagree count as missing (for local \
             time with clock changes, give --timezone)",
            text::count(grid.repeats, "row")
        )));
    }
    if grid.changes_step {
        warnings.push(source.say(format_args!(
            "its step changes; it is read at {} minutes, so the times between its coarser rows \
             count as missing",
            grid.step_s as f64 / 60.0
        )));
    }
    let values = |column| Ok::<_, Error>(grid.place(&source.table.numbers(column)?));
    let in_m_s = |column| {
        let factor =
            names::to_m_s(&[source.header(column), source.table.unit_cell(column)].join(" "));
        values(column).map(|values| values.iter().map(|v| v * factor).collect::<Vec<f64>>())
    };
    let from_components = |u, v, of: fn(f64, f64) -> f64| {
        let (u, v) = (in_m_s(u)?, in_m_s(v)?);
        Ok::<_, Error>(u.iter().zip(&v).map(|(&u, &v)| of(u, v)).collect())
    };
    let speed = |origin| match origin {
        Origin::Column(column) => in_m_s(column),
        Origin::Components { u, v } => from_components(u, v, f64::hypot),
    };
    let mut others = std::collections::BTreeMap::new();
    for &(element, origin) in &columns.others {
        let series = match (element, origin) {
            (Element::SecondSpeed, _) => speed(origin)?,
            (_, Origin::Column(column)) => values(column)?,
            (_, Origin::Components { u, v }) => from_components(u, v, direction_of)?,
        };
        others.insert(element, series);
    }
    Ok(Weather {
        start_s: grid.start_s,
        step_s: grid.step_s,
        clock_s: grid.times_s().map(|time_s| clock.shift(time_s)).collect(),
        speed: speed(columns.speed)?,
        others,
    })
}

/// The components say where the wind goes; a direction says where it comes from.
fn direction_of(u: f64, v: f64) -> f64 {
    (-u).atan2(-v).to_degrees().rem_euclid(360.0)
}

#[cfg(test)]
mod tests {
    use super::direction_of;

    #[test]
    fn a_wind_blowing_east_comes_from_the_west() {
        assert!((direction_of(5.0, 0.0) - 270.0).abs() < 1e-9);
        assert!((direction_of(-3.0, -3.0) - 45.0).abs() < 1e-9);
    }
}
