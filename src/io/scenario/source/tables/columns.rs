//! Which key a column holds, and in which unit.

use serde_json::Value as Json;

use crate::io::scenario::conform::{forms, type_of};
use crate::io::scenario::findings::suggestion;
use crate::io::series::closest;

/// How the names of columns of remarks begin.
const REMARKS: [&str; 11] = [
    "note", "remar", "comment", "komment", "descri", "source", "bemerk", "anmerk", "notiz",
    "bemærk", "备注",
];

/// By dimension: each unit as it ends a key, and how many of it make the first.
const UNITS: [&[(&str, f64)]; 5] = [
    &[
        ("m", 1.0),
        ("km", 1e-3),
        ("cm", 1e2),
        ("mm", 1e3),
        ("ft", 1.0 / 0.3048),
        ("inch", 1.0 / 0.0254),
    ],
    &[("mw", 1.0), ("gw", 1e-3), ("kw", 1e3), ("w", 1e6)],
    &[("mwh", 1.0), ("gwh", 1e-3), ("kwh", 1e3), ("gj", 3.6)],
    &[("bar", 1.0), ("mpa", 0.1), ("kpa", 1e2), ("pa", 1e5)],
    &[("kg_s", 1.0), ("t_h", 3.6), ("kg_h", 3600.0)],
];

#[derive(Debug, Clone, Copy, PartialEq)]
struct Unit {
    dimension: usize,
    name: &'static str,
    per_base: f64,
}

/// Lower case, with one `_` in place of each run of spaces, brackets and the like.
fn spelt(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// The unit that ends a spelt name, and what comes before it.
fn split_unit(name: &str) -> Option<(&str, Unit)> {
    UNITS.iter().enumerate().find_map(|(dimension, units)| {
        units.iter().find_map(|&(unit, per_base)| {
            let stem = name.strip_suffix(unit)?;
            let stem = if stem.is_empty() { stem } else { stem.strip_suffix('_')? };
            (!stem.ends_with("per")).then_some((stem, Unit { dimension, name: unit, per_base }))
        })
    })
}

/// A key of an entity, such as `cost.p`.
#[derive(Debug)]
pub(super) struct Key<'a> {
    pub path: Vec<String>,
    /// The JSON types that it takes.
    pub types: Vec<&'a str>,
}

pub(super) struct Unknown {
    pub hint: String,
    /// Whether it was probably meant as a key.
    pub is_near: bool,
}

impl<'a> Key<'a> {
    /// `length_km` and `Length [km]` name `length_m` too.
    pub fn named(header: &str, root: &'a Json, entity: &'a Json) -> Result<Self, Unknown> {
        let (mut path, mut choices) = (Vec::new(), forms(root, entity));
        for part in header.split('.').map(spelt) {
            let known =
                || choices.iter().filter_map(|form| form["properties"].as_object()).flatten();
            let names = || known().map(|(name, _)| name.as_str());
            let quantity = |name| split_unit(name).map(|(stem, unit)| (stem, unit.dimension));
            let in_other_unit = |name: &&str| {
                split_unit(name)
                    .is_some_and(|(stem, unit)| quantity(&part) == Some((stem, unit.dimension)))
            };
            let Some(name) =
                names().find(|name| *name == part).or_else(|| names().find(in_other_unit))
            else {
                let lacks_unit = names().find(|name| {
                    !part.is_empty()
                        && name.strip_prefix(&part).is_some_and(|rest| rest.starts_with('_'))
                });
                let hint = lacks_unit.map_or_else(
                    || suggestion(&part, names()),
                    |name| format!("; did you mean `{name}`?"),
                );
                // "Note" is one letter from `node`.
                let is_remark =
                    part.split('_').any(|word| REMARKS.iter().any(|stem| word.starts_with(stem)));
                let is_near = !is_remark
                    && (!path.is_empty() || lacks_unit.or(closest(&part, names())).is_some());
                return Err(Unknown { hint, is_near });
            };
            path.push(name.to_owned());
            let inner = known().filter(|(other, _)| *other == name);
            choices = inner.flat_map(|(_, schema)| forms(root, schema)).collect();
        }
        Ok(Self { path, types: choices.into_iter().map(type_of).collect() })
    }

    /// A series' `scale` has the unit of the series.
    fn unit(&self) -> Option<Unit> {
        let name = self.path.iter().rev().find(|part| *part != "scale")?;
        split_unit(name).map(|(_, unit)| unit)
    }

    /// What to divide a column's numbers by, from the unit that the scenario gives, or else the
    /// one that the header or the row of units states.
    pub fn divisor(&self, given: Option<&str>, header: &str, below: &str) -> Result<f64, String> {
        let key = self.path.join(".");
        let Some(own) = self.unit() else {
            return match given {
                Some(_) => Err(format!("`{key}` takes no other unit")),
                None => Ok(1.0),
            };
        };
        let whole = |text: &str| match split_unit(&spelt(text)) {
            Some(("" | "in", unit)) if unit.dimension == own.dimension => Ok(unit),
            _ => {
                let names: Vec<_> =
                    UNITS[own.dimension].iter().map(|unit| unit.0.replace('_', "/")).collect();
                Err(format!(
                    "{text:?} is no unit of `{key}`; set `unit` in `columns` to one of {}",
                    names.join(", ")
                ))
            }
        };
        if let Some(given) = given {
            return Ok(whole(given)?.per_base / own.per_base);
        }
        let in_header =
            match header.split(['(', '[']).nth(1).and_then(|rest| rest.split([')', ']']).next()) {
                Some(bracketed) => Some(whole(bracketed)?),
                None => split_unit(&spelt(header.trim_end_matches(".scale")))
                    .map(|(_, unit)| whole(unit.name))
                    .transpose()?,
            };
        let below = (!spelt(below).is_empty()).then(|| whole(below)).transpose()?;
        match (in_header, below) {
            (Some(one), Some(other)) if one != other => Err(format!(
                "its name says {} and the row below {}; set `unit` in `columns`",
                one.name, other.name
            )),
            _ => Ok(in_header.or(below).map_or(1.0, |unit| unit.per_base / own.per_base)),
        }
    }
}
