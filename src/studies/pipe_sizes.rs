//! The least standard size for each pipe of a tree.
//!
//! The flows come from simulating the scenario, so they hold the dispatch, the coincidence of the
//! loads and the losses. Sizes change the losses, so it is simulated again with those proposed.

use serde::Serialize;

use crate::engine::model::piping::Piping;
use crate::engine::systems::Simulation;
use crate::physics::heat::{Fluid, Pipe, PipeSize, STANDARD_SIZES, StandardSize};
use crate::{Error, Scenario, Solver};

/// After so many runs sizes only grow, so that the search ends.
const FREE_ROUNDS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub pa_per_m: f64,
    pub m_per_s: f64,
    /// For pipes that name none.
    pub insulation_series: usize,
}

#[derive(Debug, Serialize)]
pub(crate) struct Proposal {
    pub pipe: String,
    pub network: String,
    pub present_inner_diameter_m: f64,
    pub dn: u32,
    pub inner_diameter_m: f64,
    /// At the highest flow of the run.
    pub flow_kg_s: f64,
    pub pa_per_m: f64,
    pub m_per_s: f64,
}

#[derive(Debug, Serialize)]
pub(crate) struct PipeSizes {
    pub pipes: Vec<Proposal>,
    pub warnings: Vec<String>,
    /// The whole scenario with those sizes.
    #[serde(skip)]
    pub scenario: String,
}

fn pipings(scenario: &Scenario) -> impl Iterator<Item = (&String, &Piping)> {
    scenario
        .model
        .networks
        .iter()
        .filter_map(|network| Some((&network.name, network.piping.as_deref()?)))
}

pub(crate) fn size_pipes(scenario: &Scenario, limits: Limits) -> Result<PipeSizes, Error> {
    let (trees, looped): (Vec<_>, Vec<_>) =
        pipings(scenario).partition(|(_, own)| own.layout.is_tree());
    let mut warnings: Vec<String> = (looped.iter())
        .map(|(name, _)| {
            format!(
                "network {name} has loops, whose flows depend on the sizes; only trees are sized"
            )
        })
        .collect();
    if trees.is_empty() {
        return Err(Error::Input(warnings.pop().unwrap_or("the scenario has no pipes".into())));
    }
    let mut keys: toml::Table = (scenario.resolved.parse()).map_err(|error| {
        Error::Run(format!("internal fault: the scenario cannot be read back: {error}"))
    })?;
    let mut pipes: Vec<Proposal> = Vec::new();
    for round in 1.. {
        let flows_kg_s = peak_flows_kg_s(keys.clone())?;
        let mut next = Vec::new();
        for (network, piping) in &trees {
            for (index, name) in piping.pipe_names.iter().enumerate() {
                let (pipe, flow_kg_s) =
                    (&piping.layout.pipes[index], flows_kg_s[piping.pipes.start + index]);
                let least_dn =
                    pipes.get(next.len()).filter(|_| round > FREE_ROUNDS).map_or(0, |last| last.dn);
                let at = |size: &StandardSize| {
                    let [pa_per_m, m_per_s] = loading(size, pipe, &piping.layout.fluid, flow_kg_s);
                    Proposal {
                        pipe: name.clone(),
                        network: (*network).clone(),
                        present_inner_diameter_m: pipe.size.inner_diameter_m,
                        dn: size.dn,
                        inner_diameter_m: size.inner_diameter_m(),
                        flow_kg_s,
                        pa_per_m,
                        m_per_s,
                    }
                };
                let mut sizes = STANDARD_SIZES.iter().filter(|size| size.dn >= least_dn).map(at);
                let fitting = sizes.find(|size| size.keeps(limits));
                next.push(fitting.unwrap_or_else(|| at(&STANDARD_SIZES[STANDARD_SIZES.len() - 1])));
            }
        }
        let is_settled = next.iter().map(|own| own.dn).eq(pipes.iter().map(|own| own.dn));
        pipes = next;
        if is_settled {
            break;
        }
        pipes.iter().for_each(|proposal| proposal.write(&mut keys, limits));
    }
    pipes.sort_by(|a, b| (&a.network, &a.pipe).cmp(&(&b.network, &b.pipe)));
    let overloaded = pipes.iter().filter(|proposal| !proposal.keeps(limits));
    warnings.extend(
        overloaded.map(|own| format!("pipe {} breaks the limits even at DN {}", own.pipe, own.dn)),
    );
    Ok(PipeSizes { pipes, warnings, scenario: keys.to_string() })
}

/// The pressure gradient and the speed.
fn loading(size: &StandardSize, pipe: &Pipe, fluid: &Fluid, flow_kg_s: f64) -> [f64; 2] {
    let size = PipeSize { length_m: 1.0, inner_diameter_m: size.inner_diameter_m(), ..pipe.size };
    let metre = Pipe::new(0, 1, &size, fluid);
    [metre.pressure_drop_pa(flow_kg_s), flow_kg_s / (fluid.density_kg_m3 * metre.area_m2)]
}

impl Proposal {
    fn keeps(&self, limits: Limits) -> bool {
        self.pa_per_m <= limits.pa_per_m && self.m_per_s <= limits.m_per_s
    }

    fn write(&self, keys: &mut toml::Table, limits: Limits) {
        let Some(pipe) = keys["pipe"][&self.pipe].as_table_mut() else { return };
        pipe.retain(|key, _| {
            !["inner_diameter_m", "loss_w_per_m_k", "wall_j_per_m_k"].contains(&key)
        });
        let known = STANDARD_SIZES
            .iter()
            .find(|size| size.dn == self.dn)
            .map_or(1, |size| size.losses_w_per_m_k.len());
        let own = pipe.get("insulation_series").and_then(toml::Value::as_integer);
        let series = own.unwrap_or(limits.insulation_series as i64).min(known as i64);
        pipe.insert("dn".into(), self.dn.into());
        pipe.insert("insulation_series".into(), series.into());
    }
}

/// By pipe, with no limit on the pumps: that would hide the flow that consumers need.
fn peak_flows_kg_s(mut keys: toml::Table) -> Result<Vec<f64>, Error> {
    let networks =
        keys.get_mut("heat_network").and_then(toml::Value::as_table_mut).into_iter().flatten();
    for network in networks.filter_map(|(_, network)| network.as_table_mut()) {
        network.remove("max_pump_bar");
    }
    let model = Scenario::parse(&keys.to_string(), &[])?.model;
    let mut simulation = Simulation::new(model.clone(), Solver::Lambda, false);
    let mut peaks_kg_s = vec![0.0_f64; simulation.record().pipes.len()];
    for _ in 0..model.axis.steps {
        simulation.step()?;
        for (peak_kg_s, row) in peaks_kg_s.iter_mut().zip(&simulation.record().pipes) {
            *peak_kg_s = peak_kg_s.max(row.flow_kg_s.abs());
        }
    }
    Ok(peaks_kg_s)
}
