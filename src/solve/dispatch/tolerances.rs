//! Every tolerance and iteration limit of the dispatch.

/// The width of an offer that has no limit. Finite, so that it can be shared like any other.
pub(crate) const UNLIMITED_MW: f64 = 1e13;
/// An offer that is capped at an earlier answer may exceed it by this share.
pub(super) const CAP_ROOM_SHARE: f64 = 1e-8;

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
/// Far beyond the marginal cost of any offer.
pub(super) const RUNAWAY_PRICE: f64 = 1e28;

/// The shortcut leaves a step to the search unless every slack is over this share of the prices,
/// which is wider than any tie. A slack that is constant, and over the second, needs no check.
pub(super) const CLEAR_SHARE: f64 = 1e-8;
pub(super) const SURE_SLACK: f64 = 1e-4;
/// In reading an active set from a solution, a unit this near a limit is held by it.
pub(super) const AT_LIMIT_MW: f64 = 1e-7;
/// Active sets are given formulas once costs and regions have stayed the same for so many solves.
pub(super) const STEADY_SOLVES: u32 = 48;
/// A sum that cancels to this share of its terms is nil.
pub(super) const FLAT_SHARE: f64 = 1e-12;
/// How many active sets are tried before the search, and how often each is solved for its losses.
pub(super) const MAX_GUESSES: usize = 6;
pub(super) const MAX_GUESS_PASSES: usize = 12;
/// A step with linear costs is pivoted on a tableau of up to this size, at most so often.
pub(super) const MAX_TABLEAU_ENTRIES: usize = 1024;
pub(super) const PIVOTS_FOR_EACH_ROW: usize = 8;

/// Loss factors have settled when no unit's price is off by more than this, relative to λp.
pub(super) const LOSS_PRICE_ERROR: f64 = 2e-10;
/// The margins at a jump may keep the search from that. So this will do, once it has held so often.
pub(super) const LOSS_STALLED_PRICE_ERROR: f64 = 2e-8;
pub(super) const LOSS_STALLED_PASSES: usize = 6;
/// Under this price, loss factors cannot tell a positive price from zero.
pub(super) const NEARLY_FREE: f64 = 1e-4;
pub(super) const MAX_LOSS_PASSES: usize = 2000;

/// The active-set method takes this many rows. Past that the QP's sparse factors are faster.
pub(super) const MAX_ROWS: usize = 256;
/// The most by which a basic offer is paid wrongly, relative to the largest price.
pub(super) const BASIC_PRICE_ERROR: f64 = 1e-10;
/// A pay that moves by less than this for each unit of the prices stands still.
pub(super) const NIL_RATE: f64 = 1e-10;
/// This share of the slope at the start of a move may be rounding at its end.
pub(super) const LOST_SLOPE_SHARE: f64 = 1e-6;
/// A column with a smaller pivot is left out of a new factorisation.
pub(super) const LEAST_FRESH_PIVOT: f64 = 1e-6;
pub(super) const UPDATES_BEFORE_REFACTORISING: usize = 100;
pub(super) const MOVES_FOR_EACH_ROW: usize = 20;
/// By this share of its price, an offer is parted from those it ties with.
pub(super) const TIE_TRACE: f64 = 1e-14;
/// An unlimited offer is cut to this many times all other limits and demands, which keeps digits.
pub(super) const UNLIMITED_REACH: f64 = 100.0;

/// The share of `tolerance_mw` by which a line is overloaded before it gets a row.
pub(super) const LINE_BALANCE_SHARE: f64 = 4e-2;
/// Overloads come in families that one line relieves, so only the worst few are added at once.
pub(super) const LINES_AT_ONCE: usize = 8;
/// So many lines that do not bind may keep their rows.
pub(super) const IDLE_LINES: usize = 6;

/// How far outside its region a CHP unit may land before the dispatch branches on it.
pub(super) const OUTSIDE_REGION_MW: f64 = 1e-7;
/// Less than this of a block is a solver's rounding.
pub(super) const UNUSED_MW: f64 = 1e-7;
/// A branch must promise to save this share of the cost to be explored.
pub(super) const BRANCH_GAIN: f64 = 1e-10;
/// Past this many branches of a step, the best dispatch so far stands, with its proven gap.
pub(super) const MAX_BRANCHES: usize = 20_000;
/// With this many non-convex networks each is also branched on alone, at most so far, for a bound.
pub(super) const NETWORKS_FOR_BOUNDS: usize = 3;
pub(super) const MAX_NETWORK_BRANCHES: usize = 200;

/// Clarabel's gap and feasibility tolerance. Its default, 1e-8, is too coarse to tell the
/// tie-breaking bids of the stores apart.
pub(super) const QP_TOLERANCE: f64 = 1e-12;
/// What Clarabel must still reach where it stalls short of that.
pub(super) const QP_STALLED_TOLERANCE: f64 = 1e-8;
/// Clarabel's default, and others with which it may get further.
pub(super) const QP_REGULARISATIONS: [f64; 3] = [1e-8, 1e-7, 1e-9];
/// A price this many times the dearest cost has run away. Clarabel measures its error against the
/// prices, so it may then call any point solved.
pub(super) const QP_RUNAWAY_PRICE: f64 = 1e5;
/// A cost this many times under the largest drowns in Clarabel's rounding. The answer is then
/// refined, with each limit taken as binding whose price is over the share below of the largest.
pub(super) const QP_WIDEST_COST_RATIO: f64 = 2e7;
pub(super) const QP_BINDING_SHARE: f64 = 1e-6;
/// An answer that misses a row by more than this is mended, by moves of up to so many times its miss.
pub(super) const QP_MISS_MW: f64 = 3e-8;
pub(super) const QP_REACH: f64 = 1e3;
/// Likewise if the flow that a line's angles imply is off by this.
pub(super) const QP_FLOW_MISS_MW: f64 = 1e-7;
/// A price from Clarabel under this counts as zero.
pub(super) const QP_ZERO_PRICE: f64 = 1e-6;
/// The room that a binding line is given while ties are shared, since Clarabel needs an interior.
pub(super) const QP_TIE_SLACK_MW: f64 = 1e-9;
pub(super) const MAX_QP_PASSES: usize = 200;
