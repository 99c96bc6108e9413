//! Where in a grid the table is: its header, its units and its data rows.

mod body;
mod words;

use self::body::Body;
use self::words::is_comment;
use super::error::ReadError;
use super::formats::{Format, Sheet};

#[derive(Debug)]
pub(super) struct Layout {
    pub headers: Vec<String>,
    /// The grid's column for each header.
    pub columns: Vec<usize>,
    /// The grid's row for each data row.
    pub rows: Vec<u32>,
    pub header_row: usize,
    pub units_row: Option<usize>,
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
    let mut rows: Vec<u32> = (units_row.unwrap_or(header_row) + 1..grid.len())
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
        && (body.is_footer(last as usize, above) || is_beside(last as usize))
    {
        rows.pop();
    }
    let (columns, headers): (Vec<_>, _) = body.headers(header_row, &rows).into_iter().unzip();
    if let Format::Text(_) = sheet.format {
        let width = columns.last().map_or(0, |last| last + 1);
        (rows.iter()).try_for_each(|&row| body.check_width(row as usize, width, &sheet.place))?;
    }
    Ok(Layout {
        headers,
        columns,
        rows,
        header_row,
        units_row,
        has_values: !body.value_columns.is_empty(),
    })
}
