//! RCC: HSI16, the PLL, and the peripherals' clock gates.

use std::ops::RangeInclusive;

use super::Misuse;
use crate::{
    bits::{Field, flag_if, has, has_any, with_flag},
    chips::{Refusal, Registers},
};

const HSI_HZ: u32 = 16_000_000;
const FASTEST_CORE_HZ: u32 = 64_000_000;
/// Each wait state lets the core run this much faster.
const FLASH_HZ: u32 = 24_000_000;
const VCO_RANGE_HZ: RangeInclusive<u32> = 64_000_000..=344_000_000;

const CR: u32 = 0x00;
const CFGR: u32 = 0x08;
const PLLCFGR: u32 = 0x0C;
const CIER: u32 = 0x18;
// The peripherals' reset registers, which do nothing here.
const IOPRSTR: u32 = 0x24;
const AHBRSTR: u32 = 0x28;
const APBRSTR1: u32 = 0x2C;
const APBRSTR2: u32 = 0x30;
const IOPENR: u32 = 0x34;
const AHBENR: u32 = 0x38;
const APBENR1: u32 = 0x3C;
const APBENR2: u32 = 0x40;
const CCIPR: u32 = 0x54;
const BDCR: u32 = 0x5C;
const CSR: u32 = 0x60;

const CR_HSION: u32 = 1 << 8;
const CR_HSIRDY: u32 = 1 << 10;
const CR_HSIDIV: Field = Field::bits(13, 11);
const CR_HSERDY: u32 = 1 << 17;
const CR_PLLON: u32 = 1 << 24;
const CR_PLLRDY: u32 = 1 << 25;

const CFGR_SW: Field = Field::bits(2, 0);
const CFGR_SWS: Field = Field::bits(5, 3);
const CFGR_HPRE: Field = Field::bits(11, 8);
const CFGR_PPRE: Field = Field::bits(14, 12);
const SW_HSI: u32 = 0;
const SW_PLL: u32 = 2;
const AHB_DIVISOR_BY_HPRE: [u32; 16] = [1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8, 16, 64, 128, 256, 512];
const APB_DIVISOR_BY_PPRE: [u32; 8] = [1, 1, 1, 1, 2, 4, 8, 16];

const PLLSRC: Field = Field::bits(1, 0);
const PLLM: Field = Field::bits(6, 4);
const PLLN: Field = Field::bits(14, 8);
const PLLREN: u32 = 1 << 28;
const PLLR: Field = Field::bits(31, 29);
const PLLSRC_HSI: u32 = 2;
const PLLN_AFTER_RESET: u32 = 16;
const FIXED_WHILE_PLL_IS_ON: u32 = PLLSRC.mask() | PLLM.mask() | PLLN.mask();

const AHBENR_FLASHEN: u32 = 1 << 8;
// For LSE in BDCR, and for LSI in CSR.
const SLOW_CLOCK_ON: u32 = 1 << 0;
const SLOW_CLOCK_READY: u32 = 1 << 1;

/// A peripheral's bit in one of the clock enable registers.
#[derive(Clone, Copy)]
pub enum Gate {
    Ports(u32),
    Apb1(u32),
    Apb2(u32),
}

pub struct Rcc {
    registers: Registers,
    // Copies of the clock enable registers, which every access looks at.
    port_gates: u32,
    apb1_gates: u32,
    apb2_gates: u32,
    pub core_hz: u32,
    pub bus_hz: u32,
    pub timer_hz: u32,
}

impl Rcc {
    pub fn new() -> Self {
        let registers = Registers::default()
            .with(CR, CR_HSION)
            .with(PLLCFGR, PLLN.encode(PLLN_AFTER_RESET))
            .with(AHBENR, AHBENR_FLASHEN)
            .with_zeros(&[IOPENR, APBENR1, APBENR2])
            .with_zeros(&[IOPRSTR, AHBRSTR, APBRSTR1, APBRSTR2])
            .with_zeros(&[CFGR, CIER, CCIPR, BDCR, CSR]);
        Self {
            registers,
            port_gates: 0,
            apb1_gates: 0,
            apb2_gates: 0,
            core_hz: HSI_HZ,
            bus_hz: HSI_HZ,
            timer_hz: HSI_HZ,
        }
    }

