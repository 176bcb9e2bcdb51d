//! One connection to the probe, in the packets of probe-rs's Glasgow back end.
//!
//! Each packet is COBS-encoded. Its first byte names an endpoint, and the rest are for that.

use std::{
    io::{self, Read, Write},
    os::{
        fd::{AsFd, BorrowedFd},
        unix::net::UnixStream,
    },
};

use super::{
    commands::{RootEndpoint, run_swd_command},
    port::DebugPort,
};
use crate::cpu::Machine;

const ROOT_ENDPOINT: u8 = 0;
const SWD_ENDPOINT: u8 = 1;
const END_OF_PACKET: u8 = 0;
const READ_BUFFER_BYTES: usize = 16 * 1024;

pub struct Client {
    stream: UnixStream,
    partial_packet: Vec<u8>,
    // Each endpoint's commands, which do not keep to packets.
    root_queue: Vec<u8>,
    swd_queue: Vec<u8>,
    root: RootEndpoint,
}

impl Client {
    pub fn new(stream: UnixStream) -> Self {
        Self {
            stream,
            partial_packet: Vec::new(),
            root_queue: Vec::new(),
            swd_queue: Vec::new(),
            root: RootEndpoint::default(),
        }
    }

    /// Answers whatever has arrived. An error means that the client has gone.
    pub fn serve(&mut self, port: &mut DebugPort, machine: &mut Machine) -> io::Result<()> {
        let mut buffer = [0; READ_BUFFER_BYTES];
        self.stream.set_nonblocking(true)?;
        let length = match self.stream.read(&mut buffer) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(length) => length,
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Ok(()),
            Err(error) => return Err(error),
        };
        self.unpack(&buffer[..length]);

        self.stream.set_nonblocking(false)?;
        let root_reply = run_queue(&mut self.root_queue, |bytes, reply| {
            self.root.run_command(bytes, reply, machine)
        });
        self.send(ROOT_ENDPOINT, &root_reply)?;
        let swd_reply = run_queue(&mut self.swd_queue, |bytes, reply| {
            run_swd_command(bytes, reply, port, machine)
        });
        self.send(SWD_ENDPOINT, &swd_reply)
    }

    fn unpack(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if byte == END_OF_PACKET {
                self.queue_packet();
            } else {
                self.partial_packet.push(byte);
            }
        }
    }

    /// A packet that is damaged, or for another endpoint, is dropped.
    fn queue_packet(&mut self) {
        let packet = cobs::decode_vec(&self.partial_packet);
        self.partial_packet.clear();
        match packet.as_deref() {
            Ok([ROOT_ENDPOINT, commands @ ..]) => self.root_queue.extend(commands),
            Ok([SWD_ENDPOINT, commands @ ..]) => self.swd_queue.extend(commands),
            _ => {}
        }
    }

    fn send(&mut self, endpoint: u8, reply: &[u8]) -> io::Result<()> {
        if reply.is_empty() {
            return Ok(());
        }
        let packet = [&[endpoint], reply].concat();
        let mut encoded = cobs::encode_vec(&packet);
        encoded.push(END_OF_PACKET);
        self.stream.write_all(&encoded)
    }
}

impl AsFd for Client {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.stream.as_fd()
    }
}

/// Takes every whole command off a queue, and gives their replies.
fn run_queue(
    queue: &mut Vec<u8>,
    mut run_command: impl FnMut(&[u8], &mut Vec<u8>) -> Option<usize>,
) -> Vec<u8> {
    let mut reply = Vec::new();
    let mut bytes_taken = 0;
    while let Some(length) = run_command(&queue[bytes_taken..], &mut reply) {
        bytes_taken += length;
    }
    queue.drain(..bytes_taken);
    reply
}
