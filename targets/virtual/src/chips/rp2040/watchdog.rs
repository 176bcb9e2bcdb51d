//! The watchdog, and the part of the power-on state machine (PSM) that says what it resets.

use crate::{
    bits::Field,
    chips::{Refusal, Registers},
    world::{NEVER, Picos, SECOND},
};

const CTRL: u32 = 0x0;
const LOAD: u32 = 0x4;
/// The last register that is modelled here. TICK is with the clocks.
pub const REASON: u32 = 0x8;

const CTRL_PAUSE_WHILE_DEBUGGED: u32 = 0b111 << 24;
const CTRL_ENABLE: u32 = 1 << 30;
const LOAD_COUNT: Field = Field::bits(23, 0);
/// Erratum RP2040-E1.
const COUNTS_PER_TICK: u32 = 2;

const PSM_FRCE_OFF: u32 = 0x4;
const PSM_WDSEL: u32 = 0x8;

pub struct Watchdog {
    registers: Registers,
    /// PSM's registers.
    pub power_states: Registers,
    pub expiry: Picos,
}

impl Watchdog {
    pub fn new() -> Self {
        Self {
            registers: Registers::default()
                .with(CTRL, CTRL_PAUSE_WHILE_DEBUGGED)
                .with_zeros(&[LOAD, REASON]),
            power_states: Registers::default().with_zeros(&[PSM_FRCE_OFF, PSM_WDSEL]),
            expiry: NEVER,
        }
    }

    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        self.registers.read(offset)
    }

    pub fn write(
        &mut self,
        offset: u32,
        value: u32,
        tick_hz: u32,
        now: Picos,
    ) -> Result<(), Refusal> {
        self.registers.write(offset, value)?;
        self.expiry = self.expiry_from(now, tick_hz);
        Ok(())
    }

    fn expiry_from(&self, now: Picos, tick_hz: u32) -> Picos {
        let is_counting = self.registers.has(CTRL, CTRL_ENABLE) && tick_hz > 0;
        let resets_something = self.power_states[PSM_WDSEL] != 0;
        if !is_counting || !resets_something {
            return NEVER;
        }
        let ticks = self.registers.field(LOAD, LOAD_COUNT) / COUNTS_PER_TICK;
        let tick_time = SECOND / u64::from(tick_hz);
        now + u64::from(ticks) * tick_time
    }
}
