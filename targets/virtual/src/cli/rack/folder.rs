//! The folder that holds a rack's file, probes and ports.

use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
};

use hil_console::Problem;
use tempfile::TempDir;

use super::rack_file;

/// A socket's path must fit in about a hundred bytes.
const LONGEST_SOCKET_PATH: usize = 100;
const CURE: &str = "choose another --dir";

/// A folder that no other hil-virtual can use until this is dropped.
pub struct RackFolder {
    path: PathBuf,
    /// For sockets whose paths would be too long in the folder itself.
    short_folder: TempDir,
    _lock: File,
}

impl RackFolder {
    pub fn claim(given_path: &Path) -> Result<Self, Problem> {
        hil_files::make_folder(given_path)?;
        let path = given_path
            .canonicalize()
            .map_err(|error| hil_files::unwritable(given_path, &error))?;
        let lock = lock(&path)?;
        remove_earlier_rack_file(&path.join(rack_file::NAME))?;
        let short_folder = tempfile::tempdir()
            .map_err(|error| hil_files::unwritable(&std::env::temp_dir(), &error))?;
        Ok(Self {
            path,
            short_folder,
            _lock: lock,
        })
    }

    pub fn rack_file(&self) -> PathBuf {
        self.path.join(rack_file::NAME)
    }

    pub fn remove_rack_file(&self) {
        let _ = fs::remove_file(self.rack_file());
    }

    pub fn probe_socket(&self, bench_name: &str, bench_number: usize) -> PathBuf {
        let in_folder = self.path.join(format!("{bench_name}.probe"));
        if in_folder.as_os_str().len() <= LONGEST_SOCKET_PATH {
            return in_folder;
        }
        self.short_folder.path().join(bench_number.to_string())
    }

    pub fn picture(&self, bench_name: &str) -> PathBuf {
        self.path.join(format!("{bench_name}.png"))
    }

    pub fn serial_link(&self, bench_name: &str) -> PathBuf {
        self.path.join(format!("{bench_name}.tty"))
    }
}

fn lock(folder: &Path) -> Result<File, Problem> {
    let lock = File::open(folder).map_err(|error| hil_files::unwritable(folder, &error))?;
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        let folder = folder.display();
        let message = format!("{folder} is busy: another hil-virtual is using it");
        return Err(Problem::rig(message, CURE));
    }
    Ok(lock)
}

/// The file's appearing is the sign of being ready, so an earlier one must go. A user's own stays.
fn remove_earlier_rack_file(path: &Path) -> Result<(), Problem> {
    if let Ok(contents) = fs::read(path)
        && !contents.starts_with(rack_file::HEADING.as_bytes())
    {
        let message = "was not written by hil-virtual, and would be lost";
        return Err(Problem::in_file(path, message, CURE));
    }
    let _ = fs::remove_file(path);
    Ok(())
}
