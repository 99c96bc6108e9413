//! Checks the grid from the entities, apart from the solver.
//!
//! Flows follow from the buses' angles. If they also balance every bus against what its units and
//! loads did, they are the DC flow of that dispatch, however the angles were found.

use hecs::World;

use super::entities::{BusId, BusState, LineFlow, LineId};
use crate::Error;
use crate::engine::model::Model;
use crate::engine::world::{BusRow, LineRow, Record};

/// The share of all flows that rounding may add to the tolerance.
const ROUNDING: f64 = 1e-12;

pub(crate) fn audit(world: &mut World, model: &Model, record: &mut Record) -> Result<(), Error> {
    let Some(grid) = &model.grid else { return Ok(()) };
    let (layout, Record { step, units, buses, lines, .. }) = (grid.layout(), &mut *record);
    let scale = grid.load_scale.at(*step);
    for (id, &BusState { angle_rad, unserved_mw, dumped_mw }) in
        world.query_mut::<(&BusId, &BusState)>()
    {
        let (load_mw, power_price) = (layout.buses[id.0].drawn_mw(scale), buses[id.0].power_price);
        let residual_mw = unserved_mw - dumped_mw;
        let rest = BusRow::default();
        buses[id.0] =
            BusRow { power_price, angle_rad, load_mw, unserved_mw, dumped_mw, residual_mw, ..rest };
    }
    for (id, flow) in world.query_mut::<(&LineId, &LineFlow)>() {
        lines[id.0] = LineRow { flow_mw: flow.mw, ac: None };
    }
    for (load, &(bus, _)) in model.loads.iter().zip(&grid.load_sites) {
        buses[bus].load_mw += load.at(*step);
    }
    for (row, bus) in units.iter().zip(&grid.unit_buses) {
        bus.iter().for_each(|&bus| buses[bus].units_mw += row.power_mw);
    }
    let mut turnover_mw = 0.0;
    for (row, line) in lines.iter().zip(&layout.lines) {
        buses[line.from].residual_mw -= row.flow_mw;
        buses[line.to].residual_mw += row.flow_mw;
        turnover_mw += row.flow_mw.abs();
    }
    let limit_mw = model.settings.tolerance_mw + ROUNDING * turnover_mw;
    let fault = |what: String, mw: f64| {
        let tolerance_mw = model.settings.tolerance_mw;
        Err(Error::Run(format!(
            "the audit found {what} by {mw:e} MW, over `dispatch.tolerance_mw` ({tolerance_mw:e})"
        )))
    };
    for (row, bus) in buses.iter_mut().zip(&layout.buses) {
        row.residual_mw += row.units_mw - row.load_mw;
        if !(row.residual_mw.abs() <= limit_mw && row.power_price.is_finite()) {
            return fault(format!("the balance of bus {} off", bus.name), row.residual_mw);
        }
    }
    for (row, line) in lines.iter().zip(&layout.lines) {
        if line.overload_mw(row.flow_mw) > limit_mw {
            return fault(format!("line {} overloaded", line.name), line.overload_mw(row.flow_mw));
        }
    }
    Ok(())
}
