//! The async driver, and futures dropped at every await.

use std::{
    pin::pin,
    task::{Context, Poll, Waker},
};

use embassy_futures::{block_on, yield_now};
use embedded_hal_async::{delay::DelayNs, i2c};
use hd44780_model::{Bench, Nanos};
use hd44780_rw::{
    Frame,
    asynch::{Bus, Gpio, Lcd, Pcf8574},
};

use crate::rig::{PCF8574_ADDRESS, Rig};

/// I2C at 400 kHz: a byte, and the rest of a transaction.
const BYTE_NS: u32 = 22_500;
const OVERHEAD_NS: u32 = 25_000;

/// A delay and an I2C bus that suspend before everything that they do.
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
        _address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Self::Error> {
        match operations {
            [i2c::Operation::Read([byte])] => *byte = self.0.i2c_read(),
            [i2c::Operation::Write(bytes)] => {
                for byte in *bytes {
                    self.delay_ns(BYTE_NS).await;
                    self.0.i2c_write(*byte, false);
                }
            }
            _ => return Err(i2c::ErrorKind::Other),
        }
        self.delay_ns(OVERHEAD_NS).await;
        Ok(())
    }
}

fn yielding_gpio(rig: &Rig) -> impl Bus + use<> {
    Gpio::new(rig.wires::<4>(), Yielding(rig.bench.clone()))
}

fn yielding_pcf8574(rig: &Rig) -> impl Bus + use<> {
    let expander = Pcf8574::new(Yielding(rig.bench.clone()), PCF8574_ADDRESS);
    expander.into_bus(rig.pin_map(), Yielding(rig.bench.clone()))
}

/// Drops a future after at most so many polls, and says whether it had finished.
fn poll_then_drop(future: impl Future, polls: usize) -> Poll<()> {
    let mut future = pin!(future);
    let mut context = Context::from_waker(Waker::noop());
    for _ in 0..polls {
        if future.as_mut().poll(&mut context).is_ready() {
            return Poll::Ready(());
        }
    }
    Poll::Pending
}

/// Drops a draw one poll later each time, and checks that the next draw puts the screen right.
/// Returns the polls that a whole draw takes.
fn drop_a_draw_at_every_await<B: Bus>(module: &str, connect: fn(&Rig) -> B) -> usize {
    let mut polls = 0;
    loop {
        let rig = Rig::new(module);
        let mut lcd = Lcd::new(connect(&rig), rig.config);
        let mut frame = Frame::new(rig.config);
        block_on(lcd.init()).unwrap();
        block_on(lcd.draw(&mut frame)).unwrap();
        frame.print("ab\ncd");

        let dropped_draw = poll_then_drop(lcd.draw(&mut frame), polls);
        block_on(lcd.draw(&mut frame)).unwrap();

        assert_eq!(rig.screen(), "ab|cd", "dropped after {polls} polls");
        if dropped_draw.is_ready() {
            return polls;
        }
        polls += 1;
    }
}

#[test]
fn a_future_on_gpio_can_be_dropped_at_any_await() {
    let polls = drop_a_draw_at_every_await("8x2", yielding_gpio);

    assert!(polls > 50, "only {polls} awaits were tried");
}

#[test]
fn a_future_on_i2c_can_be_dropped_at_any_await() {
    let polls = drop_a_draw_at_every_await("8x2 pcf8574", yielding_pcf8574);

    assert!(polls > 25, "only {polls} awaits were tried");
}

#[test]
fn both_flavours_make_the_same_waveform() {
    let blocking_rig = Rig::usual();
    let mut blocking_lcd = blocking_rig.start();
    blocking_rig.bench.record();
    let async_rig = Rig::usual();
    let mut async_lcd = Lcd::new(yielding_gpio(&async_rig), async_rig.config);
    block_on(async_lcd.init()).unwrap();
    async_rig.bench.record();

    blocking_lcd.print("same\nagain").unwrap();
    block_on(async_lcd.print("same\nagain")).unwrap();

    assert_eq!(
        async_rig.bench.take_waveform(),
        blocking_rig.bench.take_waveform()
    );
    assert_eq!(async_rig.screen(), "same|again");
}
