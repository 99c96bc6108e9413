//! The electricity control centre of another process, as a heat centre sees it.

use std::io::ErrorKind;
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::Access;
use super::link::{GLANCE, Link};
use super::protocol::{self, Reply, Request, SharedSettings, are_in_range};
use crate::Error;
use crate::engine::model::{Device, Model};
use crate::engine::strategy::{Room, Situation};
use crate::solve::dispatch::{Award, Blend, HeatCentre, PenaltyFactor, Quote, SLOTS};
use crate::watch::{Watch, interrupted};

/// Callers are heard one at a time, so one that has yet to prove itself gets no longer than this.
const GREETING: Duration = Duration::from_secs(3);
/// More than double-λ ever takes for a step.
const MAX_ROUNDS: usize = 1_000_000;
/// By this much, rounding may carry a blend's weight past 0 or 1.
const WEIGHT_ROUNDING: f64 = 1e-6;

pub(crate) struct Listener {
    socket: TcpListener,
    pub address: SocketAddr,
    access: Access,
}

impl Listener {
    pub fn bind(address: &str, access: Access) -> Result<Self, Error> {
        let refused = |cause: &dyn ToString| {
            Error::Input(format!("cannot listen on {address}: {}", cause.to_string()))
        };
        let sockets = address
            .to_socket_addrs()
            .map_err(|error| refused(&format!("{error}; write HOST:PORT")))?;
        let is_local = |socket: &SocketAddr| socket.ip().to_canonical().is_loopback();
        if access.token.is_none() && !sockets.as_slice().iter().all(is_local) {
            return Err(refused(
                &"other machines could call, so it needs a shared token; set WINDHEAT_TOKEN or give --token-file on both sides",
            ));
        }
        let socket = TcpListener::bind(sockets.as_slice()).map_err(|error| refused(&error))?;
        let bound = socket.set_nonblocking(true).and_then(|()| socket.local_addr());
        Ok(Self { address: bound.map_err(|error| refused(&error))?, socket, access })
    }

    /// The first caller within `wait` that holds the token. `turned_away` hears of the others.
    pub fn accept<'a>(
        self,
        model: &Model,
        wait: Duration,
        watch: &'a dyn Watch,
        turned_away: &dyn Fn(&Error),
    ) -> Result<GridCentre<'a>, Error> {
        let chps = model.units.iter().filter(|unit| matches!(unit.device, Device::Chp(..)));
        let chps: Vec<String> = chps.map(|unit| unit.name.clone()).collect();
        let (start, terms) =
            (Instant::now(), SharedSettings::new(model, &model.networks[0].name, chps.clone()));
        while start.elapsed() < wait {
            if watch.is_cancelled() {
                return Err(interrupted());
            }
            let (stream, caller) = match self.socket.accept() {
                Ok(call) => call,
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::WouldBlock | ErrorKind::ConnectionAborted
                    ) =>
                {
                    std::thread::sleep(GLANCE / 5);
                    continue;
                }
                Err(error) => {
                    return Err(Error::Run(format!("cannot listen on {}: {error}", self.address)));
                }
            };
            let peer = format!("the electricity control centre at {caller}");
            let greeted = Link::new(stream, peer, GREETING.min(self.access.timeout), watch)
                .and_then(|mut link| Ok((self.access.answer(&mut link, terms.clone())?, link)));
            match greeted {
                Ok(([own, theirs], mut link)) => {
                    own.fit(&theirs, &link)?;
                    link.timeout = self.access.timeout;
                    let connections =
                        (0..chps.len()).filter(|&chp| own.connections.contains(&chps[chp]));
                    return Ok(GridCentre { link, connections: connections.collect() });
                }
                Err(error) => turned_away(&error),
            }
        }
        Err(Error::Run(format!(
            "no electricity control centre called {} within {} s; --wait allows longer",
            self.address,
            wait.as_secs_f64()
        )))
    }
}

