//! A chip as the agent's board.

use core::marker::PhantomData;

use hil_agent::{Board, Capabilities, Failure};

use crate::{Chip, hal, i2c::I2c};

#[derive(Clone, Copy)]
pub(crate) struct Mcu<C> {
    build: [u8; 8],
    chip: PhantomData<C>,
}

impl<C: Chip> Mcu<C> {
    /// For each group of four lines, the pins of every combination of them. A look-up keeps strobes short.
    const PINS: &'static [[u32; 16]; 3] = &{
        let (mut table, mut index) = ([[0; 16]; 3], 0);
        while index < 12 * 16 {
            let (line, members) = (index / 16, index % 16);
            if let (Some(pin), 1) = (C::BOARD.lines[line], members >> (line % 4) & 1) {
                table[line / 4][members] |= 1 << pin.number;
            }
            index += 1;
        }
        table
    };

    pub fn new(build: [u8; 8]) -> Self {
        Self {
            build,
            chip: PhantomData,
        }
    }

    #[inline(always)]
    fn pins(lines: u16) -> u32 {
        let lines = usize::from(lines);
        Self::PINS[0][lines & 15] | Self::PINS[1][lines >> 4 & 15] | Self::PINS[2][lines >> 8 & 15]
    }

    /// The lines, out of `wanted`, whose pins are in `pins`.
    #[inline]
    fn lines(pins: u32, wanted: u16) -> u16 {
        let (mut lines, mut rest) = (0, wanted);
        while rest != 0 {
            let line = rest & rest.wrapping_neg();
            lines |= if Self::pins(line) & pins == 0 {
                0
            } else {
                line
            };
            rest ^= line;
        }
        lines
    }
}

impl<C: Chip> Board for Mcu<C> {
    fn name(&self) -> &'static str {
        C::BOARD.name
    }

    fn build(&self) -> [u8; 8] {
        self.build
    }

    fn capabilities(&self) -> Capabilities {
        let (lines, tick_ns) = (
            Self::lines(u32::MAX, 0x0FFF),
            1_000_u32.div_ceil(C::TICKS_PER_US) as u16,
        );
        Capabilities {
            lines,
            i2c: true,
            power_pin: true,
            short_times: true,
            tick_ns,
            clock_ppm: C::CLOCK_PPM,
        }
    }

    #[inline(always)]
    fn drive(&mut self, lines: u16, high: u16) -> Result<(), Failure> {
        C::drive(Self::pins(lines), Self::pins(lines & high));
        Ok(())
    }

    fn release(&mut self, lines: u16) -> Result<(), Failure> {
        C::release(Self::pins(lines));
        Ok(())
    }

    #[inline(always)]
    fn sense(&mut self, lines: u16) -> Result<u16, Failure> {
        let pads = C::sense();
        // A long run of polls is no hang.
        C::feed();
        Ok(Self::lines(pads, lines))
    }

    fn i2c_write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Failure> {
        I2c::<C>::transaction(address << 1, || {
            bytes.iter().copied().try_for_each(I2c::<C>::write)
        })
    }

    fn i2c_read(&mut self, address: u8) -> Result<u8, Failure> {
        I2c::<C>::transaction(address << 1 | 1, || Ok(I2c::<C>::read()))
    }

    fn set_power(&mut self, on: bool) -> Result<(), Failure> {
        let pin = 1 << C::BOARD.power.number;
        C::drive(pin, if on { pin } else { 0 });
        Ok(())
    }

    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        hal::delay_ns::<C>(ns);
    }

    #[inline(always)]
    fn stamp(&mut self) -> u32 {
        C::ticks()
    }

    fn stamps_to_ns(&self, stamps: u32) -> u32 {
        (stamps / C::TICKS_PER_US)
            .saturating_mul(1_000)
            .saturating_add(stamps % C::TICKS_PER_US * 1_000 / C::TICKS_PER_US)
    }
}
