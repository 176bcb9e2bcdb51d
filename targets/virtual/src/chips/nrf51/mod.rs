//! The nRF51822.

mod timer;
mod uart;

use timer::Timer;
use uart::Uart;

use super::{Chip, Kind, Refusal, Registers, Signals, erase, program, zeros};
use crate::world::{NEVER, Pads, Picos, SECOND, World};

pub const MICROBIT: Kind = Kind {
    board: &hil_boards::MICROBIT,
    new: || Box::new(Nrf51::new()),
    ram_bytes: 16 << 10,
    flash_also_at_zero: false,
    first_pad: 0,
    pad: |name| {
        name.strip_prefix("P0.")
            .or(name.strip_prefix("P0_"))?
            .parse()
            .ok()
            .filter(|pin| *pin < 32)
    },
    peripherals: PERIPHERALS,
    multidrop: false,
};

#[rustfmt::skip]
const PERIPHERALS: &[(u32, &str)] = &[
    (0x1000_0000, "FICR"), (0x1000_1000, "UICR"), (0x4000_0000, "POWER, CLOCK or MPU"), (0x4000_1000, "RADIO"), (0x4000_2000, "UART0"),
    (0x4000_3000, "SPI0 or TWI0"), (0x4000_4000, "SPI1 or TWI1"), (0x4000_6000, "GPIOTE"), (0x4000_7000, "ADC"), (0x4000_8000, "TIMER0"),
    (0x4000_9000, "TIMER1"), (0x4000_A000, "TIMER2"), (0x4000_B000, "RTC0"), (0x4000_C000, "TEMP"), (0x4000_D000, "RNG"),
    (0x4000_E000, "ECB"), (0x4000_F000, "CCM"), (0x4001_0000, "WDT"), (0x4001_1000, "RTC1"), (0x4001_2000, "QDEC"),
    (0x4001_3000, "LPCOMP"), (0x4001_E000, "NVMC"), (0x4001_F000, "PPI"), (0x5000_0000, "GPIO"),
];

const FICR: u32 = 0x1000_0000;
const UICR: u32 = 0x1000_1000;
const CLOCK: u32 = 0x4000_0000;
const UART0: u32 = 0x4000_2000;
const TIMER0: u32 = 0x4000_8000;
const TIMER2: u32 = 0x4000_A000;
const TEMP: u32 = 0x4000_C000;
const WDT: u32 = 0x4001_0000;
const NVMC: u32 = 0x4001_E000;
const GPIO: u32 = 0x5000_0000;
const PAGE: u32 = 1024;
const WATCHDOG_KEY: u32 = 0x6E52_4635;

struct Nrf51 {
    plain: Registers,
    timers: [Timer; 3],
    uart: Uart,
    out: u32,
    /// PIN_CNF: direction in bit 0, input disconnected in bit 1, pull in bits 2-3, drive in bits 8-10.
    pins: [u32; 32],
    watchdog: Picos,
}

impl Nrf51 {
    fn new() -> Self {
        // The page size and count, then the marks that say that no code is protected.
        let factory = [
            (FICR + 0x10, PAGE),
            (FICR + 0x14, 256),
            (FICR + 0x28, u32::MAX),
            (FICR + 0x2C, u32::MAX),
            (UICR, u32::MAX),
            (UICR + 4, u32::MAX),
        ];
        let values = [
            (NVMC + 0x400, 1),
            (WDT + 0x504, u32::MAX),
            (WDT + 0x508, 1),
            (WDT + 0x50C, 1),
            (CLOCK + 0x524, 3),
            (CLOCK + 0x554, 3),
        ];
        let plain = zeros(CLOCK, [0x100, 0x104, 0x518, 0x550, 0x608])
            .chain(zeros(NVMC, [0x504]))
            .chain(zeros(TEMP, [0x100, 0x508]))
            .chain(factory)
            .chain(values);
        Self {
            plain: Registers::new(plain),
            timers: [32, 16, 16].map(Timer::new),
            uart: Uart::new(),
            out: 0,
            pins: [2; 32],
            watchdog: NEVER,
        }
    }

    fn pins_where(&self, test: impl Fn(u32) -> bool) -> u32 {
        self.pins
            .iter()
            .rev()
            .fold(0, |pins, config| pins << 1 | u32::from(test(*config)))
    }

