//! A case's matrices and their rows, whose values are checked as they are taken.

use super::fault::Fault;
use crate::units::MAX_MW;

/// Several times the rows of a model of a whole continent.
const MAX_ROWS: usize = 500_000;

#[derive(Debug, Default)]
pub(super) struct Matrix {
    /// Where it is assigned.
    pub line: usize,
    /// The line on which each row starts.
    pub row_lines: Vec<usize>,
    pub width: usize,
    pub values: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    field: &'static str,
    /// From 1, as MATPOWER counts.
    pub number: usize,
    line: usize,
    pub values: &'a [f64],
}

/// The rows of a field that needs at least `columns`.
pub(super) fn rows<'a>(
    field: &'static str,
    matrix: Option<&'a Matrix>,
    columns: usize,
) -> Result<Vec<Row<'a>>, Fault> {
    let matrix = matrix.ok_or_else(|| Fault::of_file(format!("has no `mpc.{field}`")))?;
    let count = matrix.row_lines.len();
    if count > MAX_ROWS {
        let cause = format!("`{field}` has {count} rows, over the limit of {MAX_ROWS}");
        return Err(Fault::at(matrix.line, cause));
    }
    if count > 0 && matrix.width < columns {
        let cause = format!("`{field}` needs {columns} columns, and has {}", matrix.width);
        return Err(Fault::at(matrix.line, cause));
    }
    let rows = matrix.values.chunks_exact(matrix.width.max(1)).zip(&matrix.row_lines);
    Ok(rows.zip(1..).map(|((values, &line), number)| Row { field, number, line, values }).collect())
}

impl Row<'_> {
    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("`{}` row {}: {cause}", self.field, self.number))
    }

    /// Columns count from 1, and have the names of MATPOWER's manual.
    pub fn within(&self, column: usize, name: &str, least: f64, most: f64) -> Result<f64, Fault> {
        let value = self.values[column - 1];
        if (least..=most).contains(&value) {
            return Ok(value);
        }
        let rule = format!("must be from {least:?} to {most:?}, not {value:?}");
        Err(self.fault(format!("{name} (column {column}) {rule}")))
    }

    pub fn finite(&self, column: usize, name: &str) -> Result<f64, Fault> {
        self.within(column, name, -MAX_MW, MAX_MW)
    }

    pub fn whole(&self, column: usize, name: &str, least: u64, most: u64) -> Result<u64, Fault> {
        let value = self.within(column, name, least as f64, most as f64)?;
        if value.fract() == 0.0 {
            return Ok(value as u64);
        }
        Err(self.fault(format!("{name} (column {column}) must be a whole number, not {value}")))
    }

    /// A lower and an upper limit, either of which may be infinite.
    pub fn range(&self, low: (usize, &str), high: (usize, &str)) -> Result<(f64, f64), Fault> {
        let least = self.within(low.0, low.1, f64::NEG_INFINITY, MAX_MW)?;
        let most = self.within(high.0, high.1, -MAX_MW, f64::INFINITY)?;
        if least > most {
            return Err(self.fault(format!("{} is {least}, above {} of {most}", low.1, high.1)));
        }
        Ok((least, most))
    }
}
