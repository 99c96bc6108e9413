//! The AC power flow, by Newton–Raphson in polar form.
//!
//! Each bus has two unknowns, its angle and its voltage, and two equations, its active and its
//! reactive balance. Where a value is held, its equation is replaced by "it does not change".

use faer::c64;

use super::sparse::{Scratch, SparseLu};
use super::{Layout, Line};

/// The greatest mismatch of a converged flow, in per unit.
const TOLERANCE_PU: f64 = 1e-8;
const MAX_ITERATIONS: usize = 20;
/// Newton's method has run away when a mismatch passes this.
const RUNAWAY_PU: f64 = 1e9;

#[derive(Debug)]
pub(crate) struct AcFlow {
    base_mva: f64,
    reference: usize,
    set_points_pu: Vec<Option<f64>>,
    entries: Vec<Entry>,
    /// For each line, the currents into its two ends for each volt at its two ends.
    lines: Vec<([usize; 2], [[c64; 2]; 2])>,
    jacobian: SparseLu,
    scratch: Scratch,
    /// Angle and voltage of each bus in turn; the last solution, if `is_warm`.
    state: Vec<f64>,
    is_warm: bool,
    mismatch: Vec<f64>,
    voltages: Vec<c64>,
    /// The net power into the grid at each bus, in per unit.
    powers: Vec<c64>,
}

/// A term of the admittance matrix, and the places of its four derivatives in the Jacobian.
#[derive(Debug)]
struct Entry {
    row: usize,
    column: usize,
    admittance: c64,
    places: [Option<usize>; 4],
}

fn admittances(line: &Line) -> [[c64; 2]; 2] {
    let series = c64::new(line.resistance_pu, line.reactance_pu).inv();
    let own = series + c64::new(0.0, line.charging_pu / 2.0);
    let tap = c64::from_polar(line.tap, line.shift_deg.to_radians());
    [[own / tap.norm_sqr(), -series / tap.conj()], [-series / tap, own]]
}

impl AcFlow {
    /// The reference bus must have a set point.
    pub fn new(layout: &Layout) -> Result<Self, String> {
        let Layout { base_mva, reference, ref buses, .. } = *layout;
        let lines = layout.lines.iter().map(|line| ([line.from, line.to], admittances(line)));
        let lines: Vec<_> = lines.collect();
        // The shunts come first, so entry `i` is bus `i`'s diagonal.
        let shunts = buses.iter().map(|bus| c64::new(bus.shunt_mw, bus.shunt_mvar) / base_mva);
        let mut terms: Vec<_> = shunts.enumerate().map(|(bus, shunt)| (bus, bus, shunt)).collect();
        for &([from, to], y) in &lines {
            terms[from].2 += y[0][0];
            terms[to].2 += y[1][1];
            terms.extend([(from, to, y[0][1]), (to, from, y[1][0])]);
        }
        let is_free = |unknown: usize| match unknown % 2 {
            0 => unknown / 2 != reference,
            _ => buses[unknown / 2].set_point_pu.is_none(),
        };
        let block = |row: usize, column: usize| {
            [(0, 0), (0, 1), (1, 0), (1, 1)]
                .map(|(i, j)| (2 * row + i, 2 * column + j))
                .map(|(i, j)| (is_free(i) && is_free(j)).then_some((i, j)))
        };
        let size = 2 * buses.len();
        let pattern = terms.iter().flat_map(|term| block(term.0, term.1)).flatten();
        let mut jacobian = SparseLu::new(size, pattern.chain((0..size).map(|i| (i, i))))?;
        for held in (0..size).filter(|&unknown| !is_free(unknown)) {
            let place = jacobian.place(held, held);
            jacobian.values[place] = 1.0;
        }
        let entries = terms.into_iter().map(|(row, column, admittance)| {
            let places = block(row, column).map(|at| at.map(|(i, j)| jacobian.place(i, j)));
            Entry { row, column, admittance, places }
        });
        Ok(Self {
            base_mva,
            reference,
            set_points_pu: buses.iter().map(|bus| bus.set_point_pu).collect(),
            entries: entries.collect(),
            lines,
            scratch: jacobian.scratch(),
            jacobian,
            state: vec![0.0; size],
            is_warm: false,
            mismatch: vec![0.0; size],
            voltages: vec![c64::default(); buses.len()],
            powers: vec![c64::default(); buses.len()],
        })
    }

    /// Drops the warm start.
    pub fn forget(&mut self) {
        self.is_warm = false;
    }

    /// Whether it finds the flow in which each bus injects these MW and Mvar, shunts apart. It
    /// starts from the last solution, then from the DC angles, then flat.
    pub fn solve(&mut self, injections: &[[f64; 2]], dc_angles_rad: &[f64]) -> bool {
        self.is_warm = (self.is_warm && self.iterate(injections))
            || [1.0, 0.0].into_iter().any(|share| {
                for (bus, state) in self.state.chunks_exact_mut(2).enumerate() {
                    state[0] = share * dc_angles_rad[bus];
                    state[1] = self.set_points_pu[bus].unwrap_or(1.0);
                }
                self.iterate(injections)
            });
        self.is_warm
    }

