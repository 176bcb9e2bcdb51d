//! The watchdog, with only its first reload register.

use crate::{
    chips::{Refusal, Registers},
    world::{NEVER, Picos, SECOND},
};

const TASKS_START: u32 = 0x000;
const RUNSTATUS: u32 = 0x400;
const CRV: u32 = 0x504;
const RREN: u32 = 0x508;
const CONFIG: u32 = 0x50C;
const RR0: u32 = 0x600;
const RR_END: u32 = 0x620;

const RREN_RR0: u32 = 1 << 0;
const CONFIG_RUN_WHILE_ASLEEP: u32 = 1 << 0;
const RELOAD_KEY: u32 = 0x6E52_4635;
const TICK: Picos = SECOND / 32_768;

pub struct Watchdog {
    registers: Registers,
    /// [`NEVER`] until it is started.
    pub expiry: Picos,
}

impl Watchdog {
    pub fn new() -> Self {
        Self {
            registers: Registers::default()
                .with(CRV, u32::MAX)
                .with(RREN, RREN_RR0)
                .with(CONFIG, CONFIG_RUN_WHILE_ASLEEP),
            expiry: NEVER,
        }
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        match offset {
            RUNSTATUS => Ok(self.is_running().into()),
            _ => self.registers.read(offset),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, now: Picos) -> Result<(), Refusal> {
        match offset {
            TASKS_START => self.reload(now),
            RR0 if value == RELOAD_KEY && self.is_running() => self.reload(now),
            RR0..RR_END => {}
            _ => self.registers.write(offset, value)?,
        }
        Ok(())
    }

    fn is_running(&self) -> bool {
        self.expiry != NEVER
    }

    fn reload(&mut self, now: Picos) {
        let ticks = u64::from(self.registers[CRV]) + 1;
        let expiry = now.saturating_add(ticks.saturating_mul(TICK));
        // However long the timeout, it must count as running.
        self.expiry = expiry.min(NEVER - 1);
    }
}
