//! Which units were on, how often they started, and what that cost.

use super::run::{Run, selection};
use crate::report::accounts::{Accounts, Item};
use crate::report::logs::foremost;
use crate::report::page::{Block, Colour, Style, TimeChart};
use crate::report::technology::technology;

const MOST_LANES: usize = 20;

pub(super) fn blocks(run: &Run, accounts: &Accounts) -> [Block; 2] {
    let units: Vec<usize> = run.units.all().filter(|&u| run.unit(u).has_commitment).collect();
    let mut shown =
        foremost(units.clone(), MOST_LANES, |u| accounts.whole.entries[u][Item::Starts]);
    shown.sort_unstable();
    let note = format!(
        "A strip is full while its unit is on. Over a span, its height is the share of the time. {}",
        selection(shown.len(), units.len(), "units that start most often")
    );
    let mut chart = TimeChart::new("Who was on", "Time on", "%").note(note.trim_end());
    for &unit in &shown {
        let colour = Colour::Of(technology(run.kind(unit)).kind);
        let source = run.units.mapped("on", unit, |on| 100.0 * on);
        chart.add(run.units.name(unit), colour, Style::Lane, source);
    }

    [chart.into(), Block::Table(accounts.starts_table(&units))]
}
