//! One module for each kind of unit: its data, its components, its blocks in the dispatch, and what
//! it does with the answer. A new kind is such a module, and a line in the list below.

pub(crate) mod battery;
pub(crate) mod chp;
pub(crate) mod efficiency;
pub(crate) mod electric_boiler;
pub(crate) mod exchange;
pub(crate) mod feeder;
pub(crate) mod fuel;
pub(crate) mod fuel_boiler;
pub(crate) mod generator;
mod headroom;
pub(crate) mod heat_link;
pub(crate) mod heat_source;
mod kind;
pub(crate) mod pump;
pub(crate) mod renewable;
pub(crate) mod service;
pub(crate) mod store;
pub(crate) mod tank;
mod tank_feed;
pub(crate) mod thermal;

pub(crate) use kind::{Capability, DeviceKind};

macro_rules! devices {
    ($($variant:ident($data:ty) = $table:literal,)+) => {
        /// A unit as the scenario describes it.
        #[derive(Debug)]
        pub(crate) enum Device {
            $($variant($data),)+
        }

        impl Device {
            /// The name of its table in a scenario.
            pub fn kind(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $table,)+
                }
            }
        }

        impl std::ops::Deref for Device {
            type Target = dyn DeviceKind;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$variant(data) => data,)+
                }
            }
        }
    };
}

devices! {
    Wind(renewable::Renewable) = "wind",
    Solar(renewable::Renewable) = "solar",
    Generator(generator::Generator) = "generator",
    Exchange(exchange::Exchange) = "exchange",
    Battery(battery::Battery) = "battery",
    Chp(chp::Chp) = "chp",
    FuelBoiler(fuel_boiler::FuelBoiler) = "fuel_boiler",
    ElectricBoiler(electric_boiler::ElectricBoiler) = "electric_boiler",
    HeatSource(heat_source::HeatSource) = "heat_source",
    HeatLink(heat_link::HeatLink) = "heat_link",
    Tank(tank::Tank) = "tank",
    Pump(pump::Pump) = "pump",
    Feeder(feeder::Feeder) = "feeder",
}
