//! A CHP unit's reply to a pair of prices: the minimum of a 2-D quadratic over a convex polygon.

use super::curve::Curve;
use super::messages::PenaltyFactor;
use super::offer::Offer;
use super::problem::{ChpCost, ChpOffer};
use crate::solve::region::{Limits, Point, Shape};

/// How the operating point moves with the prices: ∂H/∂λh, ∂H/∂λp = ∂P/∂λh, and ∂P/∂λp.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Response {
    pub heat: f64,
    pub cross: f64,
    pub power: f64,
}

/// An edge, with what does not depend on the prices worked out. "Gradient" is that of the
/// quadratic terms alone.
#[derive(Debug, Clone, Copy)]
struct Edge {
    corner: Point,
    along: Point,
    /// The edge that ends at `corner`.
    arriving: Point,
    gradient: Point,
    /// How much the gradient changes from this corner to the next.
    bend: Point,
    /// The second derivative along the edge, and 1 over it: infinite where the cost is linear.
    stiffness: f64,
    compliance: f64,
}

impl Edge {
    /// With `damping`·P² more cost. A penalty factor changes too often for every edge to be prepared anew.
    #[inline(always)]
    fn damped(&self, damping: f64) -> Self {
        let mut edge = *self;
        if damping != 0.0 {
            let more = 2.0 * damping * self.along.power;
            edge.gradient.power += 2.0 * damping * self.corner.power;
            edge.bend.power += more;
            edge.compliance = 1.0 / (self.stiffness + more * self.along.power);
        }
        edge
    }
}

#[derive(Debug, Clone, Copy)]
enum Face {
    Corner(usize),
    Edge(usize),
    Inside,
}

#[derive(Debug)]
pub(super) struct Chp {
    shape: Shape,
    cut_to: Option<(Limits, Option<usize>)>,
    pub own_cost: ChpCost,
    /// The unit's cost with the losses' damping added.
    pub cost: ChpCost,
    pub delivery: f64,
    pub loss_factor: f64,
    damping: f64,
    /// Under its own cost, as is `free`.
    edges: Vec<Edge>,
    /// The inverse of the cost's Hessian, where it has one.
    free: Option<Response>,
    /// Where the last reply lay. Most replies lie there again.
    face: Face,
}

impl Chp {
    pub fn new(offer: &ChpOffer) -> Self {
        Self {
            shape: Shape::sized_for(&offer.region),
            cut_to: None,
            own_cost: ChpCost::default(),
            cost: ChpCost::default(),
            delivery: 1.0,
            loss_factor: 1.0,
            damping: 0.0,
            edges: Vec::with_capacity(offer.region.most_corners()),
            free: None,
            face: Face::Inside,
        }
    }

    /// Whether its reply moves with the prices without a jump.
    pub fn is_smooth(&self) -> bool {
        self.free.is_some()
    }

    pub fn forget(&mut self) {
        self.face = Face::Inside;
    }

    /// Takes this step's offer, without a penalty factor.
    #[inline]
    pub fn open(&mut self, offer: &ChpOffer) {
        let is_recut = self.cut_to != Some((offer.limits, offer.piece));
        if is_recut {
            offer.region.cut(offer.piece, &offer.limits, &mut self.shape);
            self.cut_to = Some((offer.limits, offer.piece));
        }
        let curvature = |cost: &ChpCost| (cost.p2, cost.ph, cost.h2);
        let is_stale = is_recut || curvature(&self.own_cost) != curvature(&offer.cost);
        (self.own_cost, self.cost) = (offer.cost, offer.cost);
        (self.delivery, self.loss_factor, self.damping) = (offer.delivery, 1.0, 0.0);
        if is_stale {
            self.prepare();
        }
    }

    #[inline]
    pub fn set_penalty_factor(&mut self, penalty: &PenaltyFactor) {
        (self.cost.p2, self.cost.p) = penalty.damp(self.own_cost.p2, self.own_cost.p);
        (self.loss_factor, self.damping) = (penalty.factor, penalty.damping);
    }

    fn prepare(&mut self) {
        let curvature = ChpCost { p: 0.0, h: 0.0, ..self.own_cost };
        let corners = self.shape.corners();
        let mut previous = corners.last().copied().unwrap_or_default();
        self.edges.clear();
        for (corner, next) in Point::edges(corners) {
            let along = next - corner;
            let bend = curvature.gradient(along);
            let (arriving, gradient) = (corner - previous, curvature.gradient(corner));
            let stiffness = bend.dot(along).abs();
            self.edges.push(Edge {
                corner,
                along,
                arriving,
                gradient,
                bend,
                stiffness,
                compliance: 1.0 / stiffness,
            });
            previous = corner;
        }
        self.free = self.inverse_hessian(&self.own_cost);
    }

