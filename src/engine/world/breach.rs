//! The limits of a network with pipes, and where a step breaks them.

use super::ids::NetworkId;

/// Checkpoints store them by number, so a new one goes last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    /// At a node, in bar.
    MinPressure,
    MaxPressure,
    Boiling,
    /// At a consumer, in kelvin.
    MinSupply,
    /// The flow that the pumps' limit withholds, with the worst-placed node.
    PumpHead,
    /// Beyond any real network: the head for a node, and the speed in a pipe.
    RealHead,
    RealSpeed,
}

impl Limit {
    pub const ALL: [Self; 7] = [
        Self::MinPressure,
        Self::MaxPressure,
        Self::Boiling,
        Self::MinSupply,
        Self::PumpHead,
        Self::RealHead,
        Self::RealSpeed,
    ];
    pub const REAL_HEAD_BAR: f64 = 40.0;
    pub const REAL_SPEED_M_S: f64 = 6.0;

    /// Whether the scenario sets it, and the run goes on as if it were kept.
    pub fn is_strict(self) -> bool {
        self as usize <= Self::MinSupply as usize
    }

    pub fn is_of_reality(self) -> bool {
        matches!(self, Self::RealHead | Self::RealSpeed)
    }
}

/// The worst place of one network in one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Breach {
    pub network: NetworkId,
    pub limit: Limit,
    pub place: usize,
    pub excess: f64,
}
