//! What the situation rule is judged on and what it decides, as the control centres tell each other.

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Situation {
    #[default]
    Release,
    /// With this share of each boiler's direct power.
    DirectHeat(f64),
    TankStorage,
    BatteryStorage,
}

impl Situation {
    pub fn code(self) -> i8 {
        match self {
            Self::Release => -1,
            Self::DirectHeat(_) => 0,
            Self::TankStorage => 1,
            Self::BatteryStorage => 2,
        }
    }
}

/// The power that boilers can take: to heat their networks, and beyond that to feed tanks.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Room {
    pub direct_mw: f64,
    pub feed_mw: f64,
}
