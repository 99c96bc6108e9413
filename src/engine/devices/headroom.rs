//! A unit's part in the reserve: the power that it could still add.

use crate::engine::world::Spawner;
use crate::solve::dispatch::{Balance, Offer, Place, Problem};
use crate::solve::region::{Axis, Point, Region, extent};

/// The fixed block by which a unit's limit enters the reserve; none if the unit does not count.
#[derive(Debug, Clone, Copy)]
pub(super) struct Headroom(Option<usize>);

impl Headroom {
    pub const NONE: Self = Self(None);

    /// A limit less the sum of `outputs`, if there is a reserve and the unit `counts`.
    pub fn below(
        spawner: &mut Spawner,
        counts: bool,
        outputs: impl Iterator<Item = Place>,
    ) -> Self {
        let Some(reserve) = spawner.reserve.filter(|_| counts) else { return Self::NONE };
        let limit = spawner.block(Offer::default());
        spawner.entry(Place::Block(limit), reserve, 1.0);
        outputs.for_each(|output| _ = spawner.entry(output, reserve, -1.0));
        Self(Some(limit))
    }

    /// Up to the top of the region's hull at the unit's heat. Its limit is its largest power.
    pub fn of_chp(
        spawner: &mut Spawner,
        counts: bool,
        [power, heat]: [Place; 2],
        region: &Region,
    ) -> Self {
        let most_mw = extent(region.hull(), Axis::Power).1;
        let Some(reserve) = spawner.reserve.filter(|_| counts && most_mw > 0.0) else {
            return Self::NONE;
        };
        let limit = spawner.block(Offer::default());
        let top = Place::Block(spawner.block(Offer::flat(0.0, most_mw, 0.0)));
        spawner.entry(top, reserve, 1.0);
        spawner.entry(power, reserve, -1.0);
        let mut cap = |at_no_heat_mw: f64, slope: f64| {
            let edge: Balance = spawner.balance();
            let slack = spawner.block(Offer::dump(0.0));
            spawner.entry(Place::Block(limit), edge, at_no_heat_mw / most_mw);
            spawner.entry(heat, edge, slope);
            spawner.entry(top, edge, -1.0);
            spawner.entry(Place::Block(slack), edge, 1.0);
        };
        // Anticlockwise, the upper edges are those that run toward less heat.
        let mut upper = Point::edges(region.hull()).filter(|(a, b)| b.heat < a.heat).peekable();
        if upper.peek().is_none() {
            cap(most_mw, 0.0);
        }
        for (a, b) in upper {
            let slope = (a.power - b.power) / (a.heat - b.heat);
            cap(b.power - slope * b.heat, slope);
        }
        Self(Some(limit))
    }

    #[inline]
    pub fn pose(self, problem: &mut Problem, limit_mw: f64) {
        if let Some(block) = self.0 {
            problem.coupling.blocks[block] = Offer::flat(limit_mw, limit_mw, 0.0);
        }
    }
}
