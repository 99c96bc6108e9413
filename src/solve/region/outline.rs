//! From the corners a user wrote to a simple anticlockwise outline.

use super::polygon::{Point, area, drop_repeats, hull, turn};

pub(super) fn tidy(corners: &[Point]) -> Result<Vec<Point>, String> {
    let mut outline = corners.to_vec();
    drop_repeats(&mut outline);
    if outline.is_empty() {
        return Err("has no corners".into());
    }
    let hull = hull(&outline);
    if hull.len() < 3 {
        return Ok(hull);
    }
    drop_straight_corners(&mut outline);
    let edges: Vec<_> = Point::edges(&outline).collect();
    for (i, &(a, b)) in edges.iter().enumerate() {
        for (j, &(c, d)) in edges.iter().enumerate().skip(i + 1) {
            let meet = if j == i + 1 {
                turn(a, b, d) == 0
            } else if i == 0 && j + 1 == edges.len() {
                turn(c, a, b) == 0
            } else {
                touch(a, b, c, d)
            };
            if meet {
                let [a, b, c, d] = [a, b, c, d].map(|p| format!("({}, {})", p.heat, p.power));
                return Err(format!(
                    "crosses itself: the edge from {a} to {b} meets the edge from {c} to {d}; \
                     list the corners in order around the region"
                ));
            }
        }
    }
    if area(&outline) < 0.0 {
        outline.reverse();
    }
    Ok(outline)
}

/// Keeps a corner where the outline doubles back, which is a fault to report.
pub(super) fn drop_straight_corners(outline: &mut Vec<Point>) {
    let is_straight = |outline: &[Point], i: usize| {
        let n = outline.len();
        let (a, b, c) = (outline[(i + n - 1) % n], outline[i], outline[(i + 1) % n]);
        turn(a, b, c) == 0 && (b - a).dot(c - b) > 0.0
    };
    while let Some(i) = (0..outline.len()).find(|&i| is_straight(outline, i)) {
        outline.remove(i);
    }
}

/// Whether the segments `a`–`b` and `c`–`d` have a point in common.
fn touch(a: Point, b: Point, c: Point, d: Point) -> bool {
    let lies_on = |p: Point, a: Point, b: Point| turn(a, b, p) == 0 && (a - p).dot(b - p) <= 0.0;
    let cross = turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
    cross || lies_on(c, a, b) || lies_on(d, a, b) || lies_on(a, c, d) || lies_on(b, c, d)
}
