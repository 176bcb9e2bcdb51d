//! The nRF51822.

mod gpio;
mod map;
mod nvmc;
mod timer;
mod uart;
mod watchdog;

use gpio::Gpio;
use map::{BLOCK_BYTES, CLOCK, FICR, GPIO, NVMC, TEMP, TIMER0, TIMER2, UART0, UICR, WDT};
use nvmc::Nvmc;
use timer::Timer;
use uart::Uart;
use watchdog::Watchdog;

use super::{Chip, Peripherals, Refusal, Registers, Signals};
use crate::world::{SerialError, World};

pub const CHIP: Chip = Chip {
    peripherals_after_reset: || Box::new(Nrf51::new()),
    ram_bytes: 16 * 1024,
    flash_also_at_zero: false,
    pad_named,
    regions: map::REGIONS,
    multidrop: false,
};

/// The one clock of the core and the peripherals.
const CLOCK_HZ: u32 = 16_000_000;
const UART0_INTERRUPT: u32 = 2;
/// Those of the other two timers follow.
const TIMER0_INTERRUPT: u32 = 8;

const FICR_CODEPAGESIZE: u32 = FICR + 0x010;
const FICR_CODESIZE: u32 = FICR + 0x014;
const FICR_CLENR0: u32 = FICR + 0x028;
const FICR_PPFC: u32 = FICR + 0x02C;
const UICR_CLENR0: u32 = UICR;
const UICR_RBPCONF: u32 = UICR + 0x004;
/// In those last four.
const NO_CODE_IS_PROTECTED: u32 = u32::MAX;

const CLOCK_TASKS_HFCLKSTART: u32 = CLOCK;
const CLOCK_TASKS_LFCLKSTART: u32 = CLOCK + 0x008;
const CLOCK_EVENTS_HFCLKSTARTED: u32 = CLOCK + 0x100;
const CLOCK_EVENTS_LFCLKSTARTED: u32 = CLOCK + 0x104;
const CLOCK_LFCLKSRC: u32 = CLOCK + 0x518;
const CLOCK_XTALFREQ: u32 = CLOCK + 0x550;
const POWER_RAMON: u32 = CLOCK + 0x524;
const POWER_RAMONB: u32 = CLOCK + 0x554;
const BOTH_RAM_BLOCKS_ON: u32 = 0b11;
const MPU_DISABLEINDEBUG: u32 = CLOCK + 0x608;

const TEMP_TASKS_START: u32 = TEMP;
const TEMP_TASKS_STOP: u32 = TEMP + 0x004;
const TEMP_EVENTS_DATARDY: u32 = TEMP + 0x100;
const TEMP_RESULT: u32 = TEMP + 0x508;
const TEMP_STEPS_PER_DEGREE: f64 = 4.0;

/// What an event's register holds once the event has happened.
const EVENT_HAPPENED: u32 = 1;

/// What firmware must not do to this chip.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Misuse {
    #[error("the NVMC is not set for this write or erase")]
    WrongFlashMode,
    #[error("the transmitter has not been started")]
    TransmitterNotStarted,
}

/// Takes `P0.13` or `P0_13`.
fn pad_named(name: &str) -> Option<u8> {
    let number = name.strip_prefix("P0.").or(name.strip_prefix("P0_"))?;
    let pin: u8 = number.parse().ok()?;
    (usize::from(pin) < gpio::PIN_COUNT).then_some(pin)
}

struct Nrf51 {
    gpio: Gpio,
    nvmc: Nvmc,
    timers: [Timer; 3],
    uart: Uart,
    watchdog: Watchdog,
    /// The factory's settings, and the registers of the clocks and the thermometer.
    others: Registers,
}