    #[inline]
    fn inverse_hessian(&self, &ChpCost { p2, ph, h2, .. }: &ChpCost) -> Option<Response> {
        let determinant = 4.0 * p2 * h2 - ph * ph;
        (self.edges.len() > 2 && determinant > 1e-12 * p2 * h2).then(|| {
            let scale = 1.0 / determinant;
            Response { heat: 2.0 * p2 * scale, cross: -ph * scale, power: 2.0 * h2 * scale }
        })
    }

    /// If its cost is linear, adds the jumps that its delivered heat makes as the heat price rises.
    #[inline]
    pub fn add_jumps(&self, power_price: f64, curves: &mut Vec<Curve>) {
        let ChpCost { p2, p, ph, h2, h } = self.cost;
        if p2 != 0.0 || ph != 0.0 || h2 != 0.0 {
            return;
        }
        // It keeps to the region's lower edges while power costs it money, and otherwise to the upper.
        let net = Point::new(h, p - power_price * self.loss_factor);
        for Edge { along, .. } in &self.edges {
            if along.heat != 0.0 && (along.heat > 0.0) == (net.power > 0.0) {
                let heat_mw = along.heat * self.delivery;
                let jump = Offer::flat(0.0, heat_mw.abs(), net.dot(*along) / heat_mw);
                curves.push(Curve::new(&jump, 1.0));
            }
        }
    }

    /// The most profitable point when delivered heat and power fetch these prices.
    #[inline(always)]
    pub fn reply(&mut self, heat_price: f64, power_price: f64) -> (Point, Response) {
        let linear = Point::new(
            self.cost.h - heat_price * self.delivery,
            self.cost.p - power_price * self.loss_factor,
        );
        match self.optimum_on(self.face, linear) {
            Some(reply) => reply,
            None => self.find_face(linear),
        }
    }

    #[inline(never)]
    fn find_face(&mut self, linear: Point) -> (Point, Response) {
        for i in 0..self.edges.len() {
            for face in [Face::Corner(i), Face::Edge(i)] {
                if let Some(reply) = self.optimum_on(face, linear) {
                    self.face = face;
                    return reply;
                }
            }
        }
        self.face = Face::Inside;
        (self.optimum_on(Face::Inside, linear))
            .unwrap_or_else(|| (self.best_on_boundary(linear), Response::default()))
    }

    /// The minimum over the polygon, if it lies on this face.
    #[inline(always)]
    fn optimum_on(&self, face: Face, linear: Point) -> Option<(Point, Response)> {
        match face {
            Face::Corner(i) => {
                let edge = self.edges.get(i)?.damped(self.damping);
                let gradient = edge.gradient + linear;
                (gradient.dot(edge.along) >= 0.0 && gradient.dot(edge.arriving) <= 0.0)
                    .then_some((edge.corner, Response::default()))
            }
            Face::Edge(i) => {
                let Edge { corner, along, gradient, bend, compliance, .. } =
                    self.edges.get(i)?.damped(self.damping);
                let gradient = gradient + linear;
                let share = -gradient.dot(along) * compliance;
                let rises_inward = along.cross(gradient + bend * share) >= 0.0;
                (share > 0.0 && share < 1.0 && rises_inward).then(|| {
                    let response = Response {
                        heat: along.heat * along.heat * compliance,
                        cross: along.heat * along.power * compliance,
                        power: along.power * along.power * compliance,
                    };
                    (corner + along * share, response)
                })
            }
            Face::Inside => {
                let free =
                    if self.damping == 0.0 { self.free } else { self.inverse_hessian(&self.cost) }?;
                let point = Point::new(
                    -(free.heat * linear.heat + free.cross * linear.power),
                    -(free.cross * linear.heat + free.power * linear.power),
                );
                (self.edges.iter())
                    .all(|edge| edge.along.cross(point - edge.corner) >= 0.0)
                    .then_some((point, free))
            }
        }
    }

    /// For a minimum so near the border of two faces that rounding denies it to both.
    #[cold]
    fn best_on_boundary(&self, linear: Point) -> Point {
        let net = ChpCost { h: linear.heat, p: linear.power, ..self.cost };
        let best_on = |edge: &Edge| {
            let edge = edge.damped(self.damping);
            let share = -(edge.gradient + linear).dot(edge.along) * edge.compliance;
            edge.corner + edge.along * if share > 0.0 { share.min(1.0) } else { 0.0 }
        };
        let points = self.edges.iter().map(best_on);
        points.min_by(|a, b| net.at(*a).total_cmp(&net.at(*b))).unwrap_or_default()
    }
}
