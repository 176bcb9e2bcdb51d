//! Runs one op at a time.

use hd44780_rw::{Bus, Chip, Error, Lcd, ReadBus, Register};
use hil_protocol::{Failure, MAX_OUTPUT, Op, Pace, Setup, Start};

use crate::{Board, setup::Rig};

/// The bytes that a batch has read.
pub type Output = heapless::Vec<u8, MAX_OUTPUT>;

/// A backpack that shares the module's supply gets this many milliseconds to start.
const BACKPACK_START_MS: u32 = 20;

/// Runs ops on a board.
pub struct Executor<B> {
    board: B,
    rig: Option<Rig<B>>,
}

fn cause(error: Error<Failure>) -> Failure {
    match error {
        Error::Bus(failure) => failure,
        Error::OutOfRange => Failure::OutOfRange,
        _ => Failure::Timeout,
    }
}

pub(crate) fn register(data: bool) -> Register {
    if data {
        Register::Data
    } else {
        Register::Instruction
    }
}

fn chip(index: u8) -> Chip {
    if index == 0 {
        Chip::First
    } else {
        Chip::Second
    }
}

fn emit(output: &mut Output, bytes: &[u8]) -> Result<(), Failure> {
    output.extend_from_slice(bytes).map_err(|_| Failure::BadOp)
}

impl<B: Board> Executor<B> {
    /// An executor that needs [`Op::Configure`] first.
    pub fn new(board: B) -> Self {
        Self { board, rig: None }
    }

    /// The controller that the driver's raw transfers go to.
    pub fn selected(&self) -> u8 {
        self.rig.as_ref().map_or(0, |rig| rig.lcd.selected() as u8)
    }

    /// Runs an op, and adds what it reads to `output`.
    pub fn run(&mut self, op: Op<'_>, output: &mut Output) -> Result<(), Failure> {
        let (rig, board) = match (op, &mut self.rig) {
            (Op::Configure(setup), _) => return self.configure(setup, 0),
            (Op::Wait { ns }, _) => {
                self.board.delay_ns(ns);
                return Ok(());
            }
            (Op::Scan(address), _) => {
                return match self.board.i2c_write(address, &[]) {
                    Err(Failure::NoAcknowledge) => emit(output, &[0]),
                    other => other.and_then(|()| emit(output, &[1])),
                };
            }
            (_, Some(rig)) => (rig, &mut self.board),
            (_, None) => return Err(Failure::BadOp),
        };
        match op {
            Op::Init => rig.lcd.init().map_err(cause),
            Op::Clear => rig.lcd.clear().map_err(cause),
            Op::Home => rig.lcd.home().map_err(cause),
            Op::Print(text) => rig.lcd.print(text).map_err(cause),
            Op::Goto { row, column } => rig.lcd.goto(row, column).map_err(cause),
            Op::Glyph { slot, rows } => rig.lcd.set_glyph(slot, rows).map_err(cause),
            Op::Select(index) => rig.lcd.select(chip(index)).map_err(cause),
            Op::Write {
                chip: Some(index), ..
            }
            | Op::Read {
                chip: Some(index), ..
            }
            | Op::Strobe {
                chip: Some(index), ..
            } => {
                let mut aside = Lcd::new(rig.lcd.bus_mut(), rig.config);
                aside.select(chip(index)).map_err(cause)?;
                transfer(&mut aside, board, op, output)
            }
            Op::Write { .. } | Op::Read { .. } | Op::Strobe { .. } => {
                transfer(&mut rig.lcd, board, op, output)
            }
            Op::Power(false) => board
                .drive(rig.wires.lines, 0)
                .and_then(|()| board.set_power(false)),
            Op::Power(true) => {
                let setup = rig.setup;
                board
                    .set_power(true)
                    .and_then(|()| self.configure(setup, BACKPACK_START_MS))
            }
            Op::Lines(levels) => emit(output, &rig.set_lines(levels)?.to_le_bytes()),
            Op::Time {
                start: Start::PowerOn,
                ..
            } if rig.wires.lines == 0 => Err(Failure::Unsupported),
            Op::Time { start, delay_ns } => emit(output, &rig.time(start, delay_ns)?.to_bytes()),
            Op::Pulse { byte, high_ns } => emit(output, &rig.pulse(byte, high_ns)?.to_bytes()),
            Op::Configure(_) | Op::Wait { .. } | Op::Scan(_) => Ok(()),
        }
    }

    /// Also restores the supply, which a host that vanished may have left off.
    fn configure(&mut self, setup: Setup, mut patience_ms: u32) -> Result<(), Failure> {
        self.rig = None;
        if self.board.capabilities().power_pin {
            self.board.set_power(true)?;
        }
        let bus = self
            .rig
            .insert(Rig::new(self.board.clone(), setup)?)
            .lcd
            .bus_mut();
        loop {
            match bus.reset() {
                Err(Failure::NoAcknowledge) if patience_ms > 0 => self.board.delay_ns(1_000_000),
                outcome => return outcome,
            }
            patience_ms -= 1;
        }
    }
}

fn transfer(
    lcd: &mut Lcd<impl ReadBus<Error = Failure>>,
    board: &mut impl Board,
    op: Op<'_>,
    output: &mut Output,
) -> Result<(), Failure> {
    match op {
        Op::Write {
            data, bytes, pace, ..
        } => bytes.iter().try_for_each(|byte| match pace {
            Pace::Ready => lcd.write_raw(register(data), *byte).map_err(cause),
            Pace::Gap { ns } => lcd
                .write_unpaced(register(data), *byte)
                .map(|()| board.delay_ns(ns))
                .map_err(cause),
        }),
        Op::Read {
            data, count, pace, ..
        } => (0..count).try_for_each(|_| {
            let byte = lcd
                .read_raw(register(data), pace == Pace::Ready)
                .map_err(cause)?;
            if let Pace::Gap { ns } = pace {
                board.delay_ns(ns);
            }
            emit(output, &[byte])
        }),
        Op::Strobe { bits, gap_ns, .. } => {
            let chip = lcd.selected();
            lcd.bus_mut().write(chip, Register::Instruction, bits)?;
            lcd.bus_mut().flush().map(|()| board.delay_ns(gap_ns))
        }
        _ => Err(Failure::BadOp),
    }
}
