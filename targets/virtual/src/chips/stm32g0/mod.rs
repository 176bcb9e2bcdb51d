//! The STM32G071RB.

mod clocks;
mod flash;
mod gpio;
mod map;
mod timer;
mod usart;
mod watchdog;

use clocks::{Gate, Rcc};
use flash::FlashController;
use gpio::{Gpio, PINS_PER_PORT};
use map::{
    BLOCK_BYTES, DBG, FLASH, FLASH_MEMORY, GPIOA, GPIOF, IWDG, PWR, RCC, SYSCFG, TIM2, TIM3, TIM15,
    USART2,
};
use timer::Timer;
use usart::Usart;
use watchdog::Watchdog;

use super::{Chip, Peripherals, Refusal, Registers, Signals};
use crate::world::{SerialError, World};

pub const CHIP: Chip = Chip {
    peripherals_after_reset: || Box::new(Stm32g0::new()),
    ram_bytes: 36 * 1024,
    flash_also_at_zero: true,
    pad_named,
    regions: map::REGIONS,
    multidrop: false,
};

/// The pads are numbered port by port, from PA0.
pub const FIRST_PAD_OF_PORT_B: u8 = PINS_PER_PORT;

const FLASH_KIB: u32 = 128;
const FLASH_MEMORY_END: u32 = FLASH_MEMORY + FLASH_KIB * 1024;

const TIM2_INTERRUPT: u32 = 15;
const TIM3_INTERRUPT: u32 = 16;
const TIM15_INTERRUPT: u32 = 20;
const USART2_INTERRUPT: u32 = 28;

const FLASH_SIZE_REGISTER: u32 = 0x1FFF_75E0;
const DBG_IDCODE: u32 = DBG;
const DBG_CR: u32 = DBG + 0x04;
const DBG_APB_FZ1: u32 = DBG + 0x08;
const DBG_APB_FZ2: u32 = DBG + 0x0C;
const PWR_CR1: u32 = PWR;
const PWR_CR2: u32 = PWR + 0x04;
const PWR_CR3: u32 = PWR + 0x08;
const PWR_SR2: u32 = PWR + 0x14;
const SYSCFG_CFGR1: u32 = SYSCFG;

const DEVICE_ID: u32 = 0x2000_6460;
const PWR_CR1_AFTER_RESET: u32 = 0x208;

/// What firmware must not do to this chip.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Misuse {
    #[error("its clock is off")]
    ClockOff,
    #[error("only HSI16 and the PLL can clock this board")]
    OtherClockSource,
    #[error("the PLL was changed while it was on")]
    PllChangedWhileOn,
    #[error("the PLL is not running from HSI16 within its range, with its R output on")]
    PllNotUsable,
    #[error("{core_mhz} MHz is too fast for the chip, or for {wait_states} flash wait states")]
    CoreTooFast { core_mhz: u32, wait_states: u32 },
    #[error("flash was written while it was locked, or not set for programming")]
    FlashNotProgramming,
    #[error("flash was written without being erased")]
    FlashNotErased,
    #[error("only counting up is modelled")]
    TimerNotCountingUp,
    #[error("BRR can be written only while the USART is off")]
    BaudChangedWhileOn,
    #[error("it is locked")]
    WatchdogLocked,
}

/// Takes `PB13` and the like. The chip has no port E.
fn pad_named(name: &str) -> Option<u8> {
    let [b'P', letter @ (b'A'..=b'D' | b'F'), ..] = name.as_bytes() else {
        return None;
    };
    let port = letter - b'A';
    let pin: u8 = name[2..].parse().ok()?;
    if pin >= PINS_PER_PORT {
        return None;
    }
    Some(port * PINS_PER_PORT + pin)
}

/// Port A is 0.
fn port_number(base: u32) -> usize {
    ((base - GPIOA) / BLOCK_BYTES) as usize
}

/// The bit that turns a peripheral's clock on, unless it needs none.
fn clock_gate(base: u32) -> Option<Gate> {
    match base {
        GPIOA..=GPIOF => Some(Gate::Ports(1 << port_number(base))),
        TIM2 => Some(Gate::Apb1(1 << 0)),
        TIM3 => Some(Gate::Apb1(1 << 1)),
        USART2 => Some(Gate::Apb1(1 << 17)),
        PWR => Some(Gate::Apb1(1 << 28)),
        SYSCFG => Some(Gate::Apb2(1 << 0)),
        TIM15 => Some(Gate::Apb2(1 << 16)),
        _ => None,
    }
}

