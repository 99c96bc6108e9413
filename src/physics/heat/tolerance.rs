//! Every tolerance and bound of the pipe model. None of them gains or loses energy.

/// Parcels in one supply or return pipe. Past this, the two most alike are merged.
pub(super) const MAX_PARCELS: usize = 48;
/// Temperatures that a node tells apart within one step.
pub(super) const MAX_SEGMENTS: usize = 8;
/// Successive temperatures within a step that are closer than this are averaged.
pub(super) const SAME_TEMPERATURE_K: f64 = 0.01;

/// Mean relative error of the flows drawn. It shows in the return temperature, not in the heat taken.
pub(super) const CONSUMER_FLOW: f64 = 1e-4;
/// The same for the steady state that a run starts from.
pub(super) const STEADY_FLOW: f64 = 1e-11;
/// One consumer may be this many times further off, or large networks would need more rounds.
pub(super) const WORST_CONSUMER: f64 = 20.0;
pub(super) const MAX_FLOW_ROUNDS: usize = 200;

/// Share of a step's source heat that may wait in the plants for the next step.
pub(super) const SOURCE_HEAT: f64 = 2e-4;
/// A step is dispatched again if its new shares would move the supply further from the set point.
pub(super) const SET_POINT_K: f64 = 0.2;
/// Heat that would take the water further above its set point than this is dumped.
pub(super) const MAX_OVERHEATING_K: f64 = 10.0;
pub(super) const MAX_TEMPERATURE_ROUNDS: usize = 40;
pub(super) const MAX_SHARE_ROUNDS: usize = 16;

/// Last correction to a loop's flow, as a share of the network's.
pub(super) const LOOP_FLOW: f64 = 1e-7;
pub(super) const MAX_LOOP_ROUNDS: usize = 200;
/// The share by which rounding may carry a flow past its limit.
pub(super) const OVER_LIMIT: f64 = 1e-10;
/// A flow below this share of the network's is rounding error.
pub(super) const NO_FLOW: f64 = 1e-13;

/// The share by which the head may miss the pumps' limit, where that throttles consumers.
pub(super) const PUMP_HEAD: f64 = 1e-5;
pub(super) const MAX_PUMP_ROUNDS: usize = 60;
