//! An output folder. Files are written aside and moved in when all are whole, `summary.json` last,
//! and nothing that this program did not write is replaced or removed.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::cannot_write;
use crate::Error;

const SUMMARY: &str = "summary.json";
/// The program's own corner of the folder, for the three below.
const PRIVATE: &str = ".windheat";
const LOCK: &str = "lock";
const STAGING: &str = "staging";
/// The names of the files that the program has put in the folder, one a line.
const OWNED: &str = "files";

pub(crate) struct Folder {
    path: PathBuf,
    owned: BTreeSet<String>,
    staged: Vec<String>,
    _lock: File,
}

impl Folder {
    /// Makes the folder if need be, and holds it against other runs until this is dropped.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let refused = |cause: &dyn std::fmt::Display| {
            Error::Input(format!("cannot use {} as the output folder: {cause}", path.display()))
        };
        let private = path.join(PRIVATE);
        fs::create_dir_all(&private).map_err(|error| refused(&error))?;
        let lock = File::create(private.join(LOCK)).map_err(|error| refused(&error))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refused(&"another run is writing to it"),
            TryLockError::Error(error) => refused(&error),
        })?;
        let owned = unless_absent(fs::read_to_string(private.join(OWNED)))
            .map_err(|error| refused(&error))?;
        let owned = owned.lines().filter(|name| is_plain_name(name)).map(str::to_owned).collect();
        let folder = Self { path: path.to_owned(), owned, staged: Vec::new(), _lock: lock };
        unless_absent(fs::remove_dir_all(folder.staging()))
            .and_then(|()| fs::create_dir(folder.staging()))
            .map_err(|error| refused(&error))?;
        folder.may_replace(SUMMARY)?;
        Ok(folder)
    }

    /// Where to write the file `name` until [`Self::commit`] moves it in.
    pub fn stage(&mut self, name: &str) -> Result<PathBuf, Error> {
        self.may_replace(name)?;
        self.staged.push(name.to_owned());
        Ok(self.staging().join(name))
    }

    pub fn stage_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let path = self.stage(name)?;
        fs::write(&path, text).map_err(|error| cannot_write(&path, error))
    }

    /// Puts the staged files in the place of the last result.
    pub fn commit(mut self, summary: &str) -> Result<(), Error> {
        self.stage_text(SUMMARY, summary)?;
        self.staged.iter().try_for_each(|name| self.may_replace(name))?;
        self.move_in().map_err(|error| cannot_write(&self.path, error))
    }

    fn move_in(&self) -> io::Result<()> {
        for name in &self.staged {
            File::options().write(true).open(self.staging().join(name))?.sync_all()?;
        }
        self.claim(self.owned.iter().chain(&self.staged))?;
        unless_absent(fs::remove_file(self.path.join(SUMMARY)))?;
        for name in self.owned.iter().filter(|name| !self.staged.contains(name)) {
            unless_absent(fs::remove_file(self.path.join(name)))?;
        }
        for name in &self.staged {
            fs::rename(self.staging().join(name), self.path.join(name))?;
        }
        self.claim(self.staged.iter())
    }

    fn claim<'a>(&self, names: impl Iterator<Item = &'a String>) -> io::Result<()> {
        let draft = self.staging().join(OWNED);
        fs::write(&draft, names.map(|name| format!("{name}\n")).collect::<String>())?;
        fs::rename(draft, self.path.join(PRIVATE).join(OWNED))
    }

    fn may_replace(&self, name: &str) -> Result<(), Error> {
        let path = self.path.join(name);
        if self.owned.contains(name) || path.symlink_metadata().is_err() {
            return Ok(());
        }
        Err(Error::Input(format!(
            "{} was not written by windheat and would be replaced; move it, or choose another --out",
            path.display()
        )))
    }

    fn staging(&self) -> PathBuf {
        self.path.join(PRIVATE).join(STAGING)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Whatever cannot be removed now, the next run clears away.
        fs::remove_dir_all(self.staging()).ok();
    }
}

fn is_plain_name(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|file| file == name)
}

fn unless_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        other => other,
    }
}
