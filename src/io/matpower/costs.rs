//! A row of `gencost` to the blocks in which a generator is offered.

use super::fault::Fault;
use super::row::Row;

const MAX_COEFFICIENT: f64 = 1e12;
const MAX_POINTS: u64 = 1000;
/// The share by which a slope may fall, as happens where a file's points were rounded.
const ROUNDED_SLOPE: f64 = 1e-4;

/// A generator, named "gen" and its row, at the cost `p2·P² + p·P + fixed`. One whose cost has
/// several linear segments is a block for each: "gen3", "gen3#2" and so on.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Block {
    pub name: String,
    pub bus: usize,
    pub min_mw: f64,
    pub max_mw: f64,
    pub p2: f64,
    pub p: f64,
    pub fixed: f64,
    /// What a dispatchable load draws with each MW.
    pub mvar_per_mw: f64,
}

/// Blocks without names or buses, for a generator with this range.
pub(super) fn blocks(row: &Row, range_mw: (f64, f64)) -> Result<Vec<Block>, Fault> {
    let is_piecewise = row.whole(1, "MODEL", 1, 2)? == 1;
    let count = row.whole(4, "NCOST", if is_piecewise { 2 } else { 0 }, MAX_POINTS)? as usize;
    let columns = 4 + if is_piecewise { 2 * count } else { count };
    if row.values.len() < columns {
        let found = row.values.len();
        return Err(row.fault(format!("NCOST of {count} needs {columns} columns, not {found}")));
    }
    let values = (5..=columns).map(|at| row.within(at, "COST", -MAX_COEFFICIENT, MAX_COEFFICIENT));
    let values = values.collect::<Result<Vec<f64>, _>>()?;
    let blocks =
        if is_piecewise { piecewise(&values, range_mw) } else { polynomial(&values, range_mw) };
    blocks.map_err(|cause| row.fault(cause))
}

/// The highest power comes first.
fn polynomial(terms: &[f64], (min_mw, max_mw): (f64, f64)) -> Result<Vec<Block>, String> {
    let term = |power: usize| terms.iter().rev().nth(power).copied().unwrap_or(0.0);
    if let Some(degree) = (3..terms.len()).rev().find(|&power| term(power) != 0.0) {
        return Err(format!("the cost has degree {degree}; the dispatch takes 2 at most"));
    }
    if term(2) < 0.0 {
        return Err(format!("the cost is not convex: its square term is {}", term(2)));
    }
    Ok(vec![Block { min_mw, max_mw, p2: term(2), p: term(1), fixed: term(0), ..Block::default() }])
}

/// Pairs of MW and cost. As in MATPOWER, the first and the last segment go on without end.
fn piecewise(points: &[f64], (min_mw, max_mw): (f64, f64)) -> Result<Vec<Block>, String> {
    let segments = points.len() / 2 - 1;
    let mut blocks: Vec<Block> = Vec::new();
    let mut last_slope = f64::NEG_INFINITY;
    for i in 0..segments {
        let [start_mw, start_cost, end_mw, end_cost] = [0, 1, 2, 3].map(|k| points[2 * i + k]);
        let p = (end_cost - start_cost) / (end_mw - start_mw);
        if end_mw <= start_mw || p.abs() > MAX_COEFFICIENT {
            return Err(format!("the points must rise in MW, but {end_mw} follows {start_mw}"));
        }
        if p < last_slope - ROUNDED_SLOPE * last_slope.abs() {
            return Err(format!(
                "the cost is not convex: its slope falls from {last_slope} to {p} at {start_mw} MW"
            ));
        }
        last_slope = p;
        let top_mw = if i + 1 == segments { max_mw } else { end_mw.min(max_mw) };
        if blocks.is_empty() && (end_mw > min_mw || i + 1 == segments) {
            let fixed = start_cost - p * start_mw;
            blocks.push(Block { min_mw, max_mw: top_mw, p, fixed, ..Block::default() });
        } else if !blocks.is_empty() && top_mw > start_mw {
            blocks.push(Block { max_mw: top_mw - start_mw, p, ..Block::default() });
        }
    }
    Ok(blocks)
}
