//! A host on I2C.

use super::Change;

pub const I2C_CHANNELS: [&str; 2] = ["SDA", "SCL"];
const SDA: u8 = 1 << 0;
const SCL: u8 = 1 << 1;

/// An expander's address, and the bits of its port that the lines are on.
#[derive(Clone, Copy)]
pub struct Backpack {
    pub address: u8,
    pub rs_bit: u8,
    pub e_bit: u8,
    pub d4_bit: u8,
    /// The bits that are always set, such as the backlight's.
    pub others: u8,
}

/// The commonest one, with its backlight on.
pub const PCF8574: Backpack = Backpack {
    address: 0x27,
    rs_bit: 0,
    e_bit: 2,
    d4_bit: 4,
    others: 0x08,
};

impl Backpack {
    pub fn port(self, change: Change) -> u8 {
        (change.rs() << self.rs_bit)
            | (change.e() << self.e_bit)
            | (change.nibble() << self.d4_bit)
            | self.others
    }
}

pub struct I2cBus {
    pub changes: Vec<Change>,
    pub now_ns: u64,
}

impl I2cBus {
    const STEP_NS: u64 = 3_000;

    pub fn new() -> Self {
        let idle = Change {
            time_ns: 0,
            levels: SDA | SCL,
        };
        Self {
            changes: vec![idle],
            now_ns: 0,
        }
    }

    pub fn write(&mut self, address: u8, bytes: &[u8]) {
        self.transaction(address << 1, bytes, 0);
    }

    /// The host does not acknowledge the byte, since it wants no more.
    pub fn read(&mut self, address: u8, answer: u8) {
        self.transaction((address << 1) | 1, &[answer], SDA);
    }

    pub fn write_to_nobody(&mut self, address: u8) {
        self.transaction(address << 1, &[], SDA);
    }

    /// Stops after four bits of the first byte.
    pub fn write_half_a_byte(&mut self, address: u8) {
        self.steps(&[SCL, 0]);
        self.byte(address << 1, 0);
        for _ in 0..4 {
            self.bit(0);
        }
        self.steps(&[0, SCL, SCL | SDA]);
    }

    /// Sends each change in its own time, by way of `send`.
    pub fn follow(&mut self, changes: &[Change], mut send: impl FnMut(&mut Self, Change)) {
        let mut last_ns = changes[0].time_ns;
        for change in changes {
            self.now_ns += change.time_ns - last_ns;
            last_ns = change.time_ns;
            send(self, *change);
        }
    }

    pub fn drive(&mut self, backpack: Backpack, changes: &[Change]) {
        self.follow(changes, |bus, change| {
            bus.write(backpack.address, &[backpack.port(change)]);
        });
    }

    fn transaction(&mut self, first: u8, bytes: &[u8], last_acknowledgement: u8) {
        let all = [&[first], bytes].concat();
        let (last, others) = all.split_last().unwrap();
        self.steps(&[SCL, 0]);
        for byte in others {
            self.byte(*byte, 0);
        }
        self.byte(*last, last_acknowledgement);
        self.steps(&[0, SCL, SCL | SDA]);
    }

    fn byte(&mut self, byte: u8, acknowledgement: u8) {
        for bit in (0..8).rev() {
            self.bit((byte >> bit) & SDA);
        }
        self.bit(acknowledgement);
    }

    fn bit(&mut self, sda: u8) {
        self.steps(&[sda, sda | SCL, sda]);
    }

    fn steps(&mut self, steps: &[u8]) {
        for &levels in steps {
            self.now_ns += Self::STEP_NS;
            let time_ns = self.now_ns;
            self.changes.push(Change { time_ns, levels });
        }
    }
}

/// The I2C traffic that makes a backpack give these changes, with another device's in between.
pub fn over_i2c(changes: &[Change], backpack: Backpack) -> Vec<Change> {
    const OTHER_DEVICE: u8 = 0x68;

    let mut bus = I2cBus::new();
    bus.follow(changes, |bus, change| {
        bus.write(backpack.address, &[backpack.port(change)]);
        bus.write(OTHER_DEVICE, &[0x55]);
    });
    bus.changes
}
