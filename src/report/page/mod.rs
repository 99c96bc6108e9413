//! What a page holds. It is written into the file as JSON, which the scripts in `assets/` lay out
//! and draw; they set every string as text, never as markup.

mod html;
mod pack;
mod time_chart;
mod xy_chart;

use serde::Serialize;

pub(crate) use html::is_ours;
pub(super) use time_chart::{Clock, Style, TimeChart};
pub(crate) use xy_chart::{Axis, Mark, Point, XyChart};

#[derive(Default, Serialize)]
pub(crate) struct Page {
    pub title: String,
    pub subtitle: String,
    pub figures: Vec<Figure>,
    pub warnings: Vec<String>,
    /// What the page was made from.
    pub sources: Vec<String>,
    /// The steps that all its time charts share.
    pub(super) clock: Option<Clock>,
    sections: Vec<Section>,
}

impl Page {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>) -> Self {
        Self { title: title.into(), subtitle: subtitle.into(), ..Self::default() }
    }

    /// Adds a section, less its empty blocks; and none if all are empty.
    pub fn section(&mut self, title: &str, blocks: impl IntoIterator<Item = Block>) {
        let blocks: Vec<Block> = blocks.into_iter().filter(|block| !block.is_empty()).collect();
        if !blocks.is_empty() {
            self.sections.push(Section { title: title.to_owned(), blocks });
        }
    }
}

/// A headline figure.
#[derive(Serialize)]
pub(crate) struct Figure {
    pub label: String,
    pub value: String,
    pub unit: &'static str,
    pub note: String,
}

#[derive(Serialize)]
struct Section {
    title: String,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Block {
    Table(Table),
    Time(TimeChart),
    Xy(XyChart),
}

impl Block {
    fn is_empty(&self) -> bool {
        match self {
            Self::Table(table) => table.rows.is_empty(),
            Self::Time(chart) => chart.series.is_empty(),
            Self::Xy(chart) => chart.series.is_empty(),
        }
    }
}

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

/// A colour by its meaning; `assets/colours.js` has the values.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Colour {
    /// A technology by the name of its kind, or `ink`, `curtailed`, `unserved` and the like.
    Of(&'static str),
    /// A technology's colour, lighter or darker: the place among so many units of that kind.
    Shade(&'static str, usize, usize),
    /// One of several things that are no technology, such as runs or lines.
    Nth(usize),
    /// The place among so many things in rising order, such as sizes.
    Rank(usize, usize),
}
