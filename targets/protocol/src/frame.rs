//! Framing.

use serde::{Deserialize, Serialize};

use crate::{MAX_OPS, Reply, Request};

const MAX_PAYLOAD: usize = MAX_OPS + 64;
/// The longest frame, with both its zeros.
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
    let mut payload = [M::DIRECTION; MAX_PAYLOAD];
    let length = 1 + postcard::to_slice(message, &mut payload[1..MAX_PAYLOAD - 4])
        .ok()?
        .len();
    let crc = CRC.checksum(&payload[..length]);
    payload[length..length + 4].copy_from_slice(&crc.to_le_bytes());
    let end = 1 + cobs::try_encode(&payload[..length + 4], &mut frame[1..]).ok()?;
    (frame[0], frame[end]) = (0, 0);
    Some(&frame[..=end])
}

/// What a zero byte brought to an end.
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
        if byte != 0 {
            if let Some(slot) = self.buffer.get_mut(self.length) {
                *slot = byte;
            }
            self.length = self.length.saturating_add(1);
            return None;
        }
        let length = core::mem::take(&mut self.length);
        (length > 0).then(|| {
            self.buffer
                .get_mut(..length)
                .and_then(decode)
                .map_or(Received::Junk, Received::Message)
        })
    }
}

fn decode<'a, M: Message<'a>>(frame: &'a mut [u8]) -> Option<M> {
    let length = cobs::decode_in_place(frame).ok()?;
    let (payload, crc) = frame.get(..length)?.split_last_chunk()?;
    let (direction, message) = payload.split_first()?;
    (*direction == M::DIRECTION && CRC.checksum(payload) == u32::from_le_bytes(*crc))
        .then(|| postcard::from_bytes(message).ok())?
}