    pub fn is_open(&self, gate: Gate) -> bool {
        match gate {
            Gate::Ports(bit) => has(self.port_gates, bit),
            Gate::Apb1(bit) => has(self.apb1_gates, bit),
            Gate::Apb2(bit) => has(self.apb2_gates, bit),
        }
    }

    /// Each oscillator is ready as soon as it is on, but for HSE, which the board does not have.
    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        let written = self.registers.read(offset)?;
        match offset {
            CR => {
                let settings = written & !(CR_HSIRDY | CR_HSERDY | CR_PLLRDY);
                let hsi_ready = flag_if(has(written, CR_HSION), CR_HSIRDY);
                let pll_ready = flag_if(has(written, CR_PLLON), CR_PLLRDY);
                Ok(settings | hsi_ready | pll_ready)
            }
            CFGR => {
                let settings = written & !CFGR_SWS.mask();
                Ok(settings | CFGR_SWS.encode(CFGR_SW.get(written)))
            }
            BDCR | CSR => {
                let is_on = has(written, SLOW_CLOCK_ON);
                Ok(with_flag(written, SLOW_CLOCK_READY, is_on))
            }
            _ => Ok(written),
        }
    }

    pub fn write(&mut self, offset: u32, value: u32, wait_states: u32) -> Result<(), Refusal> {
        if offset == PLLCFGR {
            self.check_pll_change(value)?;
        }
        self.registers.write(offset, value)?;
        self.port_gates = self.registers[IOPENR];
        self.apb1_gates = self.registers[APBENR1];
        self.apb2_gates = self.registers[APBENR2];
        self.update_rates()?;
        self.check_core_rate(wait_states)?;
        Ok(())
    }

    fn check_pll_change(&self, new_config: u32) -> Result<(), Misuse> {
        let changed = new_config ^ self.registers[PLLCFGR];
        if self.registers.has(CR, CR_PLLON) && has_any(changed, FIXED_WHILE_PLL_IS_ON) {
            return Err(Misuse::PllChangedWhileOn);
        }
        Ok(())
    }

    fn check_core_rate(&self, wait_states: u32) -> Result<(), Misuse> {
        let limit_hz = FASTEST_CORE_HZ.min((wait_states + 1) * FLASH_HZ);
        if self.core_hz > limit_hz {
            return Err(Misuse::CoreTooFast {
                core_mhz: self.core_hz / 1_000_000,
                wait_states,
            });
        }
        Ok(())
    }

    fn update_rates(&mut self) -> Result<(), Misuse> {
        let config = self.registers[CFGR];
        let system_hz = match CFGR_SW.get(config) {
            SW_HSI => HSI_HZ >> self.registers.field(CR, CR_HSIDIV),
            SW_PLL => self.pll_hz()?,
            _ => return Err(Misuse::OtherClockSource),
        };
        let ahb_divisor = AHB_DIVISOR_BY_HPRE[CFGR_HPRE.get(config) as usize];
        let apb_divisor = APB_DIVISOR_BY_PPRE[CFGR_PPRE.get(config) as usize];
        // Timers run twice as fast as a bus that is divided.
        let timer_divisor = (apb_divisor / 2).max(1);
        self.core_hz = system_hz / ahb_divisor;
        self.bus_hz = self.core_hz / apb_divisor;
        self.timer_hz = self.core_hz / timer_divisor;
        Ok(())
    }

    fn pll_hz(&self) -> Result<u32, Misuse> {
        let config = self.registers[PLLCFGR];
        let vco_hz = HSI_HZ / (PLLM.get(config) + 1) * PLLN.get(config);
        let runs_from_hsi = self.registers.has(CR, CR_PLLON) && PLLSRC.get(config) == PLLSRC_HSI;
        let r_output_is_on = has(config, PLLREN) && PLLR.get(config) > 0;
        if !(runs_from_hsi && r_output_is_on && VCO_RANGE_HZ.contains(&vco_hz)) {
            return Err(Misuse::PllNotUsable);
        }
        Ok(vco_hz / (PLLR.get(config) + 1))
    }
}
