//! The ops that measure, or that work on bare lines.

use hd44780_rw::{Bus, Chip, Register};
use hil_protocol::{Bracket, Expander, Failure, Start, Wiring};

use crate::{Board, executor::register, line, setup::Rig};

/// No controller that a profile can describe stays busy for longer.
const LONGEST_BUSY_NS: u32 = 2_500_000_000;
/// Long enough for the module's weak pull-ups to raise a released line.
const SETTLE_NS: u32 = 10_000;

impl<B: Board> Rig<B> {
    pub fn set_lines(&mut self, levels: u16) -> Result<u16, Failure> {
        let (board, lines) = (&mut self.wires.board, self.wires.lines);
        match self.setup.wiring {
            Wiring::Backpack {
                expander: Expander::Pcf8574,
                address,
                ..
            } => {
                board.i2c_write(address, &[levels as u8])?;
                board.i2c_read(address).map(u16::from)
            }
            Wiring::Backpack { .. } => Err(Failure::Unsupported),
            Wiring::Gpio { .. } => {
                let released = if levels & line::RW == 0 {
                    0
                } else {
                    lines & line::DATA
                };
                board.release(released)?;
                board.drive(lines & !released, levels)?;
                board.delay_ns(SETTLE_NS);
                board.sense(lines)
            }
        }
    }

    /// The controller went busy between two stamps, and each poll looked at it between two more. The bracket takes the
    /// worst of each pair, so it holds however slow the bus is.
    pub fn time(&mut self, start: Start, delay_ns: u32) -> Result<Bracket, Failure> {
        let narrow = !self.lcd.bus_mut().is_eight_bit();
        let (earliest, latest) = match start {
            Start::PowerOn => {
                let board = &mut self.wires.board;
                (
                    board.stamp(),
                    board.set_power(true).map(|()| board.stamp())?,
                )
            }
            Start::Write { data, byte } => {
                if narrow {
                    self.stamped_write(data, byte)?;
                }
                self.stamped_write(data, if narrow { byte << 4 } else { byte })?
            }
        };
        self.wires.board.delay_ns(delay_ns);
        let mut last_busy = latest;
        loop {
            let (before, busy, after) = self.stamped_poll()?;
            if narrow {
                self.stamped_poll()?;
            }
            let board = &self.wires.board;
            let under_ns = board.stamps_to_ns(after.wrapping_sub(earliest));
            if !busy {
                let over_ns = board.stamps_to_ns(last_busy.wrapping_sub(latest));
                return self
                    .lcd
                    .bus_mut()
                    .reset()
                    .map(|()| Bracket { over_ns, under_ns });
            } else if under_ns > LONGEST_BUSY_NS {
                return Err(Failure::Timeout);
            }
            last_busy = before;
        }
    }

    /// One write strobe, with stamps from before and after E falls. On GPIO it goes past the driver, to keep them close.
    fn stamped_write(&mut self, data: bool, bits: u8) -> Result<(u32, u32), Failure> {
        let (bus, board, lines) = (self.lcd.bus_mut(), &mut self.wires.board, self.wires.lines);
        if lines == 0 {
            let before = board.stamp();
            bus.write(Chip::First, register(data), bits)?;
            return bus.flush().map(|()| (before, board.stamp()));
        }
        board.drive(lines, u16::from(bits) | if data { line::RS } else { 0 })?;
        board.delay_ns(self.timing.setup_ns.into());
        board.drive(line::E, line::E)?;
        board.delay_ns(self.timing.high_ns.into());
        let stamps = (
            board.stamp(),
            board.drive(line::E, 0).map(|()| board.stamp())?,
        );
        board.delay_ns(self.timing.low_ns.into());
        Ok(stamps)
    }

    /// One status strobe: a stamp from before E rises, the level of D7, and a stamp from after that was sampled.
    fn stamped_poll(&mut self) -> Result<(u32, bool, u32), Failure> {
        let (bus, board, lines) = (self.lcd.bus_mut(), &mut self.wires.board, self.wires.lines);
        if lines == 0 {
            let (before, status) = (board.stamp(), bus.read(Chip::First, Register::Instruction)?);
            let after = board.stamp();
            return bus
                .flush()
                .and(status.ok_or(Failure::Unsupported))
                .map(|status| (before, status & 0x80 != 0, after));
        }
        board.release(lines & line::DATA)?;
        board.drive(line::RS | line::RW, line::RW)?;
        board.delay_ns(self.timing.setup_ns.into());
        let before = board.stamp();
        board.drive(line::E, line::E)?;
        board.delay_ns(self.timing.high_ns.into());
        let poll = (before, board.sense(line::D7)? != 0, board.stamp());
        board.drive(line::E, 0)?;
        board.delay_ns(self.timing.low_ns.into());
        Ok(poll)
    }

    pub fn pulse(&mut self, byte: u8, high_ns: u32) -> Result<Bracket, Failure> {
        let (board, lines) = (&mut self.wires.board, self.wires.lines);
        if lines == 0 {
            return Err(Failure::Unsupported);
        }
        let mut under_ns = 0;
        for bits in [byte, byte << 4]
            .into_iter()
            .take(if lines & line::DATA == line::DATA {
                1
            } else {
                2
            })
        {
            board.drive(lines, bits.into())?;
            board.delay_ns(SETTLE_NS);
            let before = board.stamp();
            board.drive(line::E, line::E)?;
            if high_ns > 0 {
                board.delay_ns(high_ns);
            }
            board.drive(line::E, 0)?;
            let width = board.stamp().wrapping_sub(before);
            under_ns = under_ns.max(board.stamps_to_ns(width));
            board.delay_ns(SETTLE_NS);
        }
        self.lcd.bus_mut().reset()?;
        Ok(Bracket {
            over_ns: high_ns,
            under_ns,
        })
    }
}
