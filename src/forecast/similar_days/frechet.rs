//! The discrete Fréchet distance (the paper's A2).

/// The shortest leash with which two walkers, each going only forward, get through `a` and `b`.
/// `None` if either is empty.
pub(super) fn distance(a: &[f64], b: &[f64], apart: impl Fn(f64, f64) -> f64) -> Option<f64> {
    if a.is_empty() {
        return None;
    }
    // The leash needed to reach each point of `b` together with the latest point of `a`.
    let mut leashes = vec![f64::INFINITY; b.len()];
    for (n, &p) in a.iter().enumerate() {
        let mut both_behind = if n == 0 { 0.0 } else { f64::INFINITY };
        let mut b_behind = f64::INFINITY;
        for (leash, &q) in leashes.iter_mut().zip(b) {
            let a_behind = *leash;
            *leash = apart(p, q).max(a_behind.min(b_behind).min(both_behind));
            (both_behind, b_behind) = (a_behind, *leash);
        }
    }
    leashes.last().copied()
}

/// The smaller angle between two directions, in degrees.
pub(super) fn angle_between(a: f64, b: f64) -> f64 {
    let turn = (a - b).abs();
    turn.min((360.0 - turn).abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_a_line(a: &[f64], b: &[f64]) -> Option<f64> {
        let there = distance(a, b, |p, q| (p - q).abs());
        assert_eq!(there, distance(b, a, |p, q| (p - q).abs()));
        there
    }

    #[test]
    fn cases_worked_by_hand() {
        // The same peak an hour later: one walker waits.
        assert_eq!(on_a_line(&[0., 5., 0., 0.], &[0., 0., 5., 0.]), Some(0.0));
        // Pairs (1,2) (4,2) (4,6) (2,3); the 6 can get no closer than the 4.
        assert_eq!(on_a_line(&[1., 4., 2.], &[2., 6., 3.]), Some(2.0));
        // The same values in the other order: the first points must be paired.
        assert_eq!(on_a_line(&[0., 1., 2.], &[2., 1., 0.]), Some(2.0));
        // No going back: the dip to 2 is met from 8, or the first 8 from 0.
        assert_eq!(on_a_line(&[0., 8., 2., 8.], &[0., 8.]), Some(6.0));
        assert_eq!(on_a_line(&[3.], &[1., 7., 4.]), Some(4.0));
        assert_eq!(on_a_line(&[], &[1.]), None);
    }

    #[test]
    fn directions_meet_across_north() {
        let across = distance(&[350., 10.], &[5., 355.], angle_between);
        assert_eq!(across, Some(15.0));
        assert_eq!(angle_between(-170.0, 350.0), 160.0);
    }
}
