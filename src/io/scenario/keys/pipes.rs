//! Pipes, and the keys that networks and loads have where there are pipes.

use schemars::JsonSchema;
use serde::Deserialize;

use super::SeriesKeys;
use super::pumps::Pumps;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HeatNetwork {
    /// With pipes, required: the temperature around them, from -80 to 100.
    pub ground_c: Option<SeriesKeys>,
    /// With pipes: the temperature to which consumers without `cooling_k` cool the water.
    pub return_c: Option<SeriesKeys>,
    /// With pipes: the supply set point, from 0 to 250. Default: from the next three keys.
    pub supply_c: Option<SeriesKeys>,
    /// The lowest set point that follows the load.
    #[schemars(range(min = 0, max = 250))]
    pub supply_min_c: Option<f64>,
    /// The highest set point that follows the load.
    #[schemars(range(min = 0, max = 250))]
    pub supply_max_c: Option<f64>,
    /// The flow that the set point aims at, while it is between those two.
    #[schemars(range(min = 1e-6))]
    pub design_flow_kg_s: Option<f64>,
    /// With pipes: the temperature of every supply and return pipe at the start. Default: the first step's steady state.
    #[schemars(range(min = 0, max = 250))]
    pub initial_c: Option<f64>,
    /// With pipes: the fluid. Default: water at 70 °C.
    #[serde(default)]
    pub water: Water,
    #[serde(flatten)]
    pub pumps: Pumps,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct Water {
    /// Its density.
    #[schemars(range(min = 100, max = 20_000))]
    pub density_kg_m3: f64,
    /// Its specific heat capacity.
    #[schemars(range(min = 100, max = 20_000))]
    pub heat_capacity_j_kg_k: f64,
    /// Its dynamic viscosity.
    #[schemars(range(min = 1e-5, max = 1))]
    pub viscosity_pa_s: f64,
}

impl Default for Water {
    fn default() -> Self {
        Self { density_kg_m3: 978.0, heat_capacity_j_kg_k: 4190.0, viscosity_pa_s: 4e-4 }
    }
}

/// How a load draws water from pipes.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Substation {
    /// With pipes: a flow that is drawn whatever its temperature. Default: the flow that meets the demand.
    pub flow_kg_s: Option<SeriesKeys>,
    /// With pipes: the flow that a bypass keeps up when the demand needs less.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1e9))]
    pub min_flow_kg_s: f64,
    /// With pipes: the most that its valve passes. Default: three times its design flow.
    #[schemars(range(min = 1e-6))]
    pub max_flow_kg_s: Option<f64>,
    /// With pipes: by how much it cools the water. Default: down to the network's `return_c`.
    #[schemars(range(min = 0.1, max = 250))]
    pub cooling_k: Option<f64>,
    /// With pipes: a colder supply is warned of.
    #[schemars(range(min = 0, max = 250))]
    pub min_supply_c: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Pipe {
    /// The name of its heat network.
    pub network: String,
    /// The node at one end. Flow is positive when supply water runs from here.
    pub from: String,
    /// The node at the other end.
    pub to: String,
    /// The length of the trench.
    #[schemars(range(min = 0.001, max = 1e6))]
    pub length_m: f64,
    /// A standard size of pre-insulated steel pipe, from 20 to 1000. See [networks.md](networks.md#standard-sizes).
    pub dn: Option<u32>,
    /// With `dn`: how thick the insulation is.
    #[schemars(range(min = 1, max = 3))]
    pub insulation_series: Option<usize>,
    /// The bore of each of the two pipes. Default: that of `dn`.
    #[schemars(range(min = 0.001, max = 10))]
    pub inner_diameter_m: Option<f64>,
    /// The heat that one of the two pipes loses, for each metre and each kelvin above the ground. Default: that of `insulation_series`.
    #[schemars(range(min = 0, max = 1000))]
    pub loss_w_per_m_k: Option<f64>,
    /// The heat capacity of a metre of one pipe's wall. Default: that of `dn`, or 0.
    #[schemars(range(min = 0, max = 1e8))]
    pub wall_j_per_m_k: Option<f64>,
    /// The roughness of the bore, for the pressure drop and the flows around loops.
    #[serde(default = "steel_roughness_mm")]
    #[schemars(range(min = 0, max = 100))]
    pub roughness_mm: f64,
    /// The most that it carries either way. Default: no limit.
    #[schemars(range(min = 1e-6))]
    pub max_flow_kg_s: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HeatNode {
    /// The name of its heat network.
    pub network: String,
    /// The node, where two networks use one name. Default: this entity's name.
    pub node: Option<String>,
    /// Its height above any level that the network's nodes share. Default: 0.
    #[schemars(range(min = -1e4, max = 1e4))]
    pub elevation_m: Option<f64>,
    /// Its position for the map: metres to the east, or longitude.
    pub x: Option<f64>,
    /// Metres to the north, or latitude.
    pub y: Option<f64>,
}

fn steel_roughness_mm() -> f64 {
    0.1
}
