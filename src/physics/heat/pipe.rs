//! A supply pipe and its return pipe: what is fixed about them, and the water they hold.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::friction::Friction;
use super::plug::Plug;
use super::properties::{Fluid, PipeSize};

#[derive(Debug, Clone)]
pub(crate) struct Pipe {
    /// Flow is positive when supply water runs from this node to `to`.
    pub from: usize,
    pub to: usize,
    pub size: PipeSize,
    pub(super) water_kg: f64,
    /// The mass of water with the wall's heat capacity.
    pub(super) wall_kg: f64,
    pub area_m2: f64,
    /// Water and wall cool together, so the insulation's conductance is spread over both.
    pub(super) cooling_per_s: f64,
    pub(super) friction: Friction,
}

impl Pipe {
    pub fn new(from: usize, to: usize, size: &PipeSize, fluid: &Fluid) -> Self {
        let area_m2 = PI / 4.0 * size.inner_diameter_m.powi(2);
        let water_kg_per_m = fluid.density_kg_m3 * area_m2;
        let capacity_j_per_m_k = water_kg_per_m * fluid.heat_capacity_j_kg_k + size.wall_j_per_m_k;
        Self {
            from,
            to,
            size: *size,
            water_kg: water_kg_per_m * size.length_m,
            wall_kg: size.wall_j_per_m_k * size.length_m / fluid.heat_capacity_j_kg_k,
            area_m2,
            cooling_per_s: size.loss_w_per_m_k / capacity_j_per_m_k,
            friction: Friction::new(size, fluid),
        }
    }

    /// The friction loss along the flow, in the supply pipe alone.
    pub fn pressure_drop_pa(&self, flow_kg_s: f64) -> f64 {
        self.friction.at(flow_kg_s.abs()).drop_pa
    }

    /// The heat in both pipes and their walls, counted from 0 °C.
    pub fn stored_j(&self, water: &Water, fluid: &Fluid) -> f64 {
        let heat_kg_k = water.supply.heat_kg_k(self.wall_kg) + water.back.heat_kg_k(self.wall_kg);
        heat_kg_k * fluid.heat_capacity_j_kg_k
    }

    /// The insulation's conductance over the water's heat capacity. At a steady flow, the share
    /// `exp(-this / flow)` of the difference to the ground survives the pipe.
    pub(super) fn loss_kg_s(&self) -> f64 {
        self.cooling_per_s * (self.water_kg + self.wall_kg)
    }

    pub(super) fn other_end(&self, node: usize) -> usize {
        if node == self.from { self.to } else { self.from }
    }
}

/// The whole state of a pipe.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Water {
    /// In the last step.
    pub flow_kg_s: f64,
    /// In the last step, from both pipes.
    pub loss_w: f64,
    /// From end to end at that flow. At standstill the last such time goes on growing.
    pub delay_s: f64,
    /// Whether the supply water last moved toward the node `to`.
    pub(super) forward: bool,
    pub(super) supply: Plug,
    pub(super) back: Plug,
}

impl Water {
    /// Both pipes and their walls at rest at one temperature.
    pub fn uniform(pipe: &Pipe, temperature_c: f64) -> Self {
        Self {
            flow_kg_s: 0.0,
            loss_w: 0.0,
            delay_s: 0.0,
            forward: true,
            supply: Plug::uniform(pipe.water_kg, temperature_c),
            back: Plug::uniform(pipe.water_kg, temperature_c),
        }
    }
}
