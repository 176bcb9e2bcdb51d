//! Every public item of hd44780-rw 0.1.0, but for `asynch`.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;
use embedded_hal::digital::OutputPin;
use embedded_hal::i2c::I2c;
use embedded_hal::spi::SpiDevice;
use std::borrow::Borrow;
use std::fmt::Debug;
use std::fmt::Display;

use hd44780_rw::*;

/// Implements only what each trait requires.
struct Minimal;
/// Overrides all that each trait provides.
struct Complete;

// Backpack

fn backpack_new<X: Expander, D: DelayNs>(expander: X, map: PinMap, delay: D) -> Backpack<X, D> {
    Backpack::<X, D>::new(expander, map, delay)
}

fn backpack_set_backlight<X: Expander, D: DelayNs>(
    receiver: &mut Backpack<X, D>,
    lit: bool,
) -> Result<(), X::Error> {
    Backpack::<X, D>::set_backlight(receiver, lit)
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
    fn reset(&mut self) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn write(&mut self, _: Chip, _: Register, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn read(&mut self, _: Chip, _: Register) -> Result<Option<u8>, Self::Error> {
        unimplemented!()
    }
    fn pause_us(&mut self, _: u32) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn flush(&mut self) -> Result<(), Self::Error> {
        unimplemented!()
    }
}

fn other_bus_is_bus<B: Bus>(value: &mut B) -> impl Bus<Error = <B as Bus>::Error> {
    value
}

// BusTiming

fn bus_timing_fields(value: BusTiming) {
    let BusTiming {
        setup_ns,
        high_ns,
        low_ns,
    } = value;
    let _: u16 = setup_ns;
    let _: u16 = high_ns;
    let _: u16 = low_ns;
}

const _: BusTiming = BusTiming::ANY_SUPPLY;
const _: BusTiming = BusTiming::FIVE_VOLTS;

fn bus_timing_is_as_released()
where
    BusTiming: Send + Sync + Debug + Clone + Copy,
    BusTiming: PartialEq + Eq,
{
}

// Chip

fn chip_variants(value: Chip) {
    match value {
        Chip::First => {}
        Chip::Second => {}
    }
}

fn chip_is_as_released()
where
    Chip: Send + Sync + Debug + Clone + Copy,
    Chip: PartialEq + Eq,
{
}

// Config

const fn config_new(geometry: Geometry) -> Config {
    Config::new(geometry)
}

const fn config_controller(receiver: Config, controller: Controller) -> Config {
    Config::controller(receiver, controller)
}

const fn config_rom(receiver: Config, rom: Rom) -> Config {
    Config::rom(receiver, rom)
}

const fn config_replacement(receiver: Config, replacement: u8) -> Config {
    Config::replacement(receiver, replacement)
}

const fn config_tall_font(receiver: Config) -> Config {
    Config::tall_font(receiver)
}

const fn config_timed(receiver: Config) -> Config {
    Config::timed(receiver)
}

fn config_is_as_released()
where
    Config: Send + Sync + Debug + Clone + Copy,
{
}

// Control

fn control_variants(value: Control) {
    match value {
        Control::Rs => {}
        Control::Rw => {}
        Control::E => {}
        Control::E2 => {}
    }
}

fn control_is_as_released()
where
    Control: Send + Sync + Debug + Clone + Copy,
    Control: PartialEq + Eq,
{
}

// Controller

const _: Controller = Controller::HD44780U;
const _: Controller = Controller::ST7066U;
const _: Controller = Controller::KS0066U;
const _: Controller = Controller::SPLC780D;
const _: Controller = Controller::WS0010;
const _: Controller = Controller::KS0073;
const _: Controller = Controller::US2066;
const _: fn(Controller, u32, u32, u32) -> Controller = Controller::with_waits_us;

fn controller_is_as_released()
where
    Controller: Send + Sync + Debug + Clone + Copy,
    Controller: PartialEq + Eq,
{
}

// Cursor

fn cursor_variants(value: Cursor) {
    match value {
        Cursor::Hidden => {}
        Cursor::Blink => {}
        Cursor::Underline => {}
        Cursor::BlinkAndUnderline => {}
    }
}

fn cursor_is_as_released()
where
    Cursor: Send + Sync + Debug + Clone + Copy,
    Cursor: PartialEq + Eq,
{
}

// DataPins

impl DataPins for Minimal {
    type Error = ();
    fn is_eight_bit(&self) -> bool {
        unimplemented!()
    }
    fn drive(&mut self, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn release(&mut self) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn sample(&mut self) -> Result<u8, Self::Error> {
        unimplemented!()
    }
}

// Direction

fn direction_variants(value: Direction) {
    match value {
        Direction::Left => {}
        Direction::Right => {}
    }
}

fn direction_is_as_released()
where
    Direction: Send + Sync + Debug + Clone + Copy,
    Direction: PartialEq + Eq,
{
}

// Error

fn error_variants<E>(value: Error<E>) {
    match value {
        Error::Bus(field_0) => {
            let _: E = field_0;
        }
        Error::Timeout => {}
        Error::OutOfRange => {}
        Error::Unrepaired => {}
        _ => {}
    }
}

fn error_is_send<E: Send>(value: Error<E>) -> impl Send {
    value
}

fn error_is_sync<E: Sync>(value: Error<E>) -> impl Sync {
    value
}

fn error_is_debug<E: Debug>(value: Error<E>) -> impl Debug + Display + std::error::Error {
    value
}

fn error_is_clone<E: Clone>(value: Error<E>) -> impl Clone {
    value
}

fn error_is_copy<E: Copy>(value: Error<E>) -> impl Copy {
    value
}

fn error_is_partial_eq<E: PartialEq>(value: Error<E>) -> impl PartialEq {
    value
}

fn error_is_eq<E: Eq>(value: Error<E>) -> impl Eq {
    value
}

fn error_is_from<E>(value: Error<E>) -> impl From<OutOfRange> {
    value
}

// Expander

impl Expander for Minimal {
    type Error = ();
    fn byte_ns(&self) -> u32 {
        unimplemented!()
    }
    fn start(&mut self, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn send(&mut self, _: &mut [u8]) -> Result<(), Self::Error> {
        unimplemented!()
    }
}

impl Expander for Complete {
    type Error = ();
    fn byte_ns(&self) -> u32 {
        unimplemented!()
    }
    fn start(&mut self, _: u8) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn send(&mut self, _: &mut [u8]) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn can_read(&self) -> bool {
        unimplemented!()
    }
    fn receive(&mut self) -> Result<u8, Self::Error> {
        unimplemented!()
    }
}

// Frame

const fn frame_new(config: Config) -> Frame {
    Frame::new(config)
}

const _: fn(&mut Frame) = Frame::clear;
const _: fn(&mut Frame, u8, u8) -> Result<(), OutOfRange> = Frame::goto;
const _: fn(&mut Frame, &str) = Frame::print;
const _: fn(&mut Frame, u8, &[u8]) -> Result<(), OutOfRange> = Frame::set_glyph;

fn frame_is_as_released()
where
    Frame: Send + Sync + Debug + Clone + std::fmt::Write,
{
}

// Geometry

const _: Geometry = Geometry::G8X1;
const _: Geometry = Geometry::G8X2;
const _: Geometry = Geometry::G16X1;
const _: Geometry = Geometry::G16X2;
const _: Geometry = Geometry::G16X4;
const _: Geometry = Geometry::G20X2;
const _: Geometry = Geometry::G20X4;
const _: Geometry = Geometry::G24X2;
const _: Geometry = Geometry::G40X2;
const _: Geometry = Geometry::G40X4;
const _: Geometry = Geometry::G16X1_SPLIT;

const fn geometry_new(columns: u8, rows: u8) -> Option<Geometry> {
    Geometry::new(columns, rows)
}

const fn geometry_columns(receiver: Geometry) -> u8 {
    Geometry::columns(receiver)
}

const fn geometry_rows(receiver: Geometry) -> u8 {
    Geometry::rows(receiver)
}

fn geometry_is_as_released()
where
    Geometry: Send + Sync + Debug + Clone + Copy,
    Geometry: PartialEq + Eq,
{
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

// Health

fn health_variants(value: Health) {
    match value {
        Health::Intact => {}
        Health::Repaired => {}
        _ => {}
    }
}

fn health_is_as_released()
where
    Health: Send + Sync + Debug + Clone + Copy,
    Health: PartialEq + Eq,
{
}

// Lcd

type UsualLcd<B> = Lcd<B>;

fn lcd_draw<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    frame: &mut Frame,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::draw(receiver, frame)
}

fn lcd_verify<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    frame: &Frame,
) -> Result<bool, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::verify(receiver, frame)
}

fn lcd_repair<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    frame: &mut Frame,
) -> Result<Health, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::repair(receiver, frame)
}

