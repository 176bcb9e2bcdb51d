//! A probe on a Unix socket. It speaks the wire format of probe-rs's Glasgow back end, so stock probe-rs attaches to it.

mod port;

use std::{
    io::{self, Read, Write},
    os::{
        fd::{AsFd, BorrowedFd},
        unix::net::{UnixListener, UnixStream},
    },
    path::{Path, PathBuf},
};

use port::DebugPort;

use crate::cpu::Machine;

/// The first byte of a packet says which of these it is for.
const ROOT: u8 = 0;
const SWD: u8 = 1;
const REFERENCE_HZ: u32 = 24_000_000;
/// Replies to a transfer.
const WITH_DATA: u8 = 0x01;
const WRITTEN: u8 = 0x11;
const FAULT: u8 = 0x14;

pub struct Probe {
    path: PathBuf,
    listener: UnixListener,
    client: Option<Client>,
    port: DebugPort,
}

struct Client {
    stream: UnixStream,
    /// A packet that is not whole yet.
    partial: Vec<u8>,
    /// Each endpoint's bytes, which do not keep to packets.
    queues: [Vec<u8>; 2],
    divisor: [u8; 2],
}

impl Probe {
    pub fn listen(path: &Path) -> io::Result<Self> {
        let _ = std::fs::remove_file(path);
        let listener = UnixListener::bind(path)?;
        listener.set_nonblocking(true)?;
        Ok(Self {
            path: path.into(),
            listener,
            client: None,
            port: DebugPort::default(),
        })
    }

    /// The probe-rs selector of a socket.
    pub fn selector(path: &Path) -> String {
        format!("20b7:9db1:unix:{}", path.display())
    }

    /// What to wait on. Like a USB probe, it serves one program at a time.
    pub fn fd(&self) -> BorrowedFd<'_> {
        self.client
            .as_ref()
            .map_or(self.listener.as_fd(), |client| client.stream.as_fd())
    }

    /// Answers whatever has arrived, without waiting.
    pub fn serve(&mut self, machine: &mut Machine) {
        let accept = |(stream, _)| Client {
            stream,
            partial: Vec::new(),
            queues: Default::default(),
            divisor: [0; 2],
        };
        let client = self
            .client
            .take()
            .or_else(|| self.listener.accept().ok().map(accept));
        self.client = client.and_then(|mut client| {
            client
                .serve(&mut self.port, machine)
                .is_ok()
                .then_some(client)
        });
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

impl Client {
    fn serve(&mut self, port: &mut DebugPort, machine: &mut Machine) -> io::Result<()> {
        let mut buffer = [0; 16 << 10];
        self.stream.set_nonblocking(true)?;
        let length = match self.stream.read(&mut buffer) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Ok(()),
            length => length?,
        };
        for byte in &buffer[..length] {
            if *byte != 0 {
                self.partial.push(*byte);
            } else if let Ok([endpoint @ (ROOT | SWD), bytes @ ..]) =
                cobs::decode_vec(&std::mem::take(&mut self.partial)).as_deref()
            {
                self.queues[usize::from(*endpoint)].extend(bytes);
            }
        }
        self.stream.set_nonblocking(false)?;
        for endpoint in [ROOT, SWD] {
            let queue = std::mem::take(&mut self.queues[usize::from(endpoint)]);
            let (mut rest, mut reply) = (&queue[..], vec![endpoint]);
            while let Some(taken) = if endpoint == ROOT {
                self.root(rest, &mut reply, machine)
            } else {
                swd(rest, &mut reply, port, machine)
            } {
                rest = &rest[taken..];
            }
            self.queues[usize::from(endpoint)] = rest.to_vec();
            if reply.len() > 1 {
                self.stream
                    .write_all(&[cobs::encode_vec(&reply), vec![0]].concat())?;
            }
        }
        Ok(())
    }

    /// Runs the first command if it is whole, and gives its length.
    fn root(&mut self, bytes: &[u8], reply: &mut Vec<u8>, machine: &mut Machine) -> Option<usize> {
        match bytes.first()? {
            0x00 => reply.extend(b"probe-rs,v01"),
            0x10 => reply.extend(REFERENCE_HZ.to_le_bytes()),
            0x11 => reply.extend(self.divisor),
            0x12 => {
                return bytes[1..]
                    .first_chunk()
                    .map(|divisor| self.divisor = *divisor)
                    .map(|()| 3);
            }
            // The reset line goes down, or up.
            0x20 | 0x21 => machine.reset(),
            _ => {}
        }
        Some(1)
    }
}

/// A command is a sequence of bits, or a transfer with AP in bit 0, read in bit 1 and the address in bits 2 and 3.
fn swd(
    bytes: &[u8],
    reply: &mut Vec<u8>,
    port: &mut DebugPort,
    machine: &mut Machine,
) -> Option<usize> {
    let (command, word) = (
        *bytes.first()?,
        bytes[1..].first_chunk().copied().map(u32::from_le_bytes),
    );
    let (access_port, address) = (command & 1 == 1, command & 0x0C);
    if command & 0x20 != 0 {
        port.sequence(command & 0x1F, word?);
    } else if command & 2 == 0 {
        reply.push(
            port.write(access_port, address, word?, machine)
                .map_or(FAULT, |()| WRITTEN),
        );
    } else {
        match port.read(access_port, address, machine) {
            Some(value) => reply.extend([WITH_DATA].into_iter().chain(value.to_le_bytes())),
            None => reply.push(FAULT),
        }
        return Some(1);
    }
    Some(5)
}
