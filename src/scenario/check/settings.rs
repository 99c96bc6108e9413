//! `[dispatch]`.

use super::Checker;
use super::series::Quantity;
use crate::scenario::keys::{Dispatch, Objective, Strategy};
use crate::scenario::model::{Fuzzy, Settings, StrategyChoice};

impl Checker<'_> {
    pub(super) fn settings(&mut self, keys: &Dispatch) -> Settings {
        let strategy = match keys.strategy {
            Strategy::Situation => StrategyChoice::Situation,
            Strategy::Threshold => StrategyChoice::Threshold { share: keys.threshold },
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
