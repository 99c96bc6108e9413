//! The lines or the points of a GeoJSON file, with their properties as rows.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use geojson::feature::Id;
use geojson::{Feature, GeoJson, GeometryValue, Position};
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

use super::records::Records;
use super::snapping::Vertex;
use crate::io::geo;
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys::Coordinates;
use crate::io::scenario::tree::{Origin, Source};
use crate::io::series::read_bytes;

pub(super) fn is_geojson(path: &Path) -> bool {
    path.extension()
        .is_some_and(|end| ["geojson", "json"].iter().any(|own| end.eq_ignore_ascii_case(own)))
}

struct Item {
    /// Its place in the file, from 1.
    number: usize,
    feature: Feature,
    /// Lines, or one point.
    parts: Vec<Vec<Vertex>>,
}

pub(super) struct Features {
    label: String,
    noun: &'static str,
    headers: Vec<String>,
    items: Vec<Item>,
    pub is_in_degrees: bool,
}

impl Features {
    pub fn read(
        path: &Path,
        wants_lines: bool,
        coordinates: Option<Coordinates>,
        hashes: &mut Vec<(PathBuf, String)>,
    ) -> Result<Self, String> {
        let bytes = read_bytes(path)
            .map_err(|error| error.to_string().replace(&format!("{}: ", path.display()), ""))?;
        if !hashes.iter().any(|(known, _)| known == path) {
            hashes.push((path.to_owned(), hex::encode(Sha256::digest(&bytes))));
        }
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let collection = match serde_json::from_slice(text) {
            Ok(GeoJson::FeatureCollection(collection)) => collection,
            Ok(_) => return Err("must be a GeoJSON FeatureCollection".into()),
            Err(error) => return Err(format!("is not GeoJSON in UTF-8: {error}")),
        };
        let (mut headers, mut items) = (Vec::new(), Vec::new());
        for (number, feature) in (1..).zip(collection.features) {
            let parts = parts(&feature, wants_lines)
                .map_err(|cause| format!("feature {number} {cause}"))?;
            if !parts.is_empty() {
                let new = feature
                    .properties_iter()
                    .map(|(key, _)| key)
                    .filter(|key| !headers.contains(*key));
                headers.extend(new.cloned().collect::<Vec<_>>());
                items.push(Item { number, feature, parts });
            }
        }
        let noun = if wants_lines { "line" } else { "point" };
        if items.is_empty() {
            return Err(format!("has no {noun}s"));
        }
        let crs = collection.foreign_members.as_ref().and_then(|members| members.get("crs"));
        let crs = crs.and_then(|crs| crs["properties"]["name"].as_str());
        let is_in_degrees = settle_coordinates(&mut items, crs, coordinates)?;
        Ok(Self { label: path.display().to_string(), noun, headers, items, is_in_degrees })
    }

    pub fn parts(&self, row: usize) -> Vec<Vec<Vertex>> {
        self.items[row].parts.clone()
    }
}

/// None if it is a line where points are wanted, or the other way round.
fn parts(feature: &Feature, wants_lines: bool) -> Result<Vec<Vec<Vertex>>, String> {
    let vertices = |positions: &[Position]| -> Result<Vec<Vertex>, String> {
        if wants_lines && positions.len() < 2 {
            return Err("has a line of fewer than two positions".into());
        }
        let vertex = |position: &Position| match *position.as_slice() {
            [x, y, ref rest @ ..] if x.abs().max(y.abs()) < 1e9 => {
                Ok(Vertex { at: [x, y], elevation_m: rest.first().copied() })
            }
            ref other => Err(format!("has the position {other:?}, which is nowhere on a map")),
        };
        positions.iter().map(vertex).collect()
    };
    match (&feature.geometry.as_ref().ok_or("has no geometry")?.value, wants_lines) {
        (GeometryValue::LineString { coordinates }, true) => Ok(vec![vertices(coordinates)?]),
        (GeometryValue::MultiLineString { coordinates }, true) => {
            coordinates.iter().map(|line| vertices(line)).collect()
        }
        (GeometryValue::Point { coordinates }, false) => {
            Ok(vec![vertices(std::slice::from_ref(coordinates))?])
        }
        (GeometryValue::MultiPoint { coordinates }, false) if coordinates.len() == 1 => {
            Ok(vec![vertices(coordinates)?])
        }
        (GeometryValue::LineString { .. } | GeometryValue::MultiLineString { .. }, false) => {
            Ok(Vec::new())
        }
        (GeometryValue::GeometryCollection { .. }, _) => {
            Err("is a GeometryCollection; split it into lines and points".into())
        }
        (_, true) => Ok(Vec::new()),
        (other, false) => {
            Err(format!("is a {}; only single points can be placed on a pipe", other.type_name()))
        }
    }
}

