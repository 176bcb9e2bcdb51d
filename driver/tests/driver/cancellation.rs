//! The async driver, and futures dropped at every await.

use std::{
    pin::pin,
    task::{Context, Waker},
};

use embassy_futures::{block_on, yield_now};
use embedded_hal_async::{delay::DelayNs, i2c};
use hd44780_model::{Bench, Nanos};
use hd44780_rw::{Config, Frame, PinMap, asynch::*};

use crate::rig::{rig, screen, started, wires};

/// Suspends before everything that it does.
struct Yielding(Bench);

impl DelayNs for Yielding {
    async fn delay_ns(&mut self, ns: u32) {
        yield_now().await;
        self.0.wait(Nanos(ns.into()));
    }
}

impl i2c::ErrorType for Yielding {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for Yielding {
    async fn transaction(
        &mut self,
        _: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Self::Error> {
        match operations {
            [i2c::Operation::Read([byte])] => *byte = self.0.i2c_read(),
            [i2c::Operation::Write(bytes)] => {
                for byte in *bytes {
                    self.delay_ns(22_500).await;
                    self.0.i2c_write(*byte, false);
                }
            }
            _ => return Err(i2c::ErrorKind::Other),
        }
        self.delay_ns(25_000).await;
        Ok(())
    }
}

/// Drops a draw after so many polls, then draws again. Returns whether the first had finished.
fn interrupt(bus: impl Bus, bench: &Bench, config: Config, polls: usize) -> bool {
    let (mut lcd, mut frame) = (Lcd::new(bus, config), Frame::new(config));
    block_on(lcd.init())
        .and_then(|()| block_on(lcd.draw(&mut frame)))
        .expect("a healthy module");
    frame.print("ab\ncd");
    let finished = {
        let mut draw = pin!(lcd.draw(&mut frame));
        (0..polls).any(|_| {
            draw.as_mut()
                .poll(&mut Context::from_waker(Waker::noop()))
                .is_ready()
        })
    };
    block_on(lcd.draw(&mut frame)).expect("a healthy module");
    assert_eq!(screen(bench), "ab|cd", "dropped after {polls} polls");
    finished
}

#[test]
fn a_future_can_be_dropped_at_any_await() {
    let on_gpio = (0..).find(|polls| {
        let (bench, config) = rig("8x2");
        interrupt(
            Gpio::new(wires::<4>(&bench), Yielding(bench.clone())),
            &bench,
            config,
            *polls,
        )
    });
    let on_i2c = (0..).find(|polls| {
        let (bench, config) = rig("8x2 pcf8574");
        let bus = Pcf8574::new(Yielding(bench.clone()), 0x27)
            .into_bus(PinMap::PCF8574, Yielding(bench.clone()));
        interrupt(bus, &bench, config, *polls)
    });
    assert!(
        on_gpio > Some(50) && on_i2c > Some(25),
        "{on_gpio:?} {on_i2c:?}"
    );
}

#[test]
fn both_flavours_make_the_same_waveform() {
    let (blocking, _, mut lcd) = started("");
    blocking.record();
    lcd.print("same\nagain").unwrap();
    let (bench, config) = rig("");
    let mut lcd = Lcd::new(
        Gpio::new(wires::<4>(&bench), Yielding(bench.clone())),
        config,
    );
    block_on(lcd.init()).unwrap();
    bench.record();
    block_on(lcd.print("same\nagain")).unwrap();
    assert_eq!(
        (bench.take_waveform(), screen(&bench).as_str()),
        (blocking.take_waveform(), "same|again")
    );
}
