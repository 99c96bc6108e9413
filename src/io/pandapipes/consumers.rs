//! Heat consumers, and heat exchangers in series with a flow control.

use super::net::{Net, Row, ZERO_CELSIUS_K};
use super::sides::Sides;

#[derive(Default)]
pub(super) struct Load {
    pub name: String,
    /// On the supply side.
    pub junction: i64,
    pub demand_w: Option<f64>,
    pub flow_kg_s: Option<f64>,
    pub cooling_k: Option<f64>,
    pub return_c: Option<f64>,
}

fn ends(row: &Row) -> Result<[i64; 2], String> {
    Ok([row.junction("from_junction")?, row.junction("to_junction")?])
}

pub(super) fn read(net: &Net, sides: &Sides) -> Result<Vec<Load>, String> {
    let placed = |row: &Row, [from, to]: [i64; 2]| {
        if !sides.supply.contains(&from) || !sides.back.contains(&to) {
            return Err(format!("{row} does not lead from the pump's supply to its return"));
        } else if row.number("qext_w").is_some_and(|w| w < 0.0) {
            return Err(format!(
                "{row} gives heat; take it out of service, and add a plant in the scenario"
            ));
        }
        let name = format!("{}-{}", row.kind.trim_start_matches("heat_"), row.index);
        Ok(Load { name, junction: from, demand_w: row.number("qext_w"), ..Load::default() })
    };
    let mut loads = Vec::new();
    for row in net.rows("heat_consumer") {
        loads.push(Load {
            flow_kg_s: row.number("controlled_mdot_kg_per_s"),
            cooling_k: row.number("deltat_k"),
            return_c: row.number("treturn_k").map(|kelvin| kelvin - ZERO_CELSIUS_K),
            ..placed(&row, ends(&row)?)?
        });
    }
    let controls = net.rows("flow_control").map(|row| Ok((row, ends(&row)?)));
    let mut controls = controls.collect::<Result<Vec<_>, String>>()?;
    for row in net.rows("heat_exchanger") {
        let [from, to] = ends(&row)?;
        let place = controls.iter().position(|(control, own)| {
            (own[1] == from || own[0] == to) && *control.cell("control_active") != false
        });
        let (control, own) = controls.swap_remove(
            place.ok_or_else(|| format!("{row} has no active flow_control in series"))?,
        );
        let outer = if own[1] == from { [own[0], to] } else { [from, own[1]] };
        loads.push(Load {
            flow_kg_s: Some(control.required("controlled_mdot_kg_per_s")?),
            ..placed(&row, outer)?
        });
    }
    // One without an exchanger is a bypass.
    for (row, own) in controls {
        let flow_kg_s = Some(row.required("controlled_mdot_kg_per_s")?);
        loads.push(Load { flow_kg_s, demand_w: Some(0.0), ..placed(&row, own)? });
    }
    Ok(loads)
}

/// Weighted by flow, and without the pipes' losses.
pub(super) fn mean_cooling_k(loads: &[Load], supply_c: f64, heat_capacity_j_kg_k: f64) -> f64 {
    let (mut all_kg_s, mut all_kg_k_s) = (0.0, 0.0);
    for load in loads {
        let cooling_k = load.cooling_k.or(load.return_c.map(|return_c| supply_c - return_c));
        let heat_kg_k_s = load.demand_w.map(|w| w / heat_capacity_j_kg_k);
        let flow_kg_s = load
            .flow_kg_s
            .or(heat_kg_k_s.zip(cooling_k).map(|(heat, k)| heat / k.max(1.0)))
            .unwrap_or(0.0);
        all_kg_s += flow_kg_s;
        all_kg_k_s += heat_kg_k_s.unwrap_or(flow_kg_s * cooling_k.unwrap_or(0.0));
    }
    if all_kg_s > 0.0 { all_kg_k_s / all_kg_s } else { 0.0 }
}
