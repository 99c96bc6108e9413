//! A network of pipes seen from above, coloured by one of several quantities at one of many times.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Map {
    pub title: String,
    pub note: String,
    /// Whether positions are metres on the ground. If not, the drawing is stretched to fit.
    pub is_to_scale: bool,
    pub nodes: Vec<MapNode>,
    pub pipes: Vec<MapPipe>,
    pub times: Vec<String>,
    /// Times worth a look, by name and place in `times`. The map opens on the first.
    pub moments: Vec<(&'static str, usize)>,
    pub layers: Vec<Layer>,
}

#[derive(Serialize)]
pub(crate) struct MapNode {
    pub name: String,
    /// East and north.
    pub at: [f32; 2],
    pub is_plant: bool,
    pub has_load: bool,
}

#[derive(Serialize)]
pub(crate) struct MapPipe {
    pub name: String,
    pub ends: [usize; 2],
    pub bore_mm: f32,
}

#[derive(Serialize)]
pub(crate) struct Layer {
    name: &'static str,
    unit: &'static str,
    is_of_pipes: bool,
    /// For each time, the values that 0 and 65,534 stand for. 65,535 is NaN.
    ranges: Vec<[f32; 2]>,
    /// Little-endian 16-bit numbers in Base64: each time's nodes or pipes.
    values: String,
}

impl Layer {
    /// For each value, once packed.
    pub const BYTES: usize = 3;

    pub fn new(
        name: &'static str,
        unit: &'static str,
        is_of_pipes: bool,
        times: impl Iterator<Item = Vec<f64>>,
    ) -> Self {
        let (mut ranges, mut bytes) = (Vec::new(), Vec::new());
        for values in times {
            let low = values.iter().copied().fold(f64::INFINITY, f64::min);
            let high = values.iter().copied().fold(low, f64::max);
            ranges.push([low as f32, high as f32]);
            let scale = f64::from(u16::MAX - 1) / (high - low).max(f64::MIN_POSITIVE.sqrt());
            let packed = |value: &f64| {
                if value.is_nan() { u16::MAX } else { ((value - low) * scale).round() as u16 }
            };
            bytes.extend(values.iter().flat_map(|value| packed(value).to_le_bytes()));
        }
        Self { name, unit, is_of_pipes, ranges, values: BASE64_STANDARD.encode(bytes) }
    }
}
