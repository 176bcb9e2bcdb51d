//! The core's own peripherals: the NVIC, SysTick and the system control block.

use rp2040_emu::{bus::ppb::Ppb, core::Nvic};

use crate::{
    chips::Refusal,
    world::{Counter, NEVER, Picos},
};

pub const START: u32 = 0xE000_0000;
const SYST_CSR: u32 = 0xE000_E010;
const SYST_RVR: u32 = 0xE000_E014;
const SYST_CVR: u32 = 0xE000_E018;
const ISER: u32 = 0xE000_E100;
const ICER: u32 = 0xE000_E180;
const ISPR: u32 = 0xE000_E200;
const ICPR: u32 = 0xE000_E280;
const IPR: std::ops::Range<u32> = 0xE000_E400..0xE000_E420;
const AIRCR: u32 = 0xE000_ED0C;
const SCR: u32 = 0xE000_ED10;
/// CPUID, ICSR, VTOR and the two priority registers, which the core keeps.
const CONTROL: [u32; 5] = [
    0xE000_ED00,
    0xE000_ED04,
    0xE000_ED08,
    0xE000_ED1C,
    0xE000_ED20,
];
const SYSTICK_PENDING: u32 = 1 << 26;
/// rp2040-emu has the RP2040's 26 lines, and the STM32G0 has 32.
const BEYOND: u32 = u32::MAX << 26;
const COUNTED: u32 = 1 << 16;

pub struct System {
    pub control: Ppb,
    pub nvic: Nvic,
    /// Enabled and pending, for the lines that the core's NVIC lacks. They can end a sleep, but have no handler.
    beyond: (u32, u32),
    pub event: bool,
    pub awaiting_event: bool,
    pub reset_requested: bool,
    pub next_tick: Picos,
    tick_control: u32,
    reload: u32,
    /// Counts up from the last write to the current value.
    ticks: Counter,
    sleep_control: u32,
}

impl Default for System {
    fn default() -> Self {
        let (control, nvic, ticks) = (Ppb::new(), Nvic::new(), Counter::default());
        Self {
            control,
            nvic,
            beyond: (0, 0),
            event: false,
            awaiting_event: false,
            reset_requested: false,
            next_tick: NEVER,
            tick_control: 0,
            reload: 0,
            ticks,
            sleep_control: 0,
        }
    }
}

fn lines(mask: u32) -> impl Iterator<Item = u8> {
    (0..32)
        .take_while(move |line| mask >> line != 0)
        .filter(move |line| mask >> line & 1 == 1)
}

impl System {
    pub fn wakes(&self) -> bool {
        self.nvic.pending_and_enabled() != 0
            || self.control.icsr & SYSTICK_PENDING != 0
            || self.wants_missing_handler()
    }

    pub fn wants_missing_handler(&self) -> bool {
        self.beyond.0 & self.beyond.1 != 0
    }

    /// A line that is up stays pending, unless its handler is running. SysTick's other clock is an eighth of the core's.
    pub fn advance(&mut self, now: Picos, core_hz: u32, interrupts: u32) {
        lines(interrupts & !(self.control.active >> 16) as u32)
            .for_each(|line| self.nvic.set_pending(line));
        self.beyond.1 |= interrupts & BEYOND;
        if self.next_tick <= now {
            self.tick_control |= COUNTED;
            self.control.icsr |= SYSTICK_PENDING * (self.tick_control >> 1 & 1);
        }
        if self.tick_control & 1 == 1 || self.next_tick != NEVER {
            self.ticks.run(
                now,
                core_hz * (self.tick_control & 1),
                if self.tick_control & 4 == 0 { 8 } else { 1 },
            );
            self.next_tick = self.ticks.reaches(now, 0, u64::from(self.reload) + 1);
        }
    }

    pub fn read(&mut self, address: u32, now: Picos) -> Result<u32, Refusal> {
        let mask = |test: fn(&Nvic, u8) -> bool| {
            (0..32).fold(0, |mask, line| {
                mask | u32::from(test(&self.nvic, line)) << line
            })
        };
        let period = u64::from(self.reload) + 1;
        Ok(match address {
            SYST_CSR => {
                let cleared = self.tick_control & !COUNTED;
                std::mem::replace(&mut self.tick_control, cleared)
            }
            SYST_RVR => self.reload,
            SYST_CVR => ((period - self.ticks.count(now) % period) % period) as u32,
            ISER | ICER => mask(Nvic::is_enabled) | self.beyond.0,
            ISPR | ICPR => mask(Nvic::is_pending) | self.beyond.1,
            _ if IPR.contains(&address) => u32::from_le_bytes(
                [0, 1, 2, 3].map(|byte| self.nvic.get_priority((address - IPR.start) as u8 + byte)),
            ),
            AIRCR => 0xFA05_0000,
            SCR => self.sleep_control,
            _ if CONTROL.contains(&address) => self.control.read32(address),
            _ => return Err(Refusal::NotModelled),
        })
    }

    pub fn write(&mut self, address: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        let change = |mask: u32, set, clear| {
            if address == set {
                mask | value & BEYOND
            } else if address == clear {
                mask & !value
            } else {
                mask
            }
        };
        self.beyond = (
            change(self.beyond.0, ISER, ICER),
            change(self.beyond.1, ISPR, ICPR),
        );
        match address {
            SYST_CSR => self.tick_control = self.tick_control & COUNTED | value & 7,
            SYST_RVR => self.reload = value & 0xFF_FFFF,
            SYST_CVR => {
                self.ticks.set(now, 0);
                self.tick_control &= !COUNTED;
            }
            ISER => lines(value).for_each(|line| self.nvic.set_enabled(line)),
            ICER => lines(value).for_each(|line| self.nvic.clear_enabled(line)),
            ISPR => lines(value).for_each(|line| self.nvic.set_pending(line)),
            ICPR => lines(value).for_each(|line| self.nvic.clear_pending(line)),
            _ if IPR.contains(&address) => ((address - IPR.start) as u8..)
                .zip(value.to_le_bytes())
                .for_each(|(line, level)| self.nvic.set_priority(line, level)),
            AIRCR => self.reset_requested |= value & 0xFFFF_0004 == 0x05FA_0004,
            SCR => self.sleep_control = value,
            _ if CONTROL.contains(&address) => self.control.write32(address, value),
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }
}
