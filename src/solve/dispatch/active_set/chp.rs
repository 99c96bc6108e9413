//! A CHP unit as two columns with separate costs, and a row for each direction of its edges.
//!
//! The rows are those of the hull and of every piece. Limits and branches then change only the
//! rows' ranges, and the factorisation stays.

use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{ChpCost, ChpOffer};
use crate::solve::dispatch::tolerances::FLAT_SHARE;
use crate::solve::region::{Limits, Point, Shape};
use crate::units::{greater, lesser};

/// Its columns are `heat + shear·power`, which rids the cost of its product term, and the power.
#[derive(Debug)]
pub(super) struct ChpColumns {
    shape: Shape,
    cut_to: Option<(Limits, Option<usize>)>,
    shear: f64,
    /// The last is the heat axis, which needs a row only where the first column is sheared.
    normals: Vec<Point>,
    /// The extent of the shape along the two columns, and then along each normal.
    ranges: Vec<Offer>,
}

pub(super) fn shear(cost: &ChpCost) -> f64 {
    if cost.ph != 0.0 && cost.h2 > 0.0 { cost.ph / (2.0 * cost.h2) } else { 0.0 }
}

impl ChpColumns {
    pub fn new(ChpOffer { region, .. }: &ChpOffer) -> Self {
        let mut normals = vec![Point::new(0.0, 1.0), Point::new(1.0, 0.0)];
        let shapes = region.pieces().iter().map(Vec::as_slice).chain([region.hull()]);
        for (a, b) in shapes.flat_map(Point::edges).filter(|(a, b)| a != b) {
            let normal = Point::new(b.power - a.power, a.heat - b.heat) * (1.0 / (b - a).length());
            if normals.iter().all(|known| known.cross(normal).abs() > FLAT_SHARE) {
                normals.push(normal);
            }
        }
        normals.remove(0);
        normals.rotate_left(1);
        let ranges = Vec::with_capacity(2 + normals.len());
        Self { shape: Shape::sized_for(region), cut_to: None, shear: 0.0, normals, ranges }
    }

    pub fn most_rows(&self) -> usize {
        self.normals.len()
    }

    pub fn set_cost(&mut self, cost: &ChpCost) {
        if self.shear != shear(cost) {
            (self.shear, self.cut_to) = (shear(cost), None);
        }
    }

    pub fn normals(&self) -> &[Point] {
        &self.normals[..self.normals.len() - usize::from(self.shear == 0.0)]
    }

    /// The coefficients of the two columns, in a row that weighs heat and power so.
    pub fn coefficients(&self, weights: Point) -> [f64; 2] {
        [weights.heat, weights.power - self.shear * weights.heat]
    }

    pub fn point(&self, amounts: &[f64]) -> Point {
        Point::new(amounts[0] - self.shear * amounts[1], amounts[1])
    }

    /// The offers of its two columns, and those of its rows' slacks.
    pub fn offers(&mut self, chp: &ChpOffer) -> ([Offer; 2], &[Offer]) {
        if self.cut_to != Some((chp.limits, chp.piece)) {
            self.cut(chp);
        }
        let ChpCost { p2, p, h2, h, .. } = chp.cost;
        let rest = p2 - h2 * self.shear * self.shear;
        let quadratic = if rest > FLAT_SHARE * p2 { rest } else { 0.0 };
        let columns = [
            Offer { quadratic: h2, linear: h, ..self.ranges[0] },
            Offer { quadratic, linear: p - self.shear * h, ..self.ranges[1] },
        ];
        (columns, &self.ranges[2..][..self.normals().len()])
    }

    fn cut(&mut self, chp: &ChpOffer) {
        self.cut_to = Some((chp.limits, chp.piece));
        chp.region.cut(chp.piece, &chp.limits, &mut self.shape);
        let axes = [Point::new(1.0, self.shear), Point::new(0.0, 1.0)];
        self.ranges.clear();
        for axis in axes.iter().chain(&self.normals) {
            let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
            for mw in self.shape.corners().iter().map(|&corner| axis.dot(corner)) {
                (least, most) = (lesser(mw, least), greater(mw, most));
            }
            // Across a line the extent is nothing but rounding.
            let is_flat = most - least <= FLAT_SHARE * (1.0 + most.abs());
            self.ranges.push(Offer::flat(least, if is_flat { least } else { most }, 0.0));
        }
    }
}
