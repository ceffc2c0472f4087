//! The private cache folder: where it is, its locks and its housekeeping.

use super::selected;
use crate::{Progress, ToolError};
use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::path::{self, Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Where tools and compiled simulations are kept: `PANELGATE_CACHE`, else `XDG_CACHE_HOME/panelgate`,
/// else `~/.cache/panelgate`. The path is absolute. It is safe to delete between runs.
pub fn cache_dir() -> PathBuf {
    let dir = selected("PANELGATE_CACHE").unwrap_or_else(|| {
        selected("XDG_CACHE_HOME")
            .filter(|dir| dir.is_absolute())
            .unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".cache"))
            .join("panelgate")
    });
    path::absolute(&dir).unwrap_or(dir)
}

/// Creates `dir` if need be and gives it back.
pub(crate) fn folder(dir: PathBuf) -> Result<PathBuf, ToolError> {
    fs::create_dir_all(&dir).map_err(ToolError::io(&dir))?;
    Ok(dir)
}

/// Does `work` unless it has already succeeded in `dir` under this `name`.
///
/// Threads and processes take turns. Work that fails or is interrupted is done again next time, so
/// it must cope with its own leftovers.
pub(super) fn once(
    dir: &Path,
    name: &str,
    progress: &dyn Progress,
    work: impl FnOnce() -> Result<(), ToolError>,
) -> Result<(), ToolError> {
    let done = dir.join(format!("{name}.done"));
    if done.exists() {
        return Ok(());
    }
    let path = folder(dir.to_owned())?.join(format!("{name}.lock"));
    let lock = File::create(&path).map_err(ToolError::io(&path))?;
    match lock.try_lock() {
        Ok(()) => Ok(()),
        Err(TryLockError::WouldBlock) => {
            progress.step(&format!("Waiting for another panelgate to set up {}", dir.display()));
            lock.lock()
        }
        Err(TryLockError::Error(error)) => Err(error),
    }
    .map_err(ToolError::io(&path))?;
    if done.exists() {
        return Ok(());
    }
    work()?;
    fs::write(&done, "").map_err(ToolError::io(&done))
}

/// Marks a file as just used. False if it does not exist.
pub(crate) fn touch(path: &Path) -> bool {
    // A read-only cache still serves its files.
    File::open(path).map(|file| file.set_modified(SystemTime::now())).is_ok()
}

/// Deletes all but the `keep` most recently used files of `dir`, as far as it can.
pub(crate) fn evict(dir: &Path, keep: usize) {
    for (_, path) in newest_first(dir).into_iter().skip(keep) {
        let _ = fs::remove_file(path);
    }
}

/// Deletes the folders in `dir` that nothing has touched for `age`, as far as it can.
pub(crate) fn sweep(dir: &Path, age: Duration) {
    for (used, path) in newest_first(dir) {
        if used.elapsed().is_ok_and(|idle| idle >= age) {
            let _ = fs::remove_dir_all(path);
        }
    }
}

fn newest_first(dir: &Path) -> Vec<(SystemTime, PathBuf)> {
    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
    let mut entries: Vec<_> =
        entries.filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()))).collect();
    entries.sort_by_key(|&(used, _)| Reverse(used));
    entries
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn racing_threads_do_the_work_once() {
        let dir = tempfile::tempdir().unwrap();
        let runs = AtomicUsize::new(0);
        let work = || {
            std::thread::sleep(Duration::from_millis(50));
            runs.fetch_add(1, Ordering::SeqCst);
            Ok(())
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    once(dir.path(), "job", &(), work).unwrap();
                    assert_eq!(runs.load(Ordering::SeqCst), 1);
                });
            }
        });
    }

    #[test]
    fn failed_work_is_tried_again() {
        let dir = tempfile::tempdir().unwrap();
        for cause in ["first", "second"] {
            let error = once(dir.path(), "job", &(), || Err(ToolError::new(cause, ""))).unwrap_err();
            assert_eq!(error.cause, cause);
        }
    }

    #[test]
    fn the_least_recently_used_are_evicted() {
        let dir = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c"].map(|name| dir.path().join(name));
        for (second, path) in (1..).zip(&paths) {
            let written = SystemTime::UNIX_EPOCH + Duration::from_secs(second);
            File::create(path).unwrap().set_modified(written).unwrap();
        }
        assert!(touch(&paths[0]));
        evict(dir.path(), 2);
        assert_eq!(paths.map(|path| path.exists()), [true, false, true]);
    }
}
