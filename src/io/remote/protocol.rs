//! Every message, and every field that may cross. Each is one line of JSON.

use serde::{Deserialize, Serialize};

pub(super) const VERSION: u32 = 1;
/// No power, price or cost is larger, so sums of them stay finite.
pub(super) const MAX_MAGNITUDE: f64 = 1e30;

/// From the electricity control centre.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Request {
    Open {
        protocol: u32,
        nonce: String,
        proof: String,
        terms: SharedSettings,
    },
    Step {
        step: usize,
    },
    Situation {
        code: i8,
        direct_share: f64,
    },
    /// `tariffs` has one for each connection, or none if they have not changed.
    Price {
        power_price: f64,
        slot: usize,
        tariffs: Vec<PenaltyFactor>,
    },
    Settle {
        power_price: f64,
        near: usize,
        far: usize,
        weight: f64,
        feed_mw: f64,
    },
    End {},
}

/// From a heating control centre.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Reply {
    Hello {
        protocol: u32,
        nonce: String,
    },
    /// The caller's proof was wrong.
    Refused {},
    Accept {
        proof: String,
        terms: SharedSettings,
    },
    Outlook {
        power_floor_mw: f64,
        direct_mw: f64,
        feed_mw: f64,
    },
    Quote {
        power_mw: f64,
        slope: f64,
        cost: f64,
        connections_mw: Vec<f64>,
    },
    Settled {
        power_mw: f64,
        cost: f64,
    },
    End {},
}

/// What both sides must agree on.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SharedSettings {
    pub network: String,
    pub start: String,
    pub step_s: i64,
    pub steps: usize,
    pub tolerance_mw: f64,
    /// The caller lists the units of its loss matrix that it lacks; the centre, those of them it has.
    pub connections: Vec<String>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PenaltyFactor {
    pub factor: f64,
    pub damping: f64,
    pub anchor_mw: f64,
}

pub(super) fn are_in_range(numbers: impl IntoIterator<Item = f64>) -> bool {
    numbers.into_iter().all(|number| number.abs() <= MAX_MAGNITUDE)
}
