//! The pumps of a network with pipes. The water sets their power, so they make no offer, and the
//! network's systems write their row.

use super::kind::DeviceKind;
use crate::engine::time::Profile;
use crate::engine::world::Spawner;

#[derive(Debug, Clone)]
pub(crate) struct Pump {
    pub efficiency: f64,
    /// With it, the power is bought outside the power balance.
    pub price: Option<Profile>,
}

impl DeviceKind for Pump {
    fn spawn(&self, _: &mut Spawner) {}
}
