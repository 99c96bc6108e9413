//! The keys of a network's pumps and pressures, and of a heat pump's COP.

use schemars::JsonSchema;
use serde::Deserialize;

use super::grid::BusName;
use super::series::SeriesKeys;
use super::unit::Entity;
use crate::engine::devices::efficiency::{Efficiency, Glides, HeatPump};
use crate::engine::model::Series;
use crate::io::scenario::quantity::Quantity;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Pumps {
    /// With pipes: the power that the water gets, over the power that the pumps draw. Default: no pump is counted.
    #[schemars(range(min = 0.01, max = 1))]
    pub pump_efficiency: Option<f64>,
    /// The price of a MWh for the pumps; required if the scenario has no electric side, and refused if it has.
    pub pump_price: Option<SeriesKeys>,
    /// The bus of the pumps; required if the scenario has buses.
    pub pump_bus: Option<BusName>,
    /// With pipes: what each consumer needs between supply and return. Default: 0.
    #[schemars(range(min = 0, max = 1000))]
    pub min_dp_bar: Option<f64>,
    /// With pipes: the least head of the pumps. Default: 0.
    #[schemars(range(min = 0, max = 1000))]
    pub min_pump_bar: Option<f64>,
    /// With pipes: the highest head of the pumps. Past it the worst-placed consumers get less water. Default: no limit.
    #[schemars(range(min = 0, max = 1000))]
    pub max_pump_bar: Option<f64>,
    /// With pipes: the gauge pressure in the return at the plant that holds the pressure.
    #[schemars(range(min = -1, max = 1000))]
    pub static_bar: Option<f64>,
    /// The node of that plant. Default: the first by name, with a warning if there are several.
    pub static_node: Option<String>,
    /// With `static_bar`: a lower pressure anywhere is warned of.
    #[schemars(range(min = -1, max = 1000))]
    pub min_bar: Option<f64>,
    /// With `static_bar`: a higher pressure anywhere is warned of.
    #[schemars(range(min = 0, max = 1000))]
    pub max_bar: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum EfficiencyKeys {
    // First, since a series' calendar form takes any table.
    Cop(Box<Cop>),
    Series(SeriesKeys),
}

/// A heat pump's COP as a share of the ideal one, at its network's supply temperature.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Cop {
    /// The share of Carnot's COP; or give `lorenz`.
    #[schemars(range(min = 0.01, max = 1))]
    carnot: Option<f64>,
    /// The share of Lorenz's COP, which also counts the return temperature.
    #[schemars(range(min = 0.01, max = 1))]
    lorenz: Option<f64>,
    /// The temperature of its heat source.
    source_c: SeriesKeys,
    /// With `lorenz`: by how much it cools that source. Default: 0.
    #[schemars(range(min = 0, max = 100))]
    source_cooling_k: Option<f64>,
    /// The highest COP, however near the two temperatures come. Default: 10.
    #[schemars(range(min = 1, max = 20))]
    max_cop: Option<f64>,
}

impl EfficiencyKeys {
    /// A heat pump's network temperatures are stand-ins, until its network has been checked.
    pub(super) fn check(&self, entity: &mut dyn Entity) -> Efficiency {
        let keys = match self {
            Self::Series(keys) => {
                return Efficiency::Given(entity.series(
                    "efficiency",
                    keys,
                    Quantity::between(0.01, 20.0),
                ));
            }
            Self::Cop(keys) => keys,
        };
        if keys.carnot.is_some() == keys.lorenz.is_some() {
            entity.error("efficiency", "needs either `carnot` or `lorenz`");
        } else if keys.carnot.is_some() && keys.source_cooling_k.is_some() {
            entity.error("efficiency.source_cooling_k", "is for `lorenz`");
        }
        let unknown = || Series::constant(0.0).into();
        let source_cooling_k = keys.source_cooling_k.unwrap_or(0.0);
        Efficiency::ShareOfIdeal(Box::new(HeatPump {
            share: keys.carnot.or(keys.lorenz).unwrap_or(1.0),
            max_cop: keys.max_cop.unwrap_or(10.0),
            source_c: entity.series(
                "efficiency.source_c",
                &keys.source_c,
                Quantity::between(-80.0, 250.0),
            ),
            lorenz: keys.lorenz.map(|_| Glides { source_cooling_k, return_c: unknown() }),
            supply_c: unknown(),
            follows_load: false,
        }))
    }
}
