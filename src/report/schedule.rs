//! A run as a plan for the control room: a row for each step, in local time.

use std::path::Path;

use super::draft;
use super::frames::{Frames, Shape};
use super::heading::Heading;
use super::kind::Kind;
use super::sheet::{Book, Cell, Column, Content, Csv, Format, Written, check_size};
use crate::Error;
use crate::io::log::layout::Layout;
use crate::io::log::read::Results;

const SYSTEM: Shape = Shape {
    file: "system.parquet",
    keys: &[],
    columns: &["load_mw", "power_price", "unserved_power_mw", "dumped_power_mw"],
    optional: &["reserve_price", "unserved_reserve_mw"],
};

const UNITS: Shape = Shape {
    file: "units.parquet",
    keys: &["unit", "kind"],
    columns: &["power_mw", "heat_mw", "level_mwh"],
    optional: &["on", "sent_mw", "value"],
};

const NETWORKS: Shape = Shape {
    file: "heat_networks.parquet",
    keys: &["network"],
    columns: &["demand_mw", "heat_price", "unserved_heat_mw", "dumped_heat_mw"],
    optional: &["set_point_c"],
};

const BUSES: Shape =
    Shape { file: "buses.parquet", keys: &["bus"], columns: &["power_price"], optional: &[] };

/// The columns depend on the plant and not on what it did, so every day's plan has the same.
struct Schedule {
    heading: Heading,
    tables: Vec<Frames>,
    /// The time and its offset, and then one for each of `cells`.
    columns: Vec<Column>,
    /// A table, and a place in its frames.
    cells: Vec<(usize, usize)>,
}

/// Writes the schedule of the run in `folder`, and returns the run's warnings.
pub(crate) fn export(folder: &Path, out: &Path) -> Result<Vec<String>, Error> {
    let format = Format::for_file(out, &[Format::Xlsx, Format::Csv("time,utc_offset_h,")])?;
    let results = Results::open(folder)?;
    Kind::require_run(&results)?;
    let heading = Heading::read(&results)?;
    if format == Format::Xlsx {
        check_size(heading.clock.steps + 1, 0)?;
    }
    let schedule = Schedule::open(&results, heading)?;
    draft::write(out, |file| {
        if format == Format::Xlsx {
            check_size(0, schedule.columns.len())?;
            let mut book = Book::default();
            let mut sheet = book.sheet("Schedule", &schedule.columns, 1, 0)?;
            schedule.each_row(|cells| sheet.row(cells))?;
            book.add(sheet);
            book.finish(file)?;
        } else {
            let mut csv = Csv::new(file, &schedule.columns, [].into_iter())?;
            schedule.each_row(|cells| csv.row(cells))?;
            csv.finish()?;
        }
        Ok(results.confirm_unchanged()?)
    })?;
    Ok(schedule.heading.warnings)
}

impl Schedule {
    fn open(results: &Results, heading: Heading) -> Result<Self, Error> {
        let shapes = [&SYSTEM, &UNITS, &NETWORKS].into_iter();
        let shapes = shapes.chain(results.has(BUSES.file).then_some(&BUSES));
        let tables = shapes.map(|shape| Frames::open(results, shape, heading.clock.steps));
        let (tables, layout) = (tables.collect::<Result<Vec<_>, _>>()?, Layout::read(results)?);
        let time = format!("Start of step ({})", heading.clock.zone_name());
        let mut columns = vec![
            Column::new("time", time, Content::Time),
            Column::new("utc_offset_h", "Offset from UTC (h)", Content::Decimals(2)),
        ];
        let mut cells = Vec::new();
        let mut add = |table: usize, entity: usize, column: &str| {
            let (label, decimals) = label(column, &heading.money);
            let (key, label) = match tables[table].entities[entity].first() {
                Some(name) if table == 3 => {
                    (format!("bus.{name}.{column}"), format!("Bus {name} {label}"))
                }
                Some(name) => (format!("{name}.{column}"), format!("{name} {label}")),
                None => (column.to_owned(), label[..1].to_uppercase() + &label[1..]),
            };
            if tables[table].has(column) {
                columns.push(Column::new(key, label, Content::Decimals(decimals)));
                cells.push((table, tables[table].cell(column, entity)));
            }
        };
        let first_step = tables[1].cursor()?.advance()?.to_vec();
        let mut has_power = heading.scenario.contains_key("load");
        for (unit, (keys, placed)) in tables[1].entities.iter().zip(&layout.units).enumerate() {
            let own: &[&str] = match &*keys[1] {
                "chp" | "electric_boiler" => &["power_mw", "heat_mw"],
                "fuel_boiler" | "heat_source" => &["heat_mw"],
                "heat_link" => &["sent_mw"],
                "tank" => &["heat_mw", "level_mwh"],
                "battery" => &["power_mw", "level_mwh"],
                _ => &["power_mw"],
            };
            has_power |= own.contains(&"power_mw");
            let has_value = !first_step[tables[1].cell("value", unit)].is_nan();
            let all = placed.has_commitment.then_some("on").into_iter().chain(own.iter().copied());
            all.chain(has_value.then_some("value")).for_each(|column| add(1, unit, column));
        }
        let dispatch = heading.scenario.get("dispatch");
        let has_reserve = dispatch.is_some_and(|keys| keys.get("reserve_mw").is_some());
        let reserve = SYSTEM.optional.iter().filter(|_| has_reserve);
        let system = SYSTEM.columns.iter().filter(|_| has_power).chain(reserve);
        system.for_each(|column| add(0, 0, column));
        for (network, keys) in tables[2].entities.iter().enumerate() {
            let is_piped = layout.piped_networks.iter().any(|piped| piped.name == keys[0]);
            let own = NETWORKS.columns.iter().chain(NETWORKS.optional.iter().filter(|_| is_piped));
            own.for_each(|column| add(2, network, column));
        }
        let buses = tables.get(3).map_or(0, |buses| buses.entities.len());
        (0..buses).for_each(|bus| add(3, bus, "power_price"));
        Ok(Self { heading, tables, columns, cells })
    }

    fn each_row(&self, mut visit: impl FnMut(&[Cell]) -> Written) -> Written {
        let clock = &self.heading.clock;
        let mut cursors = self.tables.iter().map(Frames::cursor).collect::<Result<Vec<_>, _>>()?;
        for step in 0..clock.steps {
            let frames = cursors.iter_mut().map(|cursor| cursor.advance());
            let frames = frames.collect::<Result<Vec<_>, _>>()?;
            let offset_h = f64::from(clock.offset(step).seconds()) / 3600.0;
            let mut row = vec![Cell::Time(clock.local(step)), Cell::Number(offset_h)];
            row.extend(self.cells.iter().map(|&(table, cell)| Cell::Number(frames[table][cell])));
            visit(&row)?;
        }
        Ok(())
    }
}

/// A column of the logs in words, and the decimals to show.
fn label(column: &str, money: &str) -> (String, usize) {
    let label = match column {
        "on" => return ("on (1) or off (0)".into(), 0),
        "level_mwh" => "level after the step (MWh)".into(),
        "set_point_c" => "supply set point (°C)".into(),
        "value" => format!("stored value ({money} per MWh)"),
        _ => match column.strip_suffix("_mw") {
            Some(stem) => format!("{} (MW)", stem.replace('_', " ")),
            None => format!("{} ({money} per MWh)", column.replace('_', " ")),
        },
    };
    (label, 2)
}