impl Nrf51 {
    fn new() -> Self {
        let others = Registers::default()
            .with(FICR_CODEPAGESIZE, nvmc::PAGE_BYTES)
            .with(FICR_CODESIZE, nvmc::PAGE_COUNT)
            .with(FICR_CLENR0, NO_CODE_IS_PROTECTED)
            .with(FICR_PPFC, NO_CODE_IS_PROTECTED)
            .with(UICR_CLENR0, NO_CODE_IS_PROTECTED)
            .with(UICR_RBPCONF, NO_CODE_IS_PROTECTED)
            .with(POWER_RAMON, BOTH_RAM_BLOCKS_ON)
            .with(POWER_RAMONB, BOTH_RAM_BLOCKS_ON)
            .with_zeros(&[
                CLOCK_EVENTS_HFCLKSTARTED,
                CLOCK_EVENTS_LFCLKSTARTED,
                CLOCK_LFCLKSRC,
                CLOCK_XTALFREQ,
                MPU_DISABLEINDEBUG,
                TEMP_EVENTS_DATARDY,
                TEMP_RESULT,
            ]);
        Self {
            gpio: Gpio::new(),
            nvmc: Nvmc::new(),
            timers: [Timer::new(32), Timer::new(16), Timer::new(16)],
            uart: Uart::new(),
            watchdog: Watchdog::new(),
            others,
        }
    }

    fn timer_at(&mut self, base: u32) -> &mut Timer {
        &mut self.timers[((base - TIMER0) / BLOCK_BYTES) as usize]
    }

    /// Each clock starts at once, and a measurement takes no time.
    fn write_other(&mut self, address: u32, value: u32, world: &World) -> Result<(), Refusal> {
        match address {
            CLOCK_TASKS_HFCLKSTART => self.others.write(CLOCK_EVENTS_HFCLKSTARTED, EVENT_HAPPENED),
            CLOCK_TASKS_LFCLKSTART => self.others.write(CLOCK_EVENTS_LFCLKSTARTED, EVENT_HAPPENED),
            TEMP_TASKS_START => {
                let steps = (world.stimuli.celsius * TEMP_STEPS_PER_DEGREE).round() as i32;
                self.others.write(TEMP_RESULT, steps.cast_unsigned())?;
                self.others.write(TEMP_EVENTS_DATARDY, EVENT_HAPPENED)
            }
            TEMP_TASKS_STOP => Ok(()),
            _ => self.others.write(address, value),
        }
    }
}

impl Peripherals for Nrf51 {
    fn core_hz(&self) -> u32 {
        CLOCK_HZ
    }

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal> {
        let offset = address % BLOCK_BYTES;
        let base = address - offset;
        match base {
            TIMER0..=TIMER2 => self.timer_at(base).read(offset),
            GPIO => self.gpio.read(offset, world),
            UART0 => self.uart.read(offset, world),
            NVMC => self.nvmc.read(offset),
            WDT => self.watchdog.read(offset),
            _ => self.others.read(address),
        }
    }

    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let offset = address % BLOCK_BYTES;
        let base = address - offset;
        match base {
            TIMER0..=TIMER2 => self.timer_at(base).write(offset, value, world.now),
            GPIO => self.gpio.write(offset, value, world),
            UART0 => self.uart.write(offset, value, world),
            NVMC => self.nvmc.write(offset, value, world),
            WDT => self.watchdog.write(offset, value, world.now),
            ..FICR => self.nvmc.program(address, value, world),
            FICR | UICR => Err(Refusal::NotModelled),
            _ => self.write_other(address, value, world),
        }
    }

    fn advance(&mut self, world: &mut World) -> Result<Signals, SerialError> {
        let mut signals = Signals::QUIET;
        signals.watchdog_expiry = self.watchdog.expiry;
        signals.add_uart(UART0_INTERRUPT, self.uart.advance(world)?);
        for (timer, interrupt) in self.timers.iter_mut().zip(TIMER0_INTERRUPT..) {
            signals.add_timer(interrupt, timer.advance(world.now));
        }
        Ok(signals)
    }
}
