//! Framing: a message to bytes on the wire, and back.

use serde::{Deserialize, Serialize};

use crate::{MAX_OPS, Reply, Request};

/// The byte on either side of a frame, which COBS keeps out of the frame itself.
const DELIMITER: u8 = 0;
const CRC_SIZE: usize = 4;
/// A direction byte, a message and a CRC.
const MAX_PAYLOAD: usize = MAX_OPS + 64;
/// The longest frame, with both its delimiters.
pub const MAX_FRAME: usize = cobs::max_encoding_length(MAX_PAYLOAD) + 2;

/// A table would take a kilobyte of flash.
const CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);

/// A request or a reply.
pub trait Message<'a>: Serialize + Deserialize<'a> {
    /// The first byte of its frames, so that a line that echoes cannot answer itself.
    const DIRECTION: u8;
}

impl<'a> Message<'a> for Request<'a> {
    const DIRECTION: u8 = b'>';
}

impl<'a> Message<'a> for Reply<'a> {
    const DIRECTION: u8 = b'<';
}

/// Frames a message, if it fits.
pub fn encode<'a, 'b, M: Message<'a>>(
    message: &M,
    frame: &'b mut [u8; MAX_FRAME],
) -> Option<&'b [u8]> {
    let mut payload = [0; MAX_PAYLOAD];
    payload[0] = M::DIRECTION;
    let room = &mut payload[1..MAX_PAYLOAD - CRC_SIZE];
    let crc_start = 1 + postcard::to_slice(message, room).ok()?.len();
    let crc_end = crc_start + CRC_SIZE;
    let crc = CRC.checksum(&payload[..crc_start]);
    payload[crc_start..crc_end].copy_from_slice(&crc.to_le_bytes());

    frame[0] = DELIMITER;
    let last = 1 + cobs::try_encode(&payload[..crc_end], &mut frame[1..]).ok()?;
    frame[last] = DELIMITER;
    Some(&frame[..=last])
}

/// What a delimiter brought to an end.
#[derive(Debug, PartialEq, Eq)]
pub enum Received<M> {
    /// A sound frame.
    Message(M),
    /// Anything else.
    Junk,
}

/// Finds frames in a stream of bytes.
#[derive(Debug)]
pub struct Decoder {
    buffer: [u8; MAX_FRAME],
    /// Counts on past the end of the buffer, which marks the frame as too long.
    length: usize,
}

impl Default for Decoder {
    fn default() -> Self {
        Self {
            buffer: [0; MAX_FRAME],
            length: 0,
        }
    }
}

impl Decoder {
    /// Takes one byte.
    pub fn push<'a, M: Message<'a>>(&'a mut self, byte: u8) -> Option<Received<M>> {
        if byte != DELIMITER {
            if let Some(slot) = self.buffer.get_mut(self.length) {
                *slot = byte;
            }
            self.length = self.length.saturating_add(1);
            return None;
        }
        let length = core::mem::take(&mut self.length);
        if length == 0 {
            return None;
        }
        match self.buffer.get_mut(..length).and_then(decode) {
            Some(message) => Some(Received::Message(message)),
            None => Some(Received::Junk),
        }
    }
}

fn decode<'a, M: Message<'a>>(frame: &'a mut [u8]) -> Option<M> {
    let length = cobs::decode_in_place(frame).ok()?;
    let (checked, crc) = frame.get(..length)?.split_last_chunk::<CRC_SIZE>()?;
    let (direction, message) = checked.split_first()?;
    if *direction != M::DIRECTION || CRC.checksum(checked) != u32::from_le_bytes(*crc) {
        return None;
    }
    postcard::from_bytes(message).ok()
}
