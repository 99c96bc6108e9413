//! A unit at another size: as if so many of the one that is written stood side by side.

use crate::io::scenario::tree::{Node, Value};

/// The keys that grow in proportion to a unit's size, beside those that state it.
const PROPORTIONAL: &[&str] = &[
    "min_mw",
    "direct_mw",
    "ramp_mw_per_h",
    "region.heat_mw",
    "forecast_mw",
    "actual_mw",
    "initial_mwh",
    "final_mwh",
    "max_charge_mw",
    "max_discharge_mw",
    "cost.fixed",
    "fuel_mw.fixed",
    "fuel_curve.output_mw",
    "fuel_curve.fuel_mw",
    "commitment.start_cost",
    "commitment.cold_start_cost",
    "investment.written_mw",
];
/// Twice the unit makes twice the output for twice the cost, so its square terms are halved.
const INVERSE: &[&str] =
    &["cost.p2", "cost.ph", "cost.h2", "fuel_mw.p2", "fuel_mw.ph", "fuel_mw.h2"];

/// The size is the greatest number under these.
fn size_keys(kind: &str) -> &'static [&'static str] {
    match kind {
        "wind" | "solar" => &["capacity_mw"],
        "battery" | "tank" => &["capacity_mwh"],
        "chp" => &["region.power_mw"],
        "exchange" => &["max_import_mw", "max_export_mw"],
        "heat_source" => &["available_mw"],
        _ => &["max_mw"],
    }
}

fn find<'a>(unit: &'a Node, key: &str) -> Option<&'a Node> {
    key.split('.').try_fold(unit, Node::get)
}

fn find_mut<'a>(unit: &'a mut Node, key: &str) -> Option<&'a mut Node> {
    key.split('.').try_fold(unit, Node::get_mut)
}

fn greatest(node: &Node) -> Option<f64> {
    match &node.value {
        Value::Integer(number) => Some(*number as f64),
        Value::Float(number) => Some(*number),
        Value::Array(items) => {
            items.iter().try_fold(0.0, |most, item| Some(greatest(item)?.max(most)))
        }
        _ => None,
    }
}

/// The keys of this unit that its size would change.
pub(super) fn keys_in(kind: &str, unit: &Node) -> Vec<String> {
    let all = size_keys(kind).iter().chain(PROPORTIONAL).chain(INVERSE);
    all.filter(|key| find(unit, key).is_some()).map(|&key| key.to_owned()).collect()
}

pub(super) fn written_size(kind: &str, unit: &Node, stated: Option<f64>) -> Result<f64, String> {
    let mut limits = size_keys(kind).iter().filter_map(|key| Some((key, find(unit, key)?)));
    let of_limits = limits.try_fold(0.0, |most, (key, limit)| match greatest(limit) {
        Some(size) => Ok(size.max(most)),
        None => Err(format!("is missing; `{key}` is a series, so it does not say the size")),
    });
    match (stated, of_limits) {
        (Some(stated), Ok(size)) if stated != size => {
            Err(format!("the unit is written at {size}; leave this out"))
        }
        (Some(stated), _) => Ok(stated),
        (None, size) => size,
    }
}

/// Afterwards the unit reads as if it had been written at `size`. `size_key` is what asked for it.
pub(super) fn resize(
    kind: &str,
    unit: &mut Node,
    written: f64,
    size: f64,
    size_key: &str,
) -> Result<(), String> {
    let keys = keys_in(kind, unit);
    let number = |value| Node { value: Value::Float(value), origin: unit.origin.clone() };
    if size == 0.0 && ["region", "fuel_curve"].iter().any(|key| unit.get(key).is_some()) {
        // A region or a curve cannot shrink to a point, so the unit is taken out of service.
        unit.insert(&["available".into()], number(0.0));
        return Ok(());
    }
    if size != written
        && unit.get("error_history").is_some_and(|file| file.get("capacity").is_none())
    {
        return Err(
            "needs `error_history.capacity`, the size of the plant whose history it is".into()
        );
    }
    if written == 0.0 && size > 0.0 {
        match &keys[..] {
            [only] if kind != "chp" => unit.insert(std::slice::from_ref(only), number(size)),
            _ => {
                return Err(format!(
                    "a unit that is written at a size of 0 cannot be scaled; write {} for any other size",
                    keys.join(", ")
                ));
            }
        }
    } else if size != written {
        for key in &keys {
            let Some(node) = find_mut(unit, key) else { continue };
            if !INVERSE.contains(&key.as_str()) {
                // The numbers that are the size itself come out exactly.
                apply(node, &|value| if value == written { size } else { value * size / written });
            } else if size > 0.0 {
                apply(node, &|value| value * written / size);
            }
        }
    }
    unit.get_mut("investment").and_then(|keys| keys.remove(size_key));
    Ok(())
}

/// To a number, an array or a series of any form.
fn apply(node: &mut Node, scale: &dyn Fn(f64) -> f64) {
    let origin = node.origin.clone();
    match &mut node.value {
        Value::Integer(number) => node.value = Value::Float(scale(*number as f64)),
        Value::Float(number) => *number = scale(*number),
        Value::Array(items) => items.iter_mut().for_each(|item| apply(item, scale)),
        Value::Table(series) => {
            let key = if series.contains_key("total_mwh") { "total_mwh" } else { "scale" };
            apply(
                series.entry(key.into()).or_insert(Node { value: Value::Float(1.0), origin }),
                scale,
            );
        }
        _ => {}
    }
}