    fn write_gpio(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let mut outputs = self.pins_where(|config| config & 1 == 1);
        match offset {
            0x504 => self.out = value,
            0x508 => self.out |= value,
            0x50C => self.out &= !value,
            0x514 => outputs = value,
            0x518 => outputs |= value,
            0x51C => outputs &= !value,
            0x700..0x780 => {
                let pin = (offset - 0x700) / 4;
                (self.pins[pin as usize], outputs) =
                    (value, outputs & !(1 << pin) | (value & 1) << pin);
            }
            _ => return Err(Refusal::NotModelled),
        }
        self.pins
            .iter_mut()
            .enumerate()
            .for_each(|(pin, config)| *config = *config & !1 | outputs >> pin & 1);
        // Drive modes 4 and 5 let go at 0, and 6 and 7 at 1.
        let let_go = self.pins_where(|config| config >> 9 & 3 == 2) & !self.out
            | self.pins_where(|config| config >> 9 & 3 == 3) & self.out;
        let driven = outputs & !let_go;
        let high = driven & self.out | !driven & self.pins_where(|config| config >> 2 & 3 == 3);
        Ok(world.header.set(
            world.now,
            Pads {
                driven: driven.into(),
                high: high.into(),
            },
        )?)
    }

    fn feed(&mut self, now: Picos) {
        self.watchdog = now
            .saturating_add(
                (u64::from(self.plain[WDT + 0x504]) + 1).saturating_mul(SECOND / 32_768),
            )
            .min(NEVER - 1);
    }
}

impl Chip for Nrf51 {
    fn core_hz(&self) -> u32 {
        16_000_000
    }

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal> {
        match (address & !0xFFF, address & 0xFFF) {
            (base @ TIMER0..=TIMER2, offset) => {
                self.timers[((base - TIMER0) >> 12) as usize].read(offset)
            }
            (UART0, offset) => self.uart.read(offset, world),
            (GPIO, 0x504..=0x50C) => Ok(self.out),
            (GPIO, 0x510) => Ok(
                world.header.sense(world.now) as u32 & self.pins_where(|config| config & 2 == 0)
            ),
            (GPIO, 0x514..=0x51C) => Ok(self.pins_where(|config| config & 1 == 1)),
            (GPIO, offset @ 0x700..0x780) => Ok(self.pins[(offset - 0x700) as usize / 4]),
            (WDT, 0x400) => Ok((self.watchdog != NEVER).into()),
            _ => self.plain.read(address),
        }
    }

    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        let flash_mode = || self.plain.field(NVMC + 0x504, 0, 2);
        match (address & !0xFFF, address & 0xFFF) {
            (base @ TIMER0..=TIMER2, offset) => {
                return self.timers[((base - TIMER0) >> 12) as usize]
                    .write(offset, value, world.now);
            }
            (GPIO, offset) => return self.write_gpio(offset, value, world),
            (UART0, offset) => return self.uart.write(offset, value, world),
            (..FICR, _) if flash_mode() == 1 => {
                program(&mut world.flash, address, &value.to_le_bytes())?
            }
            (NVMC, 0x508) if flash_mode() == 2 => {
                erase(&mut world.flash, value & !(PAGE - 1), PAGE)?
            }
            (NVMC, 0x50C) if flash_mode() == 2 => world.flash.fill(0xFF),
            (..FICR, _) | (NVMC, 0x508 | 0x50C) => {
                return Err("the NVMC is not set for this write or erase".into());
            }
            (FICR | UICR, _) => return Err(Refusal::NotModelled),
            // Each clock starts at once.
            (CLOCK, task @ (0x000 | 0x008)) => self.plain.write(CLOCK + 0x100 + task / 2, 1)?,
            (TEMP, 0x000) => {
                self.plain.write(
                    TEMP + 0x508,
                    (world.stimuli.celsius * 4.0).round() as i32 as u32,
                )?;
                self.plain.write(TEMP + 0x100, 1)?;
            }
            (TEMP, 0x004) => {}
            (WDT, 0x000) => self.feed(world.now),
            (WDT, 0x600) if value == WATCHDOG_KEY && self.watchdog != NEVER => self.feed(world.now),
            (WDT, 0x600..0x620) => {}
            _ => self.plain.write(address, value)?,
        }
        Ok(())
    }

    fn advance(&mut self, world: &mut World) -> Result<Signals, Refusal> {
        let (raised, listening) = self.uart.advance(world)?;
        let mut signals = Signals {
            interrupts: u32::from(raised) << 2,
            listening,
            watchdog: self.watchdog,
            next: NEVER,
        };
        for (timer, interrupt) in self.timers.iter_mut().zip(8..) {
            let (raised, next) = timer.advance(world.now);
            (signals.interrupts, signals.next) = (
                signals.interrupts | u32::from(raised) << interrupt,
                signals.next.min(next),
            );
        }
        Ok(signals)
    }
}
