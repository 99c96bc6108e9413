//! A table of text, for a page or the terminal.

use serde::Serialize;

use crate::studies::run::MONEY;

#[derive(Default, Serialize)]
pub(crate) struct Table {
    pub title: String,
    pub note: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// How many columns, from the left, hold words. The rest are set flush right.
    pub word_columns: usize,
    /// The row to stand out.
    pub marked: Option<usize>,
}

impl Table {
    /// With a currency's name in its headings, which its first column may hold too.
    pub fn in_money(mut self, money: &str) -> Self {
        let firsts = self.rows.iter_mut().filter_map(|row| row.first_mut());
        self.header
            .iter_mut()
            .chain(firsts)
            .chain([&mut self.title])
            .for_each(|text| *text = text.replace(MONEY, money));
        self
    }
}
