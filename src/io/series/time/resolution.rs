//! How far apart rows are meant to be, where some may be missing.

use crate::io::series::clock::HOUR_S;

/// This many equal distances in a row are a resolution, not a series of gaps.
const STEADY_ROWS: usize = 12;
/// Fewer are enough where the file begins or ends with them.
const STEADY_ROWS_AT_EDGE: usize = 4;

/// The lower median of the distances between sorted `times` that differ.
pub(super) fn median_spacing(times: impl Iterator<Item = i64>) -> Option<i64> {
    let mut times: Vec<i64> = times.collect();
    times.sort_unstable();
    let mut distances: Vec<i64> =
        times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&d| d > 0).collect();
    let middle = distances.len().checked_sub(1)? / 2;
    Some(*distances.select_nth_unstable(middle).1)
}

/// The resolution from each of `times` on, which rise. `None` for a single time.
pub(in crate::io::series) fn resolutions(times: &[i64]) -> Option<Vec<i64>> {
    let median = median_spacing(times.iter().copied())?;
    let distances: Vec<i64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // The first distance of each steady run, and its length of time.
    let mut steady: Vec<(usize, i64)> = Vec::new();
    let mut at = 0;
    for run in distances.chunk_by(|a, b| a == b) {
        let fits = |others: &[i64]| others.iter().all(|other| other % run[0] == 0);
        let is_at_edge =
            || run[0] <= 24 * HOUR_S && (fits(&distances[..at]) || fits(&distances[at..]));
        let is_new = steady.last().is_none_or(|&(_, last)| last != run[0]);
        if is_new && (run.len() >= STEADY_ROWS || run.len() >= STEADY_ROWS_AT_EDGE && is_at_edge())
        {
            steady.push((at, run[0]));
        }
        at += run.len();
    }
    let mut resolutions = Vec::with_capacity(times.len());
    let mut current = match steady.first() {
        Some(&(at, first)) if distances[..at].iter().all(|other| other % first == 0) => first,
        _ => median,
    };
    for (at, next) in steady {
        // The coarser resolution reaches as far as the distances are multiples of it.
        let between = &distances[resolutions.len()..at];
        let kept = match next > current {
            true => between.iter().rposition(|other| other % next != 0).map_or(0, |last| last + 1),
            false => between.iter().take_while(|&other| other % current == 0).count(),
        };
        resolutions.resize(resolutions.len() + kept, current);
        current = next;
    }
    resolutions.resize(times.len(), current);
    Some(resolutions)
}
