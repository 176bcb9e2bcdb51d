//! What a bench is said to have attached. This is all that the runner knows before it asks the board.

use hd44780_model::{
    Bench, Bus, Expander, Fault, Geometry, Kilohertz, Line, Lines, Nanos, Profile, Rom, Spec,
};
use hil_protocol::{self as protocol, Capabilities, Glass, PinMap, Setup, Waits, Wiring};

#[derive(Debug, Clone, PartialEq)]
pub struct Target {
    /// The reference: healthy, with a typical oscillator and no junk.
    pub spec: Spec,
    /// The backpack's I2C address.
    pub address: u8,
    /// RW is grounded.
    pub write_only: bool,
}

impl Target {
    /// Keeps only what a user could know of `module`.
    pub fn new(module: &Spec, address: Option<u8>, write_only: bool) -> Self {
        let Profile {
            slowest_khz,
            fastest_khz,
            ..
        } = module.profile;
        let fosc = Kilohertz(Kilohertz::TYPICAL.0.clamp(slowest_khz.0, fastest_khz.0));
        let backpack = module.bus.backpack();
        Self {
            spec: module
                .but(|spec| (spec.fosc, spec.faults, spec.junk_seed) = (fosc, Vec::new(), None)),
            address: address
                .or(backpack.map(|it| it.usual_address()))
                .unwrap_or_default(),
            write_only: write_only || backpack.is_some_and(|it| it.expander() != Expander::Pcf8574),
        }
    }

    /// A model of this module, with some things changed.
    pub fn model(&self, change: impl FnOnce(&mut Spec)) -> Bench {
        Bench::new(
            self.spec
                .but(|spec| spec.faults.push(Fault::BackpackAddress(self.address)))
                .but(change),
        )
    }

    pub fn chips(&self) -> std::ops::Range<u8> {
        0..self.spec.geometry.controllers() as u8
    }

    pub fn is_gpio(&self) -> bool {
        self.spec.bus.backpack().is_none()
    }

    /// The longest that an ordinary transfer takes in specification.
    pub fn short_wait(&self) -> Nanos {
        let profile = &self.spec.profile;
        profile
            .slowest_khz
            .time_of(profile.instruction_cycles.max(profile.data_cycles))
            + Nanos(1)
    }

    /// The longest that clear or home takes in specification.
    pub fn long_wait(&self) -> Nanos {
        let profile = &self.spec.profile;
        profile
            .slowest_khz
            .time_of(profile.clear_cycles.max(profile.home_cycles))
            + Nanos(1)
    }

    /// Enough for either supply, and for a load switch to ramp.
    pub fn power_on_wait(&self) -> Nanos {
        let profile = &self.spec.profile;
        profile
            .power_on_wait_3v
            .max(profile.power_on_wait_5v)
            .max(profile.power_on_busy)
            + Nanos::from_millis(10)
    }

    /// What a board lacks for this module, if anything.
    pub fn lack(&self, board: Capabilities) -> Option<String> {
        if !self.is_gpio() {
            let reachable = board.i2c && self.spec.bus != Bus::Hc595;
            return (!reachable)
                .then(|| format!("the board cannot reach a {} backpack", self.spec.bus));
        }
        let missing: Vec<_> = (self.spec.lines() & !Lines(board.lines))
            .iter()
            .map(Line::name)
            .collect();
        (!missing.is_empty()).then(|| format!("the board has no pins for {}", missing.join(", ")))
    }

    pub fn setup(&self) -> Setup {
        let Spec {
            bus,
            geometry,
            profile,
            rom,
            ..
        } = &self.spec;
        let backpack = |expander, map| Wiring::Backpack {
            expander,
            map,
            address: self.address,
        };
        let (pcf, mcp) = (protocol::Expander::Pcf8574, protocol::Expander::Mcp23008);
        Setup {
            wiring: match bus {
                Bus::Pcf8574 => backpack(pcf, PinMap::Common),
                Bus::Pcf8574Lcm1602 => backpack(pcf, PinMap::Lcm1602),
                Bus::Pcf8574Mjkdz => backpack(pcf, PinMap::Mjkdz),
                Bus::Pcf8574Lcdxio => backpack(pcf, PinMap::Lcdxio),
                Bus::Mcp23008 => backpack(mcp, PinMap::Adafruit),
                Bus::Mcp23008WideHk => backpack(mcp, PinMap::WideHk),
                Bus::Mcp23008Jeelabs => backpack(mcp, PinMap::Jeelabs),
                Bus::Mcp23008Elecfreaks => backpack(mcp, PinMap::Elecfreaks),
                _ => Wiring::Gpio {
                    eight_bit: bus.is_eight_bit(),
                },
            },
            glass: match geometry {
                Geometry::G16x1Split => Glass::Split16x1,
                _ => Glass::Plain {
                    columns: geometry.columns() as u8,
                    rows: geometry.rows() as u8,
                },
            },
            controller: match profile.family.as_str() {
                "st7066u" => protocol::Controller::St7066u,
                "ks0066u" => protocol::Controller::Ks0066u,
                "splc780d" => protocol::Controller::Splc780d,
                "ws0010" => protocol::Controller::Ws0010,
                "ks0073" => protocol::Controller::Ks0073,
                "us2066" => protocol::Controller::Us2066,
                _ => protocol::Controller::Hd44780u,
            },
            rom: match rom {
                Rom::A02 => protocol::Rom::A02,
                Rom::Cyrillic => protocol::Rom::Cyrillic,
                Rom::Western => protocol::Rom::Western,
                _ => protocol::Rom::A00,
            },
            // The driver keeps its own figures for the controllers that it knows, so that the model can check them.
            waits: (!Profile::built_in().contains(profile)).then(|| self.waits()),
            timed: self.write_only,
        }
    }

    fn waits(&self) -> Waits {
        let bus = self.spec.profile.bus_timing(self.spec.supply);
        let micros = |time: Nanos| u32::try_from(time.0.div_ceil(1_000)).unwrap_or(u32::MAX);
        let nanos = |time: Nanos| u16::try_from(time.0).unwrap_or(u16::MAX);
        let high = bus.e_pulse_width.max(bus.data_setup).max(bus.read_delay);
        Waits {
            power_on_us: micros(self.power_on_wait()),
            instruction_us: micros(self.short_wait()),
            clear_us: micros(self.long_wait()),
            setup_ns: nanos(bus.address_setup),
            high_ns: nanos(high),
            low_ns: nanos(
                (bus.e_cycle - high)
                    .max(bus.address_hold)
                    .max(bus.data_hold),
            ),
        }
    }
}
