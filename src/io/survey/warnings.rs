//! Things that are valid, but seldom meant.

use super::strategy::strategy_warnings;
use crate::engine::devices::tank::Tank;
use crate::engine::model::{Device, Model, NetworkId, Profile, Store};

pub(crate) fn warnings(model: &Model) -> Vec<String> {
    let most = |series: &Profile| series.range(model.axis.steps).1;
    let mut has_unit = vec![false; model.networks.len()];
    let mut has_heater = has_unit.clone();
    for unit in &model.units {
        if let Some(NetworkId(network)) = unit.device.network() {
            has_unit[network] = true;
            has_heater[network] |=
                matches!(&unit.device, Device::ElectricBoiler(b) if b.max.0 > 0.0);
        }
        unit.device.source_network().iter().for_each(|network| has_unit[network.0] = true);
    }
    let mut warnings = strategy_warnings(model);
    let is_linked = |index| {
        model.units.iter().any(|unit| unit.device.source_network() == Some(NetworkId(index)))
    };
    for (index, (network, &has_unit)) in model.networks.iter().zip(&has_unit).enumerate() {
        if network.loads.is_empty() && !is_linked(index) {
            warnings.push(format!("heat_network {} has no heat_load", network.name));
        } else if !has_unit {
            warnings.push(format!("heat_network {} has no unit to supply it", network.name));
        }
    }
    for unit in &model.units {
        let cause = match &unit.device {
            Device::Tank(Tank { network: id, store })
                if !has_heater[id.0] && !model.settings.plans() && store.ceiling.0 > 0.0 =>
            {
                Some(format!(
                    "can never be charged: under the rule only electric boilers charge tanks, and network {} has none",
                    model.networks[id.0].name
                ))
            }
            Device::Wind(plant) => {
                let is_share =
                    plant.capacity.0 >= 10.0 && (1e-9..=1.0).contains(&most(&plant.forecast_mw));
                is_share.then(|| {
                    "is never forecast above 1 MW; a series of capacity factors needs the capacity as `scale`".into()
                })
            }
            device if device.service().is_some_and(|own| most(&own.available) == 0.0) => {
                Some("is never available".into())
            }
            device => device.store().and_then(idle_store),
        };
        warnings.extend(cause.map(|cause| format!("{} {} {cause}", unit.device.kind(), unit.name)));
    }
    warnings
}

/// A store of no size is left alone, as that is how one is switched off for a comparison.
fn idle_store(store: &Store) -> Option<String> {
    let cause = if store.ceiling.0 == 0.0 {
        return None;
    } else if store.max_charge.0 == 0.0 {
        "can never be charged: max_charge_mw is 0"
    } else if store.max_discharge.0 == 0.0 {
        "can never be discharged: max_discharge_mw is 0"
    } else if store.floor == store.ceiling {
        "has no room between min_level and max_level"
    } else {
        return None;
    };
    Some(cause.into())
}
