//! How two centres learn that they share a token, a protocol and a time axis.

use std::time::Duration;

use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use sha2::Sha256;

use super::link::Link;
use super::protocol::{Reply, Request, SharedSettings, VERSION};
use crate::Error;
use crate::engine::model::Model;

/// A proof can be tried against guesses at leisure, so a token must be too long to guess.
const SHORTEST_TOKEN: usize = 16;

/// A secret that both sides hold. It is never sent.
pub(crate) struct Token(String);

impl Token {
    pub fn new(text: &str) -> Result<Self, String> {
        match text.trim() {
            text if text.len() >= SHORTEST_TOKEN => Ok(Self(text.to_owned())),
            _ => Err(format!("a token must have at least {SHORTEST_TOKEN} characters")),
        }
    }
}

pub(crate) struct Access {
    pub token: Option<Token>,
    /// The longest wait for one message.
    pub timeout: Duration,
}

impl Access {
    fn mac(&self, role: &str, [centre, caller]: [&str; 2]) -> Result<Hmac<Sha256>, Error> {
        let key = self.token.as_ref().map_or("", |token| &token.0);
        let mac = Hmac::<Sha256>::new_from_slice(key.as_bytes());
        let mac = mac.map_err(|error| Error::Input(format!("the token: {error}")))?;
        Ok(mac.chain_update(format!("{role} {centre} {caller}")))
    }

    fn prove(&self, role: &str, nonces: [&str; 2]) -> Result<String, Error> {
        Ok(hex::encode(self.mac(role, nonces)?.finalize().into_bytes()))
    }

    fn is_proven(&self, role: &str, nonces: [&str; 2], proof: &str) -> Result<bool, Error> {
        let mac = self.mac(role, nonces)?;
        Ok(hex::decode(proof).is_ok_and(|proof| mac.verify_slice(&proof).is_ok()))
    }

    /// As the electricity control centre. Returns the centre's terms, which fit `terms`.
    pub(super) fn call(
        &self,
        link: &mut Link,
        terms: SharedSettings,
    ) -> Result<SharedSettings, Error> {
        let Reply::Hello { nonce: theirs, .. } = first_message(link)? else {
            return Err(link.out_of_turn());
        };
        let nonce = nonce()?;
        let proof = self.prove("electric", [&theirs, &nonce])?;
        link.send(&Request::Open {
            protocol: VERSION,
            nonce: nonce.clone(),
            proof,
            terms: terms.clone(),
        })?;
        match link.receive()? {
            Reply::Accept { proof, terms: found }
                if self.is_proven("heat", [&theirs, &nonce], &proof)? =>
            {
                terms.fit(&found, link).map(|()| found)
            }
            Reply::Accept { .. } | Reply::Refused {} => Err(other_token(link)),
            _ => Err(link.out_of_turn()),
        }
    }

    /// As a heating control centre, whose terms list all its CHP units. Returns those terms with
    /// only the units that the caller asked for, and the caller's.
    pub(super) fn answer(
        &self,
        link: &mut Link,
        mut own: SharedSettings,
    ) -> Result<[SharedSettings; 2], Error> {
        let ours = nonce()?;
        link.send(&Reply::Hello { protocol: VERSION, nonce: ours.clone() })?;
        let Request::Open { nonce, proof, terms, .. } = first_message(link)? else {
            return Err(link.out_of_turn());
        };
        if !self.is_proven("electric", [&ours, &nonce], &proof)? {
            link.send(&Reply::Refused {})?;
            return Err(other_token(link));
        }
        own.connections.retain(|unit| terms.connections.contains(unit));
        link.send(&Reply::Accept {
            proof: self.prove("heat", [&ours, &nonce])?,
            terms: own.clone(),
        })?;
        Ok([own, terms])
    }
}

fn other_token(link: &Link) -> Error {
    link.misfit("has another token, or only one of the two has any")
}

/// Its `protocol` is read first, since another version may have other fields.
fn first_message<T: serde::de::DeserializeOwned>(link: &mut Link) -> Result<T, Error> {
    let message: Value = link.receive()?;
    match message["protocol"].as_u64() {
        Some(version) if version != u64::from(VERSION) => {
            Err(link
                .misfit(format!("speaks protocol {version}, and this windheat speaks {VERSION}")))
        }
        _ => serde_json::from_value(message).map_err(|_| link.out_of_turn()),
    }
}

fn nonce() -> Result<String, Error> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| Error::Run(format!("the system gave no random numbers: {error}")))?;
    Ok(hex::encode(bytes))
}

impl SharedSettings {
    pub fn new(model: &Model, network: &str, connections: Vec<String>) -> Self {
        Self {
            network: network.to_owned(),
            start: model.axis.start.to_string(),
            step_s: model.axis.step_s,
            steps: model.axis.steps,
            tolerance_mw: model.settings.tolerance_mw,
            connections,
        }
    }

    pub fn fit(&self, theirs: &Self, link: &Link) -> Result<(), Error> {
        let parts = |terms: &Self| {
            let Self { network, start, step_s, steps, tolerance_mw, .. } = terms;
            [
                ("network", format!("{network:?}")),
                ("time axis", format!("{steps} steps of {step_s} s from {}", start.escape_debug())),
                ("dispatch.tolerance_mw", format!("{tolerance_mw:e}")),
            ]
        };
        match parts(self).into_iter().zip(parts(theirs)).find(|(own, other)| own != other) {
            Some(((what, own), (_, other))) => {
                Err(link.misfit(format!("has another {what}: {other} there, and {own} here")))
            }
            None => Ok(()),
        }
    }
}
