//! Text whose columns are lined up with spaces.

use crate::io::series::grid::Grid;
use crate::io::series::{number, stamp};

/// The lines just above the data that may be its names and units.
const HEADER_LINES: usize = 3;

/// Each line that holds more than a rule of stars or dashes, with its number.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    lines
        .zip(1..)
        .filter(|(line, _)| !line.chars().all(|c| c.is_whitespace() || "*-=_+".contains(c)))
}

fn is_value(word: &str) -> bool {
    number::is_number(word) || stamp::is_stamp(word)
}

/// A stamp is one word with its time and zone, and a name with the unit in brackets after it.
fn words(line: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in line.split([' ', '\t']).filter(|word| !word.is_empty()) {
        let belongs_to = |last: &String| match stamp::is_stamp(last) {
            true => !number::is_number(word) && stamp::is_stamp(&format!("{last} {word}")),
            false => {
                let is_open = last.matches(['(', '[']).count() > last.matches([')', ']']).count();
                is_open || word.starts_with(['(', '[']) && last.ends_with(char::is_alphabetic)
            }
        };
        match words.last_mut() {
            Some(last) if last.len() < 100 && belongs_to(last) => *last += &format!(" {word}"),
            _ => words.push(word.to_owned()),
        }
    }
    words
}

fn is_data(words: &[String]) -> bool {
    words.len() > 1 && words.iter().filter(|word| is_value(word)).count() * 2 >= words.len()
}

/// The number of words in most of the later lines, if those are data.
fn width(text: &str, sample_rows: usize) -> Option<usize> {
    let sample: Vec<&str> = lines(text).take(sample_rows).map(|(line, _)| line).collect();
    let later = &sample[sample.len() / 2..];
    // "1 234,5" is one number, and what has other separators is not lined up.
    let rows = later.iter().filter(|line| !is_value(line.trim()) && !line.contains([';', '|']));
    let rows = rows.map(|line| words(line)).filter(|words| is_data(words));
    let mut widths: Vec<usize> = rows.map(|words| words.len()).collect();
    widths.sort_unstable();
    let width = *widths.get(widths.len() / 2)?;
    (widths.iter().filter(|&&own| own == width).count() * 2 > later.len()).then_some(width)
}

/// How much of the first rows reads as numbers and dates when they are split at spaces.
pub(super) fn value_bytes(text: &str, sample_rows: usize) -> usize {
    // Most files fail here, at little cost.
    if !text.contains(' ') || width(text, sample_rows).is_none() {
        return 0;
    }
    let rows = lines(text).take(sample_rows).map(|(line, _)| words(line));
    let rows = rows.filter(|words| is_data(words) && !words.iter().any(|word| word.ends_with(',')));
    rows.flatten().filter(|word| is_value(word)).map(|word| word.len()).sum()
}

/// Above the data, a line is one cell unless it has a name for each column.
pub(super) fn cells(text: &str) -> Result<Grid, (usize, String)> {
    let width = width(text, 200).unwrap_or(0);
    let is_first = |(line, _): (&str, usize)| {
        let words = words(line);
        words.len() == width && is_data(&words)
    };
    let first = lines(text).position(is_first).unwrap_or(0);
    let mut grid = Grid::default();
    // A header may name the date and the time apart.
    let mut splits_stamps = false;
    for (index, (line, number)) in lines(text).enumerate() {
        let mut cells = vec![line.to_owned()];
        if index >= first && !line.starts_with('#') {
            cells = words(line);
            let dated = cells.iter().position(|cell| cell.contains(' ') && stamp::is_stamp(cell));
            if let Some(col) = dated.filter(|_| splits_stamps) {
                let parts: Vec<String> = cells[col].splitn(2, ' ').map(str::to_owned).collect();
                cells.splice(col..=col, parts);
            }
        } else if index < first && index + HEADER_LINES >= first {
            let names = line.trim_start_matches('#');
            let apart = names.split("  ").map(str::trim).filter(|name| !name.is_empty());
            let (apart, words) = (apart.map(str::to_owned).collect::<Vec<_>>(), words(names));
            let has_stamps = || {
                let data = lines(text).nth(first).map(|(line, _)| self::words(line));
                data.into_iter().flatten().any(|word| word.contains(' ') && stamp::is_stamp(&word))
            };
            let fits = |names: &Vec<String>| {
                names.len() == width || names.len() == width + 1 && has_stamps()
            };
            if let Some(names) = [apart, words].into_iter().find(fits) {
                splits_stamps = names.len() > width;
                cells = names;
            }
        }
        (cells.iter().try_for_each(|cell| grid.push_text(cell)))
            .and_then(|()| grid.end_row(number))
            .map_err(|cause| (number, cause))?;
    }
    Ok(grid)
}
