//! Draws the captures that `trace` is tried on, and saves them in each format.

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// The channels of a parallel capture, from bit 0 of its levels.
pub const CHANNELS: [&str; 6] = ["RS", "E", "D4", "D5", "D6", "D7"];
const RS: u8 = 1 << 0;
const E: u8 = 1 << 1;
const NIBBLE_SHIFT: u8 = 2;

/// The channels of an I2C capture.
const SDA: u8 = 1 << 0;
const SCL: u8 = 1 << 1;

const CLEAR: u8 = 0x01;
const DISPLAY_ON: u8 = 0x0C;
const FOUR_BITS_TWO_LINES: u8 = 0x28;
const GO_TO_FIRST_ROW: u8 = 0x80;
const GO_TO_SECOND_ROW: u8 = 0xC0;

/// An enable pulse that breaks no rule.
pub const AMPLE_PULSE_NS: u64 = 2_000;

/// From this time on, the channels have these levels.
#[derive(Clone, Copy)]
pub struct Change {
    pub time_ns: u64,
    pub levels: u8,
}

impl Change {
    pub const ALL_LOW_AT_START: Self = Self {
        time_ns: 0,
        levels: 0,
    };

    fn level(self, channel: usize) -> u8 {
        (self.levels >> channel) & 1
    }

    pub fn rs(self) -> u8 {
        self.level(0)
    }

    pub fn e(self) -> u8 {
        self.level(1)
    }

    pub fn nibble(self) -> u8 {
        self.levels >> NIBBLE_SHIFT
    }
}

#[derive(Clone, Copy)]
enum Register {
    Instruction,
    Data,
}

/// A write-only driver on a 4-bit bus.
struct Driver {
    changes: Vec<Change>,
    now_ns: u64,
    pulse_ns: u64,
}

impl Driver {
    const SETUP_NS: u64 = 2_000;
    const STROBE_NS: u64 = 6_000;

    fn strobe(&mut self, register: Register, nibble: u8) {
        let levels = match register {
            Register::Instruction => nibble << NIBBLE_SHIFT,
            Register::Data => (nibble << NIBBLE_SHIFT) | RS,
        };
        let rise_ns = self.now_ns + Self::SETUP_NS;
        self.set(self.now_ns, levels);
        self.set(rise_ns, levels | E);
        self.set(rise_ns + self.pulse_ns, levels);
        self.now_ns += Self::STROBE_NS;
    }

    fn set(&mut self, time_ns: u64, levels: u8) {
        self.changes.push(Change { time_ns, levels });
    }

    fn wait_us(&mut self, micros: u64) {
        self.now_ns += micros * 1_000;
    }

    /// Initialises by instruction, into 4-bit mode.
    fn reset(&mut self) {
        for wait_us in [5_000, 200, 100] {
            self.strobe(Register::Instruction, 0x3);
            self.wait_us(wait_us);
        }
        self.strobe(Register::Instruction, 0x2);
        self.wait_us(100);
    }

    /// The next byte begins 100 µs after this one's last nibble did.
    fn write(&mut self, register: Register, byte: u8) {
        self.strobe(register, byte >> 4);
        self.strobe(register, byte & 0x0F);
        self.wait_us(94);
    }

    fn print(&mut self, text: &str) {
        for byte in text.bytes() {
            self.write(Register::Data, byte);
        }
    }
}

/// 50 ms after power-on, a driver with enable pulses of this length prints "Hi" and "there".
pub fn hi_there(pulse_ns: u64) -> Vec<Change> {
    let mut driver = Driver {
        changes: vec![Change::ALL_LOW_AT_START],
        now_ns: 50_000_000,
        pulse_ns,
    };
    driver.reset();
    driver.write(Register::Instruction, FOUR_BITS_TWO_LINES);
    driver.write(Register::Instruction, DISPLAY_ON);
    driver.write(Register::Instruction, CLEAR);
    driver.wait_us(1_900);
    driver.write(Register::Instruction, GO_TO_FIRST_ROW);
    driver.print("Hi");
    driver.write(Register::Instruction, GO_TO_SECOND_ROW);
    driver.print("there");
    driver.changes
}

