//! Positions on a map: metres, or longitude and latitude on the WGS 84 ellipsoid.

const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
/// No heat network spans more, while a plan in metres from its own corner does.
const WIDEST_DEGREES: f64 = 1.0;

pub(crate) fn could_be_degrees([x, y]: [f64; 2]) -> bool {
    x.abs() <= 180.0 && y.abs() <= 90.0
}

pub(crate) fn look_like_degrees(mut positions: impl Iterator<Item = [f64; 2]>) -> bool {
    let Some(first) = positions.next() else { return false };
    let is_near =
        |at: [f64; 2]| (at[0] - first[0]).abs().max((at[1] - first[1]).abs()) <= WIDEST_DEGREES;
    could_be_degrees(first) && positions.all(is_near)
}

pub(crate) fn from_web_mercator([x, y]: [f64; 2]) -> [f64; 2] {
    [x / EQUATOR_RADIUS_M, libm::atan(libm::sinh(y / EQUATOR_RADIUS_M))].map(f64::to_degrees)
}

/// As one would type it into a map's search box.
pub(crate) fn spoken(at: [f64; 2]) -> String {
    let [x, y] = at.map(|value| (value * 1e7).round() / 1e7);
    format!("({x}, {y})")
}

/// East and north.
fn metres_per_degree(latitude: f64) -> [f64; 2] {
    let (sine, cosine) = libm::sincos(latitude.to_radians());
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let across_m = EQUATOR_RADIUS_M / flattening.sqrt();
    [across_m * cosine, across_m * (1.0 - ECCENTRICITY_SQUARED) / flattening].map(f64::to_radians)
}

/// A flat map of one town.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plane {
    origin: [f64; 2],
    is_in_degrees: bool,
    scale: [f64; 2],
}

impl Plane {
    pub fn around(origin: [f64; 2], is_in_degrees: bool) -> Self {
        let scale = if is_in_degrees { metres_per_degree(origin[1]) } else { [1.0; 2] };
        Self { origin, is_in_degrees, scale }
    }

    /// East and north of the origin.
    pub fn metres(&self, at: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (at[axis] - self.origin[axis]) * self.scale[axis])
    }

    /// By the scale midway, so that it does not depend on the origin.
    pub fn distance_m(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let scale =
            if self.is_in_degrees { metres_per_degree(0.5 * (a[1] + b[1])) } else { self.scale };
        libm::hypot((b[0] - a[0]) * scale[0], (b[1] - a[1]) * scale[1])
    }
}
