//! Means over the run's steps, and straight lines across gaps.

use super::pieces::Piece;

/// The time-weighted mean over each of `count` steps, which conserves energy.
///
/// `pieces` are consecutive, hold `start`, and begin again after their end.
pub(super) fn step_means(pieces: &[Piece], start: i64, step_s: i64, count: usize) -> Vec<f64> {
    let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else {
        return Vec::new();
    };
    let value = |piece: &Piece| piece.value.unwrap_or(0.0);
    let period_s = last.end - first.start;
    let share = |seconds: i64| seconds as f64 / step_s as f64;
    // A step longer than the period holds whole turns, which need no walk.
    let turns = step_s / period_s;
    let of_turns: f64 = match turns {
        0 => 0.0,
        _ => pieces.iter().map(|piece| value(piece) * share(piece.length_s() * turns)).sum(),
    };
    let mut index = pieces.partition_point(|piece| piece.end <= start);
    let mut now = start;
    let mut means = Vec::with_capacity(count);
    for _ in 0..count {
        let mut mean = of_turns;
        let mut left_s = step_s % period_s;
        while left_s > 0 {
            let piece = &pieces[index];
            let taken_s = left_s.min(piece.end - now);
            mean += value(piece) * share(taken_s);
            left_s -= taken_s;
            now += taken_s;
            if now == piece.end {
                index = (index + 1) % pieces.len();
                now = pieces[index].start;
            }
        }
        means.push(mean);
    }
    means
}

/// The means of the whole steps that `stretches` fill, each a length in seconds and a value.
pub(super) fn means_of(stretches: impl Iterator<Item = (i64, f64)>, step_s: i64) -> Vec<f64> {
    let mut means = Vec::new();
    // Summed as differences from its first value, a step of one value gives exactly that.
    let (mut first, mut excess, mut left_s) = (None, 0.0, step_s);
    for (mut length_s, value) in stretches {
        while length_s > 0 {
            let (base, taken_s) = (*first.get_or_insert(value), left_s.min(length_s));
            excess += (value - base) * (taken_s as f64 / step_s as f64);
            length_s -= taken_s;
            left_s -= taken_s;
            if left_s == 0 {
                means.push(base + excess);
                (first, excess, left_s) = (None, 0.0, step_s);
            }
        }
    }
    means
}

/// The rows that would lie between `before` and `after`, as long as `before`, on the line between
/// their values. Only those that touch `from..to` are made.
pub(super) fn bridge(
    before: Piece,
    after: Piece,
    from: i64,
    to: i64,
) -> impl Iterator<Item = Piece> {
    let length_s = before.length_s();
    let skipped = (from - before.end).max(0) / length_s;
    let starts = (before.end + skipped * length_s..after.start.min(to)).step_by(length_s as usize);
    starts.map(move |start| {
        let share = (start - before.start) as f64 / (after.start - before.start) as f64;
        Piece {
            start,
            end: (start + length_s).min(after.start),
            value: before.value.zip(after.value).map(|(a, b)| a + (b - a) * share),
            has_row: false,
            ..before
        }
    })
}
