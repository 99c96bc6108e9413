//! Points and convex polygons in the heat–power plane.

use std::ops::{Add, Mul, Sub};

use crate::units::{greater, lesser};

/// Corners nearer than this are one: a shorter edge has no reliable direction.
const SAME_POINT_MW: f64 = 1e-8;

/// The sine of an angle too small to count as a corner.
const STRAIGHT: f64 = 1e-12;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Point {
    pub heat: f64,
    pub power: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Axis {
    Heat,
    Power,
}

impl Point {
    pub const fn new(heat: f64, power: f64) -> Self {
        Self { heat, power }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.heat * other.heat + self.power * other.power
    }

    /// Positive when `other` points to the left of `self`.
    pub fn cross(self, other: Self) -> f64 {
        self.heat * other.power - self.power * other.heat
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    fn along(self, axis: Axis) -> f64 {
        match axis {
            Axis::Heat => self.heat,
            Axis::Power => self.power,
        }
    }

    pub(super) fn is_at(self, other: Self) -> bool {
        (self.heat - other.heat).abs().max((self.power - other.power).abs()) <= SAME_POINT_MW
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.heat + other.heat, self.power + other.power)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.heat - other.heat, self.power - other.power)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.heat * factor, self.power * factor)
    }
}

impl Point {
    /// Each corner of a closed polygon with the one that follows it.
    #[inline]
    pub fn edges(corners: &[Self]) -> impl Iterator<Item = (Self, Self)> + '_ {
        let next = |place: usize| *corners.get(place + 1).unwrap_or(&corners[0]);
        corners.iter().enumerate().map(move |(place, &corner)| (corner, next(place)))
    }
}

/// 1 if the path `a`, `b`, `c` turns left, −1 if right, 0 if it keeps to one line.
pub(super) fn turn(a: Point, b: Point, c: Point) -> i8 {
    let cross = (b - a).cross(c - b);
    if cross.abs() <= STRAIGHT * (b - a).length() * (c - b).length() {
        0
    } else if cross > 0.0 {
        1
    } else {
        -1
    }
}

/// Positive for an anticlockwise polygon.
pub(super) fn area(corners: &[Point]) -> f64 {
    Point::edges(corners).map(|(a, b)| a.cross(b)).sum::<f64>() / 2.0
}

/// The least and the greatest value on an axis; (∞, −∞) for no corners.
#[inline]
pub(crate) fn extent(corners: &[Point], axis: Axis) -> (f64, f64) {
    corners
        .iter()
        .map(|corner| corner.along(axis))
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| {
            (lesser(value, least), greater(value, most))
        })
}

/// The convex hull of distinct points, anticlockwise, by Andrew's monotone chain.
pub(super) fn hull(points: &[Point]) -> Vec<Point> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| a.heat.total_cmp(&b.heat).then(a.power.total_cmp(&b.power)));
    if sorted.len() < 3 {
        return sorted;
    }
    let mut hull = Vec::new();
    for _lower_then_upper in 0..2 {
        let mut chain: Vec<Point> = Vec::new();
        for &point in &sorted {
            while matches!(chain[..], [.., a, b] if turn(a, b, point) <= 0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        hull.append(&mut chain);
        sorted.reverse();
    }
    hull
}

/// How far a point lies beyond the worst edge of a convex polygon; negative inside.
pub(super) fn distance_outside(corners: &[Point], point: Point) -> f64 {
    Point::edges(corners)
        .map(|(a, b)| (point - a).cross(b - a) / (b - a).length())
        .fold(f64::NEG_INFINITY, f64::max)
}

pub(super) fn drop_repeats(corners: &mut Vec<Point>) {
    corners.dedup_by(|a, b| a.is_at(*b));
    while matches!(corners[..], [first, .., last] if first.is_at(last)) {
        corners.pop();
    }
}

/// Writes to `kept` the part of a convex polygon where `sign × (value − bound) ≤ 0`.
#[inline]
pub(super) fn clip(corners: &[Point], axis: Axis, sign: f64, bound: f64, kept: &mut Vec<Point>) {
    // A corner on the bound but for rounding counts as on it, or a cut could leave nothing.
    let beyond = |point: Point| match sign * (point.along(axis) - bound) {
        mw if mw.abs() <= SAME_POINT_MW => 0.0,
        mw => mw,
    };
    kept.clear();
    for (a, b) in Point::edges(corners) {
        let (from, to) = (beyond(a), beyond(b));
        if from <= 0.0 {
            kept.push(a);
        }
        if from * to < 0.0 {
            let crossing = a + (b - a) * (from / (from - to));
            kept.push(match axis {
                Axis::Heat => Point::new(bound, crossing.power),
                Axis::Power => Point::new(crossing.heat, bound),
            });
        }
    }
    drop_repeats(kept);
}
