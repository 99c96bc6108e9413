//! Puts a staged result in the place of the earlier one, so that a kill at any moment loses neither.
//!
//! No call renames several files at once. So each name first becomes a link through `shown`, which
//! leads to the earlier files; one rename turns `shown` to the new files; and then each link is
//! exchanged for its file. At every moment the folder reads as one whole result or the other.
//!
//! Where the file system cannot exchange two names, or there is no earlier result, the files are
//! moved one by one, with no summary in the folder meanwhile. [`settle`] ends either way after a kill.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::names::{ASIDE, PRIVATE, STAGING, SUMMARY, aside, names_in, unless_absent};

const EARLIER: &str = "earlier";
const SHOWN: &str = "shown";
/// What the staged result is called while the earlier one is cleared away, and while it moves in.
const READY: &str = "ready";
const MOVING: &str = "moving";

/// `names` are those of both results, and all are the program's to replace.
pub(super) fn switch(folder: &Path, names: &[&str]) -> io::Result<()> {
    let private = folder.join(PRIVATE);
    if !folder.join(SUMMARY).exists() || !can_link(&private) {
        rename(private.join(STAGING), private.join(READY))?;
        return settle(folder, names);
    }
    let turned = turn(folder, names);
    settle(folder, names).and(turned)
}

fn can_link(private: &Path) -> bool {
    #[cfg(test)]
    if !tests::CAN_LINK.get() {
        return false;
    }
    let earlier = private.join(EARLIER);
    let [one, other] = ["one", "other"].map(|name| earlier.join(name));
    let attempt = || {
        fs::create_dir(&earlier)?;
        link(Path::new(SHOWN), &one)?;
        link(Path::new(SHOWN), &other)?;
        exchange(&one, &other)
    };
    attempt().is_ok()
}

fn turn(folder: &Path, names: &[&str]) -> io::Result<()> {
    let private = folder.join(PRIVATE);
    link(Path::new(EARLIER), &private.join(SHOWN))?;
    for name in names {
        let (path, kept) = (folder.join(name), aside(&private.join(EARLIER), name));
        if path.exists() {
            link(&through_shown(name), &kept)?;
            exchange(&kept, &path)?;
        } else {
            link(&through_shown(name), &path)?;
        }
    }
    let next = private.join(EARLIER).join(SHOWN);
    link(Path::new(STAGING), &next)?;
    rename(next, private.join(SHOWN))
}

/// Ends a switch that was begun, forwards or backwards. It may itself be killed and called again.
pub(super) fn settle(folder: &Path, names: &[&str]) -> io::Result<()> {
    let private = folder.join(PRIVATE);
    if let Ok(shown) = private.join(SHOWN).read_link() {
        for name in names {
            let (path, target) = (folder.join(name), through_shown(name));
            if path.read_link().is_ok_and(|found| found == target) {
                if path.exists() {
                    exchange(&folder.join(target), &path)?;
                } else {
                    remove(&path)?;
                }
            }
        }
        if shown == Path::new(STAGING) {
            remove(&private.join(STAGING))?;
        }
        remove(&private.join(SHOWN))?;
    }
    remove(&private.join(EARLIER))?;

    let (ready, moving) = (private.join(READY), private.join(MOVING));
    if ready.exists() {
        let summary_first = names.iter().filter(|name| **name == SUMMARY).chain(names);
        summary_first.into_iter().try_for_each(|name| remove(&folder.join(name)))?;
        rename(ready, &moving)?;
    }
    let mut left = unless_absent(staged(&moving))?;
    left.sort_by_key(|name| name == SUMMARY);
    for name in left.iter().filter(|name| names.contains(&name.as_str())) {
        rename(aside(&moving, name), folder.join(name))?;
    }
    remove(&moving)
}

/// Whether the folder's names may lead into the staged result.
pub(super) fn is_under_way(folder: &Path) -> bool {
    folder.join(PRIVATE).join(SHOWN).is_symlink()
}

/// The names of the result that is staged in `staging`.
pub(super) fn staged(staging: &Path) -> io::Result<Vec<String>> {
    let names = names_in(staging)?;
    Ok(names.iter().filter_map(|name| name.strip_suffix(ASIDE)).map(str::to_owned).collect())
}

fn through_shown(name: &str) -> PathBuf {
    aside(&Path::new(PRIVATE).join(SHOWN), name)
}

/// Every change to the disk goes through here, where the tests cut a switch short.
fn change(make: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    #[cfg(test)]
    tests::is_alive()?;
    make()
}

fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    change(|| fs::rename(from, to))
}

/// A file or a folder, if it is there.
pub(super) fn remove(path: &Path) -> io::Result<()> {
    let Ok(found) = path.symlink_metadata() else { return Ok(()) };
    change(|| if found.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) })
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn link(target: &Path, path: &Path) -> io::Result<()> {
    change(|| std::os::unix::fs::symlink(target, path))
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    change(|| Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?))
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
use {unsupported as exchange, unsupported as link};

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn unsupported(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests;
