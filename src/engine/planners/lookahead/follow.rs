//! Follows a plan that was made on forecasts, by price.
//!
//! A store offers its whole range along a gently rising line, which passes through its planned flow
//! at what the plan found its energy to be worth. If the wind comes as forecast, the dispatch gives
//! the plan. If not, the store gives way where that pays.

use super::stores::StoreMove;
use crate::engine::strategy::{Store, StoreOrder};

/// How far a store's price rises over its whole range, as a share of that price and of so many
/// token prices.
const STIFFNESS: f64 = 0.05;
const LEAST_TOKENS: f64 = 1000.0;
/// A planned flow under this share of a store's range is none.
const IDLE: f64 = 1e-4;

pub(super) fn follow(store: &Store, planned: &StoreMove, token_price: f64) -> StoreOrder {
    let range_mw = (store.takes_mw + store.gives_mw).max(1e-3);
    let idle_mw = IDLE * range_mw;
    let price = if planned.mw > idle_mw {
        planned.price.min(planned.ask)
    } else if planned.mw < -idle_mw {
        planned.price.max(planned.bid)
    } else if store.gives_mw <= idle_mw {
        planned.price.min(planned.bid)
    } else if store.takes_mw <= idle_mw {
        planned.price.max(planned.ask)
    } else {
        planned.price
    };
    let price_per_mw = STIFFNESS * (LEAST_TOKENS * token_price + price.abs()) / range_mw;
    StoreOrder {
        charge_mw: store.takes_mw,
        discharge_mw: store.gives_mw,
        price: price - price_per_mw * planned.mw,
        price_per_mw,
    }
}
