//! Starting from any state, and carrying on after an error.

use std::{cell::Cell, rc::Rc};

use embedded_hal::i2c::{self, ErrorKind, I2c};
use hd44780_model::Nanos;
use hd44780_rw::*;
use rstest::rstest;

use crate::rig::{CONTROLLERS, Wires, gpio, rig, screen, started, wires};

#[rstest]
fn init_recovers_from_every_phase_and_mode(
    #[values(0x20, 0x24, 0x28, 0x2A, 0x2C, 0x30, 0x38, 0x3F)] mode: u8,
) {
    for (controller, _) in CONTROLLERS {
        let halves = (0..16).flat_map(|held| {
            [Register::Instruction, Register::Data].map(|it| Some((it, held << 4)))
        });
        for (half, read) in halves
            .map(|half| (half, false))
            .chain([(None, false), (None, true)])
        {
            let (bench, config, mut lcd) = started(&format!("{controller} 20x4 190"));
            lcd.print("old")
                .and_then(|()| lcd.set_entry_mode(Direction::Left, true))
                .unwrap();
            lcd.write_raw(Register::Instruction, mode).unwrap();
            half.inspect(|(register, bits)| {
                lcd.bus_mut().write(Chip::First, *register, *bits).unwrap()
            });
            if read {
                lcd.bus_mut()
                    .read(Chip::First, Register::Instruction)
                    .unwrap();
            }
            let mut lcd = Lcd::new(gpio::<4>(&bench), config);
            lcd.init().and_then(|()| lcd.print("a\nb\nc\nd")).unwrap();
            assert_eq!(screen(&bench), "a|b|c|d", "{controller} {half:x?} {read}");
        }
    }
}

#[rstest]
fn a_module_that_never_gets_ready_times_out(
    #[values("absent", "busy-stuck", "open:E")] fault: &str,
) {
    let (bench, config) = rig(fault);
    assert_eq!(
        Lcd::new(gpio::<4>(&bench), config).init(),
        Err(Error::Timeout)
    );
    assert!(
        (Nanos::from_millis(60)..Nanos::from_millis(120)).contains(&bench.now()),
        "{}",
        bench.now()
    );
    let (bench, config) = rig(&format!("pcf8574 {fault}"));
    let bus = Pcf8574::new(bench.i2c(100), 0x27).into_bus(PinMap::PCF8574, bench.delay());
    assert_eq!(Lcd::new(bus, config).init(), Err(Error::Timeout));
    assert!(bench.now() < Nanos::from_millis(250));
}

#[test]
fn timed_waits_can_be_lengthened_for_a_slow_module() {
    let (bench, config) = rig("125");
    let controller = Controller::HD44780U.with_waits_us(15_000, 80, 3_280);
    let mut lcd = Lcd::new(gpio::<4>(&bench), config.controller(controller).timed());
    lcd.init().and_then(|()| lcd.print("slow")).unwrap();
    assert_eq!(
        (screen(&bench).as_str(), bench.findings()),
        ("slow|", vec![])
    );
}

/// Fails one operation, once a shared count has run down.
struct Flaky<T>(T, Rc<Cell<i32>>);

impl<T> Flaky<T> {
    fn check<E>(&self, error: E) -> Result<(), E> {
        if self.1.replace(self.1.get() - 1) == 0 {
            Err(error)
        } else {
            Ok(())
        }
    }
}

impl DataPins for Flaky<Wires<4>> {
    type Error = &'static str;

    fn is_eight_bit(&self) -> bool {
        false
    }

    fn drive(&mut self, bits: u8) -> Result<(), Self::Error> {
        self.check("pin").map(|()| self.0.drive(bits).unwrap_or(()))
    }

    fn release(&mut self) -> Result<(), Self::Error> {
        self.check("pin").map(|()| self.0.release().unwrap_or(()))
    }

    fn sample(&mut self) -> Result<u8, Self::Error> {
        self.check("pin").map(|()| self.0.sample().unwrap_or(0))
    }
}

impl Port for Flaky<Wires<4>> {
    fn set(&mut self, line: Control, high: bool) -> Result<(), Self::Error> {
        self.check("pin")
            .map(|()| self.0.set(line, high).unwrap_or(()))
    }

    fn can_read(&self) -> bool {
        true
    }
}

impl i2c::ErrorType for Flaky<hd44780_model::I2c> {
    type Error = ErrorKind;
}

/// Fails part of the way through a write.
impl I2c for Flaky<hd44780_model::I2c> {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), ErrorKind> {
        let [i2c::Operation::Write(bytes)] = operations else {
            return self.0.transaction(address, operations);
        };
        bytes.iter().try_for_each(|byte| {
            self.check(ErrorKind::Bus)
                .and_then(|()| self.0.write(address, &[*byte]))
        })
    }
}

fn fail_once<B: Bus<Error: PartialEq>>(
    mut lcd: Lcd<B>,
    count: &Cell<i32>,
    after: i32,
    cause: B::Error,
) {
    lcd.init()
        .and_then(|()| lcd.shift_display(Direction::Right))
        .expect("no fault yet");
    count.set(after);
    assert_eq!(lcd.print("xxxxxxxx"), Err(Error::Bus(cause)));
    lcd.goto(0, 0)
        .and_then(|()| lcd.print("all is well"))
        .expect("the fault is over");
}

#[test]
fn an_error_has_its_cause_and_the_next_call_recovers() {
    for after in 0..150 {
        let ((bench, config), count) = (rig(""), Rc::new(Cell::new(-1)));
        fail_once(
            Lcd::new(
                Gpio::new(Flaky(wires(&bench), count.clone()), bench.delay()),
                config,
            ),
            &count,
            after,
            "pin",
        );
        assert_eq!(screen(&bench), " all is well|", "pin operation {after}");
    }
    for after in 0..40 {
        let ((bench, config), count) = (rig("pcf8574"), Rc::new(Cell::new(-1)));
        let bus = Pcf8574::new(Flaky(bench.i2c(400), count.clone()), 0x27)
            .into_bus(PinMap::PCF8574, bench.delay());
        fail_once(Lcd::new(bus, config), &count, after, ErrorKind::Bus);
        assert_eq!(screen(&bench), " all is well|", "I2C byte {after}");
    }
}
