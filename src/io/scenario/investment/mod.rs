//! `[economics]` and each unit's `investment`. They are read from the tree, whatever the kind of
//! unit, and are no part of the model: a run takes the sizes as they stand.

mod scale;

use std::path::PathBuf;
use std::sync::Arc;

use super::findings::{Findings, dotted};
use super::keys::{EconomicsKeys, InvestmentKeys, PLANT_KINDS, STORE_KINDS};
use super::tree::{Node, Source};
use crate::Error;

const KEY: &str = "investment";

/// What a scenario's units cost to build. Without `[economics]` there are none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Economics {
    pub discount_rate: f64,
    /// By kind, then by name.
    pub investments: Vec<Investment>,
}

/// Sizes are in [`Self::unit`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Investment {
    pub kind: &'static str,
    pub name: String,
    pub size: f64,
    pub cost_per_size: f64,
    pub fixed_cost: f64,
    pub lifetime_y: usize,
    pub upkeep_share: f64,
    pub min: f64,
    /// None if the size is not to be chosen.
    pub max: Option<f64>,
    /// Rising, and within the limits; empty if any size will do.
    pub choices: Vec<f64>,
    /// The keys that go with its size, such as a store's rates; those that state the size come first.
    pub scaled_keys: Vec<String>,
}

impl Investment {
    pub fn unit(&self) -> &'static str {
        if STORE_KINDS.contains(&self.kind) { "MWh" } else { "MW" }
    }

    /// One of the unit's keys, as `--set` takes it.
    pub fn key(&self, own: &str) -> String {
        format!("{}.{own}", dotted(&[self.kind, &self.name]))
    }

    /// The key that scales the whole unit.
    pub fn size_key(&self) -> String {
        self.key(&format!("{KEY}.size_{}", self.unit().to_lowercase()))
    }

    /// What is paid to build it.
    pub fn outlay(&self) -> f64 {
        if self.size > 0.0 { self.fixed_cost + self.cost_per_size * self.size } else { 0.0 }
    }
}

impl Economics {
    /// From the `scenario.toml` of a result, whose data files may be gone.
    pub fn of_resolved(text: &str, label: String) -> Result<Self, Error> {
        let (source, mut findings) =
            (Source { label, folder: PathBuf::new() }, Findings::default());
        let tree = super::source::parse_text(text, &Arc::new(source), &mut findings);
        let read = tree.map(|mut tree| Self::read(&mut tree, &mut findings));
        read.filter(|_| !findings.has_errors()).ok_or_else(|| findings.into_error())
    }

    /// Scales each unit in `tree` that asks for another size.
    pub(super) fn read(tree: &mut Node, findings: &mut Findings) -> Self {
        let mut economics = Self::default();
        let stated =
            tree.get("economics").and_then(|node| serde_json::from_value(node.to_json()).ok());
        if let Some(EconomicsKeys { discount_rate }) = stated {
            let path = ["economics", "discount_rate"];
            if let Err(cause) = share(discount_rate) {
                findings.error(tree.origin_of(&path), &path, cause);
            }
            economics.discount_rate = discount_rate;
        }
        let lacks_rate = stated.is_none() && !findings.is_refused(&["economics"]);
        for &kind in PLANT_KINDS.iter().chain(STORE_KINDS) {
            for (name, unit) in tree.get_mut(kind).and_then(Node::table_mut).into_iter().flatten() {
                let Some(node) = unit.get(KEY) else { continue };
                let (written, mut faults) = (node.clone(), Vec::new());
                if lacks_rate {
                    faults.push((
                        String::new(),
                        "needs `[economics]` with a `discount_rate`, such as 0.05".into(),
                    ));
                }
                match serde_json::from_value(written.to_json()) {
                    Ok(keys) => {
                        economics.investments.push(read(kind, name, unit, &keys, &mut faults))
                    }
                    Err(error) => faults.push((String::new(), error.to_string())),
                }
                for (key, cause) in faults {
                    let path = [kind, name, KEY, &key];
                    let path = &path[..if key.is_empty() { 3 } else { 4 }];
                    if key.is_empty() || !findings.is_refused(path) {
                        findings.error(written.origin_of(&[&key]), path, cause);
                    }
                }
            }
        }
        economics
    }
}

fn share(value: f64) -> Result<(), String> {
    if value < 1.0 {
        return Ok(());
    }
    Err(format!(
        "{value} would be {}% a year; for {value}%, write {}",
        100.0 * value,
        value / 100.0
    ))
}

/// `faults` takes each key at fault, and the cause.
fn read(
    kind: &'static str,
    name: &str,
    unit: &mut Node,
    keys: &InvestmentKeys,
    faults: &mut Vec<(String, String)>,
) -> Investment {
    let mw = [keys.min_mw, keys.max_mw, keys.size_mw].map(|size| size.map(|size| size.0));
    let mwh = [keys.min_mwh, keys.max_mwh, keys.size_mwh].map(|size| size.map(|size| size.0));
    let (own, other, cost, [min, max, size]) = match STORE_KINDS.contains(&kind) {
        true => ("mwh", "mw", keys.cost_per_mwh, mwh),
        false => ("mw", "mwh", keys.cost_per_mw, mw),
    };
    let mut fault = |key: &str, cause: String| faults.push((key.to_owned(), cause));
    let is_written = |key: &str| unit.get(KEY).and_then(|keys| keys.get(key)).is_some();
    for stem in ["cost_per", "min", "max", "size"] {
        let (wrong, right) = (format!("{stem}_{other}"), format!("{stem}_{own}"));
        if is_written(&wrong) {
            fault(&wrong, format!("is not in the unit of a {kind}'s size; give `{right}`"));
        } else if stem == "cost_per" && cost.is_none() {
            fault(&right, "is missing".into());
        }
    }
    if keys.lifetime_y.fract() != 0.0 {
        fault("lifetime_y", format!("must be whole years, not {}", keys.lifetime_y));
    }
    share(keys.upkeep_share).unwrap_or_else(|cause| fault("upkeep_share", cause));
    let mut choices: Vec<f64> = keys.choices.iter().flatten().map(|size| size.0).collect();
    choices.sort_by(f64::total_cmp);
    choices.dedup();
    let (min, max) = (min.unwrap_or(0.0), max.or(choices.last().copied()));
    let most = max.unwrap_or(f64::INFINITY);
    choices.retain(|size| (min..=most).contains(size));
    if min > most {
        fault(&format!("min_{own}"), format!("{min} is above the greatest size, {most}"));
    } else if keys.choices.is_some() && choices.is_empty() {
        fault("choices", format!("has no size from min_{own} to max_{own}"));
    }
    let scaled_keys = scale::keys_in(kind, unit);
    let written = scale::written_size(kind, unit, keys.written_mw.map(|size| size.0))
        .map_err(|cause| fault("written_mw", cause));
    if let (Some(size), Ok(written)) = (size, written) {
        let key = format!("size_{own}");
        scale::resize(kind, unit, written, size, &key).unwrap_or_else(|cause| fault(&key, cause));
    }
    Investment {
        kind,
        name: name.to_owned(),
        size: size.or(written.ok()).unwrap_or(0.0),
        cost_per_size: cost.unwrap_or(0.0),
        fixed_cost: keys.fixed_cost,
        lifetime_y: keys.lifetime_y as usize,
        upkeep_share: keys.upkeep_share,
        min,
        max,
        choices,
        scaled_keys,
    }
}
