//! Each column's name, from one row or from several.

use super::words::is_comment;
use crate::io::series::grid::Grid;

const MOST_ROWS_ABOVE: usize = 6;

#[derive(Debug)]
pub(in crate::io::series) struct Heading {
    /// The grid's column.
    pub col: usize,
    /// Its own name, after as many of those above it as tell it from the others.
    pub name: String,
    /// All that stands over the column, from the top: groups, its own name, units and the like.
    pub labels: Vec<String>,
}

/// The first of the rows that stand directly on the header and may name groups of columns.
pub(super) fn top_row(grid: &Grid, header_row: usize) -> usize {
    let is_on_next = |&row: &usize| {
        grid.line(row) + 1 == grid.line(row + 1)
            && !is_comment(grid, row)
            && (grid.filled(row).count() > 1 || grid.text(row, 0).is_empty())
    };
    (0..header_row).rev().take(MOST_ROWS_ABOVE).take_while(is_on_next).last().unwrap_or(header_row)
}

/// The columns in use. Rows from `header_row + 1` to `first_row` are subheadings.
pub(super) fn headings(
    grid: &Grid,
    header_row: usize,
    first_row: usize,
    is_used: &[bool],
) -> Vec<Heading> {
    let top = top_row(grid, header_row);
    let width =
        (header_row.saturating_sub(1).max(top)..=header_row).map(|row| grid.width(row)).max();
    // A group's name is written once, over its first column.
    let mut groups = vec![""; header_row - top];
    let mut headings = Vec::new();
    let mut paths: Vec<Vec<&str>> = Vec::new();
    for (col, &is_used) in is_used.iter().enumerate().take(width.unwrap_or(0)) {
        for (group, row) in groups.iter_mut().zip(top..) {
            let over = grid.text(row, col);
            *group = if over.is_empty() { group } else { over };
        }
        let own = grid.text(header_row, col);
        let mut path = groups.clone();
        match own.strip_prefix("# ").unwrap_or(own) {
            "" if !is_used => continue,
            "" if top == header_row || grid.text(header_row - 1, col).is_empty() => path.clear(),
            own => path.push(own),
        }
        path.retain(|label| !label.is_empty());
        path.dedup();
        let below = (header_row + 1..first_row).map(|row| grid.text(row, col));
        let labels = path.iter().copied().chain(below).filter(|label| !label.is_empty());
        headings.push(Heading {
            col,
            name: String::new(),
            labels: labels.map(str::to_owned).collect(),
        });
        paths.push(path);
    }
    for (heading, path) in headings.iter_mut().zip(&paths) {
        let sharers =
            |from: usize| paths.iter().filter(|other| other.ends_with(&path[from..])).count();
        let from = (1..path.len()).rev().find(|&from| sharers(from) == sharers(0)).unwrap_or(0);
        heading.name = path[from..].join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
    }
    // Past the last name, a filled cell is a sign that a number was split at its comma.
    while headings.last().is_some_and(|heading| heading.name.is_empty()) {
        headings.pop();
    }
    headings
}
