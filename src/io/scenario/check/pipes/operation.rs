//! The temperatures of a network with pipes, and how its consumers draw water.

use crate::engine::model::Series;
use crate::engine::model::piping::{Consumer, SetPoint};
use crate::engine::model::{Network, Profile};
use crate::io::scenario::check::Checker;
use crate::io::scenario::keys::{self, Document};
use crate::io::scenario::quantity::Quantity;
use crate::physics::heat::MAX_TRAVEL_S;

const GROUND: Quantity = Quantity::between(-80.0, 100.0);
const FLOW: Quantity = Quantity::between(0.0, 1e9);
/// A valve without `max_flow_kg_s` passes this many design flows. Some limit there must be, or a
/// consumer that gets cold water would draw without end.
const VALVE_MARGIN: f64 = 3.0;

/// What the loads of one network share.
struct Surroundings<'a> {
    network: &'a str,
    ground_c: &'a Profile,
    return_c: Option<&'a Profile>,
    /// The mean of a given set point, or the top of its range.
    supply_c: f64,
    heat_capacity_j_kg_k: f64,
}

fn mean(series: &Series) -> f64 {
    series.values().iter().sum::<f64>() / series.values().len() as f64
}

impl Checker<'_> {
    /// The temperatures of the ground and the return, the set point and the consumers.
    pub(super) fn operation(
        &mut self,
        model: &Network,
        keys: &keys::HeatNetwork,
        loads: &[(&str, &keys::HeatLoad)],
        keep_warm_kg_s: &[f64],
    ) -> Option<(Profile, Option<Profile>, SetPoint, Vec<Consumer>)> {
        let network = model.name.as_str();
        let ground_c = keys
            .ground_c
            .as_ref()
            .map(|series| self.series(&["heat_network", network, "ground_c"], series, GROUND));
        if ground_c.is_none() {
            self.lacks(["heat_network", network], "ground_c", "the network has pipes");
        }
        let return_c = keys.return_c.as_ref().map(|series| {
            self.series(&["heat_network", network, "return_c"], series, Quantity::WATER)
        });
        let (set_point, ground_c) = (self.set_point(network, keys, return_c.as_ref())?, ground_c?);
        let supply_c = match &set_point {
            SetPoint::Given(supply_c) => mean(supply_c),
            SetPoint::TemperatureFirst { max_c, .. } => *max_c,
        };
        let surroundings = Surroundings {
            network,
            ground_c: &ground_c,
            return_c: return_c.as_ref(),
            supply_c,
            heat_capacity_j_kg_k: keys.water.heat_capacity_j_kg_k,
        };
        let loads = loads.iter().zip(&model.loads).zip(keep_warm_kg_s);
        let consumers: Vec<_> = loads
            .map(|((&(name, keys), load), &warm_kg_s)| {
                self.consumer(name, keys, &load.demand_mw, &surroundings, warm_kg_s)
            })
            .collect();
        Some((ground_c, return_c, set_point, consumers.into_iter().collect::<Option<_>>()?))
    }

    /// How far past the run's end a set point that follows the load may look at a demand.
    pub(in crate::io::scenario::check) fn planning_steps(
        &self,
        document: &Document,
        site: &keys::Site,
    ) -> usize {
        let plans = document
            .heat_network
            .get(&site.network)
            .is_some_and(|keys| keys.design_flow_kg_s.is_some());
        let axis = self.axis.as_ref().filter(|_| plans);
        axis.map_or(0, |axis| (MAX_TRAVEL_S / axis.step_s as f64).ceil() as usize)
    }

    /// Reports a missing key, unless it was written and has been refused already.
    pub(in crate::io::scenario::check) fn lacks(
        &mut self,
        entity: [&str; 2],
        key: &str,
        reason: &str,
    ) {
        if !self.findings.is_refused(&[entity[0], entity[1], key]) {
            self.error(&entity, format!("the key `{key}` is missing; {reason}"));
        }
    }

    fn set_point(
        &mut self,
        network: &str,
        keys: &keys::HeatNetwork,
        return_c: Option<&Profile>,
    ) -> Option<SetPoint> {
        let entity = ["heat_network", network];
        let range = [
            ("supply_min_c", keys.supply_min_c),
            ("supply_max_c", keys.supply_max_c),
            ("design_flow_kg_s", keys.design_flow_kg_s),
        ];
        let first_given = range.iter().find(|(_, value)| value.is_some());
        if let Some(series) = &keys.supply_c {
            if let Some((key, _)) = first_given {
                let path = ["heat_network", network, key];
                self.findings.warn(
                    self.tree.origin_of(&path),
                    &path,
                    "is not used, since `supply_c` is given",
                );
            }
            return Some(SetPoint::Given(self.series(
                &["heat_network", network, "supply_c"],
                series,
                Quantity::WATER,
            )));
        }
        if first_given.is_none() {
            self.lacks(
                entity,
                "supply_c",
                "pipes need it, or `supply_min_c`, `supply_max_c` and `design_flow_kg_s`",
            );
            return None;
        }
        let missing = range.iter().filter(|(_, value)| value.is_none()).map(|&(key, _)| key);
        for key in missing.chain(return_c.is_none().then_some("return_c")) {
            self.lacks(entity, key, "a set point that follows the load needs it");
        }
        let (min_c, max_c) = (keys.supply_min_c?, keys.supply_max_c?);
        self.not_above(entity, ("supply_min_c", min_c), ("supply_max_c", max_c));
        Some(SetPoint::TemperatureFirst {
            min_c,
            max_c,
            design_flow_kg_s: keys.design_flow_kg_s?,
            return_c: return_c?.clone(),
        })
    }

    fn consumer(
        &mut self,
        name: &str,
        keys: &keys::HeatLoad,
        demand_mw: &Profile,
        around: &Surroundings,
        keep_warm_kg_s: f64,
    ) -> Option<Consumer> {
        for (key, value) in [("delay_h", keys.delay_h.0), ("loss_mw", keys.loss_mw.0)] {
            if value != 0.0 {
                self.error(
                    &["heat_load", name, key],
                    "is for networks without pipes; the pipes set the delay and the loss",
                );
            }
        }
        let substation = &keys.substation;
        let demand_mw = keys.demand_mw.as_ref().map(|_| demand_mw.clone());
        let flow_kg_s = substation
            .flow_kg_s
            .as_ref()
            .map(|series| self.series(&["heat_load", name, "flow_kg_s"], series, FLOW));
        let (coldest_c, design_cooling_k) = match (substation.cooling_k, around.return_c) {
            (Some(cooling_k), _) => (around.ground_c, cooling_k),
            (None, Some(return_c)) => (return_c, around.supply_c - mean(return_c)),
            (None, None) if demand_mw.is_some() && flow_kg_s.is_some() => {
                (around.ground_c, f64::INFINITY)
            }
            (None, None) => {
                if !self.findings.is_refused(&["heat_load", name, "cooling_k"]) {
                    self.lacks(
                        ["heat_network", around.network],
                        "return_c",
                        "loads without `cooling_k` need it",
                    );
                }
                return None;
            }
        };
        let default_flow_kg_s = match (&flow_kg_s, &demand_mw) {
            (Some(_), _) => f64::INFINITY,
            (None, None) => return None,
            (None, Some(_)) if design_cooling_k <= 0.0 => {
                if self.axis.is_some()
                    && !self.findings.is_refused(&["heat_network", around.network, "supply_c"])
                {
                    let cause =
                        "is on average no colder than the supply, so consumers could take no heat";
                    self.error(&["heat_network", around.network, "return_c"], cause);
                }
                return None;
            }
            (None, Some(demand_mw)) => {
                let peak_kg_s = demand_mw.values().iter().copied().fold(0.0, f64::max) * 1e6
                    / (around.heat_capacity_j_kg_k * design_cooling_k);
                (VALVE_MARGIN * (peak_kg_s + keep_warm_kg_s)).max(substation.min_flow_kg_s)
            }
        };
        let (min_flow_kg_s, max_flow_kg_s) =
            (substation.min_flow_kg_s, substation.max_flow_kg_s.unwrap_or(default_flow_kg_s));
        self.not_above(
            ["heat_load", name],
            ("min_flow_kg_s", min_flow_kg_s),
            ("max_flow_kg_s", max_flow_kg_s),
        );
        Some(Consumer {
            demand_mw,
            flow_kg_s,
            min_flow_kg_s,
            max_flow_kg_s,
            coldest_c: coldest_c.clone(),
            max_cooling_k: substation.cooling_k.unwrap_or(f64::INFINITY),
        })
    }
}
