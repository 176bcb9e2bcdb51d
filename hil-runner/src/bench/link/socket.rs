//! Links over TCP, and to a child process.

use std::{
    io::{self, Read, Write},
    net::{TcpStream, ToSocketAddrs},
    os::{
        fd::OwnedFd,
        unix::{net::UnixStream, process::CommandExt},
    },
    path::Path,
    process::{Child, Command},
    time::Duration,
};

use super::{Link, Part, RigFault, SEND_DEADLINE, silence_is_fine};

const CONNECT_DEADLINE: Duration = Duration::from_secs(4);

pub(super) fn connect(host: &str) -> Result<TcpStream, RigFault> {
    let open = || {
        let mut outcome = Err(io::Error::other("the name has no address"));
        for address in host.to_socket_addrs()? {
            outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_DEADLINE));
        }
        let stream = outcome?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(SEND_DEADLINE))?;
        Ok(stream)
    };
    open().map_err(|error: io::Error| {
        RigFault::new(Part::Port, format!("cannot connect to {host}: {error}"))
    })
}

/// An agent on a child's standard input and output. It sees the end of its input if the runner dies.
pub(super) struct Spawned {
    stream: UnixStream,
    child: Child,
}

pub(super) fn spawn(command: &[String], folder: &Path) -> Result<Spawned, RigFault> {
    let start = || {
        let (stream, theirs) = UnixStream::pair()?;
        stream.set_write_timeout(Some(SEND_DEADLINE))?;
        let (input, output) = (OwnedFd::from(theirs.try_clone()?), OwnedFd::from(theirs));
        let mut child = Command::new(&command[0]);
        // Its own group keeps Ctrl-C from it, so that the runner can end the conversation.
        child
            .args(&command[1..])
            .current_dir(folder)
            .stdin(input)
            .stdout(output)
            .process_group(0);
        Ok(Spawned {
            stream,
            child: child.spawn()?,
        })
    };
    start().map_err(|error: io::Error| {
        RigFault::new(
            Part::Other,
            format!("cannot start `{}`: {error}", command[0]),
        )
    })
}

impl Drop for Spawned {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

macro_rules! link_over_stream {
    ($type:ty, |$self:ident| $stream:expr) => {
        impl Link for $type {
            fn send(&mut $self, bytes: &[u8]) -> io::Result<()> {
                $stream.write_all(bytes)
            }

            fn receive(&mut $self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
                $stream.set_read_timeout(Some(timeout.max(Duration::from_millis(1))))?;
                silence_is_fine($stream.read(buffer))
            }
        }
    };
}

link_over_stream!(TcpStream, |self| self);
link_over_stream!(Spawned, |self| self.stream);