fn lcd_write_raw<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    register: Register,
    byte: u8,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::write_raw(receiver, register, byte)
}

fn lcd_write_unpaced<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    register: Register,
    byte: u8,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::write_unpaced(receiver, register, byte)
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

fn lcd_status<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<Status, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::status(receiver)
}

fn lcd_read_ddram<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    address: u8,
    bytes: &mut [u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::read_ddram(receiver, address, bytes)
}

fn lcd_read_cgram<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    address: u8,
    bytes: &mut [u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::read_cgram(receiver, address, bytes)
}

fn lcd_read_raw<B: ReadBus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    register: Register,
    wait: bool,
) -> Result<u8, Error<<B as Bus>::Error>> {
    Lcd::<B, C>::read_raw(receiver, register, wait)
}

fn lcd_init<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::init(receiver)
}

fn lcd_print<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    text: &str,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::print(receiver, text)
}

fn lcd_print_codes<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    codes: &[u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::print_codes(receiver, codes)
}

fn lcd_goto<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    row: u8,
    column: u8,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::goto(receiver, row, column)
}

fn lcd_clear<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::clear(receiver)
}

fn lcd_home<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::home(receiver)
}

fn lcd_set_glyph<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    slot: u8,
    rows: &[u8],
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_glyph(receiver, slot, rows)
}

