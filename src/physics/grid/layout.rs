//! Buses and lines as plain data, in MATPOWER's conventions.

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout {
    pub base_mva: f64,
    pub buses: Vec<Bus>,
    pub lines: Vec<Line>,
    /// The bus whose angle is 0, and which makes up the losses in the AC flow.
    pub reference: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bus {
    pub name: String,
    /// A case file's load, before any scaling. It may be negative.
    pub load_mw: f64,
    pub load_mvar: f64,
    /// At 1 per unit, the power that its shunt draws and the reactive power that it gives.
    pub shunt_mw: f64,
    pub shunt_mvar: f64,
    /// The voltage that its plants hold, if they do.
    pub set_point_pu: Option<f64>,
    /// The reactive power that its plants can give to hold it, and what they give if they do not.
    pub range_mvar: (f64, f64),
    pub fixed_mvar: f64,
    pub range_pu: (f64, f64),
}

impl Bus {
    pub fn new(name: String) -> Self {
        Self {
            name,
            load_mw: 0.0,
            load_mvar: 0.0,
            shunt_mw: 0.0,
            shunt_mvar: 0.0,
            set_point_pu: None,
            range_mvar: (f64::NEG_INFINITY, f64::INFINITY),
            fixed_mvar: 0.0,
            range_pu: (0.9, 1.1),
        }
    }

    /// Its scaled load and its shunt, as the DC model counts them.
    pub fn drawn_mw(&self, load_scale: f64) -> f64 {
        self.load_mw * load_scale + self.shunt_mw
    }
}

/// A π section behind an ideal transformer at its `from` end.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Line {
    pub name: String,
    pub from: usize,
    pub to: usize,
    pub resistance_pu: f64,
    /// Never 0.
    pub reactance_pu: f64,
    pub charging_pu: f64,
    pub tap: f64,
    pub shift_deg: f64,
    /// The least and the greatest flow from `from` to `to`.
    pub range_mw: Option<(f64, f64)>,
    /// A case file's limits on the angle from `from` to `to`, which are checked but not kept.
    pub angle_range_deg: Option<(f64, f64)>,
}

impl Line {
    pub fn new(name: String, from: usize, to: usize, reactance_pu: f64) -> Self {
        Self {
            name,
            from,
            to,
            resistance_pu: 0.0,
            reactance_pu,
            charging_pu: 0.0,
            tap: 1.0,
            shift_deg: 0.0,
            range_mw: None,
            angle_range_deg: None,
        }
    }

    /// The DC flow for each radian across it, in per unit.
    pub fn susceptance_pu(&self) -> f64 {
        1.0 / (self.reactance_pu * self.tap)
    }

    /// By how much a flow lies outside its limits.
    pub fn overload_mw(&self, flow_mw: f64) -> f64 {
        self.range_mw.map_or(0.0, |(least, most)| (flow_mw - most).max(least - flow_mw).max(0.0))
    }
}

/// The sets of buses that `lines` join, each in order, and ordered by their first bus.
pub(crate) fn groups<'a>(buses: usize, lines: impl Iterator<Item = &'a Line>) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); buses];
    for line in lines {
        neighbours[line.from].push(line.to);
        neighbours[line.to].push(line.from);
    }
    let mut is_placed = vec![false; buses];
    let mut groups = Vec::new();
    for first in 0..buses {
        let (mut group, mut open) = (Vec::new(), vec![first]);
        while let Some(bus) = open.pop() {
            if !std::mem::replace(&mut is_placed[bus], true) {
                group.push(bus);
                open.extend(&neighbours[bus]);
            }
        }
        if !group.is_empty() {
            group.sort_unstable();
            groups.push(group);
        }
    }
    groups
}
