//! The RP2040, with one core.

mod clocks;
mod pins;
mod rom;
mod timer;
mod uart;

use clocks::Clocks;
use pins::Pins;
use rom::Rom;
use timer::Timer;
use uart::Uart;

use super::{Chip, Kind, Refusal, Registers, Signals, zeros};
use crate::world::{Counter, NEVER, Picos, SECOND, World};

pub const PICO: Kind = Kind {
    board: &hil_boards::RP_PICO,
    new: || Box::new(Rp2040::new()),
    ram_bytes: 264 << 10,
    flash_also_at_zero: false,
    first_pad: 0,
    pad: |name| {
        name.strip_prefix("GPIO")
            .or(name.strip_prefix("GP"))?
            .parse()
            .ok()
            .filter(|pin| *pin < 30)
    },
    peripherals: PERIPHERALS,
    multidrop: true,
};

#[rustfmt::skip]
const PERIPHERALS: &[(u32, &str)] = &[
    (0, "the boot ROM"), (0x1400_0000, "XIP_CTRL"), (0x1800_0000, "XIP_SSI"), (0x4000_0000, "SYSINFO"), (0x4000_4000, "SYSCFG"),
    (0x4000_8000, "CLOCKS"), (0x4000_C000, "RESETS"), (0x4001_0000, "PSM"), (0x4001_4000, "IO_BANK0"), (0x4001_8000, "IO_QSPI"),
    (0x4001_C000, "PADS_BANK0"), (0x4002_0000, "PADS_QSPI"), (0x4002_4000, "XOSC"), (0x4002_8000, "PLL_SYS"), (0x4002_C000, "PLL_USB"),
    (0x4003_0000, "BUSCTRL"), (0x4003_4000, "UART0"), (0x4003_8000, "UART1"), (0x4003_C000, "SPI0"), (0x4004_0000, "SPI1"),
    (0x4004_4000, "I2C0"), (0x4004_8000, "I2C1"), (0x4004_C000, "ADC"), (0x4005_0000, "PWM"), (0x4005_4000, "TIMER"),
    (0x4005_8000, "WATCHDOG"), (0x4005_C000, "RTC"), (0x4006_0000, "ROSC"), (0x4006_4000, "VREG_AND_CHIP_RESET"),
    (rom::CALLS, "the boot ROM"), (0x5000_0000, "DMA"), (0x5010_0000, "USB"), (0x5020_0000, "PIO0"), (0x5030_0000, "PIO1"), (0xD000_0000, "SIO"),
];

const RESETS: u32 = 0x4000_C000;
const PSM: u32 = 0x4001_0000;
const IO_BANK0: u32 = 0x4001_4000;
const PADS_BANK0: u32 = 0x4001_C000;
const UART0: u32 = 0x4003_4000;
const ADC: u32 = 0x4004_C000;
const PWM: u32 = 0x4005_0000;
const TIMER: u32 = 0x4005_4000;
const WATCHDOG: u32 = 0x4005_8000;
const SIO: u32 = 0xD000_0000;
const ALL_RESETS: u32 = 0x01FF_FFFF;
/// Each peripheral's bit in RESETS.
const RESET_BITS: [(u32, u32); 8] = [
    (ADC, 0),
    (IO_BANK0, 5),
    (PADS_BANK0, 8),
    (clocks::PLL_SYS, 12),
    (clocks::PLL_USB, 13),
    (PWM, 14),
    (TIMER, 21),
    (UART0, 22),
];
const PWM_SLICE_BYTES: u32 = 0x14;

struct Rp2040 {
    rom: Rom,
    clocks: Clocks,
    pins: Pins,
    timer: Timer,
    uart: Uart,
    in_reset: u32,
    plain: Registers,
    /// The PWM slices, which are modelled only as edge counters.
    edges: [Counter; 8],
    watchdog: Picos,
}

impl Rp2040 {
    fn new() -> Self {
        let slices = (0..8).map(|slice| slice * PWM_SLICE_BYTES);
        let plain = zeros(ADC, [0, 4])
            .chain(zeros(PWM, slices))
            .chain(zeros(PSM, [4, 8]))
            .chain(zeros(WATCHDOG, [4, 8]))
            .chain([(WATCHDOG, 0x0700_0000)]);
        let (rom, clocks, pins, timer, uart) = (
            Rom::new(),
            Clocks::new(),
            Pins::new(),
            Timer::default(),
            Uart::default(),
        );
        Self {
            rom,
            clocks,
            pins,
            timer,
            uart,
            in_reset: ALL_RESETS,
            plain: Registers::new(plain),
            edges: Default::default(),
            watchdog: NEVER,
        }
    }

    fn select(&self, address: u32) -> Result<(u32, u32), Refusal> {
        let base = address & !0x3FFF;
        if RESET_BITS
            .iter()
            .any(|(at, bit)| *at == base && self.in_reset >> bit & 1 == 1)
        {
            return Err("it is held in reset".into());
        }
        Ok((base, address & 0xFFF))
    }

