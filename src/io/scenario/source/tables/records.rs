//! Rows and columns, whether they come from a table or from the properties of a map's features.

use std::borrow::Cow;
use std::sync::Arc;

use crate::io::scenario::tree::{Origin, Source};
use crate::io::series::Table;

pub(super) trait Records {
    fn headers(&self) -> &[String];
    fn count(&self) -> usize;
    fn column(&self, name: &str) -> Result<usize, String>;
    fn text(&self, row: usize, col: usize) -> Cow<'_, str>;
    /// None for a blank.
    fn numbers(&self, col: usize) -> Result<Vec<Option<f64>>, String>;
    /// What a row of units below the header says.
    fn stated_unit(&self, col: usize) -> &str;
    fn origin(&self, source: &Arc<Source>, row: usize) -> Origin;
    /// The name of a row that has none, where the format lets it go without.
    fn fallback_name(&self, row: usize) -> Option<String>;
}

impl Records for Table {
    fn headers(&self) -> &[String] {
        self.headers()
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn column(&self, name: &str) -> Result<usize, String> {
        self.column(name).map_err(|error| error.to_string())
    }

    fn text(&self, row: usize, col: usize) -> Cow<'_, str> {
        self.text(row, col)
    }

    fn numbers(&self, col: usize) -> Result<Vec<Option<f64>>, String> {
        self.numbers(col).map_err(|error| error.to_string())
    }

    fn stated_unit(&self, col: usize) -> &str {
        self.unit_cell(col)
    }

    fn origin(&self, source: &Arc<Source>, row: usize) -> Origin {
        Origin { source: source.clone(), line: Some(self.line(row)) }
    }

    fn fallback_name(&self, _: usize) -> Option<String> {
        None
    }
}
