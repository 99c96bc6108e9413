//! What the dispatch and the log read from a network.

use super::layout::Site;
use super::network::Network;
use super::pipe::Water;
use super::source::Source;
use crate::units::{greater, lesser};

/// A source is weighed as if it carried at least this share of the flow. At its own flow an idle
/// one would deliver nothing, and so would never be started.
const WEIGHED_FLOW_SHARE: f64 = 0.1;
/// Keeps the heat balance well scaled where a feed pipe loses nearly everything.
const MIN_DELIVERY_FACTOR: f64 = 0.05;
/// Loads are looked ahead by no more than a day, however slowly the water creeps.
pub(crate) const MAX_TRAVEL_S: f64 = 86_400.0;

/// A source after the trial.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Feed {
    /// What its plants must give for the trial to stand.
    pub demand_w: f64,
    /// The share that survives its feed pipe; 1 without one.
    pub delivery_factor: f64,
    /// What its largest flow takes up at the set point; infinite without a limit, and for a
    /// network's only source, whose demand is within every limit already.
    pub max_heat_w: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pumping {
    pub head_pa: f64,
    pub power_w: f64,
    pub worst_node: usize,
    /// From the consumers, by the limit on the head.
    pub withheld_kg_s: f64,
}

impl Network {
    pub fn feed(&self, index: usize) -> Feed {
        let (source, site) = (&self.sources[index], &self.layout.sites[index]);
        let total_kg_s = self.hydraulics.total_kg_s;
        let mut feed = Feed { demand_w: 0.0, delivery_factor: 1.0, max_heat_w: f64::INFINITY };
        if total_kg_s == 0.0 {
            return feed;
        }
        feed.demand_w = self.source_demand_w(index);
        if let Some(pipe) = site.feed {
            let flow_kg_s = source.flow_kg_s.max(WEIGHED_FLOW_SHARE * total_kg_s);
            let share = libm::exp(-self.layout.pipes[pipe].loss_kg_s() / flow_kg_s);
            feed.delivery_factor = share.max(MIN_DELIVERY_FACTOR);
        }
        if source.max_flow_kg_s.is_finite() {
            let lift_k = (self.conditions.supply_c - source.return_c).max(0.0);
            let most_w = source.max_flow_kg_s * self.layout.fluid.heat_capacity_j_kg_k * lift_k;
            feed.max_heat_w = most_w.max(feed.demand_w);
        }
        feed
    }

    /// [`Feed::demand_w`] alone, while water flows.
    pub fn source_demand_w(&self, index: usize) -> f64 {
        let source = &self.sources[index];
        source.heat_w - self.released_w * source.flow_kg_s / self.hydraulics.total_kg_s
    }

    /// The flow that leaves all the sources together.
    pub fn flow_kg_s(&self) -> f64 {
        self.hydraulics.total_kg_s
    }

    /// The highest head of any running plant, and the power that all pumps give the water.
    pub fn pumping(&mut self) -> Pumping {
        self.hydraulics.update_pressures(&self.layout, &self.sources);
        let (layout, pressures) = (&*self.layout, &self.hydraulics.pressures);
        // A plant whose return stands higher than its supply throttles, and gains nothing.
        let work = |(site, source): (&Site, &Source)| {
            source.flow_kg_s * pressures.difference_pa(site.node).max(0.0)
        };
        let work: f64 = layout.sites.iter().zip(&self.sources).map(work).sum();
        Pumping {
            head_pa: pressures.head_pa,
            worst_node: pressures.worst_node,
            withheld_kg_s: self.hydraulics.withheld_kg_s,
            power_w: work / layout.fluid.density_kg_m3,
        }
    }

    /// Whether the head may be over `head_pa`. It is far quicker than [`Self::pumping`].
    pub fn may_need_over(&mut self, head_pa: f64) -> bool {
        let (layout, lost_pa) = (&*self.layout, &mut self.along_the_way);
        let mut most_pa = 0.0;
        lost_pa.fill(0.0);
        for link in &self.hydraulics.links {
            let own_pa =
                layout.pipes[link.pipe].friction.bound_pa(self.hydraulics.flows_kg_s[link.pipe]);
            lost_pa[link.downstream] =
                greater(lost_pa[link.downstream], lost_pa[link.upstream] + own_pa);
            most_pa = greater(most_pa, lost_pa[link.downstream]);
        }
        // Between plants, the worst consumer may lie beyond a further plant's own water.
        2.0 * most_pa * layout.sites.len() as f64 > head_pa
    }

    /// After [`Self::pumping`]: a node's supply and return pressure, over that of the return at
    /// `datum`, as if all stood at one height.
    #[inline]
    pub fn node_pa(&self, node: usize, datum: usize) -> [f64; 2] {
        let pressures = &self.hydraulics.pressures;
        let return_pa = pressures.lost_pa[node] - pressures.lost_pa[datum];
        [return_pa + pressures.difference_pa(node), return_pa]
    }

    /// Whether a consumer draws water.
    pub fn draws(&self, consumer: usize) -> bool {
        self.consumers[consumer].flow_kg_s > 0.0
    }

    /// What a consumer asked for. One without a demand asks for what it gets.
    pub fn demand_w(&self, consumer: usize) -> f64 {
        let consumer = &self.consumers[consumer];
        consumer.draw.demand_w.unwrap_or(consumer.delivered_w)
    }

    pub fn delivered_w(&self, consumer: usize) -> f64 {
        self.consumers[consumer].delivered_w
    }

    /// A node's mean supply and return temperature over the step, read before the pipes advance.
    /// Where nothing flows it is that of the water standing in the ends of its pipes.
    #[inline]
    pub fn node_c(&self, node: usize, water: &[Water]) -> [f64; 2] {
        let (supply, back) = (self.supply.at(node), self.back.at(node));
        if supply.0.flow_kg_s > 0.0 && back.0.flow_kg_s > 0.0 {
            [supply.1.mean_c(), back.1.mean_c()]
        } else {
            self.standing_c(node, water)
        }
    }

    fn standing_c(&self, node: usize, water: &[Water]) -> [f64; 2] {
        let (mut sums, mut area_m2) = ([0.0; 2], 0.0);
        for &index in &self.layout.pipes_at[node] {
            let (pipe, water) = (&self.layout.pipes[index], &water[index]);
            let motion = self.motion(index, water);
            let downstream = (node == pipe.to) == water.forward;
            sums[0] += pipe.area_m2 * water.supply.standing_c(&motion, downstream);
            sums[1] += pipe.area_m2 * water.back.standing_c(&motion, !downstream);
            area_m2 += pipe.area_m2;
        }
        sums.map(|sum| sum / area_m2)
    }

    /// Writes each consumer's mean travel time from the sources at this step's flows. One that no
    /// water reaches keeps the time it has.
    pub fn update_travel_times(&mut self, travel_s: &mut [f64]) {
        self.along_the_way.fill(0.0);
        for link in &self.hydraulics.links {
            let flow_kg_s = self.hydraulics.flows_kg_s[link.pipe].abs();
            let on_the_way_kg = flow_kg_s * self.along_the_way[link.upstream]
                + self.layout.pipes[link.pipe].water_kg;
            self.along_the_way[link.downstream] +=
                on_the_way_kg / self.supply.at(link.downstream).0.flow_kg_s;
        }
        for (travel_s, &node) in travel_s.iter_mut().zip(&self.layout.consumer_nodes) {
            if self.supply.at(node).0.flow_kg_s > 0.0 {
                *travel_s = lesser(self.along_the_way[node], MAX_TRAVEL_S);
            }
        }
    }
}
