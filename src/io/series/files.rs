//! The files of a scenario, each parsed once however many series use it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::tz::TimeZone;
use sha2::{Digest, Sha256};

use super::error::{ReadError, listed};
use super::formats;
use super::load::{self, Loaded, Request};
use super::options::{FileSeries, ReadOptions};
use super::table::Table;
use super::time::Timeline;

#[derive(Debug, Default)]
pub(crate) struct Files {
    parsed: HashMap<PathBuf, Vec<Parsed>>,
    hashes: Vec<(PathBuf, String)>,
    timelines: HashMap<PathBuf, Vec<Timed>>,
}

/// A file's tables: one, or one for each sheet that `options` may mean.
#[derive(Debug)]
struct Parsed {
    options: ReadOptions,
    tables: Vec<Arc<Table>>,
}

#[derive(Debug)]
struct Timed {
    table: Arc<Table>,
    options: ReadOptions,
    zone: Option<TimeZone>,
    timeline: Option<Timeline>,
}

impl Files {
    /// The file's table. Of a workbook's sheets, it is the one with numbers in it.
    pub fn table(&mut self, path: &Path, options: &ReadOptions) -> Result<Arc<Table>, ReadError> {
        let table = choose(path, &self.tables(path, options)?, Table::has_values)?;
        table.check_encoding()?;
        (0..table.headers().len()).try_for_each(|col| table.check_calculated(col))?;
        Ok(table)
    }

    /// The SHA-256 of each file read, in the order of first use.
    pub fn hashes(&self) -> Vec<(PathBuf, String)> {
        self.hashes.clone()
    }

    /// A column on the run's steps. Of a workbook's sheets, the one with that column is read.
    pub fn series(
        &mut self,
        path: &Path,
        spec: &FileSeries,
        request: &Request,
    ) -> Result<Loaded, ReadError> {
        let tables = self.tables(path, &spec.options)?;
        let has_column = |table: &Table| table.column(&spec.column).is_ok();
        let table = match tables.iter().any(|table| has_column(table)) {
            true => choose(path, &tables, has_column)?,
            false => choose(path, &tables, Table::has_values)?,
        };
        let col = table.column(&spec.column)?;
        let zone = &request.axis.timezone;
        let known = self.timelines.entry(path.into()).or_default();
        let position = known.iter().position(|timed| {
            Arc::ptr_eq(&timed.table, &table)
                && timed.options == spec.options
                && timed.zone == *zone
        });
        let position = position.unwrap_or(known.len());
        if position == known.len() {
            known.push(Timed {
                timeline: Timeline::read(&table, &spec.options, zone.as_ref())?,
                table: table.clone(),
                options: spec.options.clone(),
                zone: zone.clone(),
            });
        }
        load::load(&table, col, known[position].timeline.as_ref(), spec, request)
    }

    fn tables(&mut self, path: &Path, options: &ReadOptions) -> Result<Vec<Arc<Table>>, ReadError> {
        // The keys about time play no part in parsing.
        let options = ReadOptions {
            time_column: None,
            timezone: None,
            date_order: None,
            stamps: None,
            ..options.clone()
        };
        let known = self.parsed.entry(path.into()).or_default();
        if let Some(parsed) = known.iter().find(|parsed| parsed.options == options) {
            return Ok(parsed.tables.clone());
        }
        let bytes = formats::read_bytes(path)?;
        let tables = parse(path, &bytes, &options)?;
        if known.is_empty() {
            let hash = hex::encode(Sha256::digest(&bytes));
            self.hashes.push((path.into(), hash));
        }
        known.push(Parsed { options, tables: tables.clone() });
        Ok(tables)
    }
}

/// A sheet that holds no table is taken as notes on the others, unless none does.
fn parse(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Vec<Arc<Table>>, ReadError> {
    /// A sheet with more rows is not one of notes.
    const MOST_NOTES: usize = 50;
    let (mut tables, mut notes) = (Vec::new(), Vec::new());
    let mut first_error = None;
    for sheet in formats::read(path, bytes, options)? {
        let grid = &sheet.grid;
        let rows = (0..grid.len()).filter(|_| grid.len() <= MOST_NOTES && sheet.name.is_some());
        let lines: Vec<_> =
            rows.map(|row| grid.cells(row).collect::<Vec<_>>().join("; ")).collect();
        let table = Table::new(sheet, options);
        if !table.as_ref().is_ok_and(Table::has_values) {
            notes.extend(lines);
        }
        match table {
            Ok(table) => tables.push(table),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    tables.iter_mut().filter(|table| table.has_values()).for_each(|table| table.add_notes(&notes));
    match tables.is_empty() {
        true => Err(first_error.unwrap_or_else(|| {
            ReadError::new(path.display(), "has no visible sheet; set `sheet`")
        })),
        false => Ok(tables.into_iter().map(Arc::new).collect()),
    }
}

fn choose(
    path: &Path,
    tables: &[Arc<Table>],
    fits: impl Fn(&Table) -> bool,
) -> Result<Arc<Table>, ReadError> {
    let mut fitting: Vec<_> = tables.iter().filter(|table| fits(table)).collect();
    if fitting.is_empty() {
        fitting = tables.iter().collect();
    }
    if let [table] = fitting[..] {
        return Ok(table.clone());
    }
    let sheets = listed(fitting.iter().map(|table| table.sheet_name()));
    let cause = format!("several sheets could be meant; set `sheet` to one of {sheets}");
    Err(ReadError::new(path.display(), cause))
}