pub(crate) struct GridCentre<'a> {
    link: Link<'a>,
    /// The places of the CHP units that its loss matrix lists.
    connections: Vec<usize>,
}

impl GridCentre<'_> {
    /// Starts a step: tells what the situation is judged on, and returns it.
    pub fn situation(
        &mut self,
        step: usize,
        power_floor_mw: f64,
        room: Room,
    ) -> Result<Situation, Error> {
        if !matches!(self.link.receive()?, Request::Step { step: asked } if asked == step) {
            return Err(self.link.out_of_turn());
        }
        let Room { direct_mw, feed_mw } = room;
        self.link.send(&Reply::Outlook { power_floor_mw, direct_mw, feed_mw })?;
        match self.link.receive()? {
            Request::Situation { code: -1, .. } => Ok(Situation::Release),
            Request::Situation { code: 0, direct_share: share @ 0.0..=1.0 } => {
                Ok(Situation::DirectHeat(share))
            }
            Request::Situation { code: 1, .. } => Ok(Situation::TankStorage),
            Request::Situation { code: 2, .. } => Ok(Situation::BatteryStorage),
            _ => Err(self.link.out_of_turn()),
        }
    }

    /// Answers round after round from `centre`, until the step is settled.
    pub fn serve(&mut self, centre: &mut dyn HeatCentre) -> Result<Award, Error> {
        let mut is_quoted = [false; SLOTS];
        for rounds in 0..MAX_ROUNDS {
            match self.link.receive()? {
                Request::Price { power_price, slot, tariffs }
                    if slot < SLOTS && are_in_range([power_price]) && self.may_take(&tariffs) =>
                {
                    for (&chp, protocol::PenaltyFactor { factor, damping, anchor_mw }) in
                        self.connections.iter().zip(tariffs)
                    {
                        centre
                            .set_penalty_factor(chp, &PenaltyFactor { factor, damping, anchor_mw });
                    }
                    let Quote { power_mw, slope, cost } = centre.quote(power_price, slot).map_err(|_| {
                        self.link.fault(format!("announced the price {power_price}, at which no heat price was found"))
                    })?;
                    is_quoted[slot] = true;
                    let connections_mw = self
                        .connections
                        .iter()
                        .map(|&chp| centre.connection_mw(chp, slot))
                        .collect();
                    self.link.send(&Reply::Quote { power_mw, slope, cost, connections_mw })?;
                }
                Request::Settle { power_price, near, far, weight, feed_mw }
                    if [near, far].iter().all(|&slot| is_quoted.get(slot) == Some(&true))
                        && (-WEIGHT_ROUNDING..=1.0 + WEIGHT_ROUNDING).contains(&weight)
                        && are_in_range([power_price, feed_mw]) =>
                {
                    centre.settle(&Blend { near, far, weight });
                    return Ok(Award { power_price, feed_mw, rounds });
                }
                _ => return Err(self.link.out_of_turn()),
            }
        }
        Err(self.link.fault(format!("did not settle within {MAX_ROUNDS} rounds")))
    }

    fn may_take(&self, tariffs: &[protocol::PenaltyFactor]) -> bool {
        let is_sound = |&protocol::PenaltyFactor { factor, damping, anchor_mw }: &_| {
            factor > 0.0 && damping >= 0.0 && are_in_range([factor, damping, anchor_mw])
        };
        [0, self.connections.len()].contains(&tariffs.len()) && tariffs.iter().all(is_sound)
    }

    /// Ends a step with the network's net power and its total cost.
    pub fn send_settled(&mut self, power_mw: f64, cost: f64) -> Result<(), Error> {
        self.link.send(&Reply::Settled { power_mw, cost })
    }

    /// After the last step.
    pub fn end(&mut self) -> Result<(), Error> {
        match self.link.receive()? {
            Request::End {} => self.link.send(&Reply::End {}),
            _ => Err(self.link.out_of_turn()),
        }
    }
}
