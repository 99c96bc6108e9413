//! What a run has to say of its grid: the buses that went short, and the AC check's findings.

use serde::{Deserialize, Serialize};

use crate::engine::model::Model;
use crate::engine::systems::Record;
use crate::text::{amount, count};

const MOST_BUSES: usize = 5;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct GridNotes {
    /// By bus, the unserved and the dumped MW summed over the steps; empty until there are any.
    shortfalls_mw: Vec<[f64; 2]>,
    /// Failures to converge, and then active, reactive and voltage violations.
    findings: [Finding; 4],
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
struct Finding {
    steps: usize,
    first: usize,
    worst: f64,
}

impl GridNotes {
    #[inline]
    pub fn add(&mut self, model: &Model, record: &Record) {
        let Some(grid) = &model.grid else { return };
        let system = &record.system;
        if system.unserved_power_mw.max(system.dumped_power_mw) > model.settings.tolerance_mw {
            self.shortfalls_mw.resize(record.buses.len(), [0.0; 2]);
            for (sums, row) in self.shortfalls_mw.iter_mut().zip(&record.buses) {
                *sums = [sums[0] + row.unserved_mw, sums[1] + row.dumped_mw];
            }
        }
        let sizes = match system.ac {
            Some(ac) => {
                [0.0, ac.active_violation_mw, ac.reactive_violation_mvar, ac.voltage_violation_pu]
            }
            None => [f64::from(grid.ac_check), 0.0, 0.0, 0.0],
        };
        for (finding, size) in self.findings.iter_mut().zip(sizes).filter(|(_, size)| *size > 0.0) {
            if finding.steps == 0 {
                finding.first = record.step;
            }
            (finding.steps, finding.worst) = (finding.steps + 1, finding.worst.max(size));
        }
    }

    pub fn describe(&self, model: &Model) -> Vec<String> {
        let Some(grid) = &model.grid else { return Vec::new() };
        let mut lines = Vec::new();
        for (kind, what) in ["unserved", "dumped"].into_iter().enumerate() {
            let sums = self.shortfalls_mw.iter().map(|sums| sums[kind]).zip(&grid.layout().buses);
            let mut sums: Vec<_> = sums.filter(|sum| sum.0 > model.settings.tolerance_mw).collect();
            sums.sort_by(|a, b| b.0.total_cmp(&a.0));
            let named = sums.iter().take(MOST_BUSES).map(|(mw, bus)| {
                format!("{} MWh at bus {}", amount(mw * model.axis.step_h()), bus.name)
            });
            let more = (sums.len() > MOST_BUSES)
                .then(|| format!("less at {} more", sums.len() - MOST_BUSES));
            let named: Vec<String> = named.chain(more).collect();
            lines
                .extend((!named.is_empty()).then(|| format!("{what} power: {}", named.join(", "))));
        }
        let kinds =
            [("", ""), ("active power", "MW"), ("reactive power", "Mvar"), ("voltage", "per unit")];
        for (&Finding { steps, first, worst }, (limits, unit)) in self.findings.iter().zip(kinds) {
            let when = format!(
                "in {}, first at {} (step {first})",
                count(steps, "step"),
                model.axis.time_of(first)
            );
            lines.extend((steps > 0).then(|| match limits {
                "" => {
                    format!("the AC power flow did not converge {when}; their AC values are null")
                }
                _ => format!(
                    "the AC check found {limits} limits broken {when}, by up to {} {unit}",
                    amount(worst)
                ),
            }));
        }
        lines
    }
}
