//! The operating region of a CHP unit in the heat–power plane.

mod outline;
mod pieces;
mod polygon;

pub(crate) use polygon::{Axis, Point, extent};

/// A polygon, a line or a point, with the convex shapes that the dispatch works on.
/// Every shape runs anticlockwise and has no repeated or collinear corner.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Region {
    outline: Vec<Point>,
    hull: Vec<Point>,
    /// Convex polygons that tile the region. Empty if the region is its own hull.
    pieces: Vec<Vec<Point>>,
}

/// What is left of a region in one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    /// Availability: the whole region shrinks toward the origin by this factor.
    pub scale: f64,
    pub min_power_mw: f64,
    pub max_power_mw: f64,
    pub max_heat_mw: f64,
}

impl Limits {
    pub const NONE: Self = Self {
        scale: 1.0,
        min_power_mw: f64::NEG_INFINITY,
        max_power_mw: f64::INFINITY,
        max_heat_mw: f64::INFINITY,
    };
}

/// Room for the corners of one shape of a region, so that cutting it allocates nothing.
#[derive(Debug)]
pub(crate) struct Shape {
    corners: Vec<Point>,
    spare: Vec<Point>,
}

impl Shape {
    pub fn sized_for(region: &Region) -> Self {
        Self {
            corners: Vec::with_capacity(region.most_corners()),
            spare: Vec::with_capacity(region.most_corners()),
        }
    }

    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    #[inline]
    fn keep(&mut self, axis: Axis, sign: f64, bound: f64) {
        if bound.is_finite() {
            polygon::clip(&self.corners, axis, sign, bound, &mut self.spare);
            std::mem::swap(&mut self.corners, &mut self.spare);
        }
    }
}

impl Region {
    /// Corners may run in either direction. The error says why they outline no region.
    pub fn new(corners: &[Point]) -> Result<Self, String> {
        let outline = outline::tidy(corners)?;
        let hull = polygon::hull(&outline);
        let pieces = if hull.len() == outline.len() { Vec::new() } else { pieces::split(&outline) };
        let outline = if pieces.is_empty() { hull.clone() } else { outline };
        Ok(Self { outline, hull, pieces })
    }

    pub fn outline(&self) -> &[Point] {
        &self.outline
    }

    pub fn hull(&self) -> &[Point] {
        &self.hull
    }

    pub fn pieces(&self) -> &[Vec<Point>] {
        &self.pieces
    }

    /// No shape of this region has more corners than this, however it is cut.
    pub fn most_corners(&self) -> usize {
        // Each of the three cuts adds one corner, and two before repeats are dropped.
        let most = self.pieces.iter().map(Vec::len).max().unwrap_or(0);
        most.max(self.hull.len()) + 6
    }

    /// Whether a point of the scaled hull lies in the scaled region itself, give or take `slack_mw`.
    pub fn holds(&self, point: Point, scale: f64, slack_mw: f64) -> bool {
        self.pieces.is_empty()
            || scale == 0.0
            || self.pieces.iter().any(|piece| {
                polygon::distance_outside(piece, point * (1.0 / scale)) * scale <= slack_mw
            })
    }

    /// The piece that a point of the scaled hull is least far outside.
    pub fn nearest_piece(&self, point: Point, scale: f64) -> usize {
        let distance =
            |i: &usize| polygon::distance_outside(&self.pieces[*i], point * (1.0 / scale));
        (0..self.pieces.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// Cuts a piece, or else the hull, down to `limits`. Nothing may be left of a piece.
    ///
    /// Something is always left of the region: where the limits miss it, they give way to its
    /// nearest edge, since a running unit cannot leave its region to obey a ramp or a pipe.
    pub fn cut(&self, piece: Option<usize>, limits: &Limits, shape: &mut Shape) {
        let reach = |mw: f64| {
            let (least, most) = extent(&self.hull, Axis::Power);
            mw.max(least * limits.scale).min(most * limits.scale)
        };
        let cut_power = |corners: &[Point], shape: &mut Shape| {
            shape.corners.clear();
            shape.corners.extend(corners.iter().map(|&c| c * limits.scale));
            if limits.scale != 1.0 {
                polygon::drop_repeats(&mut shape.corners);
            }
            if limits.min_power_mw.is_finite() {
                shape.keep(Axis::Power, -1.0, reach(limits.min_power_mw));
            }
            if limits.max_power_mw.is_finite() {
                shape.keep(Axis::Power, 1.0, reach(limits.max_power_mw));
            }
        };
        let mut least_heat_mw = f64::INFINITY;
        if limits.max_heat_mw.is_finite() {
            for corners in &self.pieces {
                cut_power(corners, shape);
                least_heat_mw = least_heat_mw.min(extent(&shape.corners, Axis::Heat).0);
            }
        }
        cut_power(piece.map_or(&self.hull, |i| &self.pieces[i]), shape);
        let (own_least_mw, most_heat_mw) = extent(&shape.corners, Axis::Heat);
        if self.pieces.is_empty() {
            least_heat_mw = own_least_mw;
        }
        if limits.max_heat_mw < most_heat_mw {
            shape.keep(Axis::Heat, 1.0, limits.max_heat_mw.max(least_heat_mw));
        }
    }
}

#[cfg(test)]
mod tests;
