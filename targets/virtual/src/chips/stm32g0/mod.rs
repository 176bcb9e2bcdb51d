//! The STM32G071RB.

mod clocks;
mod flash;
mod gpio;
mod timer;
mod usart;

use clocks::Rcc;
use flash::Flash;
use gpio::Gpio;
use timer::Timer;
use usart::Usart;

use super::{Chip, Kind, Refusal, Registers, Signals, zeros};
use crate::world::{NEVER, Picos, SECOND, World};

pub const NUCLEO: Kind = Kind {
    board: &hil_boards::NUCLEO_G071RB,
    new: || Box::new(Stm32g0::new()),
    ram_bytes: 36 << 10,
    flash_also_at_zero: true,
    first_pad: 16,
    pad: |name| match name.as_bytes() {
        [b'P', port @ (b'A'..=b'D' | b'F'), ..] => name[2..]
            .parse::<u8>()
            .ok()
            .filter(|pin| *pin < 16)
            .map(|pin| (port - b'A') * 16 + pin),
        _ => None,
    },
    peripherals: PERIPHERALS,
    multidrop: false,
};

#[rustfmt::skip]
const PERIPHERALS: &[(u32, &str)] = &[
    (0x1FFF_0000, "system memory"), (0x4000_0000, "TIM2"), (0x4000_0400, "TIM3"), (0x4000_1000, "TIM6"), (0x4000_1400, "TIM7"),
    (0x4000_2000, "TIM14"), (0x4000_2800, "RTC"), (0x4000_2C00, "WWDG"), (0x4000_3000, "IWDG"), (0x4000_3800, "SPI2"),
    (0x4000_4400, "USART2"), (0x4000_4800, "USART3"), (0x4000_4C00, "USART4"), (0x4000_5400, "I2C1"), (0x4000_5800, "I2C2"),
    (0x4000_7000, "PWR"), (0x4000_7400, "DAC"), (0x4000_7800, "CEC"), (0x4000_7C00, "LPTIM1"), (0x4000_8000, "LPUART1"),
    (0x4000_9400, "LPTIM2"), (0x4000_A000, "UCPD"), (0x4000_B000, "TAMP"), (0x4001_0000, "SYSCFG"), (0x4001_2400, "ADC"),
    (0x4001_2C00, "TIM1"), (0x4001_3000, "SPI1"), (0x4001_3800, "USART1"), (0x4001_4000, "TIM15"), (0x4001_4400, "TIM16"),
    (0x4001_4800, "TIM17"), (0x4001_5800, "DBG"), (0x4002_0000, "DMA"), (0x4002_0800, "DMAMUX"), (0x4002_1000, "RCC"),
    (0x4002_1800, "EXTI"), (0x4002_2000, "FLASH"), (0x4002_3000, "CRC"), (0x5000_0000, "GPIOA"), (0x5000_0400, "GPIOB"),
    (0x5000_0800, "GPIOC"), (0x5000_0C00, "GPIOD"), (0x5000_1400, "GPIOF"),
];

const IWDG: u32 = 0x4000_3000;
const USART2: u32 = 0x4000_4400;
const PWR: u32 = 0x4000_7000;
const SYSCFG: u32 = 0x4001_0000;
const DBG: u32 = 0x4001_5800;
const RCC: u32 = 0x4002_1000;
const FLASH: u32 = 0x4002_2000;
const GPIOA: u32 = 0x5000_0000;
const GPIOF: u32 = 0x5000_1400;
const USART2_INTERRUPT: u32 = 28;
/// Each timer's address, interrupt, clock gate and width in bits.
const TIMERS: [(u32, u32, (u32, u32), u32); 3] = [
    (0x4000_0000, 15, (clocks::APBENR1, 0), 32),
    (0x4000_0400, 16, (clocks::APBENR1, 1), 16),
    (0x4001_4000, 20, (clocks::APBENR2, 16), 16),
];

struct Stm32g0 {
    rcc: Rcc,
    flash: Flash,
    gpio: Gpio,
    usart: Usart,
    timers: [Timer; 3],
    /// Settings that change nothing that is modelled, and the watchdog's.
    plain: Registers,
    watchdog: Picos,
    watchdog_unlocked: bool,
}

