//! Splits a non-convex outline into few convex pieces.

use super::outline::drop_straight_corners;
use super::polygon::{Point, area, turn};

/// Triangulates, then joins neighbours for as long as they stay convex (Hertel and Mehlhorn).
pub(super) fn split(outline: &[Point]) -> Vec<Vec<Point>> {
    let mut indices: Vec<u32> = Vec::new();
    let coordinates = outline.iter().map(|corner| [corner.heat, corner.power]);
    earcut::Earcut::new().earcut(coordinates, &[], &mut indices);
    let mut pieces: Vec<Vec<Point>> = (indices.chunks_exact(3))
        .map(|triangle| triangle.iter().map(|&i| outline[i as usize]).collect::<Vec<_>>())
        .filter(|triangle| turn(triangle[0], triangle[1], triangle[2]) != 0)
        .collect();
    for triangle in pieces.iter_mut().filter(|triangle| area(triangle) < 0.0) {
        triangle.reverse();
    }
    while let Some((i, j, joined)) = (0..pieces.len())
        .flat_map(|j| (0..j).map(move |i| (i, j)))
        .find_map(|(i, j)| Some((i, j, join(&pieces[i], &pieces[j])?)))
    {
        pieces[i] = joined;
        pieces.remove(j);
    }
    pieces.iter_mut().for_each(drop_straight_corners);
    pieces
}

/// The union of two pieces, if they share an edge and the union is convex.
fn join(first: &[Point], second: &[Point]) -> Option<Vec<Point>> {
    let (i, j) = Point::edges(first)
        .enumerate()
        .find_map(|(i, (a, b))| Some((i, Point::edges(second).position(|edge| edge == (b, a))?)))?;
    let after = |piece: &[Point], edge: usize| -> Vec<Point> {
        let corners = piece.iter().cycle().skip(edge + 1);
        corners.take(piece.len() - 1).copied().collect()
    };
    let joined = [after(first, i), after(second, j)].concat();
    let n = joined.len();
    (0..n).all(|k| turn(joined[k], joined[(k + 1) % n], joined[(k + 2) % n]) >= 0).then_some(joined)
}
