//! Newton's method for the flows around loops.
//!
//! The linear system is written in node pressures, which is as sparse as the network itself, and
//! covers only the pipes that lie on a loop.

use super::layout::Layout;
use super::sparse::SparseSystem;

/// The pressures around a network's loops could not be balanced.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("the flows around its loops have no solution that could be found; check the pipes' sizes")]
pub(crate) struct Unbalanced;

pub(super) struct Loops {
    /// For each node, its unknown. The first node of each group of loops is the group's datum.
    unknown: Vec<Option<usize>>,
    /// The indices of the branches that lie on a loop.
    branches: Vec<usize>,
    system: SparseSystem,
    /// By node: what the tree's flows alone make of the pressure.
    pressure_pa: Vec<f64>,
    /// By unknown.
    correction_pa: Vec<f64>,
    /// By chord: flow for each pascal, and the pressure left over around its loop.
    chords: Vec<(f64, f64)>,
}

impl Loops {
    pub fn new(layout: &Layout) -> Self {
        let branches: Vec<usize> =
            (0..layout.branches.len()).filter(|&branch| layout.branches[branch].on_loop).collect();
        let mut unknown = vec![None; layout.nodes()];
        for (index, &branch) in branches.iter().enumerate() {
            unknown[layout.branches[branch].child] = Some(index);
        }
        let couplings: Vec<_> = (branches.iter().map(|&branch| layout.branches[branch].pipe))
            .chain(layout.chords.iter().copied())
            .filter_map(|pipe| unknown[layout.pipes[pipe].from].zip(unknown[layout.pipes[pipe].to]))
            .collect();
        let system = SparseSystem::new(branches.len(), &couplings);
        Self {
            system: system.expect("out of memory"),
            pressure_pa: vec![0.0; layout.nodes()],
            correction_pa: vec![0.0; branches.len()],
            chords: vec![(0.0, 0.0); layout.chords.len()],
            unknown,
            branches,
        }
    }

    /// Moves the chords' flows by `damping` times a Newton step, and returns the largest full step.
    pub fn improve(
        &mut self,
        layout: &Layout,
        flows_kg_s: &mut [f64],
        damping: f64,
    ) -> Result<f64, Unbalanced> {
        self.system.clear();
        self.correction_pa.fill(0.0);
        for index in 0..self.branches.len() {
            let branch = layout.branches[self.branches[index]];
            let friction = &layout.pipes[branch.pipe].friction;
            let drop = friction.at(branch.sign * flows_kg_s[branch.pipe]);
            self.pressure_pa[branch.child] = self.pressure_pa[branch.parent] - drop.drop_pa;
            self.connect(branch.parent, branch.child, 1.0 / drop.slope, 0.0);
        }
        for (index, &chord) in layout.chords.iter().enumerate() {
            let pipe = &layout.pipes[chord];
            let drop = pipe.friction.at(flows_kg_s[chord]);
            let spare_pa = self.pressure_pa[pipe.from] - self.pressure_pa[pipe.to] - drop.drop_pa;
            self.chords[index] = (1.0 / drop.slope, spare_pa);
            self.connect(pipe.from, pipe.to, 1.0 / drop.slope, spare_pa);
        }
        self.system.solve(&mut self.correction_pa).ok_or(Unbalanced)?;

        let correction = |node: usize| self.unknown[node].map_or(0.0, |i| self.correction_pa[i]);
        let mut largest_kg_s = 0.0_f64;
        for (&chord, &(conductance, spare_pa)) in layout.chords.iter().zip(&self.chords) {
            let pipe = &layout.pipes[chord];
            let step_kg_s = conductance * (correction(pipe.from) - correction(pipe.to) + spare_pa);
            if !step_kg_s.is_finite() {
                return Err(Unbalanced);
            }
            flows_kg_s[chord] += damping * step_kg_s;
            largest_kg_s = largest_kg_s.max(step_kg_s.abs());
        }
        Ok(largest_kg_s)
    }

    fn connect(&mut self, from: usize, to: usize, conductance: f64, spare_pa: f64) {
        let (from, to) = (self.unknown[from], self.unknown[to]);
        for (end, sign) in [(from, -1.0), (to, 1.0)] {
            if let Some(end) = end {
                self.system.add(end, end, conductance);
                self.correction_pa[end] += sign * conductance * spare_pa;
            }
        }
        if let Some((from, to)) = from.zip(to) {
            self.system.add(from, to, -conductance);
        }
    }
}
