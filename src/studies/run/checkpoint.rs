//! A run part of the way, on disk.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};

use super::tally::Tally;
use crate::Error;
use crate::engine::systems::{Simulation, State};
use crate::io::log::stored::{Kind, damaged, spool};
use crate::io::log::{Checksum, Folder, Mark, Marks};

const CHECKPOINT: Kind = Kind { name: "checkpoint", format: 1 };

/// It is followed by the footer of each table.
#[derive(Serialize, Deserialize)]
struct Head {
    state: State,
    tally: Tally,
    tables: Vec<String>,
    #[serde(default)]
    checksums: BTreeMap<String, Option<Checksum>>,
}

pub(super) fn save(
    folder: &Folder,
    simulation: &Simulation,
    tally: &Tally,
    marks: &Marks,
) -> Result<(), Error> {
    let tables = marks.keys().cloned().collect();
    let checksums = marks.iter().map(|(table, mark)| (table.clone(), mark.written)).collect();
    let head = Head { state: simulation.state(), tally: tally.clone(), tables, checksums };
    folder.save(0, |file| {
        let mut sections = Vec::new();
        for mark in marks.values() {
            let mut section = spool();
            section.write_all(&mark.footer)?;
            sections.push(section);
        }
        CHECKPOINT.write(file, &head, sections.iter_mut())
    })
}

/// Puts the simulation where the checkpoint left it, if there is one, and says at which step.
pub(super) fn load(
    folder: &Folder,
    simulation: &mut Simulation,
) -> Result<Option<(usize, Tally, Marks)>, Error> {
    let Some(&number) = folder.checkpoints()?.first() else { return Ok(None) };
    folder.load(number, |file| {
        let (head, sections) = CHECKPOINT.read::<Head>(file)?;
        if sections.len() != head.tables.len() {
            return Err(damaged());
        }
        simulation.restore(&head.state).map_err(io::Error::other)?;
        let mut marks = Marks::new();
        for (table, mut section) in head.tables.into_iter().zip(sections) {
            let (mut footer, written) = (Vec::new(), head.checksums.get(&table).copied().flatten());
            section.read_to_end(&mut footer)?;
            marks.insert(table, Mark { footer, written });
        }
        Ok(Some((head.state.next_step, head.tally, marks)))
    })
}
