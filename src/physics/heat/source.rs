//! A node where plants heat return water, and how several such nodes share the flow.

use crate::units::{greater, lesser};

#[derive(Debug, Clone, Default)]
pub(super) struct Source {
    /// Its part of the network's flow, where no limit binds.
    pub share: f64,
    pub flow_kg_s: f64,
    /// What the limits of the pipes let it send.
    pub max_flow_kg_s: f64,
    /// How much hotter its water is than the mean of all sources.
    pub offset_k: f64,
    pub outlet_c: f64,
    /// The step's mean. For a source without flow, the mean of the others.
    pub return_c: f64,
    /// The heat that the water takes up, and the heat that the plants give.
    pub heat_w: f64,
    pub given_w: f64,
}

/// Shares `total_kg_s`, which the sites can carry together. What a full site cannot take goes to
/// the others by their shares, and to idle sites only when all the rest are full.
pub(super) fn share_flow(sources: &mut [Source], total_kg_s: f64) {
    sources.iter_mut().for_each(|source| source.flow_kg_s = 0.0);
    loop {
        let (mut rest_kg_s, mut shares, mut open) = (total_kg_s, 0.0, 0.0);
        for source in sources.iter() {
            if source.flow_kg_s < source.max_flow_kg_s {
                shares += source.share;
                open += 1.0;
            } else {
                rest_kg_s -= source.flow_kg_s;
            }
        }
        let mut filled_one = false;
        for source in sources.iter_mut() {
            if source.flow_kg_s < source.max_flow_kg_s {
                let part = if shares > 0.0 { source.share / shares } else { 1.0 / open };
                source.flow_kg_s = lesser(greater(rest_kg_s, 0.0) * part, source.max_flow_kg_s);
                filled_one |= source.flow_kg_s >= source.max_flow_kg_s;
            }
        }
        if !filled_one {
            return;
        }
    }
}

/// The flow-weighted mean of `value`; 0 without flow.
pub(super) fn mean_by_flow(sources: &[Source], value: impl Fn(&Source) -> f64) -> f64 {
    let running = sources.iter().filter(|source| source.flow_kg_s > 0.0);
    let (flow, sum) = running.fold((0.0, 0.0), |(flow, sum), source| {
        (flow + source.flow_kg_s, sum + source.flow_kg_s * value(source))
    });
    if flow > 0.0 { sum / flow } else { 0.0 }
}

/// Moves the shares, by the part `boldness` of the way, to those at which the heat given brings
/// every source's water to one temperature. `lift_k` is the mean rise from return to supply, and is
/// positive.
pub(super) fn reshare(sources: &mut [Source], lift_k: f64, boldness: f64) {
    let supply_c = mean_by_flow(sources, |source| source.return_c) + lift_k;
    // A return about as hot as the supply would otherwise claim all the flow.
    let need = |source: &Source| source.given_w / (supply_c - source.return_c).max(0.25 * lift_k);
    let sum: f64 = sources.iter().map(need).sum();
    for source in sources {
        source.share = (1.0 - boldness) * source.share + boldness * need(source) / sum;
    }
}
