//! Every public item of `hd44780_rw::asynch` 0.1.0.

use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::i2c::I2c;
use embedded_hal_async::spi::SpiDevice;
use std::borrow::Borrow;
use std::fmt::Debug;

use hd44780_rw::asynch::{Backpack, Bus, Expander, Gpio, Hc595, Lcd, Mcp23008, Pcf8574, ReadBus};
use hd44780_rw::*;

/// Implements only what each trait requires.
struct Minimal;
/// Overrides all that each trait provides.
struct Complete;

// Backpack

fn backpack_new<X: Expander, D: DelayNs>(expander: X, map: PinMap, delay: D) -> Backpack<X, D> {
    Backpack::<X, D>::new(expander, map, delay)
}

async fn backpack_set_backlight<X: Expander, D: DelayNs>(
    receiver: &mut Backpack<X, D>,
    lit: bool,
) -> Result<(), X::Error> {
    Backpack::<X, D>::set_backlight(receiver, lit).await
}

fn backpack_release<X: Expander, D: DelayNs>(receiver: Backpack<X, D>) -> (X, D) {
    Backpack::<X, D>::release(receiver)
}

fn backpack_is_send<X: Send, D: Send>(value: Backpack<X, D>) -> impl Send {
    value
}

fn backpack_is_sync<X: Sync, D: Sync>(value: Backpack<X, D>) -> impl Sync {
    value
}

fn backpack_is_debug<X: Debug, D: Debug>(value: Backpack<X, D>) -> impl Debug {
    value
}

fn backpack_is_bus<X: Expander, D: DelayNs>(
    value: Backpack<X, D>,
) -> impl Bus<Error = <X as Expander>::Error> {
    value
}

fn backpack_is_read_bus<I: I2c, D: DelayNs>(value: Backpack<Pcf8574<I>, D>) -> impl ReadBus {
    value
}

// Bus

impl Bus for Minimal {
    type Error = ();
    fn is_eight_bit(&self) -> bool {
        unimplemented!()
    }
    fn reads_quickly(&self) -> bool {
        unimplemented!()
    }
    async fn reset(&mut self) -> Result<(), Self::Error> {
        unimplemented!()
    }
    async fn write(&mut self, _: Chip, _: Register, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    async fn read(&mut self, _: Chip, _: Register) -> Result<Option<u8>, Self::Error> {
        unimplemented!()
    }
    async fn pause_us(&mut self, _: u32) -> Result<(), Self::Error> {
        unimplemented!()
    }
    async fn flush(&mut self) -> Result<(), Self::Error> {
        unimplemented!()
    }
}

fn other_bus_is_bus<B: Bus>(value: &mut B) -> impl Bus<Error = <B as Bus>::Error> {
    value
}

// Expander

impl Expander for Minimal {
    type Error = ();
    fn byte_ns(&self) -> u32 {
        unimplemented!()
    }
    async fn start(&mut self, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    async fn send(&mut self, _: &mut [u8]) -> Result<(), Self::Error> {
        unimplemented!()
    }
}

impl Expander for Complete {
    type Error = ();
    fn byte_ns(&self) -> u32 {
        unimplemented!()
    }
    async fn start(&mut self, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    async fn send(&mut self, _: &mut [u8]) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn can_read(&self) -> bool {
        unimplemented!()
    }
    async fn receive(&mut self) -> Result<u8, Self::Error> {
        unimplemented!()
    }
}

// Gpio

fn gpio_new<P: Port, D: DelayNs>(port: P, delay: D) -> Gpio<P, D> {
    Gpio::<P, D>::new(port, delay)
}

fn gpio_timing<P: Port, D: DelayNs>(receiver: Gpio<P, D>, timing: BusTiming) -> Gpio<P, D> {
    Gpio::<P, D>::timing(receiver, timing)
}

fn gpio_release<P: Port, D: DelayNs>(receiver: Gpio<P, D>) -> (P, D) {
    Gpio::<P, D>::release(receiver)
}

fn gpio_is_send<P: Send, D: Send>(value: Gpio<P, D>) -> impl Send {
    value
}

fn gpio_is_sync<P: Sync, D: Sync>(value: Gpio<P, D>) -> impl Sync {
    value
}

fn gpio_is_debug<P: Debug, D: Debug>(value: Gpio<P, D>) -> impl Debug {
    value
}

fn gpio_is_bus<P: Port, D: DelayNs>(value: Gpio<P, D>) -> impl Bus<Error = <P as DataPins>::Error> {
    value
}

fn gpio_is_read_bus<P: ReadPort, D: DelayNs>(value: Gpio<P, D>) -> impl ReadBus {
    value
}

// Hc595

fn hc595_new<S: SpiDevice>(spi: S) -> Hc595<S> {
    Hc595::<S>::new(spi)
}

fn hc595_release<S: SpiDevice>(receiver: Hc595<S>) -> S {
    Hc595::<S>::release(receiver)
}

fn hc595_into_bus<S: SpiDevice, D: DelayNs>(
    receiver: Hc595<S>,
    map: PinMap,
    delay: D,
) -> Backpack<Hc595<S>, D> {
    Hc595::<S>::into_bus(receiver, map, delay)
}

fn hc595_is_send<S: Send>(value: Hc595<S>) -> impl Send {
    value
}

fn hc595_is_sync<S: Sync>(value: Hc595<S>) -> impl Sync {
    value
}

fn hc595_is_debug<S: Debug>(value: Hc595<S>) -> impl Debug {
    value
}

fn hc595_is_expander<S: SpiDevice>(
    value: Hc595<S>,
) -> impl Expander<Error = <S as embedded_hal::spi::ErrorType>::Error> {
    value
}

// Lcd

type UsualLcd<B> = Lcd<B>;

async fn lcd_draw<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    frame: &mut Frame,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::draw(receiver, frame).await
}

async fn lcd_verify<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    frame: &Frame,
) -> Result<bool, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::verify(receiver, frame).await
}

