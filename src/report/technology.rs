//! The kinds of unit, as pages name and stack them.

pub(super) struct Technology {
    pub kind: &'static str,
    /// One of them, within a sentence.
    pub noun: &'static str,
    /// What its layers above and below 0 are called.
    pub layers: [&'static str; 2],
}

const fn named(kind: &'static str, noun: &'static str, all: &'static str) -> Technology {
    Technology { kind, noun, layers: [all, all] }
}

/// From 0 outward.
pub(super) const TECHNOLOGIES: [Technology; 14] = [
    named("heat_source", "heat source", "Heat sources"),
    named("generator", "generator", "Generators"),
    named("chp", "CHP", "CHP"),
    named("fuel_boiler", "fuel boiler", "Fuel boilers"),
    named("wind", "wind", "Wind"),
    named("solar", "solar", "Solar"),
    named("electric_boiler", "electric boiler", "Electric boilers"),
    named("pump", "pumps", "Pumps"),
    named("heat_link", "heat link", "Heat links"),
    named("tank", "tank", "Tanks"),
    named("battery", "battery", "Batteries"),
    Technology { kind: "exchange", noun: "exchange", layers: ["Import", "Export"] },
    Technology { kind: "feeder", noun: "feeder", layers: ["In by feeder", "Out by feeder"] },
    // A kind that a later version wrote.
    named("other", "other", "Other units"),
];

pub(super) fn known(kind: &str) -> Option<&'static Technology> {
    TECHNOLOGIES.iter().find(|technology| technology.kind == kind)
}

pub(super) fn technology(kind: &str) -> &'static Technology {
    let [.., other] = &TECHNOLOGIES;
    known(kind).unwrap_or(other)
}
