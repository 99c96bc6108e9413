//! The heat centres of other processes, as the electricity control centre sees them.

use std::io::{self, ErrorKind};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::Access;
use super::link::{GLANCE, Link};
use super::protocol::{self, Reply, Request, SharedSettings, are_in_range};
use crate::Error;
use crate::engine::model::{Feeder, Model};
use crate::engine::strategy::{Room, Situation};
use crate::solve::dispatch::{Blend, HeatCentre, PenaltyFactor, Quote, SLOTS, Stop};
use crate::watch::{Watch, interrupted};

/// How long a centre that was started at the same time may take to listen.
const START_UP: Duration = Duration::from_secs(5);

/// To the dispatch they are one network. Each message goes to all before any answer is awaited.
pub(crate) struct Centres<'a> {
    centres: Vec<Centre<'a>>,
    /// By connection, in the model's order.
    connections: Vec<Connection>,
    are_factors_new: bool,
    settled: Blend,
    tolerance_mw: f64,
    /// Why the last round failed.
    failure: Option<Error>,
}

struct Centre<'a> {
    link: Link<'a>,
    /// Its places among the connections, in its own order.
    connections: Vec<usize>,
    /// The most with which it may feed its tanks in this step.
    feed_mw: f64,
    /// By slot: the net power of its plan, with no loss factors.
    plans_mw: [f64; SLOTS],
}

struct Connection {
    penalty: PenaltyFactor,
    plans_mw: [f64; SLOTS],
}

/// What a network did in a step.
pub(crate) struct Settled {
    /// Its net power, less that of its connections.
    pub power_mw: f64,
    pub cost: f64,
}

impl<'a> Centres<'a> {
    /// `addresses` has one for each of the model's network feeders.
    pub fn connect(
        model: &Model,
        addresses: &[String],
        access: &Access,
        watch: &'a dyn Watch,
    ) -> Result<Self, Error> {
        let listed: Vec<String> = model.feeders(Feeder::Connection).map(str::to_owned).collect();
        let mut owners: Vec<Option<&str>> = vec![None; listed.len()];
        let mut centres = Vec::new();
        for (network, address) in model.feeders(Feeder::Network).zip(addresses) {
            let peer = format!("the heat centre of {network} at {address}");
            let stream =
                dial(address, access.timeout, watch).map_err(|error| match error.kind() {
                    ErrorKind::Interrupted => interrupted(),
                    ErrorKind::InvalidInput => {
                        Error::Input(format!("{peer}: {error}; write HOST:PORT"))
                    }
                    _ => Error::Run(format!("cannot reach {peer}: {error}")),
                })?;
            let mut link = Link::new(stream, peer, access.timeout, watch)?;
            let terms =
                access.call(&mut link, SharedSettings::new(model, network, listed.clone()))?;
            let mut connections = Vec::new();
            for unit in &terms.connections {
                let place =
                    listed.iter().position(|own| own == unit).ok_or_else(|| link.out_of_turn())?;
                if let Some(other) = owners[place].replace(network) {
                    return Err(
                        link.misfit(format!("has a CHP unit named {unit:?}, and so has {other}"))
                    );
                }
                connections.push(place);
            }
            centres.push(Centre { link, connections, feed_mw: 0.0, plans_mw: [0.0; SLOTS] });
        }
        if let Some(place) = owners.iter().position(Option::is_none) {
            return Err(Error::Input(format!(
                "grid.losses.units: there is no unit named {:?} here, and no heat centre has such a CHP unit",
                listed[place]
            )));
        }
        let connection = |_| Connection { penalty: PenaltyFactor::PLAIN, plans_mw: [0.0; SLOTS] };
        Ok(Self {
            centres,
            connections: listed.iter().map(connection).collect(),
            are_factors_new: false,
            settled: Blend::ONLY_FIRST,
            tolerance_mw: model.settings.tolerance_mw,
            failure: None,
        })
    }

    fn tell_all(&mut self, request: &Request) -> Result<(), Error> {
        self.centres.iter_mut().try_for_each(|centre| centre.link.send(request))
    }

    /// Starts a step. Returns the sum of the networks' power floors, and of their boilers' room.
    pub fn outlook(&mut self, step: usize) -> Result<(f64, Room), Error> {
        self.tell_all(&Request::Step { step })?;
        let (mut floor_mw, mut room) = (0.0, Room::default());
        for centre in &mut self.centres {
            match centre.link.receive()? {
                Reply::Outlook { power_floor_mw, direct_mw, feed_mw }
                    if are_in_range([power_floor_mw, direct_mw, feed_mw])
                        && direct_mw.min(feed_mw) >= 0.0 =>
                {
                    floor_mw += power_floor_mw;
                    room.direct_mw += direct_mw;
                    room.feed_mw += feed_mw;
                    centre.feed_mw = feed_mw;
                }
                _ => return Err(centre.link.out_of_turn()),
            }
        }
        Ok((floor_mw, room))
    }

    /// Returns the most that each network then bids for, to feed its tanks.
    pub fn rule(&mut self, situation: Situation) -> Result<Vec<f64>, Error> {
        let (direct_share, feed_share) = match situation {
            Situation::Release => (0.0, 0.0),
            Situation::DirectHeat(share) => (share, 0.0),
            Situation::TankStorage | Situation::BatteryStorage => (1.0, 1.0),
        };
        self.tell_all(&Request::Situation { code: situation.code(), direct_share })?;
        Ok(self.centres.iter().map(|centre| centre.feed_mw * feed_share).collect())
    }

