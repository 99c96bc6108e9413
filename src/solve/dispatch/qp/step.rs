//! A dispatch problem written out as one quadratic program.

use super::grid::Buses;
use super::program::{Optimum, Program};
use super::row::Row;
use crate::solve::dispatch::loss_passes::LossModel;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Balance, ChpOffer, Connection, Place, Problem, Solution};
use crate::solve::dispatch::tolerances::AT_LIMIT_MW;
use crate::solve::region::{Point, Shape};

/// An offer's variable; none where its amount is fixed.
type Slot = Option<usize>;

pub(crate) struct Step {
    pub program: Program,
    /// By power offer; for one of several parts, that of the last.
    offers: Vec<Slot>,
    parts: Vec<Slot>,
    networks: Vec<Network>,
    blocks: Vec<Slot>,
    power_row: usize,
    /// None for a further balance in which nothing can move.
    further_rows: Vec<Option<usize>>,
    buses: Option<Buses>,
}

struct Network {
    /// The variables of heat and power.
    chps: Vec<(usize, usize)>,
    offers: Vec<Slot>,
    heat_row: usize,
}

impl Step {
    pub(super) fn new(problem: &Problem, loss_model: LossModel) -> Self {
        Self::after(Program::default(), problem, loss_model)
    }

    /// Adds a step to a program of several, with its losses as this much load.
    pub fn add_to(program: &mut Program, problem: &Problem, loss_mw: f64) -> Self {
        let mut step = Self::after(std::mem::take(program), problem, LossModel::Load(loss_mw));
        *program = std::mem::take(&mut step.program);
        step
    }

    /// The variable of an amount; none where it is fixed.
    pub fn variable(&self, place: Place) -> Option<usize> {
        match place {
            Place::Power(offer) => self.offers[offer],
            Place::Heat { network, offer } => self.networks[network].offers[offer],
            Place::Chp { network, chp } => Some(self.networks[network].chps[chp].1),
            Place::ChpHeat { network, chp } => Some(self.networks[network].chps[chp].0),
            Place::Block(block) => self.blocks[block],
        }
    }

    fn after(mut program: Program, problem: &Problem, loss_model: LossModel) -> Self {
        let grid = problem.power.grid.as_ref();
        let loads_mw =
            grid.map_or(std::slice::from_ref(&problem.power.load_mw), |grid| &grid.loads_mw);
        let mut power: Vec<Row> = loads_mw.iter().copied().map(Row::of).collect();
        let (mut offers, mut parts) = (vec![None; problem.power.offers.len()], Vec::new());
        for part in problem.power.parts() {
            let offer = part.of(&problem.power.offers);
            let slot = add_offer(&mut program, &offer);
            power[part.bus].add(slot, &offer, 1.0);
            offers[part.offer] = slot;
            parts.push(slot);
        }
        let (mut networks, mut heats) = (Vec::new(), Vec::new());
        for (network, side) in problem.networks.iter().enumerate() {
            let bus = |connection: Option<&usize>| {
                grid.zip(connection).map_or(0, |(grid, &at)| grid.feeders[network][at])
            };
            let mut heat = Row::of(side.demand_mw);
            let (mut chps, mut offers) = (Vec::new(), Vec::new());
            for (i, chp) in side.chps.iter().enumerate() {
                let (h, p) = add_chp(&mut program, chp);
                heat.terms.push((h, chp.delivery));
                power[bus(side.chp_connections.get(i))].terms.push((p, 1.0));
                chps.push((h, p));
            }
            for (i, source) in side.offers.iter().enumerate() {
                let slot = add_offer(&mut program, &source.offer);
                heat.add(slot, &source.offer, source.delivery);
                let connection = side.offer_connections.get(i).and_then(Option::as_ref);
                power[bus(connection)].add(slot, &source.offer, -source.power_per_heat);
                offers.push(slot);
            }
            heats.push(heat);
            networks.push(Network { chps, offers, heat_row: 0 });
        }
        let blocks = problem.coupling.blocks.iter().map(|block| add_offer(&mut program, block));
        let (blocks, further_rows) = (blocks.collect(), Vec::new());
        let mut step = Self {
            program,
            offers,
            parts,
            networks,
            blocks,
            power_row: 0,
            further_rows,
            buses: None,
        };
        step.couple(problem, heats);
        if let Some(grid) = grid {
            step.buses = Some(Buses::new(&mut step.program, grid, power, |_, range| range));
        } else {
            let mut power = power.swap_remove(0);
            step.add_losses(problem, loss_model, &mut power);
            step.power_row = step.program.equal(power.terms, power.demand_mw);
        }
        step
    }

    /// Adds the entries, and closes the heat balances and the further ones.
    fn couple(&mut self, problem: &Problem, mut heats: Vec<Row>) {
        let mut further: Vec<Row> =
            problem.coupling.demands_mw.iter().copied().map(Row::of).collect();
        for entry in &problem.coupling.entries {
            let row = match entry.balance {
                Balance::Heat(network) => &mut heats[network],
                Balance::Further(row) => &mut further[row],
            };
            let offer = match entry.place {
                Place::Power(offer) => {
                    let parts = problem.power.parts().zip(&self.parts);
                    for (part, &slot) in parts.filter(|(part, _)| part.offer == offer) {
                        row.add(slot, &part.of(&problem.power.offers), entry.coefficient);
                    }
                    continue;
                }
                Place::Heat { network, offer } => problem.networks[network].offers[offer].offer,
                Place::Block(block) => problem.coupling.blocks[block],
                Place::Chp { .. } | Place::ChpHeat { .. } => Offer::default(),
            };
            row.add(self.variable(entry.place), &offer, entry.coefficient);
        }
        for (network, heat) in self.networks.iter_mut().zip(heats) {
            network.heat_row = self.program.equal(heat.terms, heat.demand_mw);
        }
        for row in further {
            let is_void = row.terms.is_empty() && row.demand_mw.abs() <= AT_LIMIT_MW;
            self.further_rows
                .push((!is_void).then(|| self.program.equal(row.terms, row.demand_mw)));
        }
    }

