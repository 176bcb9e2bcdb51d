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
    sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr},
};

use hil_console::Problem;

/// A serial port that others open through a symbolic link, which is removed when this is dropped.
#[derive(Debug)]
pub struct Pty {
    master: File,
    /// Held open, so that the port outlives each user.
    _slave: OwnedFd,
    device: PathBuf,
    link: PathBuf,
}

impl Pty {
    /// Makes the port. A link left at `link` by an earlier run is replaced, but any other file is not.
    pub fn create(link: &Path) -> Result<Self, Problem> {
        let open = || -> nix::Result<_> {
            let pty = nix::pty::openpty(None, None)?;
            let mut settings = tcgetattr(&pty.slave)?;
            cfmakeraw(&mut settings);
            tcsetattr(&pty.slave, SetArg::TCSANOW, &settings)?;
            fcntl(&pty.master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
            Ok((nix::unistd::ttyname(&pty.slave)?, pty))
        };
        let (device, pty) = open()
            .map_err(|error| Problem::rig(format!("cannot make a pseudo-terminal: {error}"), ""))?;
        if link.is_symlink() {
            fs::remove_file(link).map_err(|error| hil_files::unwritable(link, &error))?;
        }
        link.parent().map_or(Ok(()), hil_files::make_folder)?;
        std::os::unix::fs::symlink(&device, link)
            .map_err(|error| hil_files::unwritable(link, &error))?;
        Ok(Self {
            master: pty.master.into(),
            _slave: pty.slave,
            device,
            link: link.into(),
        })
    }

    /// Waits until this port or one of `others` can be read, or for `timeout`.
    pub fn wait(&self, others: &[BorrowedFd<'_>], timeout: Duration) {
        let all = others.iter().copied().chain([self.master.as_fd()]);
        let mut watched: Vec<_> = all.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        let _ = poll(
            &mut watched,
            PollTimeout::try_from(timeout).unwrap_or(PollTimeout::MAX),
        );
    }

    /// What has arrived, without waiting.
    pub fn receive<'a>(&mut self, buffer: &'a mut [u8]) -> &'a [u8] {
        let length = self.master.read(buffer).unwrap_or(0);
        &buffer[..length]
    }

    /// Sends without waiting. As on a real UART, bytes that nobody reads are lost in the end.
    pub fn send(&mut self, bytes: &[u8]) {
        let _ = self.master.write_all(bytes);
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if fs::read_link(&self.link).is_ok_and(|target| target == self.device) {
            let _ = fs::remove_file(&self.link);
        }
    }
}
