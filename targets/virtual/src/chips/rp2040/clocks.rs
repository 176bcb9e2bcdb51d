//! The oscillators, the PLLs, the clock tree and the microsecond tick.

use crate::chips::{Refusal, Registers, zeros};

const CLOCKS: u32 = 0x4000_8000;
const REF_CTRL: u32 = CLOCKS + 0x30;
const SYS_CTRL: u32 = CLOCKS + 0x3C;
const PERI_CTRL: u32 = CLOCKS + 0x48;
const ADC_CTRL: u32 = CLOCKS + 0x60;
const XOSC: u32 = 0x4002_4000;
pub const PLL_SYS: u32 = 0x4002_8000;
pub const PLL_USB: u32 = 0x4002_C000;
const TICK: u32 = 0x4005_802C;
const CRYSTAL_HZ: u32 = 12_000_000;
/// The ring oscillator's nominal rate.
const RING_HZ: u32 = 6_500_000;

pub struct Clocks {
    registers: Registers,
    pub system_hz: u32,
    pub peripheral_hz: u32,
    pub tick_hz: u32,
}

impl Clocks {
    /// Each generator has a control, a divider and a "selected" register.
    pub fn new() -> Self {
        let generators =
            (4..10).flat_map(|index| [(CLOCKS + 12 * index, 0), (CLOCKS + 12 * index + 4, 0x100)]);
        let plls = [PLL_SYS, PLL_USB].into_iter().flat_map(|pll| {
            [
                (pll, 1),
                (pll + 4, 0x2D),
                (pll + 8, 0),
                (pll + 12, 0x7_7000),
            ]
        });
        let registers = Registers::new(
            generators
                .chain(plls)
                .chain(zeros(XOSC, [0, 0x0C]))
                .chain([(CLOCKS + 0x78, 0xFF), (TICK, 0x200)]),
        );
        Self {
            registers,
            system_hz: RING_HZ,
            peripheral_hz: 0,
            tick_hz: 0,
        }
    }

    pub fn adc_is_clocked(&self) -> bool {
        self.registers.bit(ADC_CTRL, 11)
    }

    fn crystal_hz(&self) -> u32 {
        if self.registers[XOSC] & 0xFF_FFFF == 0xFA_BAA0 {
            CRYSTAL_HZ
        } else {
            0
        }
    }

    /// The VCO's rate, if it is powered and in range.
    fn locked_hz(&self, pll: u32) -> Option<u64> {
        let field =
            |offset, lowest, width| u64::from(self.registers.field(pll + offset, lowest, width));
        let hertz = u64::from(self.crystal_hz()).checked_div(field(0, 0, 6))? * field(8, 0, 12);
        (self.registers[pll + 4] & 0x21 == 0 && (400_000_000..=1_600_000_000).contains(&hertz))
            .then_some(hertz)
    }

    fn pll_hz(&self, pll: u32) -> u32 {
        let divisor = self.registers.field(pll + 12, 16, 3) * self.registers.field(pll + 12, 12, 3);
        self.locked_hz(pll)
            .filter(|_| !self.registers.bit(pll + 4, 3))
            .and_then(|hertz| hertz.checked_div(divisor.into()))
            .unwrap_or(0) as u32
    }

    pub fn read(&self, address: u32) -> Result<u32, Refusal> {
        match address {
            _ if address == REF_CTRL + 8 => Ok(1 << self.registers.field(REF_CTRL, 0, 2)),
            _ if address == SYS_CTRL + 8 => Ok(1 << self.registers.field(SYS_CTRL, 0, 1)),
            _ if (PERI_CTRL..CLOCKS + 0x78).contains(&address) && (address - CLOCKS) % 12 == 8 => {
                Ok(1)
            }
            _ if address == XOSC + 4 => Ok(if self.crystal_hz() > 0 {
                0x8000_1000
            } else {
                0
            }),
            PLL_SYS | PLL_USB => Ok(self.registers[address] & 0x1FF
                | u32::from(self.locked_hz(address).is_some()) << 31),
            _ => self.registers.read(address),
        }
    }

    pub fn write(&mut self, address: u32, value: u32) -> Result<(), Refusal> {
        self.registers.write(address, value)?;
        let field =
            |register, lowest, width| self.registers.field(register, lowest, width) as usize;
        let (sys, usb, crystal) = (
            self.pll_hz(PLL_SYS),
            self.pll_hz(PLL_USB),
            self.crystal_hz(),
        );
        let reference = [RING_HZ, usb, crystal, 0][field(REF_CTRL, 0, 2)]
            / field(REF_CTRL + 4, 8, 2).max(1) as u32;
        let source = if field(SYS_CTRL, 0, 1) == 0 {
            reference
        } else {
            [sys, usb, RING_HZ, crystal, 0, 0, 0, 0][field(SYS_CTRL, 5, 3)]
        };
        let system_hz = source / field(SYS_CTRL + 4, 8, 24).max(1) as u32;
        if !(1..=200_000_000).contains(&system_hz) {
            return Err(format!("clk_sys would run at {system_hz} Hz").into());
        }
        self.peripheral_hz = [system_hz, sys, usb, RING_HZ, crystal, 0, 0, 0]
            [field(PERI_CTRL, 5, 3)]
            * field(PERI_CTRL, 11, 1) as u32;
        self.tick_hz =
            reference.checked_div(field(TICK, 0, 9) as u32).unwrap_or(0) * field(TICK, 9, 1) as u32;
        self.system_hz = system_hz;
        Ok(())
    }
}
