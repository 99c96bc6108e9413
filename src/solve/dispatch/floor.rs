//! The power floor of a network: the least power with which its CHP units deliver a given heat.

use super::problem::ChpOffer;
use crate::solve::region::{Limits, Point, Shape};
use crate::units::lesser;

/// The lower edges of the units' hulls, merged by slope. They are merged again only when a
/// unit's limits or delivery factor change.
#[derive(Debug)]
pub(crate) struct PowerFloor {
    units: Vec<(Shape, Option<(Limits, f64)>)>,
    /// The least delivered heat of all the units together, and their least power there.
    start: Point,
    /// Delivered heat along each edge, and the power for each MW of it.
    edges: Vec<(f64, f64)>,
}

impl PowerFloor {
    pub fn new(chps: &[ChpOffer]) -> Self {
        Self {
            units: chps.iter().map(|chp| (Shape::sized_for(&chp.region), None)).collect(),
            start: Point::default(),
            edges: Vec::with_capacity(chps.iter().map(|chp| chp.region.most_corners()).sum()),
        }
    }

    pub fn fit(&mut self, chps: &[ChpOffer]) {
        let mut is_stale = false;
        for ((shape, cut_to), chp) in self.units.iter_mut().zip(chps) {
            if *cut_to != Some((chp.limits, chp.delivery)) {
                chp.region.cut(None, &chp.limits, shape);
                (*cut_to, is_stale) = (Some((chp.limits, chp.delivery)), true);
            }
        }
        if is_stale {
            self.merge(chps);
        }
    }

    /// A heat demand outside the units' joint range counts as the nearer end of it.
    #[inline]
    pub fn at(&self, heat_mw: f64) -> f64 {
        let (mut power_mw, mut missing_mw) = (self.start.power, heat_mw - self.start.heat);
        for &(width_mw, slope) in &self.edges {
            if missing_mw <= 0.0 {
                break;
            }
            power_mw += slope * lesser(width_mw, missing_mw);
            missing_mw -= width_mw;
        }
        power_mw
    }

    fn merge(&mut self, chps: &[ChpOffer]) {
        self.start = Point::default();
        self.edges.clear();
        for ((shape, _), chp) in self.units.iter().zip(chps) {
            let delivered = |point: Point| Point::new(point.heat * chp.delivery, point.power);
            let corners = shape.corners().iter().copied();
            let first =
                corners.reduce(|a, b| if (b.heat, b.power) < (a.heat, a.power) { b } else { a });
            self.start = self.start + delivered(first.unwrap_or_default());
            // Anticlockwise, the lower edges are those that run toward more heat.
            let edges = Point::edges(shape.corners()).map(|(a, b)| delivered(b - a));
            let lower = edges.filter(|edge| edge.heat > 0.0);
            self.edges.extend(lower.map(|edge| (edge.heat, edge.power / edge.heat)));
        }
        self.edges.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::solve::region::Region;

    #[test]
    fn takes_the_cheapest_edges_first_and_stops_at_the_ends() {
        let unit = |corners: &[Point]| ChpOffer::new(Arc::new(Region::new(corners).unwrap()));
        let p = Point::new;
        // Slopes −0.2 over 50 MW and 1 over 50 MW; then 0.5 over 80 MW from (20, 10).
        let chps = [
            unit(&[p(0., 40.), p(50., 30.), p(100., 80.), p(0., 100.)]),
            unit(&[p(20., 10.), p(100., 50.)]),
        ];
        let mut floor = PowerFloor::new(&chps);
        floor.fit(&chps);
        for (heat, power) in [(0., 50.), (45., 45.), (110., 60.), (160., 90.), (500., 130.)] {
            assert!((floor.at(heat) - power).abs() < 1e-12, "{heat}");
        }
    }
}
