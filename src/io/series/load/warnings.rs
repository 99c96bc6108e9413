//! What a user should hear about a file that can be read, but perhaps not as it was meant.

use super::loader::Loader;
use crate::io::series::clock::length_text;
use crate::io::series::pieces::Piece;
use crate::io::series::time::Timeline;

/// What loggers and weather services write where they have no value.
const PLACEHOLDERS: [f64; 5] = [-999.0, -999.9, -9999.0, -9999.9, -99_999.0];

impl Loader<'_> {
    /// `pieces` hold the file's own numbers, before unit and scale.
    pub(super) fn warn_of_rows(&mut self, pieces: &[Piece]) {
        let placeholder = |piece: &Piece| {
            Some((piece.row, piece.value.filter(|value| PLACEHOLDERS.contains(value))?))
        };
        if let Some((row, value)) = pieces.iter().find_map(placeholder) {
            let (name, line) = (self.column.name(), self.column.table.line(row));
            self.warn(&format!("{name} is {value} in row {line}, which is taken as a number; write N/A if it means no value"));
        }
        self.timeline.inspect(|timeline| self.warn_of_stamps(timeline, pieces));
    }

    fn warn_of_stamps(&mut self, timeline: &Timeline, pieces: &[Piece]) {
        if timeline.assumes_utc {
            self.warn("its stamps have no offset and are taken as UTC; set `timezone` to say which zone they are in");
        }
        timeline.warnings.iter().for_each(|warning| self.warn(warning));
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
}