    fn write_watchdog(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        self.plain.write(WATCHDOG + offset, value)?;
        // It counts down twice for each tick (erratum RP2040-E1), and resets only what PSM says.
        let armed =
            self.plain.bit(WATCHDOG, 30) && self.plain[PSM + 8] != 0 && self.clocks.tick_hz > 0;
        let ticks = u64::from(self.plain.field(WATCHDOG + 4, 0, 24) / 2);
        self.watchdog = if armed {
            now + ticks * (SECOND / u64::from(self.clocks.tick_hz))
        } else {
            NEVER
        };
        Ok(())
    }

    /// Only the temperature sensor is wired: 706 mV at 27 °C, less 1.721 mV a degree, against 3.3 V.
    fn write_adc(&mut self, value: u32, world: &World) -> Result<(), Refusal> {
        if value & 4 != 0 {
            if value & 0x7003 != 0x4003 || !self.clocks.adc_is_clocked() {
                return Err(
                    "a conversion needs clk_adc, and the temperature sensor on and selected".into(),
                );
            }
            let volts = 0.706 - (world.stimuli.celsius - 27.0) * 0.001_721;
            self.plain
                .write(ADC + 4, ((volts / 3.3 * 4096.0).round() as u32).min(4095))?;
        }
        self.plain.write(ADC, value & !0x104 | (value & 1) << 8)
    }

    fn write_pwm(&mut self, offset: u32, value: u32, world: &World) -> Result<(), Refusal> {
        self.plain.write(PWM + offset, value)?;
        let (slice, enabled) = (offset / PWM_SLICE_BYTES, value & 1 == 1);
        if enabled
            && (value >> 4 & 3 < 2
                || ![1, 17]
                    .iter()
                    .any(|pin| self.pins.function(2 * slice + pin) == Some(4)))
        {
            return Err("a slice is modelled only as a counter of edges on its B pin".into());
        }
        self.edges[slice as usize].run(world.now, if enabled { world.stimuli.hertz } else { 0 }, 1);
        Ok(())
    }
}

impl Chip for Rp2040 {
    fn core_hz(&self) -> u32 {
        self.clocks.system_hz
    }

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal> {
        match self.select(address)? {
            (TIMER, offset) => self.timer.read(offset, world.now),
            (base @ (SIO | IO_BANK0 | PADS_BANK0), offset) => self.pins.read(base, offset, world),
            (UART0, offset) => self.uart.read(offset, world),
            (0 | rom::CALLS, _) => self.rom.read(address, world),
            (RESETS, 0) => Ok(self.in_reset),
            (RESETS, 8) => Ok(!self.in_reset & ALL_RESETS),
            (PWM, offset @ ..0xA0) if offset % PWM_SLICE_BYTES == 8 => Ok(self.edges
                [(offset / PWM_SLICE_BYTES) as usize]
                .count(world.now)
                as u32
                & 0xFFFF),
            (base, offset) => self
                .plain
                .read(base + offset)
                .or_else(|_| self.clocks.read(base + offset)),
        }
    }

    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let (base, offset) = self.select(address)?;
        // Each peripheral register has three aliases, which toggle, set and clear bits.
        let value = match address >> 12 & 3 {
            _ if (base, offset) == (TIMER, timer::INTR) => value,
            1 => self.read(base + offset, world)? ^ value,
            2 => self.read(base + offset, world)? | value,
            3 => self.read(base + offset, world)? & !value,
            _ => value,
        };
        match (base, offset) {
            (SIO | IO_BANK0 | PADS_BANK0, _) => self.pins.write(base, offset, value, world),
            (TIMER, _) => self.timer.write(offset, value, world.now),
            (UART0, _) => {
                self.uart
                    .write(offset, value, self.clocks.peripheral_hz, &self.pins, world)
            }
            (rom::CALLS, _) => self.rom.call(offset, value, world),
            (WATCHDOG, ..=8) => self.write_watchdog(offset, value, world.now),
            (ADC, 0) => self.write_adc(value, world),
            (PWM, _) => self.write_pwm(offset, value, world),
            (PSM, _) => self.plain.write(base + offset, value),
            (RESETS, 0) => {
                self.in_reset = value & ALL_RESETS;
                Ok(())
            }
            _ => self.clocks.write(base + offset, value),
        }
    }

    fn advance(&mut self, world: &mut World) -> Result<Signals, Refusal> {
        let (alarms, next) = self.timer.advance(world.now, self.clocks.tick_hz);
        let (raised, listening) =
            self.uart
                .advance(self.clocks.peripheral_hz, &self.pins, world)?;
        Ok(Signals {
            interrupts: alarms | u32::from(raised) << 20,
            next,
            listening,
            watchdog: self.watchdog,
        })
    }
}
