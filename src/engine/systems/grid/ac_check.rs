//! The AC power flow of a dispatched step, and the limits that it breaks. It changes no dispatch.

use crate::Error;
use crate::engine::model::Model;
use crate::engine::model::grid::PowerGrid;
use crate::engine::world::{AcBus, AcLine, AcRow, DUMPED_SLOT, Record, UNSERVED_SLOT};
use crate::physics::grid::AcFlow;
use crate::solve::dispatch::Problem;
use crate::solve::region::{Axis, extent};

/// A violation within the power flow's own error is none, in MW or Mvar and in per unit.
const SLIGHT_MW: f64 = 1e-4;
const SLIGHT_PU: f64 = 1e-7;

#[derive(Debug, Default)]
pub(crate) struct AcCheck {
    /// Set up in the first step that is checked.
    flow: Option<AcFlow>,
    /// By bus, in MW and Mvar.
    injections: Vec<[f64; 2]>,
    angles_rad: Vec<f64>,
}

fn beyond(value: f64, (least, most): (f64, f64), slight: f64) -> f64 {
    let excess = (value - most).max(least - value);
    if excess > slight { excess } else { 0.0 }
}

impl AcCheck {
    pub fn forget(&mut self) {
        self.flow.iter_mut().for_each(AcFlow::forget);
    }

    pub fn run(
        &mut self,
        model: &Model,
        problem: &Problem,
        record: &mut Record,
    ) -> Result<(), Error> {
        let Some(grid) = model.grid.as_ref().filter(|grid| grid.ac_check) else { return Ok(()) };
        let layout = grid.layout();
        self.pose(model, grid, record);
        let flow = match &mut self.flow {
            Some(flow) => flow,
            none => none.insert(AcFlow::new(layout).map_err(Error::Run)?),
        };
        if !flow.solve(&self.injections, &self.angles_rad) {
            return Ok(());
        }
        let mut sums = AcRow { min_voltage_pu: f64::INFINITY, ..AcRow::default() };
        for (i, (row, bus)) in record.buses.iter_mut().zip(&layout.buses).enumerate() {
            let (voltage_pu, mut ac) = (flow.voltage_pu(i), AcBus::default());
            ac.voltage_violation_pu = beyond(voltage_pu, bus.range_pu, SLIGHT_PU);
            (ac.voltage_pu, ac.reactive_mvar) = (voltage_pu, bus.fixed_mvar);
            if bus.set_point_pu.is_some() {
                ac.reactive_mvar += flow.injection(i)[1] - self.injections[i][1];
                ac.reactive_violation_mvar = beyond(ac.reactive_mvar, bus.range_mvar, SLIGHT_MW);
            }
            sums.min_voltage_pu = sums.min_voltage_pu.min(voltage_pu);
            sums.max_voltage_pu = sums.max_voltage_pu.max(voltage_pu);
            sums.voltage_violation_pu = sums.voltage_violation_pu.max(ac.voltage_violation_pu);
            sums.reactive_violation_mvar += ac.reactive_violation_mvar;
            row.ac = Some(ac);
        }
        for (i, (row, line)) in record.lines.iter_mut().zip(&layout.lines).enumerate() {
            let [[flow_mw, flow_mvar], [back_mw, _]] = flow.line_flow(i);
            let over = |mw| line.range_mw.map_or(0.0, |range| beyond(mw, range, SLIGHT_MW));
            let (loss_mw, violation_mw) = (flow_mw + back_mw, over(flow_mw).max(over(-back_mw)));
            sums.loss_mw += loss_mw;
            sums.active_violation_mw += violation_mw;
            row.ac = Some(AcLine { flow_mw, flow_mvar, loss_mw, violation_mw });
        }
        let bus = layout.reference;
        let made_mw = record.buses[bus].units_mw + flow.injection(bus)[0] - self.injections[bus][0];
        let range_mw = (f64::NEG_INFINITY, capacity_mw(problem, bus));
        sums.active_violation_mw += beyond(made_mw, range_mw, SLIGHT_MW);
        record.system.ac = Some(sums);
        Ok(())
    }

    /// Load that goes unserved takes its reactive power with it. Shunts are left to the flow.
    fn pose(&mut self, model: &Model, grid: &PowerGrid, record: &Record) {
        let (buses, scale) = (&grid.layout().buses, grid.load_scale.at(record.step));
        self.injections.clear();
        self.injections.extend(buses.iter().map(|bus| [0.0, -bus.load_mvar * scale]));
        for (load, &(bus, mvar_per_mw)) in model.loads.iter().zip(&grid.load_sites) {
            self.injections[bus][1] -= load.at(record.step) * mvar_per_mw;
        }
        for (([mw, mvar], row), bus) in self.injections.iter_mut().zip(&record.buses).zip(buses) {
            let served = if row.load_mw > 0.0 { 1.0 - row.unserved_mw / row.load_mw } else { 1.0 };
            *mw = row.units_mw + row.unserved_mw - row.dumped_mw - row.load_mw + bus.shunt_mw;
            *mvar = *mvar * served.max(0.0) + bus.fixed_mvar;
        }
        let units = record.units.iter().zip(&grid.unit_buses).zip(&grid.case_mvar_per_mw);
        for ((row, bus), mvar_per_mw) in units {
            bus.inspect(|&bus| self.injections[bus][1] += row.power_mw * mvar_per_mw);
        }
        self.angles_rad.clear();
        self.angles_rad.extend(record.buses.iter().map(|row| row.angle_rad));
    }
}

/// The most that the units at a bus could have given in this step.
fn capacity_mw(problem: &Problem, bus: usize) -> f64 {
    let Some(grid) = &problem.power.grid else { return 0.0 };
    let own = grid.parts.iter().filter(|part| part.bus == bus);
    let own = own.filter(|part| ![UNSERVED_SLOT, DUMPED_SLOT].contains(&part.offer));
    let mut sum_mw = own.map(|part| problem.power.offers[part.offer].max_mw).sum();
    for (side, buses) in problem.networks.iter().zip(&grid.feeders) {
        for (chp, _) in
            side.chps.iter().zip(&side.chp_connections).filter(|chp| buses[*chp.1] == bus)
        {
            sum_mw += extent(chp.region.hull(), Axis::Power).1 * chp.limits.scale;
        }
    }
    sum_mw
}
