//! A page as data.

use serde::Serialize;

use super::block::Block;
use super::period_totals::PeriodTotals;
use crate::report::clock::Clock;

#[derive(Default, Serialize)]
pub(crate) struct Page {
    pub title: String,
    pub subtitle: String,
    pub figures: Vec<Figure>,
    /// The figure to stand out.
    pub marked_figure: Option<usize>,
    pub warnings: Vec<String>,
    /// What the page was made from.
    pub sources: Vec<String>,
    /// The steps that all its time charts share.
    pub(in crate::report) clock: Option<Clock>,
    /// What to call money, where the scenario has a name for it.
    #[serde(skip)]
    pub(in crate::report) money: Option<String>,
    /// What is added up over the period in view, for each run.
    pub(in crate::report) period_totals: Vec<PeriodTotals>,
    pub(super) sections: Vec<Section>,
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
pub(super) struct Section {
    pub title: String,
    pub blocks: Vec<Block>,
}
