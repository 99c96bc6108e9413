//! What a step asks of one supply or return pipe, and what came of it.

use super::decay::decay;
use super::signal::Signal;

/// What one step does to one pipe. Heat is counted in kg·K: joules over the water's heat capacity.
#[derive(Debug, Clone, Copy)]
pub(super) struct Motion {
    pub water_kg: f64,
    /// The mass of water with the wall's heat capacity.
    pub wall_kg: f64,
    /// The mass that enters, and so the mass that leaves.
    pub moved_kg: f64,
    /// Whether the water moves against the way it last did.
    pub turned: bool,
    /// Water that stays for the whole step keeps `exp(-cooling)` of its difference to the ground.
    pub cooling: f64,
    pub ground_c: f64,
}

impl Motion {
    /// The exponent of Sukhov's formula.
    fn steady_cooling(&self) -> f64 {
        self.cooling * (self.water_kg + self.wall_kg) / self.moved_kg
    }

    /// As `Plug::outflow`, for a step that has lasted for ever.
    #[cold]
    pub fn steady_outflow(&self, inlet: &Signal, outlet: &mut Signal, passage: &mut Passage) {
        outlet.set(self.steady_outlet_c(inlet.mean_c()));
        passage.is_flushed = true;
    }

    pub fn steady_outlet_c(&self, inlet_c: f64) -> f64 {
        self.ground_c + (inlet_c - self.ground_c) * decay(self.steady_cooling())
    }
}

/// What `Plug::outflow` found and `Plug::advance` needs.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    /// Mean temperature of the water that left, before the wall.
    pub left_c: f64,
    pub wall_c: f64,
    pub wall_loss_kg_k: f64,
    /// Whether water that entered in this step also left.
    pub is_flushed: bool,
}
