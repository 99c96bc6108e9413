//! What steered the run.

use super::run::Run;
use crate::io::log::read::Results;
use crate::report::heading::Heading;

pub(super) struct Strategy {
    /// As `dispatch.strategy` has it; None for one that a caller supplied.
    name: Option<String>,
    foresight: Option<String>,
}

impl Strategy {
    pub fn read(results: &Results, heading: &Heading) -> Self {
        let summary = &results.summary;
        // The first release's summary does not name it.
        let in_scenario = || heading.scenario.get("dispatch")?.get("strategy")?.as_str();
        let name = summary["strategy"].as_str().or_else(in_scenario).unwrap_or("situation");
        Self {
            name: (summary["custom_strategy"] != true).then(|| name.to_owned()),
            foresight: summary["foresight"].as_str().map(str::to_owned),
        }
    }

    /// Whether the situation of each step decides it.
    pub fn is_rule(&self) -> bool {
        matches!(self.name.as_deref(), Some("situation" | "threshold"))
    }

    /// To follow the period; empty if there was nothing to steer.
    pub fn sentence(&self, run: &Run) -> String {
        if self.is_rule() && !["tank", "battery", "electric_boiler"].iter().any(|k| run.has(k)) {
            return String::new();
        }
        let name = match self.name.as_deref() {
            Some("situation") => "the situation rule",
            Some("threshold") => "the threshold rule",
            Some("lookahead") => "look-ahead",
            Some("values") => "store values",
            Some(other) => other,
            None => "a program's own",
        };
        let foresight = self.foresight.as_ref().map(|text| format!(" It saw {text}."));
        format!(". Strategy: {name}.{}", foresight.unwrap_or_default())
    }
}
