//! What a run has to say of its grid: the buses that went short, and the AC check's findings.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::engine::model::Model;
use crate::engine::systems::Record;
use crate::physics::grid::Layout;
use crate::text::{amount, count};

const MOST_PLACES: usize = 5;
/// Less than this is the rounding of a sum.
const SLIGHT_MW: f64 = 1e-6;
const SLIGHT_DEG: f64 = 1e-6;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct GridNotes {
    /// By bus, the unserved and the dumped MW summed over the steps; empty until there are any.
    shortfalls_mw: Vec<[f64; 2]>,
    /// Failures to converge, and then active, reactive and voltage violations.
    findings: [Finding; 4],
    /// Lines past the angle limits of a case file.
    #[serde(default)]
    angles: Finding,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Finding {
    steps: usize,
    first: usize,
    worst: f64,
    /// By place, its worst violation and the step of that.
    #[serde(default)]
    places: BTreeMap<String, (f64, usize)>,
}

impl Finding {
    fn note(&mut self, step: usize, size: f64, place: impl FnOnce() -> String) {
        if size > 0.0 {
            let worst = self.places.entry(place()).or_default();
            if size > worst.0 {
                *worst = (size, step);
            }
        }
    }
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
        self.check_angles(grid.layout(), record);
        let sizes = match system.ac {
            Some(ac) => {
                self.locate(grid.layout(), record, ac.active_violation_mw);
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

    fn check_angles(&mut self, layout: &Layout, record: &Record) {
        let mut is_broken = false;
        for line in &layout.lines {
            let Some((least, most)) = line.angle_range_deg else { continue };
            let angle =
                (record.buses[line.from].angle_rad - record.buses[line.to].angle_rad).to_degrees();
            let excess = (angle - most).max(least - angle);
            if excess > SLIGHT_DEG {
                self.angles.note(record.step, excess, || format!("on line {}", line.name));
                is_broken = true;
            }
        }
        self.angles.steps += usize::from(is_broken);
    }

    fn locate(&mut self, layout: &Layout, record: &Record, mut active_mw: f64) {
        let ([_, active, reactive, voltage], step) = (&mut self.findings, record.step);
        for (row, line) in record.lines.iter().zip(&layout.lines) {
            let over_mw = row.ac.map_or(0.0, |ac| ac.violation_mw);
            active.note(step, over_mw, || format!("on line {}", line.name));
            active_mw -= over_mw;
        }
        // What no line accounts for is losses that the reference bus has no room to make up.
        if active_mw > SLIGHT_MW {
            let bus = &layout.buses[layout.reference].name;
            active.note(step, active_mw, || format!("for the units at the reference bus {bus}"));
        }
        for (row, bus) in record.buses.iter().zip(&layout.buses) {
            let (ac, place) = (row.ac.unwrap_or_default(), || format!("at bus {}", bus.name));
            reactive.note(step, ac.reactive_violation_mvar, place);
            voltage.note(step, ac.voltage_violation_pu, place);
        }
    }

    pub fn describe(&self, model: &Model) -> Vec<String> {
        let Some(grid) = &model.grid else { return Vec::new() };
        let (mut lines, axis) = (Vec::new(), &model.axis);
        for (kind, what) in ["unserved", "dumped"].into_iter().enumerate() {
            let sums = self.shortfalls_mw.iter().map(|sums| sums[kind]).zip(&grid.layout().buses);
            let sums = sums.filter(|sum| sum.0 > model.settings.tolerance_mw).map(|(mw, bus)| {
                (mw, format!("{} MWh at bus {}", amount(mw * axis.step_h()), bus.name))
            });
            lines.extend(greatest(sums).map(|named| format!("{what} power: {named}")));
        }
        let angles = self.angles.places.iter().map(|(place, &(size, step))| {
            (size, format!("{}° {place} at {}", amount(size), axis.local_time_of(step)))
        });
        lines.extend(greatest(angles).map(|named| {
            format!(
                "the dispatch does not keep the case's angle limits (ANGMIN, ANGMAX), and breaks them in {}, so its cost is too low; worst: {named}",
                count(self.angles.steps, "step")
            )
        }));
        let kinds =
            [("", ""), ("active power", "MW"), ("reactive power", "Mvar"), ("voltage", "per unit")];
        for (finding, (limits, unit)) in self.findings.iter().zip(kinds) {
            let &Finding { steps, first, worst, .. } = finding;
            let when = format!(
                "in {}, first at {} (step {first})",
                count(steps, "step"),
                axis.local_time_of(first)
            );
            let places = finding.places.iter().map(|(place, &(size, step))| {
                (size, format!("{} {unit} {place} at {}", amount(size), axis.local_time_of(step)))
            });
            lines.extend((steps > 0).then(|| match limits {
                "" => {
                    format!("the AC power flow did not converge {when}; their AC values are null")
                }
                _ => format!(
                    "the AC check found {limits} limits broken {when}, by up to {} {unit}{}",
                    amount(worst),
                    greatest(places).map(|named| format!("; worst: {named}")).unwrap_or_default()
                ),
            }));
        }
        lines
    }
}

/// The texts of the greatest few, if there are any.
fn greatest(sized: impl Iterator<Item = (f64, String)>) -> Option<String> {
    let mut sized: Vec<_> = sized.collect();
    sized.sort_by(|a, b| b.0.total_cmp(&a.0));
    let more =
        (sized.len() > MOST_PLACES).then(|| format!("less at {} more", sized.len() - MOST_PLACES));
    let named: Vec<_> =
        sized.into_iter().take(MOST_PLACES).map(|(_, text)| text).chain(more).collect();
    (!named.is_empty()).then(|| named.join(", "))
}
