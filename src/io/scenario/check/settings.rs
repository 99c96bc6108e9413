//! `[dispatch]`.

use super::Checker;
use super::time::seconds;
use crate::engine::model::{Fuzzy, Horizon, Reserve, Settings, StrategyChoice};
use crate::io::scenario::keys::{Dispatch, Document, Objective, Strategy};
use crate::io::scenario::limits::MAX_HORIZON_STEPS;
use crate::io::scenario::quantity::Quantity;

const LOOKAHEAD_HORIZON: &str = "24h";

impl Checker<'_> {
    pub(super) fn settings(&mut self, document: &Document) -> Settings {
        let keys = &document.dispatch;
        let named = self.strategy(document);
        let strategy = match named {
            Strategy::Situation => StrategyChoice::Situation,
            Strategy::Threshold => StrategyChoice::Threshold { share: keys.threshold },
            Strategy::Lookahead => {
                let horizon = keys.horizon.as_deref().unwrap_or(LOOKAHEAD_HORIZON);
                StrategyChoice::Lookahead(self.horizon(horizon, keys, MAX_HORIZON_STEPS))
            }
            Strategy::Values => StrategyChoice::Values(
                keys.horizon.as_ref().map(|horizon| self.horizon(horizon, keys, usize::MAX)),
            ),
        };
        let Dispatch { wind_weight, wind_tolerance_mw, cost_tolerance, .. } = *keys;
        let fuzzy = matches!(keys.objective, Objective::Fuzzy).then_some(Fuzzy {
            wind_weight,
            wind_tolerance_mw,
            cost_tolerance,
        });
        if named != Strategy::Threshold {
            self.unused(&["threshold"], "strategy = \"threshold\"");
        }
        match strategy {
            StrategyChoice::Situation | StrategyChoice::Threshold { .. } => {
                self.unused(&["horizon", "replan"], "strategy = \"lookahead\" or \"values\"");
            }
            StrategyChoice::Values(None) => self.unused(&["replan"], "a `horizon`"),
            _ => {}
        }
        if keys.reserve_mw.is_none() {
            self.unused(&["unserved_reserve_price"], "`reserve_mw`");
        }
        if fuzzy.is_none() {
            self.unused(
                &["wind_weight", "wind_tolerance_mw", "cost_tolerance"],
                "objective = \"fuzzy\"",
            );
        }
        Settings {
            curtailment_price: keys.curtailment_price,
            unserved_power_price: keys.unserved_power_price,
            unserved_heat_price: keys.unserved_heat_price,
            dumped_power_price: keys.dumped_power_price,
            dumped_heat_price: keys.dumped_heat_price,
            co2_price: self.series_or(
                &["dispatch", "co2_price"],
                &keys.co2_price,
                0.0,
                Quantity::PRICE,
            ),
            reserve: keys.reserve_mw.as_ref().map(|mw| Reserve {
                mw: self.series(&["dispatch", "reserve_mw"], mw, Quantity::POWER),
                unserved_price: keys.unserved_reserve_price,
            }),
            is_strategy_named: keys.strategy.is_some(),
            tolerance_mw: keys.tolerance_mw,
            strategy,
            fuzzy,
        }
    }

    /// The one that is named, or else the one that the units need. One that cannot serve them is refused.
    fn strategy(&mut self, document: &Document) -> Strategy {
        let mut needed = Strategy::Situation;
        for (kind, name, _) in document.units() {
            for (key, served_by) in [
                ("commitment", &[Strategy::Values][..]),
                ("final_mwh", &[Strategy::Values, Strategy::Lookahead]),
            ] {
                let path = [kind, name, key];
                if path.iter().try_fold(self.tree, |node, key| node.get(key)).is_none() {
                    continue;
                }
                needed = Strategy::Values;
                if document.dispatch.strategy.is_some_and(|named| !served_by.contains(&named)) {
                    let place = self.origin(&["dispatch", "strategy"]);
                    let cause = format!(
                        "cannot be planned by the strategy at {place}; write strategy = \"values\" under [dispatch]"
                    );
                    self.error(&path, cause);
                }
            }
        }
        document.dispatch.strategy.unwrap_or(needed)
    }

    fn horizon(&mut self, horizon: &str, keys: &Dispatch, most_steps: usize) -> Horizon {
        let (step_s, run_steps) =
            self.axis.as_ref().map_or((86_400, 1), |axis| (axis.step_s, axis.steps));
        let mut steps_of = |key: &str, text: &str| {
            let length_s =
                seconds(text).map_err(|cause| self.error(&["dispatch", key], cause)).ok()?;
            Some((length_s as usize).div_ceil(step_s as usize))
        };
        let steps = steps_of("horizon", horizon);
        let replan_steps = keys.replan.as_ref().and_then(|text| steps_of("replan", text));
        let Some(steps) = steps else { return Horizon { steps: 1, replan_steps: 1 } };
        let replan_steps = replan_steps.unwrap_or(steps.div_ceil(4));
        if replan_steps > steps {
            self.error(&["dispatch", "replan"], format!("is longer than the horizon, {horizon:?}"));
        }
        if steps.min(run_steps) > most_steps {
            let cause = format!("{horizon:?} is {steps} steps, over the limit of {most_steps}");
            self.error(&["dispatch", "horizon"], cause);
        }
        Horizon { steps, replan_steps }
    }

    /// A warning and no error, so that `--set` can try another strategy on the same file.
    fn unused(&mut self, keys: &[&str], needed: &str) {
        for &key in keys {
            if let Some(node) = self.tree.get("dispatch").and_then(|table| table.get(key)) {
                self.findings.warn(
                    &node.origin,
                    &["dispatch", key],
                    format!("has no effect without {needed}"),
                );
            }
        }
    }
}
