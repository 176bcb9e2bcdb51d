//! Links over TCP, and to a child process.

use std::{
    io::{self, Read, Write},
    net::{TcpStream, ToSocketAddrs},
    os::{
        fd::OwnedFd,
        unix::{net::UnixStream, process::CommandExt},
    },
    process::Child,
    time::Duration,
};

use super::{Link, SEND_DEADLINE, timeout_as_silence};
use crate::{
    bench::child::{self, CommandLine},
    outcome::rig_fault::PortFault,
};

const CONNECT_DEADLINE: Duration = Duration::from_secs(4);
/// A socket refuses a timeout of zero.
const SHORTEST_TIMEOUT: Duration = Duration::from_millis(1);

pub(super) fn connect(host: &str) -> Result<TcpStream, PortFault> {
    open_stream(host).map_err(|error| PortFault::CannotConnect {
        host: host.into(),
        error: error.into(),
    })
}

/// Connects to the first of the host's addresses that answers.
fn open_stream(host: &str) -> io::Result<TcpStream> {
    let mut last_error = io::Error::other("the name has no address");
    for address in host.to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, CONNECT_DEADLINE) {
            Ok(stream) => {
                stream.set_nodelay(true)?;
                stream.set_write_timeout(Some(SEND_DEADLINE))?;
                return Ok(stream);
            }
            Err(error) => last_error = error,
        }
    }
    Err(last_error)
}

impl Link for TcpStream {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.set_read_timeout(Some(timeout.max(SHORTEST_TIMEOUT)))?;
        timeout_as_silence(self.read(buffer))
    }
}

/// An agent on a child's standard input and output. It sees the end of its input if the runner
/// dies.
pub(super) struct Spawned {
    stream: UnixStream,
    child: Child,
}

pub(super) fn spawn(command: &CommandLine) -> Result<Spawned, PortFault> {
    start_child(command).map_err(|error| PortFault::CannotStart {
        program: command.program().into(),
        error: error.into(),
    })
}

/// A TCP connection that `proxy` makes to `host`.
pub(super) fn tunnel(proxy: &str, host: &str) -> Result<Spawned, PortFault> {
    // Nobody is there at night to type a password.
    let words = ["ssh", "-o", "BatchMode=yes", "-W", host, "--", proxy].map(String::from);
    let command = CommandLine::from_words(&words).expect("there is a program");
    spawn(&command.in_folder("."))
}

fn start_child(command: &CommandLine) -> io::Result<Spawned> {
    let (stream, childs_end) = UnixStream::pair()?;
    stream.set_write_timeout(Some(SEND_DEADLINE))?;
    let child = command
        .to_command()
        .stdin(OwnedFd::from(childs_end.try_clone()?))
        .stdout(OwnedFd::from(childs_end))
        // Its own group keeps Ctrl-C from it, so that the runner can end the conversation.
        .process_group(0)
        .spawn()?;
    Ok(Spawned { stream, child })
}

impl Link for Spawned {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.stream
            .set_read_timeout(Some(timeout.max(SHORTEST_TIMEOUT)))?;
        timeout_as_silence(self.stream.read(buffer))
    }
}

impl Drop for Spawned {
    fn drop(&mut self) {
        child::kill(&mut self.child);
    }
}
