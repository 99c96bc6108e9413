//! A CSV file or a worksheet, read back as text.

use calamine::{Reader, Xlsx, open_workbook};

use crate::support::Study;

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn csv(study: &Study, name: &str) -> Self {
        let mut reader = csv::ReaderBuilder::new();
        let mut reader = reader.has_headers(false).from_path(study.path(name)).unwrap();
        Self::of(reader.records().map(|row| row.unwrap().iter().map(Into::into).collect()))
    }

    /// No cell of it may be a formula.
    pub fn sheet(study: &Study, name: &str, sheet: &str) -> Self {
        let mut book: Xlsx<_> = open_workbook(study.path(name)).unwrap();
        assert!(book.worksheet_formula(sheet).unwrap().cells().all(|(.., text)| text.is_empty()));
        let cells = book.worksheet_range(sheet).unwrap();
        Self::of(cells.rows().map(|row| row.iter().map(ToString::to_string).collect()))
    }

    /// The accounts of a folder.
    pub fn accounts(study: &Study, folder: &str, by: &str) -> Self {
        study.call(&["accounts", folder, "--by", by, "--out", "accounts.csv"]).exits(0);
        Self::csv(study, "accounts.csv")
    }

    fn of(mut rows: impl Iterator<Item = Vec<String>>) -> Self {
        Self { header: rows.next().unwrap(), rows: rows.collect() }
    }

    fn place(&self, column: &str) -> usize {
        let place = self.header.iter().position(|name| name == column);
        place.unwrap_or_else(|| panic!("no {column} in {:?}", self.header))
    }

    pub fn texts(&self, column: &str) -> Vec<&str> {
        self.rows.iter().map(|row| &*row[self.place(column)]).collect()
    }

    /// Without the empty cells.
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        let filled = self.texts(column).into_iter().filter(|text| !text.is_empty());
        filled.map(|text| text.parse().unwrap()).collect()
    }

    pub fn sum(&self, column: &str) -> f64 {
        self.numbers(column).iter().sum()
    }

    /// Over every kind of cost.
    pub fn sum_of_lines(&self) -> f64 {
        let lines = self.header.iter().filter(|key| key.ends_with("_cost") && *key != "total_cost");
        lines.map(|key| self.sum(key)).sum()
    }

    /// The rows whose `column` is `name`.
    pub fn with(&self, column: &str, name: &str) -> Self {
        let rows = self.rows.iter().filter(|row| row[self.place(column)] == name);
        Self { header: self.header.clone(), rows: rows.cloned().collect() }
    }
}