async fn lcd_repair<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    frame: &mut Frame,
) -> Result<Health, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::repair(receiver, frame).await
}

async fn lcd_write_raw<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    register: Register,
    byte: u8,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::write_raw(receiver, register, byte).await
}

async fn lcd_write_unpaced<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    register: Register,
    byte: u8,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::write_unpaced(receiver, register, byte).await
}

fn lcd_select<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    chip: Chip,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::select(receiver, chip)
}

fn lcd_selected<B: Bus, C: Borrow<Config>>(receiver: &Lcd<B, C>) -> Chip {
    Lcd::<B, C>::selected(receiver)
}

async fn lcd_status<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<Status, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::status(receiver).await
}

async fn lcd_read_ddram<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    address: u8,
    bytes: &mut [u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::read_ddram(receiver, address, bytes).await
}

async fn lcd_read_cgram<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    address: u8,
    bytes: &mut [u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::read_cgram(receiver, address, bytes).await
}

async fn lcd_read_raw<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    register: Register,
    wait: bool,
) -> Result<u8, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::read_raw(receiver, register, wait).await
}

async fn lcd_init<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::init(receiver).await
}

async fn lcd_print<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    text: &str,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::print(receiver, text).await
}

async fn lcd_print_codes<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    codes: &[u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::print_codes(receiver, codes).await
}

async fn lcd_goto<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    row: u8,
    column: u8,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::goto(receiver, row, column).await
}

async fn lcd_clear<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::clear(receiver).await
}

async fn lcd_home<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::home(receiver).await
}

async fn lcd_set_glyph<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    slot: u8,
    rows: &[u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_glyph(receiver, slot, rows).await
}

async fn lcd_set_display<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    on: bool,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_display(receiver, on).await
}

async fn lcd_set_cursor<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    cursor: Cursor,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_cursor(receiver, cursor).await
}

async fn lcd_set_entry_mode<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    direction: Direction,
    shift: bool,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_entry_mode(receiver, direction, shift).await
}

