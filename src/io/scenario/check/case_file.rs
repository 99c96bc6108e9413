//! `grid.matpower`: the file, and its generators as units.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Checker;
use crate::engine::devices::generator::Generator;
use crate::engine::devices::service::Service;
use crate::engine::devices::thermal::{OutputRange, ThermalUnit};
use crate::engine::model::Series;
use crate::engine::model::{Device, Unit};
use crate::io::matpower::{self, Block, Case, Fault, MAX_FILE_BYTES};
use crate::units::Mw;

const KEY: &[&str] = &["grid", "matpower"];

impl Checker<'_> {
    pub(super) fn case_file(&mut self, written: &str) -> Option<Case> {
        let path = self.file(KEY, written)?;
        let read = read_bytes(&path).and_then(|bytes| {
            let hash = hex::encode(Sha256::digest(&bytes));
            self.reading.case_hash = Some((path.clone(), hash));
            matpower::read(&bytes)
        });
        let case = read.map_err(|Fault { line, cause }| {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            self.error(KEY, format!("{}{line}: {cause}", path.display()));
        });
        let case = case.ok()?;
        for warning in &case.warnings {
            let warning = format!("{}: {warning}", path.display());
            self.findings.warn(self.tree.origin_of(KEY), KEY, warning);
        }
        for Block { name, .. } in &case.generators {
            if let Some(kind) = self.names.get(name) {
                let cause = format!("a generator of {} has this name too", path.display());
                self.error(&[kind, name], cause);
            }
        }
        Some(case)
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let cause = match File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
    {
        Ok(length) if length as u64 <= MAX_FILE_BYTES => return Ok(bytes),
        Ok(_) => format!("is over the limit of {} MiB for a case file", MAX_FILE_BYTES >> 20),
        Err(error) => format!("cannot be read: {error}"),
    };
    Err(Fault { line: None, cause })
}

pub(super) fn generator(block: &Block) -> Unit {
    let constant = |value| Arc::new(Series::constant(value));
    let thermal = ThermalUnit {
        p2: block.p2,
        p: constant(block.p),
        ph: 0.0,
        h2: 0.0,
        h: constant(0.0),
        fixed: block.fixed,
        fuel: None,
        service: Service { available: constant(1.0), commitment: None },
        ramp: None,
        co2_t_per_mwh_power: 0.0,
        co2_t_per_mwh_heat: 0.0,
    };
    let range = OutputRange { min: Mw(block.min_mw), max: Mw(block.max_mw) };
    Unit {
        name: block.name.clone(),
        device: Device::Generator(Generator { range, thermal, keeps_reserve: true }),
    }
}
