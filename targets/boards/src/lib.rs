//! The table of supported boards. The firmware, the virtual boards, the runner, the build scripts
//! and the wiring page all read it.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![no_std]
#![doc(hidden)]

/// The names of [`Board::lines`], in order. Bit `n` of a line mask is line `n`.
pub const LINE_NAMES: [&str; 12] = [
    "D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7", "RS", "RW", "E", "E2",
];

/// The mask of every line.
pub const ALL_LINES: u16 = (1 << LINE_NAMES.len()) - 1;

/// A pin of a board.
#[derive(Debug, Clone, Copy)]
pub struct Pin {
    /// Its number in the GPIO port.
    pub number: u8,
    /// What the board's header calls it.
    pub label: &'static str,
}

/// A board, with every LCD line on one GPIO port.
#[derive(Debug)]
pub struct Board {
    /// The name in rack files.
    pub name: &'static str,
    /// The probe-rs name of its chip, unless it is not flashed.
    pub chip: Option<&'static str>,
    /// Where its flash is.
    pub flash: core::ops::Range<u32>,
    /// The USB vendor of the debug probe that usually comes with it.
    pub probe_vendor: Option<u16>,
    /// The pin of each line that it has room for.
    pub lines: [Option<Pin>; 12],
    /// High to power the module.
    pub power: Pin,
    /// I2C data.
    pub sda: Pin,
    /// I2C clock.
    pub scl: Pin,
}

const fn pin(number: u8, label: &'static str) -> Pin {
    Pin { number, label }
}

/// All twelve lines, each labelled with the prefix and its pin's number.
macro_rules! lines {
    ($prefix:literal: $($number:literal)*) => {
        [$(Some(pin($number, concat!($prefix, $number)))),*]
    };
}

/// ST NUCLEO-G071RB, on port B. That avoids PA4 and PA5, which do not tolerate 5 V.
pub const NUCLEO_G071RB: Board = Board {
    name: "nucleo-g071rb",
    chip: Some("STM32G071RBTx"),
    flash: 0x0800_0000..0x0802_0000,
    probe_vendor: Some(0x0483),
    lines: lines!("PB": 0 1 2 3 4 5 6 7 10 11 12 13),
    power: pin(14, "PB14"),
    sda: pin(9, "PB9"),
    scl: pin(8, "PB8"),
};

/// Raspberry Pi Pico.
pub const RP_PICO: Board = Board {
    name: "rp-pico",
    chip: Some("RP2040"),
    flash: 0x1000_0000..0x1020_0000,
    probe_vendor: Some(0x2E8A),
    lines: lines!("GP": 2 3 4 5 6 7 8 9 10 11 12 13),
    power: pin(14, "GP14"),
    sda: pin(16, "GP16"),
    scl: pin(17, "GP17"),
};

/// BBC micro:bit v1. Its LED matrix and buttons leave too few pins for an 8-bit bus.
pub const MICROBIT: Board = Board {
    name: "microbit",
    chip: Some("nRF51822_xxAA"),
    flash: 0..0x4_0000,
    probe_vendor: Some(0x0D28),
    lines: [
        None,
        None,
        None,
        None,
        Some(pin(23, "P13")),
        Some(pin(22, "P14")),
        Some(pin(21, "P15")),
        Some(pin(16, "P16")),
        Some(pin(3, "P0")),
        Some(pin(2, "P1")),
        Some(pin(1, "P2")),
        Some(pin(18, "P8")),
    ],
    power: pin(20, "P12"),
    sda: pin(30, "P20"),
    scl: pin(0, "P19"),
};

/// Linux, with the line numbers of a Raspberry Pi as defaults.
pub const LINUX: Board = Board {
    name: "linux",
    chip: None,
    flash: 0..0,
    probe_vendor: None,
    lines: lines!("GPIO": 5 6 13 19 23 24 25 16 17 27 22 26),
    power: pin(12, "GPIO12"),
    sda: pin(2, "GPIO2"),
    scl: pin(3, "GPIO3"),
};

/// Every board.
pub const ALL: [&Board; 4] = [&NUCLEO_G071RB, &RP_PICO, &MICROBIT, &LINUX];

/// The speed of every board's serial link.
pub const BAUD: u32 = 115_200;

/// The ELF section in which a firmware image names its board.
pub const NAME_SECTION: &str = ".hil_board";

/// The board of this name, in any letter case.
pub fn find(name: &str) -> Option<&'static Board> {
    ALL.into_iter()
        .find(|board| board.name.eq_ignore_ascii_case(name))
}

/// The boards that run a firmware image.
pub fn flashed() -> impl Iterator<Item = &'static Board> {
    ALL.into_iter().filter(|board| board.is_flashed())
}

/// The board that usually comes with a debug probe of this USB vendor.
pub fn find_by_probe_vendor(vendor: u16) -> Option<&'static Board> {
    flashed().find(|board| board.probe_vendor == Some(vendor))
}

impl Pin {
    /// Its bit in the GPIO port.
    pub const fn mask(self) -> u32 {
        1 << self.number
    }
}

impl Board {
    /// Whether it runs a firmware image.
    pub const fn is_flashed(&self) -> bool {
        self.chip.is_some()
    }

    /// Every pin that the test firmware uses, as a mask of the port.
    pub const fn pins(&self) -> u32 {
        self.pins_of(ALL_LINES) | self.power.mask() | self.sda.mask() | self.scl.mask()
    }

    /// The pins of a mask of lines, as a mask of the port. A line with no pin adds nothing.
    pub const fn pins_of(&self, lines: u16) -> u32 {
        let mut pins = 0;
        let mut line = 0;
        while line < self.lines.len() {
            if lines & (1 << line) != 0
                && let Some(pin) = self.lines[line]
            {
                pins |= pin.mask();
            }
            line += 1;
        }
        pins
    }
}
