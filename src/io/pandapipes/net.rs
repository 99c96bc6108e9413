//! The tables and the fluid of a pandapipes file.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde_json::Value as Json;

pub(super) const ZERO_CELSIUS_K: f64 = 273.15;

/// A pandas table in its "split" form.
#[derive(Deserialize)]
struct Frame {
    columns: Vec<String>,
    index: Vec<i64>,
    data: Vec<Vec<Json>>,
    #[serde(skip)]
    places: BTreeMap<i64, usize>,
}

pub(super) struct Net {
    frames: BTreeMap<String, Frame>,
    fluid: Json,
    pub ambient_k: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub kind: &'a str,
    pub index: i64,
    columns: &'a [String],
    cells: &'a [Json],
}

/// Python writes numbers that JSON has no words for. They become null.
fn parse(mut rest: &[u8]) -> serde_json::Result<Json> {
    let (mut strict, mut is_text) = (Vec::with_capacity(rest.len()), false);
    while let [first, ..] = *rest {
        let words: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
        if let Some(after) =
            words.iter().filter(|_| !is_text).find_map(|word| rest.strip_prefix(*word))
        {
            strict.extend(b"null");
            rest = after;
            continue;
        }
        is_text ^= first == b'"';
        let (own, after) = rest.split_at(rest.len().min(1 + usize::from(first == b'\\')));
        strict.extend(own);
        rest = after;
    }
    serde_json::from_slice(&strict)
}

/// Python objects are wrapped with their class, and often written as text within the JSON.
fn unwrapped(value: &Json) -> Json {
    match value.get("_object") {
        Some(Json::String(text)) => parse(text.as_bytes()).unwrap_or_default(),
        inner => inner.unwrap_or(value).clone(),
    }
}

impl Net {
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let file: Json = parse(bytes).map_err(|error| format!("is not JSON: {error}"))?;
        if file["_class"] != "pandapipesNet" {
            return Err("is not a net that pandapipes saved with `to_json`; GeoJSON is read through `[tables]`".into());
        }
        let (net, mut frames) = (unwrapped(&file), BTreeMap::new());
        for (name, value) in net.as_object().into_iter().flatten() {
            if value["_class"] == "DataFrame" && !name.starts_with("res_") {
                let mut frame = Frame::deserialize(unwrapped(value))
                    .map_err(|error| format!("its table {name} cannot be read: {error}"))?;
                frame.places = frame.index.iter().copied().zip(0..frame.data.len()).collect();
                frames.insert(name.clone(), frame);
            }
        }
        let fluid = unwrapped(&net["fluid"]);
        if fluid["is_gas"] == true {
            return Err("its fluid is a gas, so it is no heat network".into());
        }
        Ok(Self {
            frames,
            fluid,
            ambient_k: net["user_pf_options"]["ambient_temperature"].as_f64(),
        })
    }

    /// Unless it is out of service.
    pub fn row(&self, kind: &str, index: i64) -> Option<Row<'_>> {
        let (kind, frame) = self.frames.get_key_value(kind)?;
        let row = Row {
            kind,
            index,
            columns: &frame.columns,
            cells: &frame.data[*frame.places.get(&index)?],
        };
        (*row.cell("in_service") != false).then_some(row)
    }

    pub fn rows<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = Row<'a>> {
        let indices = self.frames.get(kind).into_iter().flat_map(|frame| &frame.index);
        indices.filter_map(move |&index| self.row(kind, index))
    }

    /// A property that is constant, or tabulated by temperature.
    pub fn fluid(&self, name: &str, kelvin: f64) -> Result<f64, String> {
        let property = unwrapped(&self.fluid["all_properties"][name]);
        let [x, y] = ["x", "y"].map(|axis| -> Vec<f64> {
            let values = unwrapped(&property[axis]);
            values
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|value| unwrapped(value).as_f64())
                .collect()
        });
        let tabulated = (x.len() >= 2 && x.len() == y.len()).then(|| {
            let i = x.partition_point(|&x| x < kelvin).clamp(1, x.len() - 1);
            y[i - 1] + (y[i] - y[i - 1]) * (kelvin - x[i - 1]) / (x[i] - x[i - 1])
        });
        (unwrapped(&property["value"]).as_f64().or(tabulated))
            .ok_or_else(|| format!("its fluid's {name} is neither constant nor tabulated"))
    }
}

impl Row<'_> {
    pub fn cell(&self, column: &str) -> &Json {
        let place = self.columns.iter().position(|name| name == column);
        place.and_then(|place| self.cells.get(place)).unwrap_or(&Json::Null)
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        self.cell(column).as_f64()
    }

    pub fn required(&self, column: &str) -> Result<f64, String> {
        self.number(column).ok_or_else(|| format!("{self} has no `{column}`"))
    }

    pub fn junction(&self, column: &str) -> Result<i64, String> {
        Ok(self.required(column)? as i64)
    }
}

impl fmt::Display for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind, self.index)
    }
}
