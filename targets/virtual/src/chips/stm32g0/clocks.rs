//! RCC: HSI16, the PLL, and the peripherals' clock gates.

use crate::chips::{Refusal, Registers, zeros};

const CR: u32 = 0x00;
const CFGR: u32 = 0x08;
const PLLCFGR: u32 = 0x0C;
pub const IOPENR: u32 = 0x34;
pub const APBENR1: u32 = 0x3C;
pub const APBENR2: u32 = 0x40;
const BDCR: u32 = 0x5C;
const CSR: u32 = 0x60;
const HSI_HZ: u32 = 16_000_000;

pub struct Rcc {
    registers: Registers,
    /// Copies of the four gate registers, which every access looks at.
    gates: [u32; 4],
    pub core_hz: u32,
    pub bus_hz: u32,
    pub timer_hz: u32,
}

impl Rcc {
    pub fn new() -> Self {
        // The peripherals' reset registers are among these, and do nothing.
        let others = zeros(
            0,
            [
                CFGR, 0x18, 0x24, 0x28, 0x2C, 0x30, IOPENR, APBENR1, APBENR2, 0x54, BDCR, CSR,
            ],
        );
        let registers =
            Registers::new(others.chain([(CR, 0x100), (PLLCFGR, 0x1000), (0x38, 0x100)]));
        Self {
            registers,
            gates: [0; 4],
            core_hz: HSI_HZ,
            bus_hz: HSI_HZ,
            timer_hz: HSI_HZ,
        }
    }

    pub fn is_on(&self, register: u32, bit: u32) -> bool {
        self.gates[(register - IOPENR) as usize / 4] >> bit & 1 == 1
    }

    /// Each oscillator is ready as soon as it is on, but for HSE, which the board does not have.
    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        let value = self.registers.read(offset)?;
        Ok(match offset {
            CR => value & !0x0202_0400 | (value & 0x100) << 2 | (value & 1 << 24) << 1,
            CFGR => value & !0x38 | (value & 7) << 3,
            BDCR | CSR => value & !2 | (value & 1) << 1,
            _ => value,
        })
    }

    pub fn write(&mut self, offset: u32, value: u32, wait_states: u32) -> Result<(), Refusal> {
        if offset == PLLCFGR
            && self.registers.bit(CR, 24)
            && (value ^ self.registers[PLLCFGR]) & 0x7F73 != 0
        {
            return Err("the PLL was changed while it was on".into());
        }
        self.registers.write(offset, value)?;
        self.gates = [0, 4, 8, 12].map(|offset| self.registers[IOPENR + offset]);
        let field = |register, lowest, width| self.registers.field(register, lowest, width);
        let system_hz = match field(CFGR, 0, 3) {
            0 => HSI_HZ >> field(CR, 11, 3),
            2 => self.pll_hz()?,
            _ => return Err("only HSI16 and the PLL can clock this board".into()),
        };
        self.core_hz =
            system_hz >> [0, 1, 2, 3, 4, 6, 7, 8, 9][field(CFGR, 8, 4).saturating_sub(7) as usize];
        let bus_shift = field(CFGR, 12, 3).saturating_sub(3);
        (self.bus_hz, self.timer_hz) = (
            self.core_hz >> bus_shift,
            self.core_hz >> bus_shift.saturating_sub(1),
        );
        if self.core_hz > 64_000_000.min((wait_states + 1) * 24_000_000) {
            return Err(format!(
                "{} MHz is too fast for the chip, or for {wait_states} flash wait states",
                self.core_hz / 1_000_000
            )
            .into());
        }
        Ok(())
    }

    fn pll_hz(&self) -> Result<u32, Refusal> {
        let field = |lowest, width| self.registers.field(PLLCFGR, lowest, width);
        let oscillator_hz = HSI_HZ / (field(4, 3) + 1) * field(8, 7);
        let running =
            self.registers.bit(CR, 24) && field(0, 2) == 2 && field(28, 1) == 1 && field(29, 3) > 0;
        if !running || !(64_000_000..=344_000_000).contains(&oscillator_hz) {
            return Err(
                "the PLL is not running from HSI16 within its range, with its R output on".into(),
            );
        }
        Ok(oscillator_hz / (field(29, 3) + 1))
    }
}
