//! The board's end of a pseudo-terminal.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

use std::{
    fs::{self, File},
    io::{Read, Write},
    os::fd::{AsFd, BorrowedFd, OwnedFd},
    path::{Path, PathBuf},
    time::Duration,
};

use nix::{
    fcntl::{FcntlArg, OFlag, fcntl},
    poll::{PollFd, PollFlags, PollTimeout, poll},
    pty::openpty,
    sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr},
    unistd::ttyname,
};

use hil_console::Problem;

/// A serial port that others open through a symbolic link, which is removed when this is dropped.
#[derive(Debug)]
pub struct Pty {
    device: Device,
    link: PathBuf,
}

/// Both ends of a pseudo-terminal.
#[derive(Debug)]
struct Device {
    master: File,
    /// Held open, so that the port outlives each user.
    _slave: OwnedFd,
    /// Where others open the slave.
    path: PathBuf,
}

impl Device {
    /// Bytes pass through it unchanged, and the master never blocks.
    fn open() -> nix::Result<Self> {
        let ends = openpty(None, None)?;
        let mut settings = tcgetattr(&ends.slave)?;
        cfmakeraw(&mut settings);
        tcsetattr(&ends.slave, SetArg::TCSANOW, &settings)?;
        fcntl(&ends.master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        Ok(Self {
            path: ttyname(&ends.slave)?,
            master: ends.master.into(),
            _slave: ends.slave,
        })
    }
}

impl Pty {
    /// Makes the port. A link left at `link` by an earlier run is replaced, but no other file is.
    pub fn create(link: &Path) -> Result<Self, Problem> {
        let device = Device::open()
            .map_err(|error| Problem::rig(format!("cannot make a pseudo-terminal: {error}"), ""))?;
        make_link(link, &device.path)?;
        Ok(Self {
            device,
            link: link.into(),
        })
    }

    /// Where others open the port.
    pub fn link(&self) -> &Path {
        &self.link
    }

    /// Waits until this port or one of `others` can be read, or for `timeout`.
    pub fn wait(&self, others: &[BorrowedFd<'_>], timeout: Duration) {
        let mut watched = vec![PollFd::new(self.device.master.as_fd(), PollFlags::POLLIN)];
        for other in others {
            watched.push(PollFd::new(*other, PollFlags::POLLIN));
        }
        let timeout = PollTimeout::try_from(timeout).unwrap_or(PollTimeout::MAX);
        // A signal only ends the wait early, and the caller looks again either way.
        let _ = poll(&mut watched, timeout);
    }

    /// What has arrived, without waiting.
    pub fn receive<'a>(&mut self, buffer: &'a mut [u8]) -> &'a [u8] {
        let length = self.device.master.read(buffer).unwrap_or(0);
        &buffer[..length]
    }

    /// Sends without waiting. As on a real UART, bytes that nobody reads are lost in the end.
    pub fn send(&mut self, bytes: &[u8]) {
        let _ = self.device.master.write_all(bytes);
    }
}

fn make_link(link: &Path, target: &Path) -> Result<(), Problem> {
    if link.is_symlink() {
        fs::remove_file(link).map_err(|error| hil_files::unwritable(link, &error))?;
    }
    if let Some(folder) = link.parent() {
        hil_files::make_folder(folder)?;
    }
    std::os::unix::fs::symlink(target, link).map_err(|error| hil_files::unwritable(link, &error))
}

impl Drop for Pty {
    fn drop(&mut self) {
        // A later run may have taken the link over.
        let link_is_ours = fs::read_link(&self.link).is_ok_and(|target| target == self.device.path);
        if link_is_ours {
            let _ = fs::remove_file(&self.link);
        }
    }
}