    fn ask(&mut self, power_price: f64, slot: usize) -> Result<Quote, Error> {
        let are_factors_new = std::mem::take(&mut self.are_factors_new);
        for centre in &mut self.centres {
            let changed = centre.connections.iter().filter(|_| are_factors_new);
            let tariffs = changed.map(|&place| {
                let PenaltyFactor { factor, damping, anchor_mw } = self.connections[place].penalty;
                protocol::PenaltyFactor { factor, damping, anchor_mw }
            });
            centre.link.send(&Request::Price { power_price, slot, tariffs: tariffs.collect() })?;
        }
        let mut sum = Quote { power_mw: 0.0, slope: 0.0, cost: 0.0 };
        for Centre { link, connections, plans_mw, .. } in &mut self.centres {
            let Reply::Quote { power_mw, slope, cost, connections_mw } = link.receive()? else {
                return Err(link.out_of_turn());
            };
            let numbers = [power_mw, slope, cost].into_iter().chain(connections_mw.iter().copied());
            if !are_in_range(numbers) || slope < 0.0 || connections_mw.len() != connections.len() {
                return Err(link.out_of_turn());
            }
            plans_mw[slot] = power_mw;
            for (&place, mw) in connections.iter().zip(connections_mw) {
                let connection = &mut self.connections[place];
                connection.plans_mw[slot] = mw;
                plans_mw[slot] += (1.0 - connection.penalty.factor) * mw;
            }
            sum = Quote {
                power_mw: sum.power_mw + power_mw,
                slope: sum.slope + slope,
                cost: sum.cost + cost,
            };
        }
        Ok(sum)
    }

    /// The fault of a centre, if that is why the dispatch failed.
    pub fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }

    /// The power of each connection in the settled step.
    pub fn connections_mw(&self) -> impl Iterator<Item = f64> {
        self.connections.iter().map(|connection| blend(&self.settled, connection.plans_mw))
    }

    /// Has each centre carry out the settled step, with this much power for its tanks.
    pub fn carry_out(&mut self, power_price: f64, feeds_mw: &[f64]) -> Result<Vec<Settled>, Error> {
        let Blend { near, far, weight } = self.settled;
        for (centre, &feed_mw) in self.centres.iter_mut().zip(feeds_mw) {
            centre.link.send(&Request::Settle { power_price, near, far, weight, feed_mw })?;
        }
        let connections_mw: Vec<f64> = self.connections_mw().collect();
        let receive = |(centre, feed_mw): (&mut Centre, &f64)| match centre.link.receive()? {
            Reply::Settled { power_mw, cost } if are_in_range([cost]) => {
                let quoted_mw = blend(&self.settled, centre.plans_mw) - feed_mw;
                if (power_mw - quoted_mw).abs() > self.tolerance_mw {
                    return Err(centre
                        .link
                        .fault(format!("gave {power_mw} MW, having quoted {quoted_mw}")));
                }
                let listed_mw: f64 =
                    centre.connections.iter().map(|&place| connections_mw[place]).sum();
                Ok(Settled { power_mw: power_mw - listed_mw, cost })
            }
            _ => Err(centre.link.out_of_turn()),
        };
        self.centres.iter_mut().zip(feeds_mw).map(receive).collect()
    }

    /// After the last step.
    pub fn end(&mut self) -> Result<(), Error> {
        self.tell_all(&Request::End {})?;
        self.centres.iter_mut().try_for_each(|centre| match centre.link.receive()? {
            Reply::End {} => Ok(()),
            _ => Err(centre.link.out_of_turn()),
        })
    }
}

impl HeatCentre for Centres<'_> {
    fn quote(&mut self, power_price: f64, slot: usize) -> Result<Quote, Stop> {
        self.ask(power_price, slot).map_err(|error| {
            self.failure = Some(error);
            Stop::NoPrice
        })
    }

    fn set_penalty_factor(&mut self, connection: usize, penalty: &PenaltyFactor) {
        (self.connections[connection].penalty, self.are_factors_new) = (*penalty, true);
    }

    fn connection_mw(&self, connection: usize, slot: usize) -> f64 {
        self.connections[connection].plans_mw[slot]
    }

    fn settle(&mut self, blend: &Blend) {
        self.settled = *blend;
    }
}

fn blend(settled: &Blend, plans_mw: [f64; SLOTS]) -> f64 {
    settled.of(plans_mw[settled.near], plans_mw[settled.far])
}

fn dial(address: &str, timeout: Duration, watch: &dyn Watch) -> io::Result<TcpStream> {
    let (start, sockets) = (Instant::now(), address.to_socket_addrs()?);
    loop {
        let mut failure = io::Error::from(ErrorKind::AddrNotAvailable);
        for socket in sockets.as_slice() {
            match TcpStream::connect_timeout(socket, timeout) {
                Ok(stream) => return Ok(stream),
                Err(error) => failure = error,
            }
        }
        if watch.is_cancelled() {
            return Err(ErrorKind::Interrupted.into());
        } else if failure.kind() != ErrorKind::ConnectionRefused
            || start.elapsed() > START_UP.min(timeout)
        {
            return Err(failure);
        }
        std::thread::sleep(GLANCE);
    }
}
