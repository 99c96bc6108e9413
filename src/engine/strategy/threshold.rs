//! The baseline that looks at the wind alone: every sink opens above a share of its capacity.

use super::orders::{Orders, Strategy};
use super::outlook::Outlook;
use super::situation::place_surplus;
use crate::Error;

pub(crate) struct Threshold {
    pub share: f64,
}

impl Strategy for Threshold {
    fn decide(&mut self, outlook: &Outlook, orders: &mut Orders) -> Result<(), Error> {
        let is_windy = outlook.wind_forecast_mw > self.share * outlook.wind_capacity_mw;
        place_surplus(outlook, if is_windy { f64::INFINITY } else { 0.0 }, orders);
        Ok(())
    }
}
