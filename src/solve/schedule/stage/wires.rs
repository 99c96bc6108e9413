//! The power balance of a stage, with its losses or the limits of its lines.

use std::ops::Range;

use super::writer::{Entries, Writer};
use super::{Label, Lines};
use crate::physics::grid::DcFlow;
use crate::solve::dispatch::{Connection, Dispatcher, Offer, Place, Problem, Solver};
use crate::solve::schedule::input::{Forecast, Plant};

/// Each line is a row of every step, so a plan watches only those that are most often near a limit.
const MOST_LINES: usize = 24;
/// At most so many steps are dispatched to find them.
const SURVEYED_STEPS: usize = 1000;
const TOLERANCE_MW: f64 = 1e-6;

/// A line's flow is `idle_mw + Σ per_mw[bus] × injection`.
struct Watched {
    line: usize,
    range_mw: (f64, f64),
    per_mw: Vec<f64>,
    idle_mw: f64,
}

/// The power balance is row 0, and the lines follow it.
pub(super) struct Wires {
    lines: Lines,
    watched: Vec<Watched>,
    dispatcher: Option<Dispatcher>,
    /// The loss is `base_loss_mw + Σ marginal × power`, over the units that the matrix lists.
    marginal_losses: Vec<f64>,
    base_loss_mw: f64,
}

impl Wires {
    pub fn survey(
        plant: &Plant,
        forecast: &mut dyn Forecast,
        steps: Range<usize>,
        lines: Lines,
    ) -> Result<Self, String> {
        let mut watched = Vec::new();
        if let Some(grid) = &forecast.pose(steps.start, None).power.grid {
            let flow = grid.flow.clone();
            let mut scratch = flow.scratch();
            let chosen = match lines {
                Lines::All => (0..flow.layout.lines.len()).collect(),
                Lines::Critical => critical_lines(plant, forecast, steps, &flow)?,
            };
            for line in chosen {
                let Some(range_mw) = flow.layout.lines[line].range_mw else { continue };
                let own = flow.shift_factors(line, &mut scratch);
                let (per_mw, idle_mw) = (own.per_mw.clone(), own.idle_mw);
                watched.push(Watched { line, range_mw, per_mw, idle_mw });
            }
        }
        let marginal_losses = Vec::new();
        Ok(Self { lines, watched, dispatcher: None, marginal_losses, base_loss_mw: 0.0 })
    }

    /// Takes the losses' tangent at the dispatch with idle stores. Where power is worth nothing
    /// they are a plain load, as in the dispatch.
    pub fn linearise_losses(&mut self, problem: &mut Problem) -> Result<(), String> {
        if problem.power.losses.is_none() {
            return Ok(());
        }
        let dispatcher = self.dispatcher.get_or_insert_with(|| dispatcher(problem));
        dispatcher.solve(problem)?;
        let solution = dispatcher.solution();
        if let Some(losses) = &problem.power.losses {
            let listed = losses.connections.iter().map(|&unit| solution.mw_at(place_of(unit)));
            let listed_mw: Vec<f64> = listed.collect();
            self.marginal_losses.resize(listed_mw.len(), 0.0);
            let loss_mw = losses.matrix.marginal(&listed_mw, &mut self.marginal_losses);
            // A quadratic form's tangent passes as far below the origin as the form is high.
            self.base_loss_mw = -loss_mw;
            if solution.power_price <= 0.0 {
                self.marginal_losses.fill(0.0);
                self.base_loss_mw = loss_mw;
            }
        }
        Ok(())
    }

    pub fn write_rows(&self, problem: &Problem, writer: &mut Writer) {
        writer.row(Label::Power, problem.power.load_mw + self.base_loss_mw);
        let Some(grid) = &problem.power.grid else { return };
        let dearest = problem.power.offers.iter().map(|offer| offer.linear).fold(1.0, f64::max);
        for Watched { line, range_mw, per_mw, idle_mw } in &self.watched {
            let loaded_mw: f64 = per_mw.iter().zip(&grid.loads_mw).map(|(a, mw)| a * mw).sum();
            let row = writer.row(Label::Line(*line), loaded_mw - idle_mw);
            let mut add = |sign: f64, offer: Offer| {
                writer.entries.push((row, sign));
                writer.column(Label::Line(*line), None, offer);
            };
            add(-1.0, Offer::flat(range_mw.0, range_mw.1, 0.0));
            if self.lines == Lines::Critical {
                add(-1.0, Offer::flat(0.0, f64::INFINITY, dearest));
                add(1.0, Offer::flat(0.0, f64::INFINITY, dearest));
            }
        }
    }