    fn add_losses(&mut self, problem: &Problem, loss_model: LossModel, power: &mut Row) {
        let (losses, around_mw, price) = match loss_model {
            LossModel::Load(mw) => return power.demand_mw += mw,
            LossModel::Around { losses, power_mw, price } => (losses, power_mw, price),
        };
        let mut around_mw = around_mw.to_vec();
        let mut variables = Vec::new();
        for (&connection, mw) in losses.connections.iter().zip(&mut around_mw) {
            variables.push(match connection {
                Connection::Offer(i) => {
                    *mw = problem.power.offers[i].limit(*mw);
                    self.offers[i]
                }
                Connection::Chp { network, chp } => Some(self.networks[network].chps[chp].1),
            });
        }
        let mut marginal = vec![0.0; around_mw.len()];
        power.demand_mw += losses.matrix.marginal(&around_mw, &mut marginal);
        for (i, row) in losses.matrix.rows().enumerate() {
            let Some(first) = variables[i] else { continue };
            power.terms.push((first, -marginal[i]));
            power.demand_mw -= marginal[i] * around_mw[i];
            for (j, b) in row.iter().enumerate() {
                let Some(second) = variables[j] else { continue };
                self.program.add_product_cost(first, second, price * b);
                self.program.add_linear_cost(first, -2.0 * price * b * around_mw[j]);
            }
        }
    }

    pub(super) fn solve(&self, problem: &Problem, solution: &mut Solution) -> Result<(), String> {
        self.program.solve().map(|optimum| self.read(&optimum, problem, solution))
    }

    pub fn read(&self, optimum: &Optimum, problem: &Problem, solution: &mut Solution) {
        let amount = |slot: Slot, offer: &Offer| {
            slot.map_or(offer.min_mw, |variable| offer.limit(optimum.values[variable]))
        };
        let own = problem.power.parts().zip(&self.parts);
        let own_mw =
            own.map(|(part, &slot)| amount(slot, &part.of(&problem.power.offers))).collect();
        if let (Some(grid), Some(buses)) = (&problem.power.grid, &self.buses) {
            let answer = &mut solution.grid;
            answer.parts_mw = own_mw;
            buses.write_angles(optimum, grid, answer);
            buses.write_prices(optimum, answer);
            solution.power_price =
                answer.gather(grid, &problem.power.offers, &mut solution.offers_mw);
        } else {
            (solution.power_price, solution.offers_mw) = (optimum.prices[self.power_row], own_mw);
        }
        for (i, block) in problem.coupling.blocks.iter().enumerate() {
            solution.blocks_mw[i] = amount(self.blocks[i], block);
        }
        for (price, row) in solution.further_prices.iter_mut().zip(&self.further_rows) {
            *price = row.map_or(0.0, |row| optimum.prices[row]);
        }
        let sides = problem.networks.iter().zip(&self.networks);
        for ((side, network), answer) in sides.zip(&mut solution.networks) {
            answer.heat_price = optimum.prices[network.heat_row];
            for (point, &(h, p)) in answer.chps.iter_mut().zip(&network.chps) {
                *point = Point::new(optimum.values[h], optimum.values[p]);
            }
            for (i, source) in side.offers.iter().enumerate() {
                answer.offers_mw[i] = amount(network.offers[i], &source.offer);
            }
        }
    }
}

fn add_offer(program: &mut Program, offer: &Offer) -> Slot {
    (offer.max_mw > offer.min_mw).then(|| {
        let x = program.variable(offer.linear);
        program.add_product_cost(x, x, offer.quadratic);
        program.between(vec![(x, 1.0)], offer.min_mw, offer.max_mw);
        x
    })
}

fn add_chp(program: &mut Program, chp: &ChpOffer) -> (usize, usize) {
    let (h, p) = (program.variable(chp.cost.h), program.variable(chp.cost.p));
    program.add_product_cost(h, h, chp.cost.h2);
    program.add_product_cost(h, p, chp.cost.ph);
    program.add_product_cost(p, p, chp.cost.p2);
    let mut shape = Shape::sized_for(&chp.region);
    chp.region.cut(chp.piece, &chp.limits, &mut shape);
    let terms = |normal: Point| vec![(h, normal.heat), (p, normal.power)];
    let unit = |a: Point, b: Point| (b - a) * (1.0 / (b - a).length());
    let outward = |along: Point| Point::new(along.power, -along.heat);
    match *shape.corners() {
        [point] => {
            program.equal(vec![(h, 1.0)], point.heat);
            program.equal(vec![(p, 1.0)], point.power);
        }
        [a, b] => {
            let along = unit(a, b);
            program.equal(terms(outward(along)), outward(along).dot(a));
            program.between(terms(along), along.dot(a), along.dot(b));
        }
        _ => {
            for (a, b) in Point::edges(shape.corners()) {
                let normal = outward(unit(a, b));
                program.at_most(terms(normal), normal.dot(a));
            }
        }
    }
    (h, p)
}
