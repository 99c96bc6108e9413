//! The tables of a run with buses, `buses` and `lines`, and the AC check's part of `system`.

use super::Book;
use super::sheet::Cell::{MaybeNumber, Name, Word};
use super::sheet::{Columns, Pages, Sheet, number};
use crate::Error;
use crate::engine::model::Model;
use crate::engine::model::grid::PowerGrid;
use crate::engine::systems::{BusRow, LineRow, Record, SystemRow};

/// A line's place, its limits and its row.
type LineEntry = (usize, Option<(f64, f64)>, LineRow);

pub(super) struct GridLogs {
    ranges_mw: Vec<Option<(f64, f64)>>,
    buses: Sheet<(usize, BusRow)>,
    lines: Sheet<LineEntry>,
}

impl GridLogs {
    /// None if the model has no buses.
    pub fn create(book: &Book, model: &Model) -> Result<Option<Self>, Error> {
        let Some(grid) = &model.grid else { return Ok(None) };
        Ok(Some(Self {
            ranges_mw: grid.layout().lines.iter().map(|line| line.range_mw).collect(),
            buses: book.sheet("buses.parquet", buses(grid))?,
            lines: book.sheet("lines.parquet", lines(grid))?,
        }))
    }

    pub fn push(&mut self, record: &Record) -> Result<(), Error> {
        for row in record.buses.iter().copied().enumerate() {
            self.buses.push(record.step, row)?;
        }
        for (line, (&range_mw, &row)) in self.ranges_mw.iter().zip(&record.lines).enumerate() {
            self.lines.push(record.step, (line, range_mw, row))?;
        }
        Ok(())
    }

    pub fn sheets(&mut self) -> [&mut dyn Pages; 2] {
        [&mut self.buses, &mut self.lines]
    }
}

fn buses(grid: &PowerGrid) -> Columns<(usize, BusRow)> {
    let names = grid.layout().buses.iter().map(|bus| bus.name.clone()).collect();
    let mut columns: Columns<(usize, BusRow)> = vec![
        ("bus", Name(names, |&(bus, _)| Some(bus))),
        ("power_price", number!(|(_, row)| row.power_price)),
        ("load_mw", number!(|(_, row)| row.load_mw)),
        ("units_mw", number!(|(_, row)| row.units_mw)),
        ("unserved_power_mw", number!(|(_, row)| row.unserved_mw)),
        ("dumped_power_mw", number!(|(_, row)| row.dumped_mw)),
        ("voltage_pu", MaybeNumber(|(_, row)| Some(row.ac?.voltage_pu))),
    ];
    let checked: Columns<(usize, BusRow)> = vec![
        ("reactive_mvar", MaybeNumber(|(_, row)| Some(row.ac?.reactive_mvar))),
        ("voltage_violation_pu", MaybeNumber(|(_, row)| Some(row.ac?.voltage_violation_pu))),
        ("reactive_violation_mvar", MaybeNumber(|(_, row)| Some(row.ac?.reactive_violation_mvar))),
    ];
    columns.extend(checked.into_iter().filter(|_| grid.ac_check));
    columns
}

fn lines(grid: &PowerGrid) -> Columns<LineEntry> {
    let names = grid.layout().lines.iter().map(|line| line.name.clone()).collect();
    let mut columns: Columns<LineEntry> = vec![
        ("line", Name(names, |&(line, ..)| Some(line))),
        ("flow_mw", number!(|(.., row)| row.flow_mw)),
        ("min_mw", MaybeNumber(|&(_, range, _)| Some(range?.0))),
        ("max_mw", MaybeNumber(|&(_, range, _)| Some(range?.1))),
    ];
    let checked: Columns<LineEntry> = vec![
        ("ac_flow_mw", MaybeNumber(|(.., row)| Some(row.ac?.flow_mw))),
        ("ac_flow_mvar", MaybeNumber(|(.., row)| Some(row.ac?.flow_mvar))),
        ("ac_loss_mw", MaybeNumber(|(.., row)| Some(row.ac?.loss_mw))),
        ("ac_violation_mw", MaybeNumber(|(.., row)| Some(row.ac?.violation_mw))),
    ];
    columns.extend(checked.into_iter().filter(|_| grid.ac_check));
    columns
}

/// Empty without the AC check.
pub(super) fn ac_columns(model: &Model) -> Columns<SystemRow> {
    if !model.grid.as_ref().is_some_and(|grid| grid.ac_check) {
        return Vec::new();
    }
    vec![
        ("ac_status", Word(|row| row.ac.map_or("not converged", |_| "converged"))),
        ("ac_loss_mw", MaybeNumber(|row| Some(row.ac?.loss_mw))),
        ("ac_min_voltage_pu", MaybeNumber(|row| Some(row.ac?.min_voltage_pu))),
        ("ac_max_voltage_pu", MaybeNumber(|row| Some(row.ac?.max_voltage_pu))),
        ("ac_active_violation_mw", MaybeNumber(|row| Some(row.ac?.active_violation_mw))),
        ("ac_reactive_violation_mvar", MaybeNumber(|row| Some(row.ac?.reactive_violation_mvar))),
        ("ac_voltage_violation_pu", MaybeNumber(|row| Some(row.ac?.voltage_violation_pu))),
    ]
}
