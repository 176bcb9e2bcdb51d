//! The RP2040, with one core.

mod adc;
mod clocks;
mod gpio;
mod map;
mod pwm;
mod resets;
mod rom;
mod timer;
mod uart;
mod watchdog;

use adc::Adc;
use clocks::Clocks;
use gpio::Gpio;
use map::{
    ADC, ALIAS_BYTES, BLOCK_BYTES, IO_BANK0, PADS_BANK0, PSM, PWM, RESETS, ROM, ROM_CALLS, SIO,
    TIMER, UART0, WATCHDOG,
};
use pwm::Pwm;
use resets::Resets;
use rom::BootRom;
use timer::Timer;
use uart::Uart;
use watchdog::Watchdog;

use super::{Chip, Peripherals, Refusal, Signals};
use crate::world::{SerialError, World};

pub const CHIP: Chip = Chip {
    peripherals_after_reset: || Box::new(Rp2040::new()),
    ram_bytes: 264 * 1024,
    flash_also_at_zero: false,
    pad_named,
    regions: map::REGIONS,
    multidrop: true,
};

const UART0_INTERRUPT: u32 = 20;

// The aliases of a register, in the order in which they follow it.
const ALIAS_XOR: u32 = 1;
const ALIAS_SET: u32 = 2;
const ALIAS_CLEAR: u32 = 3;

/// What firmware must not do to this chip.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Misuse {
    #[error("it is held in reset")]
    HeldInReset,
    #[error("clk_sys would run at {system_hz} Hz")]
    SystemClockOutOfRange { system_hz: u32 },
    #[error("a conversion needs clk_adc, and the temperature sensor on and selected")]
    AdcNotSetUp,
    #[error("a slice is modelled only as a counter of edges on its B pin")]
    PwmNotCountingEdges,
    #[error("only the receive interrupts are modelled")]
    OtherUartInterrupt,
    #[error("the flash is still in execute-in-place mode")]
    FlashNotTakingCommands,
    #[error("a flash range is not aligned")]
    FlashRangeNotAligned,
    #[error("the data to program is not in RAM")]
    FlashDataNotInRam,
}

/// Takes `GPIO13` or `GP13`.
fn pad_named(name: &str) -> Option<u8> {
    let number = name.strip_prefix("GPIO").or(name.strip_prefix("GP"))?;
    let pin: u8 = number.parse().ok()?;
    (usize::from(pin) < gpio::PIN_COUNT).then_some(pin)
}

/// An address, taken apart.
#[derive(Clone, Copy)]
struct Register {
    base: u32,
    alias: u32,
    offset: u32,
}

impl Register {
    fn at(address: u32) -> Self {
        Self {
            base: address - address % BLOCK_BYTES,
            alias: address % BLOCK_BYTES / ALIAS_BYTES,
            offset: address % ALIAS_BYTES,
        }
    }

    /// Its own address, and not that of the alias.
    fn address(self) -> u32 {
        self.base + self.offset
    }
}

struct Rp2040 {
    adc: Adc,
    clocks: Clocks,
    gpio: Gpio,
    pwm: Pwm,
    resets: Resets,
    rom: BootRom,
    timer: Timer,
    uart: Uart,
    watchdog: Watchdog,
}

impl Rp2040 {
    fn new() -> Self {
        Self {
            adc: Adc::default(),
            clocks: Clocks::new(),
            gpio: Gpio::new(),
            pwm: Pwm::default(),
            resets: Resets::new(),
            rom: BootRom::new(),
            timer: Timer::default(),
            uart: Uart::new(),
            watchdog: Watchdog::new(),
        }
    }

    /// What a write through an alias comes to, as a write to the register itself.
    fn apply_alias(
        &mut self,
        register: Register,
        value: u32,
        world: &mut World,
    ) -> Result<u32, Refusal> {
        // A 1 clears a bit of INTR, through whichever alias it comes.
        if register.address() == TIMER + timer::INTR {
            return Ok(value);
        }
        match register.alias {
            ALIAS_XOR => Ok(self.read(register.address(), world)? ^ value),
            ALIAS_SET => Ok(self.read(register.address(), world)? | value),
            ALIAS_CLEAR => Ok(self.read(register.address(), world)? & !value),
            _ => Ok(value),
        }
    }
}

impl Peripherals for Rp2040 {
    fn core_hz(&self) -> u32 {
        self.clocks.system_hz
    }

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal> {
        let register = Register::at(address);
        self.resets.require_released(register.base)?;
        let offset = register.offset;
        match register.base {
            TIMER => self.timer.read(offset, world.now),
            SIO => self.gpio.read_sio(offset, world),
            IO_BANK0 => self.gpio.read_function(offset),
            PADS_BANK0 => self.gpio.read_pad(offset),
            UART0 => self.uart.read(offset, world),
            ROM | ROM_CALLS => self.rom.read(address, world),
            RESETS => self.resets.read(offset),
            ADC => self.adc.read(offset),
            PWM => self.pwm.read(offset, world.now),
            PSM => self.watchdog.power_states.read(offset),
            WATCHDOG if offset <= watchdog::REASON => self.watchdog.read(offset),
            _ => self.clocks.read(register.address()),
        }
    }

    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let register = Register::at(address);
        self.resets.require_released(register.base)?;
        let value = self.apply_alias(register, value, world)?;
        let offset = register.offset;
        match register.base {
            TIMER => self.timer.write(offset, value, world.now),
            SIO => self.gpio.write_sio(offset, value, world),
            IO_BANK0 => self.gpio.write_function(offset, value, world),
            PADS_BANK0 => self.gpio.write_pad(offset, value, world),
            UART0 => {
                let clock_hz = self.clocks.peripheral_hz;
                self.uart.write(offset, value, clock_hz, &self.gpio, world)
            }
            ROM_CALLS => self.rom.take_argument(offset, value, world),
            RESETS => self.resets.write(offset, value),
            ADC => self.adc.write(offset, value, &self.clocks, world),
            PWM => self.pwm.write(offset, value, &self.gpio, world),
            PSM => self.watchdog.power_states.write(offset, value),
            WATCHDOG if offset <= watchdog::REASON => {
                let tick_hz = self.clocks.tick_hz;
                self.watchdog.write(offset, value, tick_hz, world.now)
            }
            _ => self.clocks.write(register.address(), value),
        }
    }

    fn advance(&mut self, world: &mut World) -> Result<Signals, SerialError> {
        self.timer.advance(world.now, self.clocks.tick_hz);
        let mut signals = Signals {
            // The four alarms have the first four lines.
            interrupts: self.timer.interrupts(),
            next_change: self.timer.next_alarm(),
            listening: false,
            watchdog_expiry: self.watchdog.expiry,
        };
        let clock_hz = self.clocks.peripheral_hz;
        let uart = self.uart.advance(clock_hz, &self.gpio, world)?;
        signals.add_uart(UART0_INTERRUPT, uart);
        Ok(signals)
    }
}
