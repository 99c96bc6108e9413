//! What a cell or a row says it is, without regard to the rest of the table.

use crate::io::series::grid::Grid;
use crate::io::series::{names, number, stamp};

pub(super) const TOTALS: &str = "total totals grandtotal sum summe gesamt ialt summa totalt totaal totale yhteensä razem итого 合计 总计";
pub(super) const STATISTICS: &str =
    "average mean min max minimum maximum mittelwert 平均 平均值 最大值 最小值";

pub(super) fn is_value(text: &str) -> bool {
    number::is_number(text) || stamp::is_stamp(text)
}

pub(super) fn is_word(text: &str) -> bool {
    !number::is_missing(text) && !is_value(text)
}

/// "#1 boiler" beside other cells is a name, and "#N/A" or "####" stands for a value.
pub(super) fn is_comment(grid: &Grid, row: usize) -> bool {
    let first = grid.text(row, 0);
    first.starts_with('#')
        && first.contains(|c| c != '#')
        && !number::is_missing(first)
        && (first.starts_with("# ") || grid.filled(row).count() == 1)
        || (first == "#" || first.starts_with("```")) && grid.filled(row).count() == 1
}

pub(super) fn begins_with(grid: &Grid, row: usize, labels: &str) -> bool {
    grid.filled(row).next().is_some_and(|(_, first)| {
        let label = names::key(first.trim_end_matches([':', '：']));
        labels.split(' ').any(|known| known == label)
    })
}

/// Text that begins with a digit is more likely a value gone wrong.
pub(super) fn is_prose(text: &str) -> bool {
    !text.starts_with(|c: char| c.is_ascii_digit()) && is_word(text)
}

pub(super) fn is_note(grid: &Grid, row: usize) -> bool {
    grid.filled(row).count() == 1 && grid.filled(row).all(|(_, text)| is_prose(text))
}
