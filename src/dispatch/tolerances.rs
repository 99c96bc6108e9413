//! Every tolerance and iteration limit of the dispatch.

/// The width of an offer that has no limit. Finite, so that it can be shared like any other.
pub(crate) const UNLIMITED_MW: f64 = 1e13;

/// The shares of the scenario's `tolerance_mw` within which each search balances. The inner one
/// is tighter, so that its error does not show in the outer one.
pub(super) const POWER_BALANCE_SHARE: f64 = 1e-2;
pub(super) const HEAT_BALANCE_SHARE: f64 = 1e-3;

/// A jump is probed this far to each side, relative to the price. Offers nearer than this tie.
pub(super) const POWER_PRICE_MARGIN: f64 = 1e-9;
pub(super) const HEAT_PRICE_MARGIN: f64 = 2e-12;

/// After this many probes every second one bisects, which bounds the search.
pub(super) const PROBES_BEFORE_BISECTING: usize = 14;
pub(super) const MAX_PROBES: usize = 400;

/// Loss factors have settled when no unit's price is off by more than this, relative to λp.
pub(super) const LOSS_PRICE_ERROR: f64 = 2e-8;
/// Under this price, loss factors cannot tell a positive price from zero.
pub(super) const NEARLY_FREE: f64 = 1e-4;
pub(super) const MAX_LOSS_PASSES: usize = 2000;

/// How far outside its region a CHP unit may land before the dispatch branches on it.
pub(super) const OUTSIDE_REGION_MW: f64 = 1e-7;
/// A branch must promise to save this share of the cost to be explored.
pub(super) const BRANCH_GAIN: f64 = 1e-10;
pub(super) const MAX_BRANCHES: usize = 1_000_000;

/// Clarabel's gap and feasibility tolerance. Its default, 1e-8, is too coarse to tell the
/// tie-breaking bids of the stores apart.
pub(super) const QP_TOLERANCE: f64 = 1e-12;
/// What Clarabel must still reach where it stalls short of that.
pub(super) const QP_STALLED_TOLERANCE: f64 = 1e-8;
/// A price from Clarabel under this counts as zero.
pub(super) const QP_ZERO_PRICE: f64 = 1e-6;
pub(super) const MAX_QP_PASSES: usize = 200;
