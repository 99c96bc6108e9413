//! MATPOWER case files to buses, lines and generators. What is out of service is left out.

mod costs;
mod fault;
mod formula;
mod row;
mod scanner;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::physics::grid::{Bus, Line};
use crate::text::count;
use crate::units::MAX_MW;
use row::{Row, rows};

pub(crate) use costs::Block;
pub(crate) use fault::Fault;

pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;
/// The least size of a reactance.
pub(crate) const MIN_REACTANCE_PU: f64 = 1e-9;
const MAX_BUS_NUMBER: u64 = 1 << 53;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Case {
    pub base_mva: f64,
    /// Named by their numbers.
    pub buses: Vec<Bus>,
    /// Named "from-to", and then "from-to#2" and so on, counting those out of service too.
    pub lines: Vec<Line>,
    /// The first bus of type 3 with a generator in service, or else the first of type 2.
    pub reference: Option<usize>,
    pub generators: Vec<Block>,
    pub warnings: Vec<String>,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Case, Fault> {
    let text = decode(bytes)?;
    let fields = syntax::fields(&text)?;
    let table = |field, columns| rows(field, fields.get(field), columns);
    let mut reader = Reader::default();
    table("bus", 13)?.iter().try_for_each(|row| reader.bus(row))?;
    if reader.case.buses.is_empty() {
        return Err(Fault::of_file("has no bus in service"));
    }
    reader.case.base_mva = match table("baseMVA", 1)?[..] {
        [row] if row.values.len() == 1 => row.within(1, "the base", 1e-6, MAX_MW)?,
        _ => return Err(Fault::at(fields["baseMVA"].line, "`baseMVA` must be one number")),
    };
    table("branch", 11)?.iter().try_for_each(|row| reader.branch(row))?;
    let generators = table("gen", 10)?;
    if !generators.is_empty() {
        let costs = table("gencost", 4).map_err(|fault| match fault.line {
            None => Fault::of_file("has no `mpc.gencost`, so its generators cannot be dispatched"),
            Some(_) => fault,
        })?;
        // A second half prices reactive power, which the dispatch does not choose.
        if costs.len() != generators.len() && costs.len() != 2 * generators.len() {
            let [costs, generators] = [costs, generators].map(|rows| count(rows.len(), "row"));
            let cause = format!("`gencost` has {costs} and `gen` has {generators}");
            return Err(Fault::at(fields["gencost"].line, cause));
        }
        generators.iter().zip(&costs).try_for_each(|(row, cost)| reader.generator(row, cost))?;
    }
    if fields.contains_key("dcline") && table("dcline", 3)?.iter().any(|row| row.values[2] > 0.0) {
        let warning = "its DC lines are left out, as MATPOWER leaves them unless told otherwise";
        reader.case.warnings.push(warning.into());
    }
    for (field, what) in syntax::EXTENSIONS.iter().filter(|(field, _)| fields.contains_key(field)) {
        reader.case.warnings.push(format!("its {what} (`mpc.{field}`) are left out"));
    }
    let Reader { mut case, kinds, .. } = reader;
    let first_of = |kind| {
        (0..kinds.len()).find(|&bus| kinds[bus] == kind && case.buses[bus].set_point_pu.is_some())
    };
    case.reference = first_of(REFERENCE).or(first_of(HOLDS_VOLTAGE));
    Ok(case)
}

/// Only comments and names can be other than ASCII, so a legacy code page need not be known.
fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let unmarked = match bytes {
        [1..=127, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') || text.starts_with("MATLAB 5.0 MAT") {
        return Err(Fault::of_file(
            "is not text; a `.mat` case must be written out as `.m`, with MATPOWER's `savecase`",
        ));
    }
    Ok(text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n"))
}

const HOLDS_VOLTAGE: u64 = 2;
const REFERENCE: u64 = 3;
const ISOLATED: u64 = 4;

#[derive(Default)]
struct Reader {
    case: Case,
    /// The place of each bus number; none for a bus that is out of service.
    places: HashMap<u64, Option<usize>>,
    kinds: Vec<u64>,
    parallels: HashMap<(u64, u64), usize>,
}

fn numbered(name: String, number: usize) -> String {
    if number == 1 { name } else { format!("{name}#{number}") }
}

/// None where both are 0 or neither is within a turn, as in MATPOWER.
fn angle_range(row: &Row) -> Result<Option<(f64, f64)>, Fault> {
    if row.values.len() < 13 {
        return Ok(None);
    }
    let (least, most) = row.range((12, "ANGMIN"), (13, "ANGMAX"))?;
    Ok(Some((least, most)).filter(|&range| range != (0.0, 0.0) && (least > -360.0 || most < 360.0)))
}

impl Reader {
    fn bus(&mut self, row: &Row) -> Result<(), Fault> {
        let number = row.whole(1, "BUS_I", 0, MAX_BUS_NUMBER)?;
        let kind = row.whole(2, "BUS_TYPE", 1, ISOLATED)?;
        let place = (kind != ISOLATED).then_some(self.case.buses.len());
        if self.places.insert(number, place).is_some() {
            return Err(row.fault(format!("an earlier bus has the number {number} too")));
        }
        if place.is_some() {
            self.kinds.push(kind);
            self.case.buses.push(Bus {
                load_mw: row.finite(3, "PD")?,
                load_mvar: row.finite(4, "QD")?,
                shunt_mw: row.finite(5, "GS")?,
                shunt_mvar: row.finite(6, "BS")?,
                range_pu: row.range((13, "VMIN"), (12, "VMAX"))?,
                ..Bus::new(number.to_string())
            });
        }
        Ok(())
    }

    fn bus_at(&self, row: &Row, column: usize, name: &str) -> Result<(u64, Option<usize>), Fault> {
        let number = row.whole(column, name, 0, MAX_BUS_NUMBER)?;
        let place = self.places.get(&number);
        let place = place.ok_or_else(|| row.fault(format!("{name}: there is no bus {number}")))?;
        Ok((number, *place))
    }

    fn branch(&mut self, row: &Row) -> Result<(), Fault> {
        let (from, to) = (self.bus_at(row, 1, "F_BUS")?, self.bus_at(row, 2, "T_BUS")?);
        let parallel = self.parallels.entry((from.0, to.0)).or_default();
        *parallel += 1;
        let name = numbered(format!("{}-{}", from.0, to.0), *parallel);
        let (Some(from), Some(to), 1) = (from.1, to.1, row.whole(11, "BR_STATUS", 0, 1)?) else {
            return Ok(());
        };
        let reactance_pu = row.finite(4, "BR_X")?;
        if from == to {
            return Err(row.fault(format!("line {name} joins a bus to itself")));
        }
        if reactance_pu.abs() < MIN_REACTANCE_PU {
            return Err(row.fault(format!(
                "line {name} has no reactance (BR_X, column 4), so its DC flow is not determined"
            )));
        }
        let limit_mw = row.within(6, "RATE_A", 0.0, f64::INFINITY)?;
        self.case.lines.push(Line {
            resistance_pu: row.finite(3, "BR_R")?,
            charging_pu: row.finite(5, "BR_B")?,
            tap: if row.values[8] == 0.0 { 1.0 } else { row.within(9, "TAP", 1e-3, 1e3)? },
            shift_deg: row.within(10, "SHIFT", -360.0, 360.0)?,
            range_mw: (limit_mw > 0.0 && limit_mw <= MAX_MW).then_some((-limit_mw, limit_mw)),
            angle_range_deg: angle_range(row)?,
            ..Line::new(name, from, to, reactance_pu)
        });
        Ok(())
    }

    fn generator(&mut self, row: &Row, cost: &Row) -> Result<(), Fault> {
        let (_, place) = self.bus_at(row, 1, "GEN_BUS")?;
        let (Some(place), true) = (place, row.finite(8, "GEN_STATUS")? > 0.0) else {
            return Ok(());
        };
        let bus = &mut self.case.buses[place];
        let (min_mw, max_mw) = row.range((10, "PMIN"), (9, "PMAX"))?;
        let mut mvar_per_mw = 0.0;
        let mvar_limits = [row.values[4], row.values[3]];
        if min_mw < 0.0 && max_mw == 0.0 && mvar_limits.contains(&0.0) {
            // A dispatchable load keeps the power factor of its limits, and holds no voltage.
            mvar_per_mw = (row.finite(5, "QMIN")? + row.finite(4, "QMAX")?) / min_mw;
        } else if min_mw < 0.0 && max_mw == 0.0 {
            let cause = "a dispatchable load needs QMIN or QMAX to be 0, since the other sets its power factor";
            return Err(row.fault(cause));
        } else if self.kinds[place] < HOLDS_VOLTAGE {
            bus.fixed_mvar += row.finite(3, "QG")?;
        } else {
            let (least, most) = row.range((5, "QMIN"), (4, "QMAX"))?;
            let others = bus.set_point_pu.map_or((0.0, 0.0), |_| bus.range_mvar);
            bus.range_mvar = (others.0 + least, others.1 + most);
            // Where the generators of a bus disagree, the last one holds, as in MATPOWER.
            bus.set_point_pu = Some(row.within(6, "VG", 0.1, 10.0)?);
        }
        let blocks = costs::blocks(cost, (min_mw.max(-MAX_MW), max_mw.min(MAX_MW)))?;
        self.case.generators.extend(blocks.into_iter().zip(1..).map(|(block, number)| Block {
            name: numbered(format!("gen{}", row.number), number),
            bus: place,
            mvar_per_mw,
            ..block
        }));
        Ok(())
    }
}