/// Returns whether they are longitude and latitude. Web Mercator, whose metres are none, becomes that.
fn settle_coordinates(
    items: &mut [Item],
    crs: Option<&str>,
    given: Option<Coordinates>,
) -> Result<bool, String> {
    let code = crs.and_then(|name| name.rsplit([':', '/']).next());
    if given.is_none() && matches!(code, Some("3857" | "900913")) {
        let vertices = items.iter_mut().flat_map(|item| &mut item.parts).flatten();
        vertices.for_each(|vertex| vertex.at = geo::from_web_mercator(vertex.at));
        return Ok(true);
    }
    let positions = || items.iter().flat_map(|item| &item.parts).flatten().map(|vertex| vertex.at);
    let fits = positions().all(geo::could_be_degrees);
    let says_degrees = given.map_or(matches!(code, Some("CRS84" | "4326" | "4258")), |given| {
        given == Coordinates::Degrees
    });
    match given {
        Some(Coordinates::Metres) => Ok(false),
        _ if says_degrees && !fits => Err(
            "its coordinates are beyond any longitude and latitude; set `coordinates = \"metres\"` if they are that".into(),
        ),
        _ if says_degrees || geo::look_like_degrees(positions()) => Ok(true),
        _ if !fits => Ok(false),
        _ => Err("as longitude and latitude its coordinates span over 100 km; set `coordinates` to \"metres\" or \"degrees\"".into()),
    }
}

impl Records for Features {
    fn headers(&self) -> &[String] {
        &self.headers
    }

    fn count(&self) -> usize {
        self.items.len()
    }

    fn column(&self, name: &str) -> Result<usize, String> {
        let headers = || self.headers.iter().map(String::as_str);
        (headers().position(|header| header == name))
            .or_else(|| headers().position(|header| header.eq_ignore_ascii_case(name)))
            .ok_or_else(|| {
                format!(
                    "{}: no {} has the property {name:?}{}",
                    self.label,
                    self.noun,
                    suggestion(name, headers())
                )
            })
    }

    fn text(&self, row: usize, col: usize) -> Cow<'_, str> {
        match self.items[row].feature.property(&self.headers[col]) {
            None | Some(Json::Null) => "".into(),
            Some(Json::String(text)) => text.trim().into(),
            Some(other) => other.to_string().into(),
        }
    }

    fn numbers(&self, col: usize) -> Result<Vec<Option<f64>>, String> {
        let number = |row: usize| match &*self.text(row, col) {
            "" => Ok(None),
            text => text.parse().map(Some).map_err(|_| {
                let (number, header) = (self.items[row].number, &self.headers[col]);
                format!(
                    "{}, feature {number}: {header:?} is {text:?}, which is not a number",
                    self.label
                )
            }),
        };
        (0..self.items.len()).map(number).collect()
    }

    fn stated_unit(&self, _: usize) -> &str {
        ""
    }

    fn origin(&self, source: &Arc<Source>, row: usize) -> Origin {
        let label = format!("{}, feature {}", source.label, self.items[row].number);
        Origin { source: Arc::new(Source { label, folder: source.folder.clone() }), line: None }
    }

    fn fallback_name(&self, row: usize) -> Option<String> {
        let item = &self.items[row];
        Some(match &item.feature.id {
            Some(Id::String(id)) => id.clone(),
            Some(Id::Number(id)) => format!("{}-{id}", self.noun),
            None => format!("{}-{}", self.noun, item.number),
        })
    }
}
