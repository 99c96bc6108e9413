//! What happened on the grid in one step. `docs/grid.md` defines each field.

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BusRow {
    pub power_price: f64,
    pub angle_rad: f64,
    pub load_mw: f64,
    /// The net power of its units.
    pub units_mw: f64,
    pub unserved_mw: f64,
    pub dumped_mw: f64,
    /// By how much its balance misses.
    pub residual_mw: f64,
    /// None without the AC check, and where that did not converge.
    pub ac: Option<AcBus>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct AcBus {
    pub voltage_pu: f64,
    pub reactive_mvar: f64,
    pub voltage_violation_pu: f64,
    pub reactive_violation_mvar: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LineRow {
    pub flow_mw: f64,
    pub ac: Option<AcLine>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct AcLine {
    pub flow_mw: f64,
    pub flow_mvar: f64,
    pub loss_mw: f64,
    pub violation_mw: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct AcRow {
    pub loss_mw: f64,
    pub min_voltage_pu: f64,
    pub max_voltage_pu: f64,
    pub active_violation_mw: f64,
    pub reactive_violation_mvar: f64,
    pub voltage_violation_pu: f64,
}
