//! Locks that die with their process, so that a cancelled job never leaves a bench locked.

use std::{
    fs::{File, TryLockError},
    io,
    path::{Path, PathBuf},
};

use crate::outcome::{Part, RigFault};

/// Locks a port or probe against every other runner on this host, for as long as the file is open.
pub fn lock(resource: &str) -> Result<File, RigFault> {
    // FNV-1a, which unlike the standard hasher is the same in every release.
    let hash = resource
        .bytes()
        .fold(0xCBF2_9CE4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
        });
    let open = |folder: &Path| {
        let path: PathBuf = folder.join(format!("hil-runner-{hash:016x}.lock"));
        // Another user's file can be locked though it cannot be written.
        File::open(&path).or_else(|_| File::options().append(true).create(true).open(&path))
    };
    let failed =
        |error: io::Error| RigFault::new(Part::Other, format!("cannot lock {resource}: {error}"));
    let file = open(Path::new("/run/lock"))
        .or_else(|_| open(Path::new("/tmp")))
        .map_err(failed)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(RigFault::new(
            Part::Other,
            format!("{resource} is busy: another hil-runner has it locked"),
        )),
        Err(TryLockError::Error(error)) => Err(failed(error)),
    }
}
