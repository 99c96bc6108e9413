//! Finds the nodes that lie near a point or along a line.

use std::collections::BTreeMap;

use crate::io::geo::Plane;

#[derive(Debug, Clone, Copy)]
pub(super) struct Vertex {
    /// As the file gives it.
    pub at: [f64; 2],
    pub elevation_m: Option<f64>,
}

pub(super) struct Junction {
    pub name: String,
    pub vertex: Vertex,
    /// Whether a `heat_node` gives its position.
    pub is_listed: bool,
}

/// A node beside a line, and how far along that line.
pub(super) struct Stop {
    pub junction: usize,
    pub along_m: f64,
}

/// The nodes of one network.
pub(super) struct Junctions {
    plane: Plane,
    pub all: Vec<Junction>,
    by_name: BTreeMap<String, usize>,
    /// By the square of the plane in which they lie.
    squares: BTreeMap<[i64; 2], Vec<usize>>,
}

const SQUARE_M: f64 = 20.0;

fn square(at_m: [f64; 2]) -> [i64; 2] {
    at_m.map(|m| (m / SQUARE_M).floor() as i64)
}

impl Junctions {
    pub fn new(plane: Plane) -> Self {
        Self { plane, all: Vec::new(), by_name: BTreeMap::new(), squares: BTreeMap::new() }
    }

    /// The node of this name, which is new if there is none.
    pub fn named(&mut self, name: &str, vertex: Vertex) -> usize {
        let place = *self.by_name.entry(name.to_owned()).or_insert(self.all.len());
        if place == self.all.len() {
            self.all.push(Junction { name: name.to_owned(), vertex, is_listed: false });
            self.squares.entry(square(self.plane.metres(vertex.at))).or_default().push(place);
        }
        place
    }

    /// Those in the box around two points, widened by `margin_m`, and some beyond.
    fn around(&self, [a, b]: [[f64; 2]; 2], margin_m: f64) -> impl Iterator<Item = usize> + '_ {
        let low = square([0, 1].map(|axis| a[axis].min(b[axis]) - margin_m));
        let high = square([0, 1].map(|axis| a[axis].max(b[axis]) + margin_m));
        let inside = self
            .squares
            .range(low..=high)
            .filter(move |(key, _)| (low[1]..=high[1]).contains(&key[1]));
        inside.flat_map(|(_, places)| places).copied()
    }

    /// The nearest node within `most_m`, and its distance.
    pub fn nearest(&self, at: [f64; 2], most_m: f64) -> Option<(usize, f64)> {
        (self.around([self.plane.metres(at); 2], most_m))
            .map(|place| (place, self.plane.distance_m(at, self.all[place].vertex.at)))
            .filter(|&(_, distance_m)| distance_m <= most_m)
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The distance to the nearest other node within `most_m`.
    pub fn nearest_other(&self, own: &Junction, most_m: f64) -> Option<f64> {
        let near = self
            .around([self.plane.metres(own.vertex.at); 2], most_m)
            .map(|place| &self.all[place]);
        let others = near.filter(|other| other.name != own.name);
        others.map(|other| self.plane.distance_m(own.vertex.at, other.vertex.at)).reduce(f64::min)
    }

    /// The line's length, and in their order the nodes within `most_m` of it but not of its ends.
    pub fn along(&self, line: &[Vertex], most_m: f64) -> (f64, Vec<Stop>) {
        let (mut length_m, mut found) = (0.0, BTreeMap::new());
        for pair in line.windows(2) {
            let [a, b] = [0, 1].map(|end| self.plane.metres(pair[end].at));
            let (own_m, span) =
                (self.plane.distance_m(pair[0].at, pair[1].at), [b[0] - a[0], b[1] - a[1]]);
            for place in self.around([a, b], most_m).filter(|_| own_m > 0.0) {
                let at = self.plane.metres(self.all[place].vertex.at);
                let [x, y] = [at[0] - a[0], at[1] - a[1]];
                let share = ((x * span[0] + y * span[1]) / (span[0] * span[0] + span[1] * span[1]))
                    .clamp(0.0, 1.0);
                let off_m = libm::hypot(x - share * span[0], y - share * span[1]);
                if off_m <= found.get(&place).map_or(most_m, |&(known_m, _)| known_m) {
                    found.insert(place, (off_m, length_m + share * own_m));
                }
            }
            length_m += own_m;
        }
        let inner = found
            .into_iter()
            .filter(|&(_, (_, along_m))| most_m < along_m && along_m < length_m - most_m);
        let mut stops: Vec<Stop> =
            inner.map(|(junction, (_, along_m))| Stop { junction, along_m }).collect();
        stops.sort_by(|a, b| a.along_m.total_cmp(&b.along_m));
        (length_m, stops)
    }
}
