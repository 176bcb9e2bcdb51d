//! The oscillators, the PLLs, the clock tree and the microsecond tick.

use std::ops::RangeInclusive;

use super::{
    Misuse,
    map::{CLOCKS, PLL_SYS, PLL_USB, WATCHDOG, XOSC},
};
use crate::{
    bits::{Field, flag_if, has_any},
    chips::{Refusal, Registers},
};

const CRYSTAL_HZ: u32 = 12_000_000;
/// The ring oscillator's nominal rate.
const RING_HZ: u32 = 6_500_000;
const VCO_RANGE_HZ: RangeInclusive<u64> = 400_000_000..=1_600_000_000;
const SYSTEM_RANGE_HZ: RangeInclusive<u32> = 1..=200_000_000;

// The clock generators. Each has a control register, and then these two.
const CLK_REF: u32 = CLOCKS + 0x30;
const CLK_SYS: u32 = CLOCKS + 0x3C;
const CLK_PERI: u32 = CLOCKS + 0x48;
const CLK_USB: u32 = CLOCKS + 0x54;
const CLK_ADC: u32 = CLOCKS + 0x60;
const CLK_RTC: u32 = CLOCKS + 0x6C;
const DIV: u32 = 4;
const SELECTED: u32 = 8;

const CLK_REF_SELECTED: u32 = CLK_REF + SELECTED;
const CLK_SYS_SELECTED: u32 = CLK_SYS + SELECTED;
const CLK_PERI_SELECTED: u32 = CLK_PERI + SELECTED;
const CLK_USB_SELECTED: u32 = CLK_USB + SELECTED;
const CLK_ADC_SELECTED: u32 = CLK_ADC + SELECTED;
const CLK_RTC_SELECTED: u32 = CLK_RTC + SELECTED;
const CLK_SYS_RESUS_CTRL: u32 = CLOCKS + 0x78;
const RESUS_LONGEST_TIMEOUT: u32 = 0xFF;

const CTRL_AUXSRC: Field = Field::bits(7, 5);
const CTRL_ENABLE: u32 = 1 << 11;
const DIV_BY_ONE: u32 = 1 << 8;

const REF_SRC: Field = Field::bits(1, 0);
const REF_SRC_RING: u32 = 0;
const REF_SRC_PLL_USB: u32 = 1;
const REF_SRC_CRYSTAL: u32 = 2;
const REF_DIV_INT: Field = Field::bits(9, 8);

const SYS_SRC: Field = Field::bits(0, 0);
const SYS_SRC_REF: u32 = 0;
const SYS_DIV_INT: Field = Field::bits(31, 8);

// AUXSRC of clk_sys.
const AUX_PLL_SYS: u32 = 0;
const AUX_PLL_USB: u32 = 1;
const AUX_RING: u32 = 2;
const AUX_CRYSTAL: u32 = 3;
/// AUXSRC of clk_peri has this first, and then the same four.
const PERI_AUX_SYS: u32 = 0;

const XOSC_CTRL: u32 = XOSC;
const XOSC_STATUS: u32 = XOSC + 0x04;
const XOSC_STARTUP: u32 = XOSC + 0x0C;
const XOSC_CTRL_FREQ_RANGE: Field = Field::bits(11, 0);
const FREQ_RANGE_1_TO_15_MHZ: u32 = 0xAA0;
const XOSC_CTRL_ENABLE: Field = Field::bits(23, 12);
const ENABLE_KEY: u32 = 0xFAB;
const XOSC_STATUS_ENABLED: u32 = 1 << 12;
const XOSC_STATUS_STABLE: u32 = 1 << 31;

// Registers, within a PLL.
const CS: u32 = 0x0;
const PWR: u32 = 0x4;
const FBDIV_INT: u32 = 0x8;
const PRIM: u32 = 0xC;
const CS_REFDIV: Field = Field::bits(5, 0);
const CS_WRITABLE: Field = Field::bits(8, 0);
const CS_LOCK: u32 = 1 << 31;
// Each of these powers a part down.
const PWR_PD: u32 = 1 << 0;
const PWR_DSMPD: u32 = 1 << 2;
const PWR_POSTDIVPD: u32 = 1 << 3;
const PWR_VCOPD: u32 = 1 << 5;
const FBDIV: Field = Field::bits(11, 0);
const PRIM_POSTDIV1: Field = Field::bits(18, 16);
const PRIM_POSTDIV2: Field = Field::bits(14, 12);

const TICK: u32 = WATCHDOG + 0x2C;
const TICK_CYCLES: Field = Field::bits(8, 0);
const TICK_ENABLE: u32 = 1 << 9;

pub struct Clocks {
    registers: Registers,
    pub system_hz: u32,
    pub peripheral_hz: u32,
    pub tick_hz: u32,
}

impl Clocks {
    pub fn new() -> Self {
        let mut registers = Registers::default()
            .with_zeros(&[XOSC_CTRL, XOSC_STARTUP])
            .with(CLK_SYS_RESUS_CTRL, RESUS_LONGEST_TIMEOUT)
            .with(TICK, TICK_ENABLE);
        for generator in [CLK_REF, CLK_SYS, CLK_PERI, CLK_USB, CLK_ADC, CLK_RTC] {
            registers = registers
                .with(generator, 0)
                .with(generator + DIV, DIV_BY_ONE);
        }
        for pll in [PLL_SYS, PLL_USB] {
            registers = registers
                .with(pll + CS, CS_REFDIV.encode(1))
                .with(pll + PWR, PWR_PD | PWR_DSMPD | PWR_POSTDIVPD | PWR_VCOPD)
                .with(pll + FBDIV_INT, 0)
                .with(pll + PRIM, PRIM_POSTDIV1.mask() | PRIM_POSTDIV2.mask());
        }
        Self {
            registers,
            system_hz: RING_HZ,
            peripheral_hz: 0,
            tick_hz: 0,
        }
    }

