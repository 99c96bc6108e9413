//! One connection, on which no message is too long and no wait lasts for ever.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;
use crate::watch::{Watch, interrupted};

const MAX_MESSAGE_BYTES: usize = 1 << 20;
/// How long a wait goes without a look at whether to stop.
pub(super) const GLANCE: Duration = Duration::from_millis(50);

pub(super) struct Link<'a> {
    stream: BufReader<TcpStream>,
    /// Who is at the other end, for errors.
    peer: String,
    pub timeout: Duration,
    watch: &'a dyn Watch,
    line: Vec<u8>,
}

impl<'a> Link<'a> {
    pub fn new(
        stream: TcpStream,
        peer: String,
        timeout: Duration,
        watch: &'a dyn Watch,
    ) -> Result<Self, Error> {
        let link = Self { stream: BufReader::new(stream), peer, timeout, watch, line: Vec::new() };
        let stream = link.stream.get_ref();
        (stream.set_nonblocking(false))
            .and_then(|()| stream.set_nodelay(true))
            .and_then(|()| stream.set_read_timeout(Some(GLANCE)))
            .and_then(|()| stream.set_write_timeout(Some(timeout)))
            .map_err(|error| link.broken(&error))?;
        Ok(link)
    }

    /// `what` is what the peer did.
    pub fn fault(&self, what: impl Display) -> Error {
        Error::Run(format!("{} {what}", self.peer))
    }

    /// As [`Self::fault`], where the two were started with inputs that do not fit.
    pub fn misfit(&self, what: impl Display) -> Error {
        Error::Input(format!("{} {what}", self.peer))
    }

    pub fn out_of_turn(&self) -> Error {
        self.fault("sent a message out of turn, or with a number out of range")
    }

    fn broken(&self, error: &io::Error) -> Error {
        self.fault(format!("closed the connection ({error})"))
    }

    pub fn send(&mut self, message: &impl Serialize) -> Result<(), Error> {
        self.line.clear();
        (serde_json::to_writer(&mut self.line, message).map_err(io::Error::from))
            .map(|()| self.line.push(b'\n'))
            .and_then(|()| self.stream.get_mut().write_all(&self.line))
            .map_err(|error| if is_timeout(&error) { self.stalled() } else { self.broken(&error) })
    }

    fn stalled(&self) -> Error {
        self.fault(format!("did not answer within {} s", self.timeout.as_secs_f64()))
    }

    /// The timeout is for the whole message, however it trickles in.
    pub fn receive<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        let start = Instant::now();
        self.line.clear();
        while self.line.last() != Some(&b'\n') {
            if self.watch.is_cancelled() {
                return Err(interrupted());
            } else if start.elapsed() > self.timeout {
                return Err(self.stalled());
            }
            let arrived = match self.stream.fill_buf() {
                Ok([]) => return Err(self.fault("closed the connection")),
                Ok(arrived) => arrived,
                Err(error) if is_timeout(&error) || error.kind() == ErrorKind::Interrupted => {
                    continue;
                }
                Err(error) => return Err(self.broken(&error)),
            };
            let length =
                arrived.iter().position(|&byte| byte == b'\n').map_or(arrived.len(), |end| end + 1);
            self.line.extend(&arrived[..length]);
            self.stream.consume(length);
            if self.line.len() > MAX_MESSAGE_BYTES {
                return Err(self.fault(format!("sent a message of over {MAX_MESSAGE_BYTES} bytes")));
            }
        }
        serde_json::from_slice(&self.line).map_err(|error| {
            let cause: String = error.to_string().chars().take(120).collect();
            self.fault(format!("sent something that is not windheat's protocol ({cause})"))
        })
    }
}

fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}
