//! Locks that die with their process, so that a cancelled job never leaves a bench locked.

use std::{
    fs::{File, TryLockError},
    io,
    path::Path,
};

use crate::outcome::rig_fault::{ClaimFault, Resource};

const FNV_OFFSET_BASIS: u64 = 0xCBF2_9CE4_8422_2325;
const FNV_PRIME: u64 = 0x100_0000_01B3;

/// Keeps every other runner on this host from a port or probe, until it is dropped.
pub struct Lock {
    _file: File,
}

impl Lock {
    pub fn take(resource: Resource) -> Result<Self, ClaimFault> {
        match lock_file(&resource) {
            Ok(file) => Ok(Self { _file: file }),
            Err(TryLockError::WouldBlock) => Err(ClaimFault::Locked(resource)),
            Err(TryLockError::Error(error)) => Err(ClaimFault::CannotLock {
                resource,
                error: error.into(),
            }),
        }
    }
}

fn lock_file(resource: &Resource) -> Result<File, TryLockError> {
    let name = file_name(resource);
    let file = open(&Path::new("/run/lock").join(&name))
        .or_else(|_| open(&Path::new("/tmp").join(&name)))
        .map_err(TryLockError::Error)?;
    file.try_lock()?;
    Ok(file)
}

fn file_name(resource: &Resource) -> String {
    let hash = stable_hash(&resource.to_string());
    format!("hil-runner-{hash:016x}.lock")
}

fn open(path: &Path) -> io::Result<File> {
    // Another user's file can be locked though it cannot be written.
    File::open(path).or_else(|_| File::options().append(true).create(true).open(path))
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn stable_hash(text: &str) -> u64 {
    let mut hash = FNV_OFFSET_BASIS;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
    }
    hash
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Otherwise runners of two releases could use one board at once.
    #[test]
    fn a_lock_has_the_file_name_that_every_release_gives_it() {
        let port = Resource::SerialPort("/dev/ttyACM0".into());

        assert_eq!(file_name(&port), "hil-runner-e5a3d7118ace7754.lock");
    }
}