    /// Adds the entries of an amount that gives `each` MW of power for one of its own.
    #[inline]
    pub fn connect(&self, problem: &Problem, place: Place, each: f64, entries: &mut Entries) {
        let listed = problem.power.losses.iter().flat_map(|losses| &losses.connections);
        let lost = listed.zip(&self.marginal_losses).find(|(unit, _)| place_of(**unit) == place);
        entries.push((0, each * (1.0 - lost.map_or(0.0, |(_, share)| *share))));
        let Some(grid) = problem.power.grid.as_ref().filter(|_| !self.watched.is_empty()) else {
            return;
        };
        let at = |network: usize, connection: usize| (grid.feeders[network][connection], 1.0);
        let buses: Vec<(usize, f64)> = match place {
            Place::Power(offer) => {
                let parts = grid.parts.iter().filter(|part| part.offer == offer);
                parts.map(|part| (part.bus, part.share)).collect()
            }
            Place::Chp { network, chp } => {
                vec![at(network, problem.networks[network].chp_connections[chp])]
            }
            Place::Heat { network, offer } => {
                let connection = problem.networks[network].offer_connections.get(offer);
                connection.copied().flatten().map(|own| at(network, own)).into_iter().collect()
            }
            Place::ChpHeat { .. } | Place::Block(_) => Vec::new(),
        };
        for (i, line) in self.watched.iter().enumerate() {
            let per_mw: f64 = buses.iter().map(|&(bus, share)| share * line.per_mw[bus]).sum();
            entries.push((1 + i, each * per_mw));
        }
    }

    /// With all lines, an offer at several buses has a column for each. False if this is none.
    pub fn write_parts(
        &self,
        problem: &Problem,
        offer: usize,
        owner: Option<usize>,
        writer: &mut Writer,
        couple: impl Fn(Place, &mut Entries),
    ) -> bool {
        let Some(grid) = problem.power.grid.as_ref().filter(|_| self.lines == Lines::All) else {
            return false;
        };
        let parts = grid.parts.iter().filter(|part| part.offer == offer);
        if parts.clone().count() < 2 {
            return false;
        }
        let (place, whole) = (Place::Power(offer), problem.power.offers[offer]);
        for (number, part) in parts.enumerate() {
            writer.entries.push((0, 1.0));
            let lines = self.watched.iter().enumerate();
            writer.entries.extend(lines.map(|(i, line)| (1 + i, line.per_mw[part.bus])));
            couple(place, &mut writer.entries);
            let (min_mw, max_mw) = (whole.min_mw * part.share, whole.max_mw * part.share);
            let label = Label::Detail(place, "part", number);
            writer.column(label, owner, Offer { min_mw, max_mw, ..whole });
        }
        true
    }
}

fn dispatcher(problem: &Problem) -> Dispatcher {
    Dispatcher::new(problem, Solver::Lambda, TOLERANCE_MW, false)
}

fn place_of(connection: Connection) -> Place {
    match connection {
        Connection::Offer(offer) => Place::Power(offer),
        Connection::Chp { network, chp } => Place::Chp { network, chp },
    }
}

/// Those that are at a limit while the stores are idle, and then those that stores and starts could
/// bring to one.
fn critical_lines(
    plant: &Plant,
    forecast: &mut dyn Forecast,
    steps: Range<usize>,
    flow: &DcFlow,
) -> Result<Vec<usize>, String> {
    let mut dispatcher = dispatcher(forecast.pose(steps.start, None));
    let rates = plant.stores.iter().map(|store| store.range_mw(store.ceiling_mwh, plant.step_h));
    let stores_mw: f64 = rates.map(|[least, most]| most.max(-least)).sum();
    let near_mw = if plant.units.is_empty() { stores_mw } else { f64::INFINITY };
    // By line: in how many steps it was at a limit, and the least share of its range that was left.
    let mut strains = vec![(0, f64::INFINITY); flow.layout.lines.len()];
    // One more than a multiple of 6 shares no factor with the steps of a day.
    let stride = 1 + (steps.len() / SURVEYED_STEPS).next_multiple_of(6);
    for step in steps.step_by(stride) {
        dispatcher.solve(forecast.pose(step, None))?;
        for (i, (line, strain)) in flow.layout.lines.iter().zip(&mut strains).enumerate() {
            let Some((least_mw, most_mw)) = line.range_mw else { continue };
            let mw = flow.flow_mw(i, &dispatcher.solution().grid.angles_rad);
            let left_mw = (mw - least_mw).min(most_mw - mw);
            if left_mw <= near_mw + TOLERANCE_MW {
                strain.0 += usize::from(left_mw <= TOLERANCE_MW);
                strain.1 = strain.1.min(left_mw / (most_mw - least_mw));
            }
        }
    }
    let mut lines: Vec<usize> = (0..strains.len()).filter(|&i| strains[i].1.is_finite()).collect();
    lines.sort_by(|&a, &b| {
        strains[b].0.cmp(&strains[a].0).then(strains[a].1.total_cmp(&strains[b].1))
    });
    lines.truncate(MOST_LINES);
    Ok(lines)
}
