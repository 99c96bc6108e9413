//! What a user should hear about a file that can be read, but perhaps not as it was meant.

use super::loader::Loader;
use crate::io::series::error::ReadError;
use crate::io::series::pieces::Piece;
use crate::io::series::time::{HOUR_S, Timeline, length_text};

/// What loggers and weather services write where they have no value.
const PLACEHOLDERS: [f64; 5] = [-999.0, -999.9, -9999.0, -9999.9, -99_999.0];

impl Loader<'_> {
    /// `pieces` hold the file's own numbers, before unit and scale.
    pub(super) fn warn_of_rows(&mut self, pieces: &[Piece]) -> Result<(), ReadError> {
        let placeholder = |piece: &Piece| {
            Some((piece.row, piece.value.filter(|value| PLACEHOLDERS.contains(value))?))
        };
        if let Some((row, value)) = pieces.iter().find_map(placeholder) {
            let (name, line) = (self.column.name(), self.column.table.line(row));
            self.warn(&format!("{name} is {value} in row {line}, which is taken as a number; write N/A if it means no value"));
        }
        match self.timeline {
            Some(timeline) => self.warn_of_stamps(timeline, pieces),
            None => self.check_positions()?,
        }
        Ok(())
    }

    fn warn_of_stamps(&mut self, timeline: &Timeline, pieces: &[Piece]) {
        if timeline.assumes_utc {
            self.warn("its stamps have no offset and are taken as UTC; set `timezone` to say which zone they are in");
        }
        if timeline.overrides_timezone {
            self.warn("its header names a time zone, which is used in place of `timezone`");
        }
        let inferred = || {
            pieces.iter().filter(|piece| piece.has_row && timeline.lengths_s[piece.row].is_none())
        };
        let shortest = inferred().min_by_key(|piece| piece.length_s());
        let longest = inferred().max_by_key(|piece| piece.length_s());
        if let Some((short, long)) =
            shortest.zip(longest).filter(|(a, b)| b.length_s() >= 2 * a.length_s())
        {
            let [short, long] = [short, long].map(|piece| {
                format!(
                    "{} (row {})",
                    length_text(piece.length_s()),
                    self.column.table.line(piece.row)
                )
            });
            self.warn(&format!(
                "its rows are from {short} to {long} apart, and each holds until the next"
            ));
        }
    }

    fn check_positions(&mut self) -> Result<(), ReadError> {
        let (table, axis) = (self.column.table, self.request.axis);
        if let Some(line) = table.first_blank_line().filter(|_| table.len() != axis.steps) {
            if table.headers().len() == 1 {
                let cause = "is blank, which may be a missing value or just a blank row; write N/A in it, or delete it";
                return Err(ReadError::at_row(table.place(), line, cause));
            }
            self.warn(&format!(
                "row {line} is blank and is skipped, so the rows below it move up a step"
            ));
        }
        if table.find("hour").is_some() && axis.step_s != HOUR_S {
            self.warn(&format!(
                "has hours but no dates, so each row is one step of {}; write the hours like 13:00 to align them",
                length_text(axis.step_s)
            ));
        } else if [2, 4, 6, 12, 60]
            .iter()
            .any(|times| axis.steps.checked_mul(*times) == Some(table.len()))
        {
            self.warn(&format!(
                "has no timestamps, so only the first {} of its {} rows are the run's steps; add a time column if the rows are finer than the step",
                axis.steps, table.len()
            ));
        }
        Ok(())
    }
}
