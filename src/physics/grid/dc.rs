//! The DC power flow: angles from injections, and how a line's flow follows each bus.

use std::sync::OnceLock;

use super::Layout;
use super::sparse::{Scratch, SparseLu};

/// A shift factor under this is the rounding of one that is nil.
const NIL: f64 = 1e-13;

/// A connected grid, factorised once for all steps and samples.
#[derive(Debug)]
pub(crate) struct DcFlow {
    pub layout: Layout,
    branches: Vec<DcBranch>,
    /// The susceptance matrix in MW a radian, with the reference's row and column made trivial.
    matrix: SparseLu,
    /// What the phase shifters would draw from each bus if all angles were equal.
    shifted_mw: Vec<f64>,
    /// Few lines ever bind, so each is worked out when it is first asked for.
    shift_factors: Vec<OnceLock<ShiftFactors>>,
}

/// A line as the DC model sees it.
#[derive(Debug)]
struct DcBranch {
    from: usize,
    to: usize,
    mw_per_rad: f64,
    shift_rad: f64,
}

/// A line's flow is `idle_mw + Σ per_mw[bus] × injection`, if the injections sum to 0.
#[derive(Debug)]
pub(crate) struct ShiftFactors {
    pub per_mw: Vec<f64>,
    pub idle_mw: f64,
}

/// Working memory for one thread.
#[derive(Debug)]
pub(crate) struct DcScratch(Scratch);

impl DcFlow {
    pub fn new(layout: Layout) -> Result<Self, String> {
        let (size, reference) = (layout.buses.len(), layout.reference);
        let branches = layout.lines.iter().map(|line| DcBranch {
            from: line.from,
            to: line.to,
            mw_per_rad: layout.base_mva * line.susceptance_pu(),
            shift_rad: line.shift_deg.to_radians(),
        });
        let branches: Vec<DcBranch> = branches.collect();
        let mut entries = Vec::new();
        let mut shifted_mw = vec![0.0; size];
        for &DcBranch { from, to, mw_per_rad: b, shift_rad } in &branches {
            entries.extend([(from, from, b), (to, to, b), (from, to, -b), (to, from, -b)]);
            shifted_mw[from] -= b * shift_rad;
            shifted_mw[to] += b * shift_rad;
        }
        entries.retain(|&(row, column, _)| row != reference && column != reference);
        entries.push((reference, reference, 1.0));
        let mut matrix = SparseLu::new(size, entries.iter().map(|entry| (entry.0, entry.1)))?;
        for (row, column, value) in entries {
            let place = matrix.place(row, column);
            matrix.values[place] += value;
        }
        let is_factorised = matrix.factorise(&mut matrix.scratch());
        let shift_factors = branches.iter().map(|_| OnceLock::new()).collect();
        let flow = Self { layout, branches, matrix, shifted_mw, shift_factors };
        if is_factorised && flow.balances() {
            return Ok(flow);
        }
        Err("the lines' reactances cancel or lie too far apart, so their flows are not determined"
            .into())
    }

    /// Whether the flows of a trial injection balance each bus, as a singular matrix's do not.
    fn balances(&self) -> bool {
        let size = self.layout.buses.len();
        let mut left_mw: Vec<f64> = (0..size).map(|bus| libm::log(2.0 + bus as f64)).collect();
        let mut angles = left_mw.clone();
        self.angles(&mut angles, &mut self.scratch());
        for (line, branch) in self.branches.iter().enumerate() {
            left_mw[branch.from] -= self.flow_mw(line, &angles);
            left_mw[branch.to] += self.flow_mw(line, &angles);
        }
        left_mw[self.layout.reference] = 0.0;
        left_mw.iter().all(|mw| mw.abs() < 1e-6) && angles.iter().all(|rad| rad.abs() < 1e9)
    }

    pub fn scratch(&self) -> DcScratch {
        DcScratch(self.matrix.scratch())
    }

    /// Replaces each bus's net injection in MW by its angle in radians.
    pub fn angles(&self, values: &mut [f64], scratch: &mut DcScratch) {
        values.iter_mut().zip(&self.shifted_mw).for_each(|(mw, shifted)| *mw -= shifted);
        values[self.layout.reference] = 0.0;
        self.matrix.solve(values, &mut scratch.0);
    }

    #[inline]
    pub fn flow_mw(&self, line: usize, angles_rad: &[f64]) -> f64 {
        let branch = &self.branches[line];
        branch.mw_per_rad * (angles_rad[branch.from] - angles_rad[branch.to] - branch.shift_rad)
    }

    pub fn shift_factors(&self, line: usize, scratch: &mut DcScratch) -> &ShiftFactors {
        self.shift_factors[line].get_or_init(|| {
            let branch = &self.branches[line];
            // The matrix is symmetric, so one solve gives the line's whole row.
            let mut per_mw = vec![0.0; self.layout.buses.len()];
            per_mw[branch.from] += branch.mw_per_rad;
            per_mw[branch.to] -= branch.mw_per_rad;
            per_mw[self.layout.reference] = 0.0;
            self.matrix.solve(&mut per_mw, &mut scratch.0);
            let shifted: f64 = per_mw.iter().zip(&self.shifted_mw).map(|(a, b)| a * b).sum();
            per_mw.iter_mut().filter(|share| share.abs() < NIL).for_each(|share| *share = 0.0);
            ShiftFactors { per_mw, idle_mw: -branch.mw_per_rad * branch.shift_rad - shifted }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::grid::{Bus, Line};

    fn layout(lines: &[(usize, usize, f64)]) -> Layout {
        Layout {
            base_mva: 100.0,
            buses: (0..3).map(|bus| Bus::new(bus.to_string())).collect(),
            lines: lines.iter().map(|&(a, b, x)| Line::new(String::new(), a, b, x)).collect(),
            reference: 1,
        }
    }

    #[test]
    fn a_ring_with_a_tap_and_a_shifter_divides_flow_by_reactance() {
        let mut ring = layout(&[(0, 1, 0.1), (1, 2, 0.1), (0, 2, 0.1)]);
        (ring.lines[2].tap, ring.lines[2].shift_deg) = (2.0, 0.04_f64.to_degrees());
        let flow = DcFlow::new(ring).unwrap();
        // Both ways have 0.2 per unit, and 0.04 rad drives 10 MW round the 0.4 of the ring.
        let (injections, expected) = ([60.0, 0.0, -60.0], [40.0, 40.0, 20.0]);
        let (mut angles, mut scratch) = (injections, flow.scratch());
        flow.angles(&mut angles, &mut scratch);
        for (line, expected) in expected.into_iter().enumerate() {
            let ShiftFactors { per_mw, idle_mw } = flow.shift_factors(line, &mut scratch);
            let summed: f64 = per_mw.iter().zip(injections).map(|(a, b)| a * b).sum();
            assert!((flow.flow_mw(line, &angles) - expected).abs() < 1e-12);
            assert!((summed + idle_mw - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn reactances_that_cancel_are_refused() {
        assert!(DcFlow::new(layout(&[(0, 1, 0.1), (1, 2, 0.1), (1, 2, -0.1)])).is_err());
        assert!(DcFlow::new(layout(&[(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3)])).is_err());
        assert!(DcFlow::new(layout(&[(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.1)])).is_ok());
    }
}
