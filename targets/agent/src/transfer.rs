//! Raw transfers, through the driver or behind its back.

use hd44780_rw::{Bus, Lcd, ReadBus, Register};
use hil_protocol::{Failure, Pace, Route};

use crate::{
    Board, Output,
    executor::{emit, failure},
    rig::Rig,
    to_driver,
};

pub(crate) enum Transfer<'a> {
    Write {
        register: Register,
        bytes: &'a [u8],
        pace: Pace,
    },
    Read {
        register: Register,
        count: u8,
        pace: Pace,
    },
    Strobe {
        bits: u8,
        gap_ns: u32,
    },
}

impl<B: Board> Rig<B> {
    pub fn transfer(
        &mut self,
        route: Route,
        transfer: Transfer<'_>,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let board = &mut self.wires.board;
        match route {
            Route::Driver => transfer.run(&mut self.lcd, board, output),
            Route::Direct { controller } => {
                // A second driver borrows the bus, so the first learns nothing of the transfer.
                let mut lcd = Lcd::new(self.lcd.bus_mut(), self.config);
                lcd.select(to_driver::chip(controller)).map_err(failure)?;
                transfer.run(&mut lcd, board, output)
            }
        }
    }
}

impl Transfer<'_> {
    fn run(
        self,
        lcd: &mut Lcd<impl ReadBus<Error = Failure>>,
        board: &mut impl Board,
        output: &mut Output,
    ) -> Result<(), Failure> {
        match self {
            Self::Write {
                register,
                bytes,
                pace,
            } => {
                for byte in bytes {
                    write(lcd, board, register, *byte, pace)?;
                }
            }
            Self::Read {
                register,
                count,
                pace,
            } => {
                for _ in 0..count {
                    let byte = read(lcd, board, register, pace)?;
                    emit(output, &[byte])?;
                }
            }
            Self::Strobe { bits, gap_ns } => {
                let chip = lcd.selected();
                lcd.bus_mut().write(chip, Register::Instruction, bits)?;
                lcd.bus_mut().flush()?;
                board.delay_ns(gap_ns);
            }
        }
        Ok(())
    }
}

fn write(
    lcd: &mut Lcd<impl Bus<Error = Failure>>,
    board: &mut impl Board,
    register: Register,
    byte: u8,
    pace: Pace,
) -> Result<(), Failure> {
    match pace {
        Pace::Ready => lcd.write_raw(register, byte).map_err(failure),
        Pace::Gap { ns } => {
            lcd.write_unpaced(register, byte).map_err(failure)?;
            board.delay_ns(ns);
            Ok(())
        }
    }
}

fn read(
    lcd: &mut Lcd<impl ReadBus<Error = Failure>>,
    board: &mut impl Board,
    register: Register,
    pace: Pace,
) -> Result<u8, Failure> {
    let paced = pace == Pace::Ready;
    let byte = lcd.read_raw(register, paced).map_err(failure)?;
    if let Pace::Gap { ns } = pace {
        board.delay_ns(ns);
    }
    Ok(byte)
}
