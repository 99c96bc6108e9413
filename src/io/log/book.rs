//! Where the sheets of a run go, and what is done to all of them alike.

use std::collections::BTreeMap;

use parquet::errors::ParquetError;

use super::sheet::{Columns, Sheet};
use super::{Folder, Mark, Parts, StepLogs, TableFile};
use crate::Error;
use crate::engine::model::Model;
use crate::engine::model::TimeAxis;
use crate::engine::systems::COLD_START_STEPS;

/// By table, how far it had come at a checkpoint.
pub(crate) type Marks = BTreeMap<String, Mark>;

pub(crate) enum Book<'a> {
    /// One new file for each table.
    New(&'a Folder, &'a TimeAxis),
    /// The files of an interrupted run.
    Resumed(&'a Folder, &'a TimeAxis, &'a Marks),
    /// The part of each table that begins with this sample.
    Part(&'a Parts<'a>, &'a TimeAxis, u32),
    /// No files: each step is read back by [`StepLogs::take_numbers`].
    Memory(&'a TimeAxis),
}

impl Book<'_> {
    pub fn sheet<R>(&self, name: &'static str, columns: Columns<R>) -> Result<Sheet<R>, Error> {
        match *self {
            Self::New(folder, axis) => Sheet::new(name, axis, columns, None, |fields| {
                TableFile::create(&folder.stage(name)?, fields).map(|file| Some(file.overlapped()))
            }),
            Self::Resumed(folder, axis, marks) => Sheet::new(name, axis, columns, None, |fields| {
                let path = folder.stage(name)?;
                let mark = marks.get(name).ok_or_else(|| {
                    folder.cannot_resume(&path, "the version that began it had no such table")
                })?;
                let file = TableFile::reopen(&path, fields, mark);
                file.map(|file| Some(file.overlapped())).map_err(|error| match error {
                    ParquetError::External(cause) => folder.cannot_resume(&path, cause),
                    other => folder.cannot_resume(&path, other),
                })
            }),
            Self::Memory(axis) => {
                let mut sheet = Sheet::new(name, axis, columns, None, |_| Ok(None))?;
                sheet.is_read_back = true;
                Ok(sheet)
            }
            Self::Part(parts, axis, first) => {
                Sheet::new(name, axis, columns, Some(first), |fields| {
                    let path = parts.draft(name, first)?;
                    path.map(|path| TableFile::create(&path, fields)).transpose()
                })
            }
        }
    }
}

/// Whether every table ends a row group when this many steps are done. A run can be taken up
/// again only there, and its files are the same whether it was or not.
pub(crate) fn ends_group(model: &Model, steps_done: usize) -> bool {
    if !steps_done.is_multiple_of(COLD_START_STEPS) || steps_done == model.axis.steps {
        return false;
    }
    let pipings = model.networks.iter().filter_map(|network| network.piping.as_ref());
    let rows = model.units.len() + pipings.map(|piping| piping.pipes.len()).sum::<usize>();
    let least = COLD_START_STEPS * if rows > 64 { 1 } else { 4 };
    // The footers grow with the number of groups, so a very long run makes longer ones.
    steps_done.is_multiple_of((steps_done / 32).next_power_of_two().clamp(least, 16 * least))
}

impl StepLogs {
    fn each_file(
        &mut self,
        mut act: impl FnMut(&'static str, &mut TableFile) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.sheets().into_iter().try_for_each(|sheet| {
            let name = sheet.name();
            sheet.file()?.map_or(Ok(()), |file| act(name, file))
        })
    }

    pub fn set_sample(&mut self, sample: u32) {
        self.sheets().into_iter().for_each(|sheet| sheet.set_sample(sample));
    }

    pub fn take_numbers(&mut self) -> BTreeMap<String, f64> {
        let mut numbers = BTreeMap::new();
        self.sheets().into_iter().for_each(|sheet| sheet.take_numbers(&mut numbers));
        numbers
    }

    pub fn end_group(&mut self) -> Result<(), Error> {
        self.each_file(|_, file| file.end_group())
    }

    /// For [`Book::Resumed`], right after [`Self::end_group`].
    pub fn mark(&mut self) -> Result<Marks, Error> {
        let mut marks = Marks::new();
        self.each_file(|name, file| file.mark().map(|mark| drop(marks.insert(name.into(), mark))))?;
        Ok(marks)
    }

    /// Closes the files, and returns the names of their tables.
    pub fn finish(mut self) -> Result<Vec<&'static str>, Error> {
        let mut names = Vec::new();
        self.end_group()?;
        self.each_file(|name, file| file.finish().map(|()| names.push(name)))?;
        Ok(names)
    }
}
