//! Runs of ops that the runner itself needs. They go behind the driver's back, and all their waits are timed.

use hd44780_model::{Layout, Memory, Nanos, Quirk, Settings, State, Value};
use hil_protocol::{Op, Pace};

use super::Script;

pub const COUNT_UP: u8 = 0x06;
/// The wait after the first reset strobe (datasheet p.45).
const RESET_WAIT: Nanos = Nanos::from_micros(4_100);
/// Long enough for the module's capacitors to drain; the datasheet asks for 1 ms below 0.2 V (p.50).
const POWER_OFF_TIME: Nanos = Nanos::from_millis(50);
/// Timed waits are this many times the longest in specification, so that a slow module can still be measured.
const LENIENCE: u64 = 3;

impl Script<'_> {
    pub fn lenient_gap(&self) -> Nanos {
        Nanos(self.target.short_wait().0 * LENIENCE)
    }

    pub fn lenient_long_gap(&self) -> Nanos {
        Nanos(self.target.long_wait().0 * LENIENCE)
    }

    pub fn instruct(&mut self, chip: u8, byte: u8) {
        let gap = if byte < 0x04 {
            self.lenient_long_gap()
        } else {
            self.lenient_gap()
        };
        self.write(Some(chip), false, &[byte], Self::gap(gap));
    }

    pub fn set_address(&mut self, chip: u8, memory: Memory, at: u8) {
        self.instruct(
            chip,
            if memory == Memory::Ddram {
                0x80 | at
            } else {
                0x40 | at
            },
        );
    }

    pub fn status(&mut self, chip: u8) -> (usize, Value) {
        self.read(Some(chip), false, Nanos::ZERO)
    }

    /// Reads a run of RAM, and returns where it will begin in the output. The address must count up.
    pub fn read_ram(&mut self, chip: u8, memory: Memory, at: u8, count: u8, pace: Pace) -> usize {
        self.set_address(chip, memory, at);
        let dummy = u8::from(self.target.spec.profile.has(Quirk::DummyRead));
        self.op(Op::Read {
            route: hil_protocol::Route::Direct { controller: chip },
            register: hil_protocol::Register::Data,
            count: count + dummy,
            pace,
        }) + usize::from(dummy)
    }

    pub fn power_off(&mut self) {
        self.op(Op::Power(hil_protocol::Power::Off));
        self.wait(POWER_OFF_TIME);
        self.cut();
    }

    /// Whether a controller's bytes line up with the bus's.
    pub fn is_readable(&self, state: &State) -> bool {
        let Settings {
            eight_bit,
            extended,
            ..
        } = state.settings;
        state.in_step
            && state.held_nibble.is_none()
            && eight_bit == self.target.spec.bus.is_eight_bit()
            && !extended
    }

    /// From any state to the bus's width, with the line mode and font of `settings`.
    pub fn synchronise(&mut self, chip: u8, settings: Settings) {
        let (profile, eight_bit) = (
            &self.target.spec.profile,
            self.target.spec.bus.is_eight_bit(),
        );
        if profile.has(Quirk::StrappedWidth) {
            if self.state(chip).held_nibble.is_some() {
                self.strobe(chip, 0x00, self.lenient_long_gap());
            }
        } else {
            let (bits, count) = if profile.has(Quirk::ZeroResync) {
                (0x00, 5)
            } else {
                (0x30, 3)
            };
            for strobe in 0..count {
                let slow = strobe == 0 || bits == 0;
                self.strobe(
                    chip,
                    bits,
                    if slow {
                        RESET_WAIT.max(self.lenient_long_gap())
                    } else {
                        self.lenient_gap().max(Nanos(100_000))
                    },
                );
            }
            if !eight_bit {
                self.strobe(chip, 0x20, self.lenient_gap());
            }
        }
        if profile.extension_bit.is_some() {
            self.function_set(chip, settings, eight_bit, true);
            self.instruct(chip, 0x08 | u8::from(settings.four_lines));
        }
        self.function_set(chip, settings, eight_bit, false);
    }

    /// From any state to a line mode, with the address counting up.
    pub fn start(&mut self, chip: u8, layout: Layout) {
        let mut settings = Settings::default();
        (settings.two_lines, settings.four_lines) =
            (layout != Layout::OneLine, layout == Layout::FourLines);
        self.synchronise(chip, settings);
        self.instruct(chip, COUNT_UP);
    }

    /// From a readable controller to `wanted`, in all but the RAM.
    pub fn restore(&mut self, chip: u8, wanted: &State) {
        let (now, set) = (self.state(chip).settings, wanted.settings);
        let eight_bit = now.eight_bit;
        if (now.two_lines, now.four_lines, now.tall_font)
            != (set.two_lines, set.four_lines, set.tall_font)
        {
            self.synchronise(chip, set);
        }
        let now = self.state(chip).settings;
        if (now.display_on, now.cursor, now.blink) != (set.display_on, set.cursor, set.blink) {
            self.instruct(
                chip,
                0x08 | u8::from(set.display_on) << 2
                    | u8::from(set.cursor) << 1
                    | u8::from(set.blink),
            );
        }
        for _ in 0..(80 + set.shift - now.shift) % 80 {
            self.instruct(chip, 0x18);
        }
        self.instruct(
            chip,
            0x04 | u8::from(set.increment) << 1 | u8::from(set.shift_on_write),
        );
        self.set_address(chip, wanted.address.memory, wanted.address.at);
        if set.eight_bit && !eight_bit && self.target.spec.profile.has(Quirk::ZeroResync) {
            (0..5).for_each(|_| self.strobe(chip, 0x00, self.lenient_gap()));
        } else if set.eight_bit != eight_bit || set.extended {
            self.function_set(chip, set, set.eight_bit, set.extended);
        }
        if let Some(bits) = wanted.held_nibble {
            self.strobe(chip, bits, self.lenient_gap());
        }
    }

    fn function_set(&mut self, chip: u8, settings: Settings, eight_bit: bool, extended: bool) {
        let extension = self
            .target
            .spec
            .profile
            .extension_bit
            .filter(|_| extended)
            .map_or(0, |bit| 1 << bit);
        let flags = u8::from(eight_bit) << 4
            | u8::from(settings.two_lines) << 3
            | u8::from(settings.tall_font) << 2;
        self.instruct(chip, 0x20 | flags | extension);
    }

    fn strobe(&mut self, chip: u8, bits: u8, gap: Nanos) {
        self.op(Op::Strobe {
            route: hil_protocol::Route::Direct { controller: chip },
            bits,
            gap_ns: u32::try_from(gap.0).unwrap_or(u32::MAX),
        });
    }
}
