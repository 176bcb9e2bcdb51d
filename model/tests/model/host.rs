//! A bit-banging host that runs a small notation:
//!
//! `I28` instruction, `D41` data, `'text` data (with `_` for a space), `N3` lone nibble, `S` status read, `R` data
//! read, `W5ms` wait in place of the usual 100 µs (3 ms after clear or home).

use hd44780_model::{Bench, Code, Line, Lines, Memory, Nanos, Spec, State, Value};

pub const INIT: &str = "W50ms N3 W5ms N3 W200us N3 N2 I28 I0C I01 I06";

pub struct Host {
    pub bench: Bench,
    pub enable: Line,
    pub read: Vec<u8>,
}

pub fn spec(text: &str) -> Spec {
    Spec::with(|spec| {
        for word in text.split_whitespace() {
            let known = word.parse().map(|it| spec.geometry = it).is_ok()
                || word.parse().map(|it| spec.profile = it).is_ok()
                || word.parse().map(|it| spec.bus = it).is_ok()
                || word.parse().map(|it| spec.rom = it).is_ok()
                || word.parse().map(|it| spec.supply = it).is_ok()
                || word.parse().map(|it| spec.fosc = it).is_ok()
                || word.parse().map(|it| spec.faults.push(it)).is_ok();
            assert!(known, "{word}");
        }
    })
}

/// Runs a program after the usual initialisation.
pub fn after_init(module: &str, program: &str) -> Host {
    cold(module, &format!("{INIT} {program}"))
}

/// Runs a program from power-on.
pub fn cold(module: &str, program: &str) -> Host {
    let mut host = Host {
        bench: Bench::new(spec(module)),
        enable: Line::E,
        read: Vec::new(),
    };
    host.run(program);
    host
}

impl Host {
    pub fn run(&mut self, program: &str) -> &mut Self {
        let mut words = program.split_whitespace().peekable();
        while let Some(word) = words.next() {
            let (kind, rest) = word.split_at(1);
            let hex = || u8::from_str_radix(rest, 16).expect(word);
            match kind {
                "W" => self.bench.wait(rest.parse().expect(word)),
                "N" => drop(self.strobe(false, false, hex() << 4)),
                "I" | "D" => drop(self.byte(kind == "D", false, hex())),
                "S" | "R" => {
                    let byte = self.byte(kind == "R", true, 0);
                    self.read.push(byte);
                }
                _ => rest
                    .replace('_', " ")
                    .bytes()
                    .enumerate()
                    .for_each(|(index, byte)| {
                        self.bench
                            .wait(Nanos::from_micros(if index == 0 { 0 } else { 100 }));
                        self.byte(true, false, byte);
                    }),
            }
            if kind != "W" && words.peek().is_none_or(|next| !next.starts_with('W')) {
                self.bench.wait(Nanos::from_micros(
                    if matches!(word, "I01" | "I02" | "I03") {
                        3_000
                    } else {
                        100
                    },
                ));
            }
        }
        self
    }

    pub fn strobe(&self, rs: bool, rw: bool, bits: u8) -> u8 {
        let address = Lines::NONE.with(Line::Rs, rs).with(Line::Rw, rw);
        self.bench.change_pins(1, |pins| {
            pins.drive(Lines::CONTROL, address)
                .drive(Lines::DATA, Lines(bits.into()))
        });
        self.bench
            .change_pins(0, |pins| if rw { pins.release(Lines::DATA) } else { pins });
        self.bench
            .change_pins(4, |pins| pins.drive(self.enable.into(), Lines::ALL));
        self.bench.wait(Nanos(300));
        let levels = self.bench.sample(1);
        self.bench
            .change_pins(1, |pins| pins.drive(self.enable.into(), Lines::NONE));
        levels.data()
    }

    fn byte(&self, rs: bool, rw: bool, byte: u8) -> u8 {
        let first = self.strobe(rs, rw, byte);
        let whole = self.bench.module(|module| module.spec().bus.is_eight_bit());
        if whole {
            first
        } else {
            first & 0xF0 | self.strobe(rs, rw, byte << 4) >> 4
        }
    }

    pub fn state(&self) -> State {
        self.bench
            .module(|module| module.states().remove(usize::from(self.enable == Line::E2)))
    }

    pub fn cell(&self, memory: Memory, address: u8) -> Value {
        self.state().read(memory, address).expect("a valid address")
    }

    pub fn ram(&self, memory: Memory, from: u8, count: u8) -> Vec<u8> {
        (from..from + count)
            .map(|address| self.cell(memory, address).bits)
            .collect()
    }

    /// The rows without trailing blanks, joined by `|`.
    pub fn screen(&self) -> String {
        self.bench
            .screen()
            .rows()
            .iter()
            .map(|row| row.trim_end())
            .collect::<Vec<_>>()
            .join("|")
    }

    pub fn codes(&self) -> Vec<Code> {
        self.bench.module(|module| module.findings().codes())
    }
}