struct Stm32g0 {
    rcc: Rcc,
    flash: FlashController,
    gpio: Gpio,
    usart: Usart,
    tim2: Timer,
    tim3: Timer,
    tim15: Timer,
    watchdog: Watchdog,
    /// The chip's identity, and settings that change nothing that is modelled.
    others: Registers,
}

impl Stm32g0 {
    fn new() -> Self {
        let others = Registers::default()
            .with(FLASH_SIZE_REGISTER, FLASH_KIB)
            .with(DBG_IDCODE, DEVICE_ID)
            .with_zeros(&[DBG_CR, DBG_APB_FZ1, DBG_APB_FZ2])
            .with(PWR_CR1, PWR_CR1_AFTER_RESET)
            .with_zeros(&[PWR_CR2, PWR_CR3, PWR_SR2, SYSCFG_CFGR1]);
        Self {
            rcc: Rcc::new(),
            flash: FlashController::new(),
            gpio: Gpio::new(),
            usart: Usart::default(),
            tim2: Timer::new(32),
            tim3: Timer::new(16),
            tim15: Timer::new(16),
            watchdog: Watchdog::new(),
            others,
        }
    }

    fn require_clock(&self, base: u32) -> Result<(), Misuse> {
        match clock_gate(base) {
            Some(gate) if !self.rcc.is_open(gate) => Err(Misuse::ClockOff),
            _ => Ok(()),
        }
    }
}

impl Peripherals for Stm32g0 {
    fn core_hz(&self) -> u32 {
        self.rcc.core_hz
    }

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal> {
        let offset = address % BLOCK_BYTES;
        let base = address - offset;
        self.require_clock(base)?;
        match base {
            TIM2 => self.tim2.read(offset, world.now),
            TIM3 => self.tim3.read(offset, world.now),
            TIM15 => self.tim15.read(offset, world.now),
            GPIOA..=GPIOF => self.gpio.read(port_number(base), offset, world),
            USART2 => self.usart.read(offset, world),
            RCC => self.rcc.read(offset),
            FLASH => self.flash.read(offset),
            IWDG => self.watchdog.read(offset),
            _ => self.others.read(address),
        }
    }

    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let offset = address % BLOCK_BYTES;
        let base = address - offset;
        self.require_clock(base)?;
        match base {
            TIM2 => self.tim2.write(offset, value, world.now),
            TIM3 => self.tim3.write(offset, value, world.now),
            TIM15 => self.tim15.write(offset, value, world.now),
            GPIOA..=GPIOF => self.gpio.write(port_number(base), offset, value, world),
            USART2 => {
                let bus_hz = self.rcc.bus_hz;
                self.usart.write(offset, value, bus_hz, &self.gpio, world)
            }
            RCC => self.rcc.write(offset, value, self.flash.wait_states()),
            FLASH => self.flash.write(offset, value, world),
            FLASH_MEMORY..FLASH_MEMORY_END => {
                self.flash.program(address - FLASH_MEMORY, value, world)
            }
            IWDG => self.watchdog.write(offset, value, world.now),
            _ => self.others.write(address, value),
        }
    }

    fn advance(&mut self, world: &mut World) -> Result<Signals, SerialError> {
        let mut signals = Signals::QUIET;
        signals.watchdog_expiry = self.watchdog.expiry;

        let timer_hz = self.rcc.timer_hz;
        signals.add_timer(TIM2_INTERRUPT, self.tim2.advance(world.now, timer_hz));
        signals.add_timer(TIM3_INTERRUPT, self.tim3.advance(world.now, timer_hz));
        signals.add_timer(TIM15_INTERRUPT, self.tim15.advance(world.now, timer_hz));

        let usart = self.usart.advance(self.rcc.bus_hz, &self.gpio, world)?;
        signals.add_uart(USART2_INTERRUPT, usart);
        Ok(signals)
    }
}