/// The same changes, that much sooner.
pub fn earlier(changes: &[Change], by_ns: u64) -> Vec<Change> {
    let mut changes = changes.to_vec();
    for change in &mut changes {
        change.time_ns = change.time_ns.saturating_sub(by_ns);
    }
    changes
}

/// A PCF8574's address, and the bits of its port that the lines are on.
pub struct Backpack {
    pub address: u8,
    pub rs_bit: u8,
    pub e_bit: u8,
    pub d4_bit: u8,
}

/// The levels of SDA and SCL, step by step, as one byte is written to a device.
fn i2c_write(address: u8, byte: u8) -> Vec<u8> {
    const START: [u8; 2] = [SCL, 0];
    const ACKNOWLEDGE: [u8; 3] = [0, SCL, 0];
    const STOP: [u8; 3] = [0, SCL, SCL | SDA];

    let mut steps = START.to_vec();
    for byte in [address << 1, byte] {
        for bit in (0..8).rev() {
            let sda = (byte >> bit) & SDA;
            steps.extend([sda, sda | SCL, sda]);
        }
        steps.extend(ACKNOWLEDGE);
    }
    steps.extend(STOP);
    steps
}

/// The I2C traffic that makes a backpack give these changes, with another device's in between.
pub fn over_i2c(changes: &[Change], backpack: &Backpack) -> Vec<Change> {
    const STEP_NS: u64 = 3_000;
    const OTHER_DEVICE: u8 = 0x68;

    let mut wires = vec![Change {
        time_ns: 0,
        levels: SDA | SCL,
    }];
    let mut bus_time_ns = 0;
    for change in changes {
        let port = (change.rs() << backpack.rs_bit)
            | (change.e() << backpack.e_bit)
            | (change.nibble() << backpack.d4_bit);
        let mut steps = i2c_write(backpack.address, port);
        steps.extend(i2c_write(OTHER_DEVICE, 0x55));
        for levels in steps {
            bus_time_ns += STEP_NS;
            let time_ns = change.time_ns + bus_time_ns;
            wires.push(Change { time_ns, levels });
        }
    }
    wires
}

pub fn vcd(changes: &[Change], channels: &[&str]) -> String {
    vcd_with_comment(changes, channels, "")
}

pub fn vcd_with_comment(changes: &[Change], channels: &[&str], comment: &str) -> String {
    let mut text = format!("$comment {comment} $end\n$timescale 1 ns $end\n");
    for (id, name) in ('a'..).zip(channels) {
        text += &format!("$var wire 1 {id} {name} $end\n");
    }
    text += "$enddefinitions $end\n";
    for change in changes {
        text += &format!("#{}", change.time_ns);
        for (id, channel) in ('a'..).zip(0..channels.len()) {
            text += &format!(" {}{id}", change.level(channel));
        }
        text += "\n";
    }
    text
}

/// Its times count from a trigger 10 ms in, so the first is negative.
pub fn csv(changes: &[Change], channels: &[&str]) -> String {
    let mut text = format!("Time [s],{}\n", channels.join(","));
    for change in changes {
        let seconds = change.time_ns as f64 / 1e9 - 0.01;
        text += &format!("{seconds:.9}");
        for channel in 0..channels.len() {
            text += &format!(",{}", change.level(channel));
        }
        text += "\n";
    }
    text
}

fn sample_at_1_mhz(changes: &[Change]) -> Vec<u8> {
    let mut samples = Vec::new();
    for pair in changes.windows(2) {
        let micros = (pair[1].time_ns - pair[0].time_ns) / 1_000;
        samples.extend(std::iter::repeat_n(pair[0].levels, micros as usize));
    }
    samples.push(changes.last().unwrap().levels);
    samples
}

/// A sigrok session at 1 MHz, in two chunks whose names sort the wrong way as text.
pub fn sigrok(changes: &[Change]) -> Vec<u8> {
    let mut metadata = String::from("[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\n");
    for (number, name) in (1..).zip(CHANNELS) {
        metadata += &format!("probe{number}={name}\n");
    }
    metadata += "unitsize=1\n";
    let samples = sample_at_1_mhz(changes);
    let (first_chunk, second_chunk) = samples.split_at(samples.len() - 450);

    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, bytes) in [
        ("metadata", metadata.as_bytes()),
        ("logic-1-9", first_chunk),
        ("logic-1-10", second_chunk),
    ] {
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