    fn iterate(&mut self, injections: &[[f64; 2]]) -> bool {
        for _ in 0..=MAX_ITERATIONS {
            self.find_mismatch(injections);
            let is_within = |limit: f64| self.mismatch.iter().all(|pu| pu.abs() <= limit);
            if is_within(TOLERANCE_PU) {
                return self.state.iter().skip(1).step_by(2).all(|&voltage| voltage > 0.0);
            }
            if !is_within(RUNAWAY_PU) {
                return false;
            }
            self.differentiate();
            if !self.jacobian.factorise(&mut self.scratch) {
                return false;
            }
            self.jacobian.solve(&mut self.mismatch, &mut self.scratch);
            for (state, step) in self.state.chunks_exact_mut(2).zip(self.mismatch.chunks_exact(2)) {
                state[0] += step[0];
                state[1] *= 1.0 + step[1];
            }
        }
        false
    }

    fn find_mismatch(&mut self, injections: &[[f64; 2]]) {
        for (voltage, state) in self.voltages.iter_mut().zip(self.state.chunks_exact(2)) {
            *voltage = c64::from_polar(state[1], state[0]);
        }
        self.powers.fill(c64::default());
        for entry in &self.entries {
            self.powers[entry.row] += entry.power(&self.voltages);
        }
        for (bus, mismatch) in self.mismatch.chunks_exact_mut(2).enumerate() {
            let [mw, mvar] = injections[bus];
            let missing = c64::new(mw, mvar) / self.base_mva - self.powers[bus];
            mismatch[0] = if bus == self.reference { 0.0 } else { missing.re };
            mismatch[1] = if self.set_points_pu[bus].is_some() { 0.0 } else { missing.im };
        }
    }

    /// By angle, and by the logarithm of the voltage.
    fn differentiate(&mut self) {
        let values = &mut self.jacobian.values;
        for &place in self.entries.iter().flat_map(|entry| &entry.places).flatten() {
            values[place] = 0.0;
        }
        for (i, entry) in self.entries.iter().enumerate() {
            let term = entry.power(&self.voltages);
            let own = self.powers.get(i).copied().unwrap_or_default();
            let (by_angle, by_voltage) = (c64::i() * (own - term), own + term);
            let block = [by_angle.re, by_voltage.re, by_angle.im, by_voltage.im];
            for (place, value) in entry.places.iter().zip(block) {
                place.iter().for_each(|&place| values[place] += value);
            }
        }
    }

    pub fn voltage_pu(&self, bus: usize) -> f64 {
        self.state[2 * bus + 1]
    }

    /// The MW and Mvar that a bus injects, shunts apart.
    pub fn injection(&self, bus: usize) -> [f64; 2] {
        let power = self.powers[bus] * self.base_mva;
        [power.re, power.im]
    }

    /// The MW and Mvar that enter a line at its `from` end, and at its `to` end.
    pub fn line_flow(&self, line: usize) -> [[f64; 2]; 2] {
        let (ends, admittances) = &self.lines[line];
        let voltages = ends.map(|bus| self.voltages[bus]);
        [0, 1].map(|end| {
            let current = admittances[end][0] * voltages[0] + admittances[end][1] * voltages[1];
            let power = voltages[end] * current.conj() * self.base_mva;
            [power.re, power.im]
        })
    }
}

impl Entry {
    #[inline]
    fn power(&self, voltages: &[c64]) -> c64 {
        voltages[self.row] * (self.admittance * voltages[self.column]).conj()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::grid::Bus;

    #[test]
    fn one_line_follows_the_closed_form_up_to_its_nose_and_fails_beyond() {
        let (r, x, q) = (0.05, 0.2, 0.3);
        let source = Bus { set_point_pu: Some(1.02), ..Bus::new("a".into()) };
        let line = Line { resistance_pu: r, ..Line::new("ab".into(), 0, 1, x) };
        let buses = vec![source, Bus::new("b".into())];
        let layout = Layout { base_mva: 100.0, buses, lines: vec![line], reference: 0 };
        let mut flow = AcFlow::new(&layout).unwrap();
        for p in [0.5, 1.7, 2.5, 1.0] {
            // V⁴ − (V₀² − 2(rP + xQ))·V² + (r² + x²)(P² + Q²) = 0
            let half: f64 = 1.02 * 1.02 / 2.0 - (r * p + x * q);
            let radicand = half * half - (r * r + x * x) * (p * p + q * q);
            let is_solved = flow.solve(&[[0.0; 2], [-100.0 * p, -100.0 * q]], &[0.0, -x * p]);
            assert_eq!(is_solved, p != 2.5);
            assert_eq!(is_solved, radicand > 0.0);
            if is_solved {
                let squared = half + radicand.sqrt();
                let [[sent_mw, _], [back_mw, _]] = flow.line_flow(0);
                assert!((flow.voltage_pu(1) - squared.sqrt()).abs() < 1e-7);
                assert!((sent_mw + back_mw - 100.0 * r * (p * p + q * q) / squared).abs() < 1e-5);
            }
        }
    }
}
