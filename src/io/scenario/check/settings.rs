//! `[dispatch]`.

use super::Checker;
use super::time::seconds;
use crate::engine::model::{Fuzzy, Horizon, Settings, StrategyChoice};
use crate::io::scenario::keys::{Dispatch, Objective, Strategy};
use crate::io::scenario::limits::MAX_HORIZON_STEPS;
use crate::io::scenario::quantity::Quantity;

impl Checker<'_> {
    pub(super) fn settings(&mut self, keys: &Dispatch) -> Settings {
        let strategy = match keys.strategy {
            Strategy::Situation => StrategyChoice::Situation,
            Strategy::Threshold => StrategyChoice::Threshold { share: keys.threshold },
            Strategy::Lookahead => StrategyChoice::Lookahead(self.horizon(keys)),
        };
        let Dispatch { wind_weight, wind_tolerance_mw, cost_tolerance, .. } = *keys;
        let fuzzy = matches!(keys.objective, Objective::Fuzzy).then_some(Fuzzy {
            wind_weight,
            wind_tolerance_mw,
            cost_tolerance,
        });
        if !matches!(keys.strategy, Strategy::Threshold) {
            self.unused(&["threshold"], "strategy = \"threshold\"");
        }
        if !matches!(keys.strategy, Strategy::Lookahead) {
            self.unused(&["horizon", "replan"], "strategy = \"lookahead\"");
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
            tolerance_mw: keys.tolerance_mw,
            strategy,
            fuzzy,
        }
    }

    fn horizon(&mut self, keys: &Dispatch) -> Horizon {
        let (step_s, run_steps) =
            self.axis.as_ref().map_or((86_400, 1), |axis| (axis.step_s, axis.steps));
        let mut steps_of = |key: &str, text: &str| {
            let length_s =
                seconds(text).map_err(|cause| self.error(&["dispatch", key], cause)).ok()?;
            Some((length_s as usize).div_ceil(step_s as usize))
        };
        let steps = steps_of("horizon", &keys.horizon);
        let replan_steps = keys.replan.as_ref().and_then(|text| steps_of("replan", text));
        let Some(steps) = steps else { return Horizon { steps: 1, replan_steps: 1 } };
        let replan_steps = replan_steps.unwrap_or(steps.div_ceil(4));
        if replan_steps > steps {
            self.error(
                &["dispatch", "replan"],
                format!("is longer than the horizon, {:?}", keys.horizon),
            );
        }
        if steps.min(run_steps) > MAX_HORIZON_STEPS {
            let cause = format!(
                "{:?} is {steps} steps, over the limit of {MAX_HORIZON_STEPS}",
                keys.horizon
            );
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
