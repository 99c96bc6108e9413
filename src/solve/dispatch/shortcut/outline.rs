//! What is left of a CHP unit's region in a step, with the directions of its edges.

use crate::solve::dispatch::problem::ChpOffer;
use crate::solve::region::{Limits, Point, Shape};

/// Lengths count heat and power together, so that no root is taken.
#[derive(Debug, Clone, Copy)]
pub(super) struct Side {
    pub corner: Point,
    /// To the next corner and from the one before, each of length 1.
    pub along: Point,
    pub arriving: Point,
    pub length_mw: f64,
}

#[derive(Debug)]
pub(super) struct Outline {
    shape: Shape,
    cut_to: (Limits, Option<usize>),
    /// Anticlockwise. A line has two, and a point one, with no direction.
    pub sides: Vec<Side>,
}

impl Outline {
    pub fn new(offer: &ChpOffer) -> Self {
        let mut outline = Self {
            shape: Shape::sized_for(&offer.region),
            cut_to: (offer.limits, offer.piece),
            sides: Vec::with_capacity(offer.region.most_corners()),
        };
        outline.cut(offer);
        outline
    }

    pub fn fit(&mut self, offer: &ChpOffer) {
        if self.cut_to != (offer.limits, offer.piece) {
            self.cut(offer);
        }
    }

    fn cut(&mut self, offer: &ChpOffer) {
        self.cut_to = (offer.limits, offer.piece);
        offer.region.cut(offer.piece, &offer.limits, &mut self.shape);
        self.sides.clear();
        let mut arriving = Point::default();
        for (corner, next) in Point::edges(self.shape.corners()) {
            let span = next - corner;
            let length_mw = span.heat.abs() + span.power.abs();
            let along = if length_mw > 0.0 { span * (1.0 / length_mw) } else { span };
            self.sides.push(Side { corner, along, arriving, length_mw });
            arriving = along;
        }
        if let Some(first) = self.sides.first_mut() {
            first.arriving = arriving;
        }
    }
}
