//! Ranks the days of a history by how like a given day their weather was (the paper's A1 to A4).

use super::frechet;
use crate::forecast::training::{Sample, Training};
use crate::forecast::weather::{DAY_S, Element, Weather};

/// As a share of the element's range. Without it, one equal element would outweigh all others.
const LEAST_DISTANCE: f64 = 1e-6;

pub(super) struct Matcher<'a> {
    past: &'a Weather,
    /// The days of which at least three quarters are usable.
    pub days: Vec<&'a [Sample]>,
}

impl<'a> Matcher<'a> {
    pub fn new(training: &'a Training) -> Self {
        let past = &training.weather;
        let sample_s = past.step_s * past.rows_per_hour() as i64;
        let days = (training.samples)
            .chunk_by(|a, b| past.day(a.row) == past.day(b.row))
            .filter(|day| 4 * day.len() as i64 * sample_s >= 3 * DAY_S)
            .collect();
        Self { past, days }
    }

    /// The days, most similar first. `rows` lie in one day of `ahead`; if they cover only part of
    /// it, only those hours are compared.
    pub fn rank(&self, ahead: &Weather, rows: &[usize]) -> Vec<&'a [Sample]> {
        let per_hour = ahead.rows_per_hour();
        let hourly: Vec<usize> = rows.chunks(per_hour).map(|h| h[h.len() / 2]).collect();
        let hours = ahead.hour(rows[0]).floor()..ahead.hour(rows[rows.len() - 1]).floor() + 1.0;
        let others = (self.past.others.iter())
            // The paper matches on one speed; a second would count the wind twice.
            .filter(|(element, _)| **element != Element::SecondSpeed)
            .filter_map(|(element, past)| {
                Some((past, ahead.others.get(element)?, *element == Element::Direction))
            });

        // The logarithm of A4's product, with its sign turned: lower is more similar.
        let mut scores = vec![0.0; self.days.len()];
        for (past, ahead, is_angle) in others.chain([(&self.past.speed, &ahead.speed, false)]) {
            let wanted = known(hourly.iter().map(|&row| ahead[row]));
            let range = if is_angle { 180.0 } else { range_of(past) };
            let logarithms: Vec<Option<f64>> = (self.days.iter())
                .map(|day| {
                    let within = day.iter().filter(|s| hours.contains(&self.past.hour(s.row)));
                    let curve = known(within.map(|sample| past[sample.row]));
                    let distance = if is_angle {
                        frechet::distance(&wanted, &curve, frechet::angle_between)
                    } else {
                        frechet::distance(&wanted, &curve, |a, b| (a - b).abs())
                    };
                    Some((distance? / range).max(LEAST_DISTANCE).ln())
                })
                .collect();
            // A day that lacks the element is taken to be as far off as the average day.
            let count = logarithms.iter().flatten().count().max(1);
            let average = logarithms.iter().flatten().sum::<f64>() / count as f64;
            for (score, logarithm) in scores.iter_mut().zip(logarithms) {
                *score += logarithm.unwrap_or(average);
            }
        }
        let mut order: Vec<usize> = (0..scores.len()).collect();
        order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        order.into_iter().map(|day| self.days[day]).collect()
    }
}

fn known(values: impl Iterator<Item = f64>) -> Vec<f64> {
    values.filter(|value| !value.is_nan()).collect()
}

/// Over the whole history: scaled day by day, as in the paper, a calm and a gale look alike.
fn range_of(values: &[f64]) -> f64 {
    let highest = values.iter().copied().fold(f64::NAN, f64::max);
    let lowest = values.iter().copied().fold(f64::NAN, f64::min);
    if highest > lowest { highest - lowest } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forecast::generated;
    use crate::forecast::weather::HOUR_S;

    #[test]
    fn a_day_a_little_changed_is_most_like_itself() {
        let history = generated::history(40, HOUR_S);
        let training = Training::new(&history).unwrap();
        let mut ahead = history.weather.cut(17 * 24..18 * 24);
        for values in ahead.others.values_mut().chain([&mut ahead.speed]) {
            values.iter_mut().for_each(|value| *value += 0.2);
        }
        for rows in [0..24, 12..20] {
            let ranked = Matcher::new(&training).rank(&ahead, &rows.collect::<Vec<_>>());
            assert_eq!((ranked.len(), ranked[0][0].row), (40, 17 * 24));
        }
    }
}