    pub fn adc_is_clocked(&self) -> bool {
        self.registers.has(CLK_ADC, CTRL_ENABLE)
    }

    /// Every switch of source, start of the crystal and lock of a PLL is over at once.
    pub fn read(&self, address: u32) -> Result<u32, Refusal> {
        match address {
            // A bit for each source. The other generators have only the one.
            CLK_REF_SELECTED => Ok(1 << self.registers.field(CLK_REF, REF_SRC)),
            CLK_SYS_SELECTED => Ok(1 << self.registers.field(CLK_SYS, SYS_SRC)),
            CLK_PERI_SELECTED | CLK_USB_SELECTED | CLK_ADC_SELECTED | CLK_RTC_SELECTED => Ok(1),
            XOSC_STATUS => {
                let is_running = self.crystal_hz() > 0;
                Ok(flag_if(
                    is_running,
                    XOSC_STATUS_ENABLED | XOSC_STATUS_STABLE,
                ))
            }
            PLL_SYS | PLL_USB => {
                let settings = self.registers.field(address + CS, CS_WRITABLE);
                let is_locked = self.locked_vco_hz(address).is_some();
                Ok(settings | flag_if(is_locked, CS_LOCK))
            }
            _ => self.registers.read(address),
        }
    }

    pub fn write(&mut self, address: u32, value: u32) -> Result<(), Refusal> {
        self.registers.write(address, value)?;
        let system_hz = self.clk_sys_hz();
        if !SYSTEM_RANGE_HZ.contains(&system_hz) {
            return Err(Misuse::SystemClockOutOfRange { system_hz }.into());
        }
        self.system_hz = system_hz;
        self.peripheral_hz = self.clk_peri_hz();
        self.tick_hz = self.clk_tick_hz();
        Ok(())
    }

    // The rate of each clock, from the registers. One that is not running has 0.

    fn crystal_hz(&self) -> u32 {
        let enable = self.registers.field(XOSC_CTRL, XOSC_CTRL_ENABLE);
        let range = self.registers.field(XOSC_CTRL, XOSC_CTRL_FREQ_RANGE);
        if enable == ENABLE_KEY && range == FREQ_RANGE_1_TO_15_MHZ {
            CRYSTAL_HZ
        } else {
            0
        }
    }

    /// The rate of a PLL's oscillator, if it is powered and in range.
    fn locked_vco_hz(&self, pll: u32) -> Option<u64> {
        if has_any(self.registers[pll + PWR], PWR_PD | PWR_VCOPD) {
            return None;
        }
        let reference_divisor = self.registers.field(pll + CS, CS_REFDIV);
        let reference_hz = self.crystal_hz().checked_div(reference_divisor)?;
        let multiplier = self.registers.field(pll + FBDIV_INT, FBDIV);
        let vco_hz = u64::from(reference_hz) * u64::from(multiplier);
        VCO_RANGE_HZ.contains(&vco_hz).then_some(vco_hz)
    }

    fn pll_hz(&self, pll: u32) -> u32 {
        let Some(vco_hz) = self.locked_vco_hz(pll) else {
            return 0;
        };
        if self.registers.has(pll + PWR, PWR_POSTDIVPD) {
            return 0;
        }
        let divisor = self.registers.field(pll + PRIM, PRIM_POSTDIV1)
            * self.registers.field(pll + PRIM, PRIM_POSTDIV2);
        vco_hz.checked_div(divisor.into()).unwrap_or(0) as u32
    }

    fn auxiliary_hz(&self, source: u32) -> u32 {
        match source {
            AUX_PLL_SYS => self.pll_hz(PLL_SYS),
            AUX_PLL_USB => self.pll_hz(PLL_USB),
            AUX_RING => RING_HZ,
            AUX_CRYSTAL => self.crystal_hz(),
            _ => 0,
        }
    }

    fn clk_ref_hz(&self) -> u32 {
        let source_hz = match self.registers.field(CLK_REF, REF_SRC) {
            REF_SRC_RING => RING_HZ,
            REF_SRC_PLL_USB => self.pll_hz(PLL_USB),
            REF_SRC_CRYSTAL => self.crystal_hz(),
            _ => 0,
        };
        source_hz / self.registers.field(CLK_REF + DIV, REF_DIV_INT).max(1)
    }

    fn clk_sys_hz(&self) -> u32 {
        let source_hz = match self.registers.field(CLK_SYS, SYS_SRC) {
            SYS_SRC_REF => self.clk_ref_hz(),
            _ => self.auxiliary_hz(self.registers.field(CLK_SYS, CTRL_AUXSRC)),
        };
        source_hz / self.registers.field(CLK_SYS + DIV, SYS_DIV_INT).max(1)
    }

    fn clk_peri_hz(&self) -> u32 {
        if !self.registers.has(CLK_PERI, CTRL_ENABLE) {
            return 0;
        }
        match self.registers.field(CLK_PERI, CTRL_AUXSRC) {
            PERI_AUX_SYS => self.clk_sys_hz(),
            source => self.auxiliary_hz(source - 1),
        }
    }

    fn clk_tick_hz(&self) -> u32 {
        if !self.registers.has(TICK, TICK_ENABLE) {
            return 0;
        }
        let cycles = self.registers.field(TICK, TICK_CYCLES);
        self.clk_ref_hz().checked_div(cycles).unwrap_or(0)
    }
}
