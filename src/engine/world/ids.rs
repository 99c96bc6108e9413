//! Places in the model's lists. As components, they say which unit or network an entity is.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NetworkId(pub usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct UnitId(pub usize);

/// A place among the heat ports of all networks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PortId(pub usize);
