//! An output folder. Files are written aside and moved in when all are whole, and nothing that this
//! program did not write is replaced or removed.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;

use serde::de::DeserializeOwned;

use super::names::{PRIVATE, STAGING, SUMMARY, aside};
use super::owned::{FileState, Owned};
use super::{cannot_write, switch};
use crate::Error;

const LOCK: &str = "lock";

pub(crate) struct Folder {
    path: PathBuf,
    owned: Owned,
    _lock: File,
}

impl Folder {
    /// For a new result. The folder is made if need be, and held against other runs until this is
    /// dropped. What an interrupted run left is thrown away.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let folder = Self::amend(path)?;
        folder.may_start()?;
        folder.clear()?;
        Ok(folder)
    }

    /// Holds the folder as it is, but for finishing a change of results that a kill cut short.
    pub fn amend(path: &Path) -> Result<Self, Error> {
        let private = path.join(PRIVATE);
        fs::create_dir_all(&private).map_err(|error| refused(path, error))?;
        let lock = File::create(private.join(LOCK)).map_err(|error| refused(path, error))?;
        // Any other failure is a file system without locks, as some clusters have.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refused(path, "another run is writing to it"));
        }
        let owned = Owned::read(path).map_err(|error| refused(path, error))?;
        let folder = Self { path: path.to_owned(), owned, _lock: lock };
        switch::settle(path, &folder.replaceable(&folder.owned))
            .map_err(|error| refused(path, error))?;
        Ok(folder)
    }

    pub(super) fn may_start(&self) -> Result<(), Error> {
        // Parts that had to stay would pass for the new result's.
        let parts = self.owned.names().into_iter().filter(|name| self.path.join(name).is_dir());
        parts.chain([SUMMARY]).try_for_each(|name| self.may_replace(name))
    }

    pub(super) fn clear(&self) -> Result<(), Error> {
        // The job goes first, so that what a kill leaves of the rest is not taken up again.
        (self.forget_job())
            .and_then(|()| switch::remove(&self.staging()))
            .and_then(|()| fs::create_dir(self.staging()))
            .map_err(|error| refused(&self.path, error))
    }

    /// Where to write the file or folder `name` until [`Self::commit`] moves it in.
    pub fn stage(&self, name: &str) -> Result<PathBuf, Error> {
        let path = aside(&self.staging(), name);
        // A table in parts is asked for once for each part, and the commit looks again.
        if !path.is_dir() {
            self.may_replace(name)?;
        }
        Ok(path)
    }

    pub fn stage_text(&self, name: &str, text: &str) -> Result<(), Error> {
        let path = self.stage(name)?;
        fs::write(&path, text).map_err(|error| cannot_write(&path, error))
    }

    /// Puts the staged files in the place of the last result.
    pub fn commit(&self, summary: &str) -> Result<(), Error> {
        self.stage_text(SUMMARY, summary)?;
        let failed = |error| cannot_write(&self.path, error);
        let staged = switch::staged(&self.staging()).map_err(failed)?;
        self.may_start()?;
        staged.iter().try_for_each(|name| self.may_replace(name))?;
        self.move_in(&staged).map_err(failed)
    }

    fn move_in(&self, staged: &[String]) -> io::Result<()> {
        let mut new = Owned::default();
        for name in staged {
            new.claim(name, &aside(&self.staging(), name))?;
        }
        // The disk takes about as long over all of them at once as over one.
        thread::scope(|scope| {
            let files = staged
                .iter()
                .map(|name| aside(&self.staging(), name))
                .filter(|path| path.is_file());
            let sync = |path| {
                thread::Builder::new()
                    .spawn_scoped(scope, || File::options().write(true).open(path)?.sync_all())
            };
            let threads = files.map(sync).collect::<io::Result<Vec<_>>>()?;
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|_| Err(io::Error::other("internal fault")))
            })
        })?;
        let mut both = self.owned.clone();
        both.extend(&new);
        both.write(&self.path)?;
        switch::switch(&self.path, &self.replaceable(&both))?;
        new.write(&self.path)
    }

    /// The names in `owned`, less those under which someone has put a file of their own.
    fn replaceable<'a>(&self, owned: &'a Owned) -> Vec<&'a str> {
        let is_replaceable = |name: &&str| {
            let link = self.path.join(name).read_link();
            link.is_ok_and(|target| target.starts_with(PRIVATE))
                || owned.foreign(&self.path, name).is_none()
        };
        owned.names().into_iter().filter(is_replaceable).collect()
    }

    /// Adds a file to the result that is there. The next result removes it.
    pub fn add(mut self, name: &str, text: &str) -> Result<(), Error> {
        self.may_replace(name)?;
        let (draft, path) = (aside(&self.private(), name), self.path.join(name));
        let mut add = || {
            let mut file = File::create(&draft)?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
            self.owned.claim(name, &draft)?;
            self.owned.write(&self.path)?;
            fs::rename(&draft, &path)
        };
        add().map_err(|error| cannot_write(&path, error))
    }

    /// The summary of the result that is there, if it is one of this kind and every file is as written.
    pub fn result<S: DeserializeOwned>(&self) -> Option<S> {
        let is_whole = self.owned.paths().chain([SUMMARY]).all(|name| self.holds(name));
        let text = fs::read(self.path.join(SUMMARY)).ok().filter(|_| is_whole)?;
        serde_json::from_slice(&text).ok()
    }

    /// Whether the result that is there has this file, as it was written.
    pub fn holds(&self, name: &str) -> bool {
        self.path.join(name).exists() && self.owned.foreign(&self.path, name).is_none()
    }

    fn may_replace(&self, name: &str) -> Result<(), Error> {
        let Some((path, state)) = self.owned.foreign(&self.path, name) else { return Ok(()) };
        let what = if state == FileState::Changed {
            "has changed since windheat wrote it"
        } else {
            "was not written by windheat"
        };
        Err(Error::Input(format!(
            "{} {what} and would be replaced; move or delete it, or choose another --out",
            path.display()
        )))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    fn private(&self) -> PathBuf {
        self.path.join(PRIVATE)
    }

    pub(super) fn staging(&self) -> PathBuf {
        self.private().join(STAGING)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if !self.has_job() && !switch::is_under_way(&self.path) {
            // Whatever cannot be removed now, the next run clears away.
            fs::remove_dir_all(self.staging()).ok();
        }
    }
}

fn refused(path: &Path, cause: impl Display) -> Error {
    Error::Input(format!("cannot use {} as the output folder: {cause}", path.display()))
}
