//! Which junctions and pipes carry supply water, and which return water.

use std::collections::{BTreeMap, BTreeSet};

use super::net::{Net, Row};
use crate::text::count;

pub(super) struct Sides<'a> {
    /// For each junction, the lowest of those that open valves join it to.
    merged: BTreeMap<i64, i64>,
    pub supply: BTreeSet<i64>,
    pub back: BTreeSet<i64>,
    pub supply_pipes: Vec<Row<'a>>,
}

/// The length and the bore.
pub(super) fn size_m(pipe: &Row) -> Result<(f64, f64), String> {
    let bore_m = pipe.number("inner_diameter_mm").map(|mm| mm / 1e3);
    Ok((pipe.required("length_km")? * 1e3, bore_m.map_or_else(|| pipe.required("diameter_m"), Ok)?))
}

#[derive(Default)]
struct Graph(BTreeMap<i64, Vec<i64>>);

impl Graph {
    fn join(&mut self, [a, b]: [i64; 2]) {
        self.0.entry(a).or_default().push(b);
        self.0.entry(b).or_default().push(a);
    }

    fn reach(&self, start: i64) -> BTreeSet<i64> {
        let (mut reached, mut waiting) = (BTreeSet::from([start]), vec![start]);
        while let Some(junction) = waiting.pop() {
            waiting.extend(
                self.0.get(&junction).into_iter().flatten().filter(|&&next| reached.insert(next)),
            );
        }
        reached
    }
}

impl<'a> Sides<'a> {
    pub fn new(net: &'a Net, pump: Row, warnings: &mut Vec<String>) -> Result<Self, String> {
        let is_live = |ends: &[i64; 2]| ends.iter().all(|&end| net.row("junction", end).is_some());
        let (mut valves, mut all, mut shut_pipes) =
            (Graph::default(), Graph::default(), BTreeSet::new());
        for valve in net.rows("valve") {
            let columns = if valve.number("element").is_some() {
                ["junction", "element"]
            } else {
                ["from_junction", "to_junction"]
            };
            let ends = [valve.junction(columns[0])?, valve.junction(columns[1])?];
            match (*valve.cell("et") == "pi", *valve.cell("opened") != false) {
                (true, false) => drop(shut_pipes.insert(ends[1])),
                (false, true) if is_live(&ends) => {
                    [&mut valves, &mut all].into_iter().for_each(|graph| graph.join(ends))
                }
                _ => {}
            }
        }
        let mut pipes = Vec::new();
        for pipe in net.rows("pipe").filter(|pipe| !shut_pipes.contains(&pipe.index)) {
            let ends = [pipe.junction("from_junction")?, pipe.junction("to_junction")?];
            if is_live(&ends) {
                all.join(ends);
                pipes.push((pipe, ends));
            }
        }
        let (supply, back) = (
            all.reach(pump.junction("flow_junction")?),
            all.reach(pump.junction("return_junction")?),
        );
        if !supply.is_disjoint(&back) {
            return Err("pipes or open valves join its supply to its return; make each bypass a heat_consumer".into());
        }
        let lowest = |&junction: &i64| {
            (junction, valves.reach(junction).first().copied().unwrap_or(junction))
        };
        let merged: BTreeMap<i64, i64> = supply.iter().chain(&back).map(lowest).collect();
        let on = |side: &BTreeSet<i64>| -> Vec<Row> {
            let own = pipes
                .iter()
                .filter(|(_, [from, to])| side.contains(from) && merged[from] != merged[to]);
            own.map(|&(pipe, _)| pipe).collect()
        };
        let (supply_pipes, return_pipes) = (on(&supply), on(&back));
        if supply_pipes.is_empty() {
            return Err(format!("no pipe in service leads from {pump}"));
        }
        let left = pipes.len() - supply_pipes.len() - return_pipes.len();
        if left > 0 {
            warnings.push(format!("left out, as no water can flow there: {}", count(left, "pipe")));
        }
        let sizes = |pipes: &[Row]| -> Result<Vec<[i64; 2]>, String> {
            let rounded = |pipe| {
                size_m(pipe).map(|(length_m, bore_m)| {
                    [length_m * 10.0, bore_m * 1e4].map(|x| x.round() as i64)
                })
            };
            let mut sizes = pipes.iter().map(rounded).collect::<Result<Vec<_>, _>>()?;
            sizes.sort_unstable();
            Ok(sizes)
        };
        if sizes(&supply_pipes)? != sizes(&return_pipes)? {
            warnings.push("the return pipes differ from the supply pipes in length or bore; they are replaced by the supply's mirror image".into());
        }
        for column in ["loss_coefficient", "qext_w"] {
            let mut parts = net.rows("pipe").chain(net.rows("valve"));
            let first = parts.find(|part| part.number(column).is_some_and(|value| value != 0.0));
            warnings.extend(
                first.map(|part| {
                    format!("`{column}` of pipes and valves is left out, as of {part}")
                }),
            );
        }
        Ok(Self { merged, supply, back, supply_pipes })
    }

    /// Of a junction on either side.
    pub fn name(&self, junction: i64) -> String {
        format!("j{}", self.merged[&junction])
    }

    pub fn supply_junctions(&self, net: &'a Net) -> impl Iterator<Item = Row<'a>> {
        let own = self.supply.iter().filter(|&junction| self.merged[junction] == *junction);
        own.filter_map(|&junction| net.row("junction", junction))
    }
}