fn lcd_set_display<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    on: bool,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_display(receiver, on)
}

fn lcd_set_cursor<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    cursor: Cursor,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_cursor(receiver, cursor)
}

fn lcd_set_entry_mode<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    direction: Direction,
    shift: bool,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::set_entry_mode(receiver, direction, shift)
}

fn lcd_shift_display<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    direction: Direction,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::shift_display(receiver, direction)
}

fn lcd_move_cursor<B: Bus, C: Borrow<Config>>(
    receiver: &mut Lcd<B, C>,
    direction: Direction,
) -> Result<(), Error<<B as Bus>::Error>> {
    Lcd::<B, C>::move_cursor(receiver, direction)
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

fn lcd_is_write<B: Bus, C: Borrow<Config>>(value: Lcd<B, C>) -> impl std::fmt::Write {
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

// NoPin

fn no_pin_is_send<E: Send>(value: NoPin<E>) -> impl Send {
    value
}

fn no_pin_is_sync<E: Sync>(value: NoPin<E>) -> impl Sync {
    value
}

fn no_pin_is_debug<E: Debug>(value: NoPin<E>) -> impl Debug {
    value
}

fn no_pin_is_error_type<E: embedded_hal::digital::Error>(
    value: NoPin<E>,
) -> impl embedded_hal::digital::ErrorType<Error = E> + OutputPin {
    value
}

// OpenDrain

fn open_drain_fields<P, const N: usize>(value: OpenDrain<P, N>) {
    let OpenDrain(field_0) = value;
    let _: [P; N] = field_0;
}

fn open_drain_is_send<P: Send, const N: usize>(value: OpenDrain<P, N>) -> impl Send {
    value
}

fn open_drain_is_sync<P: Sync, const N: usize>(value: OpenDrain<P, N>) -> impl Sync {
    value
}

fn open_drain_is_debug<P: Debug, const N: usize>(value: OpenDrain<P, N>) -> impl Debug {
    value
}

fn open_drain_is_data_pins<P: OutputPin + InputPin, const N: usize>(
    value: OpenDrain<P, N>,
) -> impl DataPins<Error = <P as embedded_hal::digital::ErrorType>::Error> {
    value
}

// OutOfRange

fn out_of_range_fields(value: OutOfRange) {
    let OutOfRange = value;
}

fn out_of_range_is_as_released()
where
    OutOfRange: Send + Sync + Debug + Clone + Copy,
    OutOfRange: PartialEq + Eq + Display + std::error::Error,
{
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

// PinMap

const _: PinMap = PinMap::PCF8574;
const _: PinMap = PinMap::LCM1602;
const _: PinMap = PinMap::MJKDZ;
const _: PinMap = PinMap::LCDXIO;
const _: PinMap = PinMap::ADAFRUIT_I2C;
const _: PinMap = PinMap::ADAFRUIT_SPI;
const _: PinMap = PinMap::WIDE_HK;
const _: PinMap = PinMap::JEELABS;
const _: PinMap = PinMap::ELECFREAKS;

const fn pin_map_new(rs: u8, e: u8, argument_2: [u8; 4]) -> PinMap {
    PinMap::new(rs, e, argument_2)
}

const fn pin_map_with_rw(receiver: PinMap, bit: u8) -> PinMap {
    PinMap::with_rw(receiver, bit)
}

const fn pin_map_with_backlight(receiver: PinMap, bit: u8, on: bool) -> PinMap {
    PinMap::with_backlight(receiver, bit, on)
}

const fn pin_map_with_e2(receiver: PinMap, bit: u8) -> PinMap {
    PinMap::with_e2(receiver, bit)
}

fn pin_map_is_as_released()
where
    PinMap: Send + Sync + Debug + Clone + Copy,
    PinMap: PartialEq + Eq,
{
}

// Pins

fn pins_new<RS: OutputPin, RW, E, D>(
    rs: RS,
    rw: RW,
    e: E,
    data: D,
) -> Pins<RS, RW, E, NoPin<RS::Error>, D, true> {
    Pins::<RS, RW, E, NoPin<RS::Error>, D, true>::new(rs, rw, e, data)
}

fn pins_write_only<RS: OutputPin, E, P, const N: usize>(
    rs: RS,
    e: E,
    data: [P; N],
) -> Pins<RS, NoPin<RS::Error>, E, NoPin<RS::Error>, PushPull<P, N>, false> {
    Pins::<RS, NoPin<RS::Error>, E, NoPin<RS::Error>, PushPull<P, N>, false>::write_only(
        rs, e, data,
    )
}

fn pins_with_e2<RS, RW, E, X, D, const READ: bool, E2>(
    receiver: Pins<RS, RW, E, NoPin<X>, D, READ>,
    e2: E2,
) -> Pins<RS, RW, E, E2, D, READ> {
    Pins::<RS, RW, E, NoPin<X>, D, READ>::with_e2(receiver, e2)
}

fn pins_is_send<RS: Send, RW: Send, E: Send, E2: Send, D: Send, const READ: bool>(
    value: Pins<RS, RW, E, E2, D, READ>,
) -> impl Send {
    value
}

fn pins_is_sync<RS: Sync, RW: Sync, E: Sync, E2: Sync, D: Sync, const READ: bool>(
    value: Pins<RS, RW, E, E2, D, READ>,
) -> impl Sync {
    value
}

fn pins_is_debug<RS: Debug, RW: Debug, E: Debug, E2: Debug, D: Debug, const READ: bool>(
    value: Pins<RS, RW, E, E2, D, READ>,
) -> impl Debug {
    value
}

fn pins_is_data_pins<RS, RW, E, E2, D: DataPins, const READ: bool>(
    value: Pins<RS, RW, E, E2, D, READ>,
) -> impl DataPins<Error = <D as DataPins>::Error> {
    value
}

fn pins_is_port<
    RS: OutputPin<Error = D::Error>,
    RW: OutputPin<Error = D::Error>,
    E: OutputPin<Error = D::Error>,
    E2: OutputPin<Error = D::Error>,
    D: DataPins,
    const READ: bool,
>(
    value: Pins<RS, RW, E, E2, D, READ>,
) -> impl Port {
    value
}

fn pins_is_read_port<RS, RW, E, E2, D>(value: Pins<RS, RW, E, E2, D, true>) -> impl ReadPort
where
    Pins<RS, RW, E, E2, D, true>: Port,
{
    value
}

// Port

impl Port for Minimal {
    fn set(&mut self, _: Control, _: bool) -> Result<(), Self::Error> {
        unimplemented!()
    }
    fn can_read(&self) -> bool {
        unimplemented!()
    }
}

// PushPull

fn push_pull_is_send<P: Send, const N: usize>(value: PushPull<P, N>) -> impl Send {
    value
}

fn push_pull_is_sync<P: Sync, const N: usize>(value: PushPull<P, N>) -> impl Sync {
    value
}

fn push_pull_is_debug<P: Debug, const N: usize>(value: PushPull<P, N>) -> impl Debug {
    value
}

fn push_pull_is_data_pins<P: OutputPin, const N: usize>(
    value: PushPull<P, N>,
) -> impl DataPins<Error = <P as embedded_hal::digital::ErrorType>::Error> {
    value
}

// ReadBus

impl ReadBus for Minimal {}

fn other_read_bus_is_read_bus<B: ReadBus>(value: &mut B) -> impl ReadBus {
    value
}

// ReadPort

impl ReadPort for Minimal {}

// Register

fn register_variants(value: Register) {
    match value {
        Register::Instruction => {}
        Register::Data => {}
    }
}

fn register_is_as_released()
where
    Register: Send + Sync + Debug + Clone + Copy,
    Register: PartialEq + Eq,
{
}

// Rom

const _: Rom = Rom::A00;
const _: Rom = Rom::A02;
const _: Rom = Rom::CYRILLIC;
const _: Rom = Rom::WESTERN;
const _: fn(&Rom, char) -> Option<u8> = Rom::encode;

fn rom_is_as_released()
where
    Rom: Send + Sync + Debug + Clone + Copy,
{
}

// Status

fn status_fields(value: Status) {
    let Status(field_0) = value;
    let _: u8 = field_0;
}

const fn status_is_busy(receiver: Status) -> bool {
    Status::is_busy(receiver)
}

const fn status_address(receiver: Status) -> u8 {
    Status::address(receiver)
}

fn status_is_as_released()
where
    Status: Send + Sync + Debug + Clone + Copy,
    Status: PartialEq + Eq,
{
}
