//! What every kind of unit tells the rest of the program.

use super::service::{Commitment, Service};
use super::store::Store;
use super::thermal::ThermalUnit;
use crate::engine::world::{NetworkId, Spawner};

pub(crate) trait DeviceKind {
    /// Asks for the unit's blocks, and adds its components and systems.
    fn spawn(&self, spawner: &mut Spawner);

    /// Shows `add` what the unit can do in a step for the grid (`None`) and each of its networks,
    /// whatever the others do. Stores add nothing.
    fn survey(&self, _step: usize, _add: &mut dyn FnMut(Option<NetworkId>, Capability)) {}

    /// The network that it heats.
    fn network(&self) -> Option<NetworkId> {
        None
    }

    /// The network from which it takes that heat.
    fn source_network(&self) -> Option<NetworkId> {
        None
    }

    /// Its output at full load, if it has one; for an electric boiler, the power that it draws.
    fn rated_mw(&self) -> Option<f64> {
        None
    }

    fn store(&self) -> Option<&Store> {
        None
    }

    fn thermal(&self) -> Option<&ThermalUnit> {
        None
    }

    fn service(&self) -> Option<&Service> {
        self.thermal().map(|unit| &unit.service)
    }

    fn commitment(&self) -> Option<&Commitment> {
        self.service()?.commitment.as_ref()
    }

    fn fuel_name(&self) -> Option<&str> {
        Some(&self.thermal()?.fuel.as_ref()?.fuel.name)
    }
}

/// The limits of a unit, or of several, on the grid or in one network.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Capability {
    /// What it cannot help making.
    pub least_mw: f64,
    /// The most that it gives whenever it is asked.
    pub firm_mw: f64,
    /// Wind and sun; for a network, electric boilers.
    pub variable_mw: f64,
    /// The surplus that it can take.
    pub outlet_mw: f64,
}

impl Capability {
    /// Of a unit with this least and greatest output.
    pub(super) fn firm((least_mw, most_mw): (f64, f64), service: &Service, step: usize) -> Self {
        Self {
            least_mw: least_mw * service.must_run(step),
            firm_mw: most_mw * service.available.at(step),
            ..Self::default()
        }
    }
}

impl std::ops::AddAssign for Capability {
    fn add_assign(&mut self, other: Self) {
        self.least_mw += other.least_mw;
        self.firm_mw += other.firm_mw;
        self.variable_mw += other.variable_mw;
        self.outlet_mw += other.outlet_mw;
    }
}
