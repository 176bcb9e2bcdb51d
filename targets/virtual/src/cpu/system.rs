//! The core's own peripherals: the NVIC, SysTick and the system control block.

use rp2040_emu::{bus::ppb::Ppb, core::Nvic};

use super::systick::{self, SysTick};
use crate::{
    bits::{Field, has, has_any, mask_where, set_bits},
    chips::Refusal,
    world::Picos,
};

pub const START: u32 = 0xE000_0000;

const ISER: u32 = 0xE000_E100;
const ICER: u32 = 0xE000_E180;
const ISPR: u32 = 0xE000_E200;
const ICPR: u32 = 0xE000_E280;
/// A byte for each interrupt line.
const IPR: u32 = 0xE000_E400;
const IPR_END: u32 = IPR + LINE_COUNT as u32;

const CPUID: u32 = 0xE000_ED00;
const ICSR: u32 = 0xE000_ED04;
const VTOR: u32 = 0xE000_ED08;
const AIRCR: u32 = 0xE000_ED0C;
const SCR: u32 = 0xE000_ED10;
const SHPR2: u32 = 0xE000_ED1C;
const SHPR3: u32 = 0xE000_ED20;

const ICSR_PENDSTSET: u32 = 1 << 26;
const AIRCR_SYSRESETREQ: u32 = 1 << 2;
const AIRCR_VECTKEY: Field = Field::bits(31, 16);
const VECTKEY_TO_WRITE: u32 = 0x05FA;
const VECTKEY_AS_READ: u32 = 0xFA05;

const LINE_COUNT: u8 = 32;
/// rp2040-emu has the RP2040's 26 lines, and the STM32G0 has 32.
const HIGH_LINES: u32 = u32::MAX << 26;
/// The exception number of interrupt line 0.
const FIRST_LINE_EXCEPTION: u32 = 16;

pub struct System {
    /// The registers that the core keeps.
    pub control_block: Ppb,
    pub nvic: Nvic,
    pub systick: SysTick,
    // The lines that the core's NVIC lacks. They can end a sleep, but have no handler.
    high_lines_enabled: u32,
    high_lines_pending: u32,
    /// The flag of SEV and WFE.
    pub event: bool,
    pub awaiting_event: bool,
    pub reset_requested: bool,
    sleep_control: u32,
}

impl Default for System {
    fn default() -> Self {
        Self {
            control_block: Ppb::new(),
            nvic: Nvic::new(),
            systick: SysTick::new(),
            high_lines_enabled: 0,
            high_lines_pending: 0,
            event: false,
            awaiting_event: false,
            reset_requested: false,
            sleep_control: 0,
        }
    }
}

impl System {
    /// Whether anything would end a sleep.
    pub fn is_interrupt_due(&self) -> bool {
        self.nvic.pending_and_enabled() != 0
            || has(self.control_block.icsr, ICSR_PENDSTSET)
            || self.is_high_interrupt_due()
    }

    /// Whether one of the lines that have no handler is due.
    pub fn is_high_interrupt_due(&self) -> bool {
        has_any(self.high_lines_enabled, self.high_lines_pending)
    }

    /// A line that is up stays pending, unless its handler is running.
    pub fn advance(&mut self, now: Picos, core_hz: u32, lines_up: u32) {
        let lines_in_handler = (self.control_block.active >> FIRST_LINE_EXCEPTION) as u32;
        self.for_lines(lines_up & !lines_in_handler, Nvic::set_pending);
        self.high_lines_pending |= lines_up & HIGH_LINES;

        if self.systick.is_exception_due(now) {
            self.control_block.icsr |= ICSR_PENDSTSET;
        }
        self.systick.advance(now, core_hz);
    }

    pub fn read(&mut self, address: u32, now: Picos) -> Result<u32, Refusal> {
        match address {
            systick::CSR..=systick::CVR => self.systick.read(address, now),
            ISER | ICER => Ok(self.lines_where(Nvic::is_enabled) | self.high_lines_enabled),
            ISPR | ICPR => Ok(self.lines_where(Nvic::is_pending) | self.high_lines_pending),
            IPR..IPR_END => Ok(self.read_priorities(address)),
            AIRCR => Ok(AIRCR_VECTKEY.encode(VECTKEY_AS_READ)),
            SCR => Ok(self.sleep_control),
            CPUID | ICSR | VTOR | SHPR2 | SHPR3 => Ok(self.control_block.read32(address)),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(&mut self, address: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        match address {
            systick::CSR..=systick::CVR => self.systick.write(address, value, now)?,
            ISER => {
                self.for_lines(value, Nvic::set_enabled);
                self.high_lines_enabled |= value & HIGH_LINES;
            }
            ICER => {
                self.for_lines(value, Nvic::clear_enabled);
                self.high_lines_enabled &= !value;
            }
            ISPR => {
                self.for_lines(value, Nvic::set_pending);
                self.high_lines_pending |= value & HIGH_LINES;
            }
            ICPR => {
                self.for_lines(value, Nvic::clear_pending);
                self.high_lines_pending &= !value;
            }
            IPR..IPR_END => self.write_priorities(address, value),
            AIRCR => {
                if AIRCR_VECTKEY.get(value) == VECTKEY_TO_WRITE && has(value, AIRCR_SYSRESETREQ) {
                    self.reset_requested = true;
                }
            }
            SCR => self.sleep_control = value,
            CPUID | ICSR | VTOR | SHPR2 | SHPR3 => self.control_block.write32(address, value),
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    fn for_lines(&mut self, lines: u32, change: impl Fn(&mut Nvic, u8)) {
        for line in set_bits(lines) {
            change(&mut self.nvic, line);
        }
    }

    fn lines_where(&self, test: impl Fn(&Nvic, u8) -> bool) -> u32 {
        mask_where(0..LINE_COUNT, |line| test(&self.nvic, line))
    }

    fn read_priorities(&self, address: u32) -> u32 {
        let first_line = (address - IPR) as u8;
        let priorities =
            std::array::from_fn(|byte| self.nvic.get_priority(first_line + byte as u8));
        u32::from_le_bytes(priorities)
    }

    fn write_priorities(&mut self, address: u32, value: u32) {
        let first_line = (address - IPR) as u8;
        for (line, priority) in (first_line..).zip(value.to_le_bytes()) {
            self.nvic.set_priority(line, priority);
        }
    }
}
