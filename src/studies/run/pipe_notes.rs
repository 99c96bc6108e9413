//! Where, when and by how much a run broke the limits of its networks with pipes.

use serde::{Deserialize, Serialize};

use crate::engine::model::Model;
use crate::engine::world::{Breach, Limit, Record};
use crate::text::{amount, count};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct PipeNotes {
    /// By network and limit; empty until there is a breach.
    notes: Vec<[Option<Note>; Limit::ALL.len()]>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Note {
    steps: usize,
    first: Case,
    worst: Case,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Case {
    step: usize,
    place: usize,
    excess: f64,
}

impl PipeNotes {
    #[inline]
    pub fn add(&mut self, record: &Record) {
        for &Breach { network, limit, place, excess } in &record.breaches {
            self.notes.resize(record.networks.len(), Default::default());
            let case = Case { step: record.step, place, excess };
            let note = self.notes[network.0][limit as usize].get_or_insert(Note {
                steps: 0,
                first: case,
                worst: case,
            });
            note.steps += 1;
            // A steady run repeats its first step but for rounding.
            if excess > note.worst.excess * (1.0 + 1e-6) {
                note.worst = case;
            }
        }
    }

    pub fn describe(&self, model: &Model) -> Vec<String> {
        let mut lines = Vec::new();
        for (network, notes) in model.networks.iter().zip(&self.notes) {
            let Some(piping) = &network.piping else { continue };
            for (limit, note) in Limit::ALL.into_iter().zip(notes) {
                let Some(Note { steps, first, worst }) = note else { continue };
                let spoken = |&Case { step, place, excess }: &Case| {
                    let name = |names: &[String]| names.get(place).cloned().unwrap_or_default();
                    let (by, node) = (amount(excess), name(&piping.node_names));
                    let what = match limit {
                        Limit::MinPressure | Limit::MaxPressure | Limit::Boiling => {
                            format!("by {by} bar at node {node}")
                        }
                        Limit::MinSupply => {
                            format!("by {by} K at heat_load {}", name(&piping.consumer_names))
                        }
                        Limit::PumpHead => format!("by {by} kg/s with node {node} worst placed"),
                        Limit::RealHead => {
                            format!("{} bar at node {node}", amount(excess + Limit::REAL_HEAD_BAR))
                        }
                        Limit::RealSpeed => format!(
                            "{} m/s at pipe {}",
                            amount(excess + Limit::REAL_SPEED_M_S),
                            name(&piping.pipe_names)
                        ),
                    };
                    format!("{what} at {} (step {step})", model.axis.local_time_of(step))
                };
                let most = (worst.step != first.step).then(|| format!(", most {}", spoken(worst)));
                lines.push(format!(
                    "network {}: {} in {}, first {}{}",
                    network.name,
                    finding(limit),
                    count(*steps, "step"),
                    spoken(first),
                    most.unwrap_or_default()
                ));
            }
        }
        lines
    }
}

fn finding(limit: Limit) -> &'static str {
    match limit {
        Limit::MinPressure => "the pressure is below min_bar",
        Limit::MaxPressure => "the pressure is above max_bar",
        Limit::Boiling => "the pressure is so low that the water would boil",
        Limit::MinSupply => "the supply is below min_supply_c",
        Limit::PumpHead => "max_pump_bar throttles the consumers",
        Limit::RealHead => "the pressure drop needs a pump head beyond any real network",
        Limit::RealSpeed => "the water's speed is beyond any real network",
    }
}
