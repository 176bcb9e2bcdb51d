//! Calls that are refused or that fail, and carrying on after them.

use std::{cell::Cell, rc::Rc};

use embedded_hal::i2c::{self, ErrorKind, I2c};
use hd44780_rw::{
    Bus, Chip, Control, DataPins, Direction, Error, Geometry, Gpio, Lcd, Pcf8574, Port,
};

use crate::rig::{PCF8574_ADDRESS, Rig, Wires};

#[test]
fn what_is_out_of_range_is_an_error_and_sends_nothing() {
    let rig = Rig::usual();
    let mut lcd = rig.start();
    let before = rig.bench.now();
    let refused = Err(Error::OutOfRange);

    assert_eq!(lcd.goto(2, 0), refused);
    assert_eq!(lcd.goto(0, 16), refused);
    assert_eq!(lcd.move_cursor(Direction::Left), refused);
    assert_eq!(lcd.set_glyph(8, &[]), refused);
    assert_eq!(lcd.set_glyph(0, &[0; 9]), refused);
    assert_eq!(lcd.read_ddram(0x80, &mut [0]), refused);
    assert_eq!(lcd.read_cgram(0x3F, &mut [0; 2]), refused);
    assert_eq!(lcd.select(Chip::Second), refused);

    assert_eq!(rig.bench.now(), before);
}

#[test]
fn only_glass_that_a_module_can_drive_has_a_geometry() {
    assert_eq!(Geometry::new(16, 3), None);
    assert_eq!(Geometry::new(41, 2), None);
    assert_eq!(Geometry::new(20, 4), Some(Geometry::G20X4));
}

/// How many operations will succeed before one fails, if one is to. Clones share the count.
#[derive(Clone, Default)]
struct Countdown(Rc<Cell<Option<u32>>>);

impl Countdown {
    fn fail_after(&self, operations: u32) {
        self.0.set(Some(operations));
    }

    /// Counts one operation, and gives `error` if it is the one to fail.
    fn count<E>(&self, error: E) -> Result<(), E> {
        match self.0.take() {
            None => Ok(()),
            Some(0) => Err(error),
            Some(left) => {
                self.fail_after(left - 1);
                Ok(())
            }
        }
    }
}

#[derive(Debug, PartialEq)]
struct PinError;

/// Pins on which one operation fails.
struct FlakyPins {
    wires: Wires<4>,
    countdown: Countdown,
}

impl DataPins for FlakyPins {
    type Error = PinError;

    fn is_eight_bit(&self) -> bool {
        false
    }

    fn drive(&mut self, bits: u8) -> Result<(), PinError> {
        self.countdown.count(PinError)?;
        let Ok(()) = self.wires.drive(bits);
        Ok(())
    }

    fn release(&mut self) -> Result<(), PinError> {
        self.countdown.count(PinError)?;
        let Ok(()) = self.wires.release();
        Ok(())
    }

    fn sample(&mut self) -> Result<u8, PinError> {
        self.countdown.count(PinError)?;
        let Ok(bits) = self.wires.sample();
        Ok(bits)
    }
}

impl Port for FlakyPins {
    fn set(&mut self, line: Control, high: bool) -> Result<(), PinError> {
        self.countdown.count(PinError)?;
        let Ok(()) = self.wires.set(line, high);
        Ok(())
    }

    fn can_read(&self) -> bool {
        true
    }
}

/// An I2C bus that fails once, part of the way through a write.
struct FlakyI2c {
    i2c: hd44780_model::I2c,
    countdown: Countdown,
}

impl i2c::ErrorType for FlakyI2c {
    type Error = ErrorKind;
}

impl I2c for FlakyI2c {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), ErrorKind> {
        let [i2c::Operation::Write(bytes)] = operations else {
            return self.i2c.transaction(address, operations);
        };
        for &byte in *bytes {
            self.countdown.count(ErrorKind::Bus)?;
            self.i2c.write(address, &[byte])?;
        }
        Ok(())
    }
}

/// Starts the module with a shift, which recovery has to restore.
fn start_shifted<B: Bus>(rig: &Rig, bus: B) -> Lcd<B> {
    let mut lcd = rig.start_on(bus);
    lcd.shift_display(Direction::Right).unwrap();
    lcd
}

#[test]
fn a_pin_error_has_its_cause_and_the_next_call_recovers() {
    for operations in 0..150 {
        let rig = Rig::usual();
        let countdown = Countdown::default();
        let pins = FlakyPins {
            wires: rig.wires(),
            countdown: countdown.clone(),
        };
        let mut lcd = start_shifted(&rig, Gpio::new(pins, rig.bench.delay()));
        countdown.fail_after(operations);

        let result = lcd.print("xxxxxxxx");
        lcd.goto(0, 0).unwrap();
        lcd.print("all is well").unwrap();

        assert_eq!(result, Err(Error::Bus(PinError)));
        assert_eq!(rig.screen(), " all is well|", "pin operation {operations}");
    }
}

#[test]
fn an_i2c_error_has_its_cause_and_the_next_call_recovers() {
    for bytes in 0..40 {
        let rig = Rig::new("pcf8574");
        let countdown = Countdown::default();
        let i2c = FlakyI2c {
            i2c: rig.bench.i2c(400),
            countdown: countdown.clone(),
        };
        let bus = Pcf8574::new(i2c, PCF8574_ADDRESS).into_bus(rig.pin_map(), rig.bench.delay());
        let mut lcd = start_shifted(&rig, bus);
        countdown.fail_after(bytes);

        let result = lcd.print("xxxxxxxx");
        lcd.goto(0, 0).unwrap();
        lcd.print("all is well").unwrap();

        assert_eq!(result, Err(Error::Bus(ErrorKind::Bus)));
        assert_eq!(rig.screen(), " all is well|", "I2C byte {bytes}");
    }
}