impl Stm32g0 {
    fn new() -> Self {
        // The flash size in KiB, the device ID, and the watchdog's reload value.
        let values = [
            (0x1FFF_75E0, 128),
            (DBG, 0x2000_6460),
            (IWDG + 8, 0xFFF),
            (PWR, 0x208),
        ];
        let plain = zeros(DBG, [4, 8, 12])
            .chain(zeros(IWDG, [4, 12]))
            .chain(zeros(PWR, [4, 8, 0x14]))
            .chain(zeros(SYSCFG, [0]))
            .chain(values);
        Self {
            rcc: Rcc::new(),
            flash: Flash::new(),
            gpio: Gpio::new(),
            usart: Usart::default(),
            timers: TIMERS.map(|timer| Timer::new(timer.3)),
            plain: Registers::new(plain),
            watchdog: NEVER,
            watchdog_unlocked: false,
        }
    }

    /// Splits an address into its peripheral, the timer that this is if any, and the offset.
    fn select(&self, address: u32) -> Result<(u32, Option<usize>, u32), Refusal> {
        let base = address & !0x3FF;
        let timer = TIMERS.iter().position(|timer| timer.0 == base);
        let gate = match base {
            USART2 => Some((clocks::APBENR1, 17)),
            PWR => Some((clocks::APBENR1, 28)),
            SYSCFG => Some((clocks::APBENR2, 0)),
            GPIOA..=GPIOF => Some((clocks::IOPENR, (base - GPIOA) >> 10)),
            _ => timer.map(|index| TIMERS[index].2),
        };
        if gate.is_some_and(|(register, bit)| !self.rcc.is_on(register, bit)) {
            return Err("its clock is off".into());
        }
        Ok((base, timer, address & 0x3FF))
    }

    /// The watchdog counts a 32 kHz clock over 4 << PR.
    fn watchdog_key(&mut self, key: u32, now: Picos) {
        self.watchdog_unlocked = key == 0x5555;
        if key == 0xCCCC || key == 0xAAAA && self.watchdog != NEVER {
            self.watchdog = now
                + u64::from(self.plain.field(IWDG + 8, 0, 12) + 1)
                    * (4 << self.plain.field(IWDG + 4, 0, 3).min(6))
                    * (SECOND / 32_000);
        }
    }
}

impl Chip for Stm32g0 {
    fn core_hz(&self) -> u32 {
        self.rcc.core_hz
    }

    fn read(&mut self, address: u32, world: &mut World) -> Result<u32, Refusal> {
        match self.select(address)? {
            (_, Some(timer), offset) => self.timers[timer].read(offset, world.now),
            (base @ GPIOA..=GPIOF, _, offset) => {
                self.gpio
                    .read(((base - GPIOA) >> 10) as usize, offset, world)
            }
            (USART2, _, offset) => self.usart.read(offset, world),
            (RCC, _, offset) => self.rcc.read(offset),
            (FLASH, _, offset) => self.flash.read(offset),
            _ => self.plain.read(address),
        }
    }

    fn write(&mut self, address: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        match self.select(address)? {
            _ if NUCLEO.board.flash.contains(&address) => {
                self.flash
                    .program(address - NUCLEO.board.flash.start, value, world)
            }
            (_, Some(timer), offset) => self.timers[timer].write(offset, value, world.now),
            (base @ GPIOA..=GPIOF, _, offset) => {
                self.gpio
                    .write(((base - GPIOA) >> 10) as usize, offset, value, world)
            }
            (USART2, _, offset) => {
                self.usart
                    .write(offset, value, self.rcc.bus_hz, &self.gpio, world)
            }
            (RCC, _, offset) => self.rcc.write(offset, value, self.flash.wait_states()),
            (FLASH, _, offset) => self.flash.write(offset, value, world),
            (IWDG, _, 0) => {
                self.watchdog_key(value, world.now);
                Ok(())
            }
            (IWDG, ..) if !self.watchdog_unlocked => Err("it is locked".into()),
            _ => self.plain.write(address, value),
        }
    }

    fn advance(&mut self, world: &mut World) -> Result<Signals, Refusal> {
        let mut signals = Signals {
            watchdog: self.watchdog,
            ..Signals::default()
        };
        for (timer, (_, interrupt, ..)) in self.timers.iter_mut().zip(TIMERS) {
            let (raised, next) = timer.advance(world.now, self.rcc.timer_hz);
            signals.interrupts |= u32::from(raised) << interrupt;
            signals.next = signals.next.min(next);
        }
        let (raised, listening) = self.usart.advance(self.rcc.bus_hz, &self.gpio, world)?;
        Ok(Signals {
            interrupts: signals.interrupts | u32::from(raised) << USART2_INTERRUPT,
            listening,
            ..signals
        })
    }
}