async fn lcd_shift_display<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    direction: Direction,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::shift_display(receiver, direction).await
}

async fn lcd_move_cursor<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    direction: Direction,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::move_cursor(receiver, direction).await
}

fn lcd_new<B: Bus, C: Borrow<Config>>(bus: B, config: C) -> Lcd<B, C> {
    Lcd::<B, C>::new(bus, config)
}

fn lcd_bus_mut<B: Bus, C: Borrow<Config>>(receiver: &mut Lcd<B, C>) -> &mut B {
    Lcd::<B, C>::bus_mut(receiver)
}

fn lcd_release<B: Bus, C: Borrow<Config>>(receiver: Lcd<B, C>) -> B {
    Lcd::<B, C>::release(receiver)
}

fn lcd_is_send<B: Send, C: Send>(value: Lcd<B, C>) -> impl Send {
    value
}

fn lcd_is_sync<B: Sync, C: Sync>(value: Lcd<B, C>) -> impl Sync {
    value
}

fn lcd_is_debug<B: Debug, C: Debug>(value: Lcd<B, C>) -> impl Debug {
    value
}

// Mcp23008

fn mcp23008_new<I: I2c>(i2c: I, address: u8) -> Mcp23008<I> {
    Mcp23008::<I>::new(i2c, address)
}

fn mcp23008_clock_khz<I: I2c>(receiver: Mcp23008<I>, khz: u32) -> Mcp23008<I> {
    Mcp23008::<I>::clock_khz(receiver, khz)
}

fn mcp23008_release<I: I2c>(receiver: Mcp23008<I>) -> I {
    Mcp23008::<I>::release(receiver)
}

fn mcp23008_into_bus<I: I2c, D: DelayNs>(
    receiver: Mcp23008<I>,
    map: PinMap,
    delay: D,
) -> Backpack<Mcp23008<I>, D> {
    Mcp23008::<I>::into_bus(receiver, map, delay)
}

fn mcp23008_is_send<I: Send>(value: Mcp23008<I>) -> impl Send {
    value
}

fn mcp23008_is_sync<I: Sync>(value: Mcp23008<I>) -> impl Sync {
    value
}

fn mcp23008_is_debug<I: Debug>(value: Mcp23008<I>) -> impl Debug {
    value
}

fn mcp23008_is_expander<I: I2c>(
    value: Mcp23008<I>,
) -> impl Expander<Error = <I as embedded_hal::i2c::ErrorType>::Error> {
    value
}

// Pcf8574

fn pcf8574_new<I: I2c>(i2c: I, address: u8) -> Pcf8574<I> {
    Pcf8574::<I>::new(i2c, address)
}

fn pcf8574_clock_khz<I: I2c>(receiver: Pcf8574<I>, khz: u32) -> Pcf8574<I> {
    Pcf8574::<I>::clock_khz(receiver, khz)
}

fn pcf8574_release<I: I2c>(receiver: Pcf8574<I>) -> I {
    Pcf8574::<I>::release(receiver)
}

fn pcf8574_into_bus<I: I2c, D: DelayNs>(
    receiver: Pcf8574<I>,
    map: PinMap,
    delay: D,
) -> Backpack<Pcf8574<I>, D> {
    Pcf8574::<I>::into_bus(receiver, map, delay)
}

fn pcf8574_is_send<I: Send>(value: Pcf8574<I>) -> impl Send {
    value
}

fn pcf8574_is_sync<I: Sync>(value: Pcf8574<I>) -> impl Sync {
    value
}

fn pcf8574_is_debug<I: Debug>(value: Pcf8574<I>) -> impl Debug {
    value
}

fn pcf8574_is_expander<I: I2c>(
    value: Pcf8574<I>,
) -> impl Expander<Error = <I as embedded_hal::i2c::ErrorType>::Error> {
    value
}

// ReadBus

impl ReadBus for Minimal {}

fn other_read_bus_is_read_bus<B: ReadBus>(value: &mut B) -> impl ReadBus {
    value
}
