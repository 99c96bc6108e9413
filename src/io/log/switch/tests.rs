//! A switch that stops after each of its changes to the disk, as if killed there.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::*;
use crate::io::log::Folder;

thread_local! {
    /// How many more changes succeed.
    static LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
    pub static CAN_LINK: Cell<bool> = const { Cell::new(true) };
}

pub(super) fn is_alive() -> io::Result<()> {
    LEFT.set(LEFT.get().checked_sub(1).ok_or_else(|| io::Error::other("killed"))?);
    Ok(())
}

const PART: &str = "part-0000000000.parquet";
/// A name that ends in a slash is a folder of parts. Each kind turns into the other.
const EARLIER_NAMES: [&str; 4] = ["both", "only-earlier", "to-file/", "to-parts"];
const NEW_NAMES: [&str; 4] = ["both", "only-new", "to-file", "to-parts/"];

fn write(path: &Path, names: [&str; 4], text: &str) -> bool {
    let folder = Folder::open(path).unwrap();
    for name in names {
        let mut file = folder.stage(name.trim_end_matches('/')).unwrap();
        if name.ends_with('/') {
            fs::create_dir(&file).unwrap();
            file.push(PART);
        }
        fs::write(file, text).unwrap();
    }
    folder.commit(text).is_ok()
}

/// What a reader finds.
fn seen(path: &Path) -> BTreeMap<String, String> {
    let read = |name: String| {
        let text = fs::read_to_string(path.join(&name))
            .or_else(|_| fs::read_to_string(path.join(&name).join(PART)));
        Some((name, text.ok()?))
    };
    names_in(path).unwrap().into_iter().filter_map(read).collect()
}

fn result(names: [&str; 4], text: &str) -> BTreeMap<String, String> {
    let files = names
        .into_iter()
        .chain([SUMMARY])
        .map(|name| (name.trim_end_matches('/').into(), text.into()));
    files.chain([("notes".into(), "mine".into())]).collect()
}

#[test]
fn a_kill_at_any_moment_leaves_one_whole_result() {
    let results = [result(EARLIER_NAMES, "earlier"), result(NEW_NAMES, "new")];
    for can_link in [cfg!(target_os = "linux"), false] {
        CAN_LINK.set(can_link);
        for changes in 0.. {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path();
            fs::write(path.join("notes"), "mine").unwrap();
            assert!(write(path, EARLIER_NAMES, "earlier"));
            let check = || {
                let is_unmarked = !can_link && !path.join(SUMMARY).exists();
                assert!(
                    is_unmarked || results.contains(&seen(path)),
                    "{changes}: {:?}",
                    seen(path)
                );
            };
            LEFT.set(changes);
            let is_done = write(path, NEW_NAMES, "new");
            check();
            // The next run is killed too, ever later, while it sets the folder to rights.
            for changes in 0.. {
                LEFT.set(changes);
                let is_settled = Folder::amend(path).is_ok();
                check();
                if is_settled {
                    break;
                }
            }
            LEFT.set(usize::MAX);
            assert!(results.contains(&seen(path)));
            assert!(names_in(path).unwrap().iter().all(|name| !path.join(name).is_symlink()));
            if is_done {
                assert!(changes > 10 && seen(path) == results[1]);
                break;
            }
        }
    }
}
