//! A host on a 4-bit bus.

use super::{Change, E, NIBBLE_SHIFT, RS, RW};

const CLEAR: u8 = 0x01;
const DISPLAY_ON: u8 = 0x0C;
const FOUR_BITS_TWO_LINES: u8 = 0x28;
const GO_TO_FIRST_ROW: u8 = 0x80;
const GO_TO_SECOND_ROW: u8 = 0xC0;

/// An enable pulse that breaks no rule.
pub const AMPLE_PULSE_NS: u64 = 2_000;

pub struct Driver {
    pub changes: Vec<Change>,
    pub now_ns: u64,
    pulse_ns: u64,
    /// After each byte.
    wait_us: u64,
}

impl Driver {
    const SETUP_NS: u64 = 2_000;
    const STROBE_NS: u64 = 6_000;

    /// It is 50 ms after power-on. A byte begins 100 µs after the last nibble of the one before.
    pub fn new(pulse_ns: u64) -> Self {
        Self {
            changes: vec![Change::ALL_LOW_AT_START],
            now_ns: 50_000_000,
            pulse_ns,
            wait_us: 94,
        }
    }

    /// The module has two lines, is on, and is clear.
    pub fn started() -> Self {
        Self::new(AMPLE_PULSE_NS).start()
    }

    fn start(self) -> Self {
        self.reset()
            .command(FOUR_BITS_TWO_LINES)
            .command(DISPLAY_ON)
            .command(CLEAR)
            .wait(1_900)
    }

    /// Initialises by instruction, into 4-bit mode.
    pub fn reset(mut self) -> Self {
        for wait_us in [5_000, 200, 100] {
            self = self.lone_nibble(0x3).wait(wait_us);
        }
        self.lone_nibble(0x2).wait(100)
    }

    pub fn wait(mut self, micros: u64) -> Self {
        self.now_ns += micros * 1_000;
        self
    }

    pub fn pace(mut self, wait_us: u64) -> Self {
        self.wait_us = wait_us;
        self
    }

    pub fn lone_nibble(self, nibble: u8) -> Self {
        self.strobe(0, nibble)
    }

    pub fn lone_data_nibble(self, nibble: u8) -> Self {
        self.strobe(RS, nibble)
    }

    pub fn half_a_status_read(self) -> Self {
        self.strobe(RW, 0)
    }

    pub fn command(self, byte: u8) -> Self {
        self.transfer(0, byte)
    }

    pub fn print(mut self, text: &str) -> Self {
        for byte in text.bytes() {
            self = self.transfer(RS, byte);
        }
        self
    }

    /// The data lines show `answer`.
    pub fn read_status(self, answer: u8) -> Self {
        self.transfer(RW, answer)
    }

    fn transfer(self, address: u8, byte: u8) -> Self {
        let wait_us = self.wait_us;
        self.strobe(address, byte >> 4)
            .strobe(address, byte & 0x0F)
            .wait(wait_us)
    }

    /// `address` holds RS and RW.
    fn strobe(mut self, address: u8, nibble: u8) -> Self {
        let levels = (nibble << NIBBLE_SHIFT) | address;
        let rise_ns = self.now_ns + Self::SETUP_NS;
        for (time_ns, levels) in [
            (self.now_ns, levels),
            (rise_ns, levels | E),
            (rise_ns + self.pulse_ns, levels),
        ] {
            self.changes.push(Change { time_ns, levels });
        }
        self.now_ns += Self::STROBE_NS;
        self
    }
}

/// A driver with enable pulses of this length prints "Hi" and "there".
pub fn hi_there(pulse_ns: u64) -> Vec<Change> {
    Driver::new(pulse_ns)
        .start()
        .command(GO_TO_FIRST_ROW)
        .print("Hi")
        .command(GO_TO_SECOND_ROW)
        .print("there")
        .changes
}

pub fn hello() -> Vec<Change> {
    Driver::started().print("Hello").changes
}

/// The `e` ends 16 µs after the `H`, which takes 37 µs. So it is lost, and "Hllo" is left.
pub fn hello_too_fast() -> Vec<Change> {
    let driver = Driver::started().pace(4).print("H");
    driver.pace(94).print("ello").changes
}
