//! Where in a grid the table is: its header, its units and its data rows.

mod body;
mod headers;
mod words;

use self::body::Body;
use self::headers::{Heading, headings, top_row};
use self::words::{is_comment, is_word};
use super::error::ReadError;
use super::limits;
use super::sheet::{Format, Sheet};

const MOST_SUBHEADINGS: usize = 10;
/// Of the notes outside the table, and of the rows in which remarks are sought.
const MOST_NOTES: usize = 200;

#[derive(Debug)]
pub(super) struct Layout {
    pub headings: Vec<Heading>,
    /// The grid's row for each data row.
    pub rows: Vec<u32>,
    pub header_row: usize,
    pub units_row: Option<usize>,
    /// The lines above, among, below and beside the data, with "; " between their cells.
    pub notes: Vec<String>,
    /// Whether any column holds numbers or dates, which a sheet of notes does not.
    pub has_values: bool,
}

pub(super) fn find(sheet: &Sheet, header_line: Option<usize>) -> Result<Layout, ReadError> {
    let grid = &sheet.grid;
    let fail = |cause: &str| ReadError::new(&sheet.place, cause);
    if grid.len() == 0 {
        return Err(fail("is empty"));
    }
    let body = Body::new(grid);
    let is_parquet = sheet.format == Format::Parquet;
    let header_row = match header_line {
        _ if is_parquet => 0,
        Some(line) => (0..grid.len())
            .find(|&row| grid.line(row) == line)
            .ok_or_else(|| fail(&format!("`header_row` is {line}, but that row is empty")))?,
        None => body.header_row().ok_or_else(|| {
            fail("no row of column names was found above the data; add one, or set `header_row`")
        })?,
    };
    let units_row = Some(header_row + 1).filter(|&row| {
        !is_parquet && row < grid.len() && body.is_units_row(row, body.stamp_column.is_some())
    });
    let mut first_row = units_row.unwrap_or(header_row) + 1;
    first_row += (first_row..grid.len())
        .take(MOST_SUBHEADINGS)
        .take_while(|&row| !is_parquet && !is_comment(grid, row) && body.is_subheading(row))
        .count();
    let mut rows: Vec<u32> = (first_row..grid.len())
        .filter(|&row| is_parquet || !is_comment(grid, row))
        // Downloads pasted one below another repeat their header.
        .filter(|&row| is_parquet || !grid.cells(row).eq(grid.cells(header_row)))
        .map(|row| row as u32)
        .collect();
    let is_beside = |row: usize| {
        sheet.format == Format::Workbook
            && grid.filled(row).all(|(col, _)| col >= grid.width(header_row))
    };
    while let Some((&last, above)) = rows.split_last()
        && !is_parquet
        && (body.is_footer(last as usize, above)
            || is_beside(last as usize)
            || body.is_remark(last as usize))
    {
        rows.pop();
    }
    let mut is_used = vec![false; limits::COLUMNS];
    for (col, _) in rows.iter().flat_map(|&row| grid.filled(row as usize)) {
        is_used[col] = true;
    }
    let headings = headings(grid, header_row, first_row, &is_used);
    if let Format::Text(_) = sheet.format {
        let width = headings.last().map_or(0, |last| last.col + 1);
        let spacer = body.value_columns.last().and_then(|&last| {
            let empty = (last..=width).find(|&col| {
                !is_used.get(col).unwrap_or(&true) && grid.text(header_row, col).is_empty()
            });
            empty.filter(|&col| is_used[col..].contains(&true))
        });
        for &row in &rows {
            body.check_width(row as usize, (width, spacer), &sheet.place)?;
        }
    }
    let head = top_row(grid, header_row)..first_row;
    let line = |row: usize| grid.filled(row).map(|(_, text)| text).collect::<Vec<_>>().join("; ");
    // Over the first column may stand a title, or a key with its value.
    let titles = (head.start..header_row).map(|row| match grid.text(row, 0) {
        first if !first.is_empty() && grid.filled(row).count() == 2 => line(row),
        first => first.to_owned(),
    });
    let outside = (0..grid.len())
        .filter(|row| !head.contains(row) && rows.binary_search(&(*row as u32)).is_err())
        .filter(|&row| !grid.cells(row).eq(grid.cells(header_row)))
        .map(line)
        .chain(titles);
    let remarks = (rows.iter().take(MOST_NOTES).flat_map(|&row| grid.filled(row as usize)))
        .filter(|(col, text)| {
            !body.value_columns.contains(col) && text.contains(' ') && is_word(text)
        })
        .map(|(_, text)| text.to_owned());
    let mut notes: Vec<String> = outside.take(MOST_NOTES).chain(remarks.take(MOST_NOTES)).collect();
    notes.dedup();
    Ok(Layout {
        headings,
        rows,
        header_row,
        units_row,
        notes,
        has_values: !body.value_columns.is_empty(),
    })
}
