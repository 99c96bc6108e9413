//! The accounts as one table for programs: a row for each period and account, and every column.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::books::Accounts;
use super::entry::{ITEMS, Item};
use crate::Error;
use crate::report::draft;
use crate::report::sheet::{Cell, Column, Content, Csv, Format, Parquet, Written};

/// A file that accounts may be written to.
pub(crate) struct Target(PathBuf, Format);

impl Target {
    pub fn new(path: &Path) -> Result<Self, Error> {
        let formats = [Format::Xlsx, Format::Csv("period,unit,kind,"), Format::Parquet];
        Ok(Self(path.to_owned(), Format::for_file(path, &formats)?))
    }
}

impl Accounts {
    pub fn write(&self, Target(path, format): &Target) -> Result<(), Error> {
        draft::write(path, |file| {
            match format {
                Format::Xlsx => super::workbook::write(self, file)?,
                Format::Csv(_) => self.write_csv(file)?,
                Format::Parquet => {
                    let mut parquet = Parquet::new(file, &self.columns())?;
                    self.each_row(|cells| parquet.row(cells))?;
                    parquet.finish()?;
                }
            }
            Ok(self.results.confirm_unchanged()?)
        })
    }

    fn write_csv(&self, file: &File) -> Written {
        let accounts = self.entries(&self.whole).map(|(account, _)| account);
        let names = accounts.flat_map(|own| [&own.name].into_iter().chain(&own.fuel));
        let mut csv = Csv::new(file, &self.columns(), names.map(String::as_str))?;
        self.each_row(|cells| csv.row(cells))?;
        csv.finish()
    }

    fn columns(&self) -> Vec<Column> {
        let word = |key| Column::new(key, key, Content::Text);
        let number = |item: &Item| Column::new(item.key(), item.key(), Content::Decimals(0));
        let mut columns: Vec<Column> = ["period", "unit", "kind"].map(word).into();
        columns.extend(ITEMS.iter().map(number));
        columns.insert(FUEL_COLUMN, word("fuel"));
        columns
    }

    fn each_row(&self, mut visit: impl FnMut(&[Cell]) -> Written) -> Written {
        self.ledger.scan(self.by, |period| {
            self.entries(period).try_for_each(|(account, entry)| {
                let words = [&period.label, &account.name, &account.kind];
                let mut cells: Vec<Cell> = words.map(|word| Cell::Text(word)).into();
                cells.extend(ITEMS.iter().map(|&item| Cell::Number(entry[item])));
                cells.insert(FUEL_COLUMN, Cell::Text(account.fuel.as_deref().unwrap_or_default()));
                visit(&cells)
            })
        })
    }
}

/// A fuel's name stands before its energy.
const FUEL_COLUMN: usize = 3 + Item::FuelMwh as usize;
