//! Every public item of hd44780-model 0.1.0.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiDevice;
use std::convert::Infallible;
use std::fmt::Debug;
use std::fmt::Display;
use std::hash::Hash;
use std::ops::Add;
use std::ops::AddAssign;
use std::ops::BitAnd;
use std::ops::BitOr;
use std::ops::BitXor;
use std::ops::Not;
use std::ops::Sub;
use std::str::FromStr;
use std::time::Duration;

use hd44780_model::*;

// Address

fn address_fields(value: Address) {
    let Address {
        memory, at, sure, ..
    } = value;
    let _: Memory = memory;
    let _: u8 = at;
    let _: bool = sure;
}

const _: fn(Address) -> Value = Address::value;

fn address_is_as_released()
where
    Address: Send + Sync + Debug + Clone + Copy,
    Address: PartialEq + Eq,
{
}

// Backpack

const _: fn(&Backpack) -> Expander = Backpack::expander;
const _: fn(&Backpack) -> u8 = Backpack::usual_address;
const _: fn(&Backpack, Line, bool) -> Option<u8> = Backpack::bit;
const _: fn(&Backpack, u8, bool) -> Pins = Backpack::pcf8574_pins;
const _: fn(&Backpack, u8, bool) -> Lines = Backpack::lines;

fn backpack_is_as_released()
where
    Backpack: Send + Sync + Debug + Clone + Copy,
    Backpack: PartialEq + Eq,
{
}

// Bench

const _: fn(&Bench, u8) -> bool = Bench::i2c_answers;
const _: fn(&Bench, u8, bool) = Bench::i2c_write;
const _: fn(&Bench) -> u8 = Bench::i2c_read;
const _: fn(Spec) -> Bench = Bench::new;
const _: fn(Bench, Nanos) -> Bench = Bench::with_pin_cost;
const _: fn(&Bench, Line) -> Pin = Bench::pin;
const _: fn(&Bench, Line) -> Pin = Bench::open_drain_pin;
const _: fn(&Bench) -> Delay = Bench::delay;
const _: fn(&Bench, u32) -> I2c = Bench::i2c;
const _: fn(&Bench, u32) -> Spi = Bench::spi;
const _: fn(&Bench) -> Screen = Bench::screen;
const _: fn(&Bench) -> Vec<Finding> = Bench::findings;
const _: fn(&Bench) -> Option<bool> = Bench::backlight;

fn bench_module<R>(receiver: &Bench, visit: impl FnOnce(&mut Module) -> R) -> R {
    Bench::module(receiver, visit)
}

const _: fn(&Bench) -> Nanos = Bench::now;
const _: fn(&Bench, Nanos) = Bench::wait;

fn bench_change_pins(receiver: &Bench, accesses: u32, change: impl FnOnce(Pins) -> Pins) {
    Bench::change_pins(receiver, accesses, change)
}

const _: fn(&Bench, u32) -> Lines = Bench::sample;
const _: fn(&Bench, bool) = Bench::set_power;
const _: fn(&Bench) = Bench::record;
const _: fn(&Bench) -> Vec<Edge> = Bench::take_waveform;

fn bench_is_as_released()
where
    Bench: Debug + Clone,
{
}

// Bus

fn bus_variants(value: Bus) {
    match value {
        Bus::FourBit => {}
        Bus::EightBit => {}
        Bus::Pcf8574 => {}
        Bus::Pcf8574Lcm1602 => {}
        Bus::Pcf8574Mjkdz => {}
        Bus::Pcf8574Lcdxio => {}
        Bus::Mcp23008 => {}
        Bus::Mcp23008WideHk => {}
        Bus::Mcp23008Jeelabs => {}
        Bus::Mcp23008Elecfreaks => {}
        Bus::Hc595 => {}
        _ => {}
    }
}

const _: &[Bus] = Bus::ALL;

const fn bus_name(receiver: Bus) -> &'static str {
    Bus::name(receiver)
}

const _: fn(Bus) -> bool = Bus::is_eight_bit;
const _: fn(Bus) -> Option<Backpack> = Bus::backpack;

fn bus_is_as_released()
where
    Bus: Send + Sync + Debug + Clone + Copy,
    Bus: PartialEq + Eq + PartialOrd + Ord + Hash,
    Bus: Default
        + Display
        + FromStr<Err = ParseError>
        + serde::Serialize
        + for<'de> serde::Deserialize<'de>,
{
}

// BusTiming

fn bus_timing_fields(value: BusTiming) {
    let BusTiming {
        e_cycle,
        e_pulse_width,
        address_setup,
        address_hold,
        data_setup,
        data_hold,
        read_delay,
        ..
    } = value;
    let _: Nanos = e_cycle;
    let _: Nanos = e_pulse_width;
    let _: Nanos = address_setup;
    let _: Nanos = address_hold;
    let _: Nanos = data_setup;
    let _: Nanos = data_hold;
    let _: Nanos = read_delay;
}

fn bus_timing_is_as_released()
where
    BusTiming: Send + Sync + Debug + Clone + Copy,
    BusTiming: Default + PartialEq + Eq + for<'de> serde::Deserialize<'de>,
{
}

// Cell

fn cell_fields(value: Cell) {
    let Cell {
        character,
        controller,
        source,
        ..
    } = value;
    let _: char = character;
    let _: usize = controller;
    let _: Option<(u8, Value)> = source;
}

fn cell_is_as_released()
where
    Cell: Send + Sync + Debug + Clone + PartialEq,
    Cell: Eq,
{
}

// Code

fn code_variants(value: Code) {
    match value {
        Code::PowerOnWait => {}
        Code::InitWait => {}
        Code::WriteWhileBusy => {}
        Code::EPulseWidth => {}
        Code::ECycle => {}
        Code::AddressSetup => {}
        Code::AddressHold => {}
        Code::DataSetup => {}
        Code::DataHold => {}
        Code::ReadTooEarly => {}
        Code::BusContention => {}
        Code::NibblePhase => {}
        Code::InvalidAddress => {}
        Code::InvalidRead => {}
        _ => {}
    }
}

const _: &[Code] = Code::ALL;

const fn code_name(receiver: Code) -> &'static str {
    Code::name(receiver)
}

fn code_is_as_released()
where
    Code: Send + Sync + Debug + Clone + Copy,
    Code: PartialEq + Eq + PartialOrd + Ord + Hash,
    Code: Display + FromStr<Err = ParseError> + serde::Serialize + for<'de> serde::Deserialize<'de>,
{
}

// Delay

fn delay_is_as_released()
where
    Delay: Debug + Clone + DelayNs,
{
}

// Edge

fn edge_fields(value: Edge) {
    let Edge {
        time,
        levels,
        powered,
        ..
    } = value;
    let _: Nanos = time;
    let _: Lines = levels;
    let _: bool = powered;
}

fn edge_is_as_released()
where
    Edge: Send + Sync + Debug + Clone + Copy,
    Edge: PartialEq + Eq,
{
}

// Expander

fn expander_variants(value: Expander) {
    match value {
        Expander::Pcf8574 => {}
        Expander::Mcp23008 => {}
        Expander::Hc595 => {}
        _ => {}
    }
}

fn expander_is_as_released()
where
    Expander: Send + Sync + Debug + Clone + Copy,
    Expander: PartialEq + Eq,
{
}

// Fault

fn fault_variants(value: Fault) {
    match value {
        Fault::StuckLow(field_0) => {
            let _: Line = field_0;
        }
        Fault::StuckHigh(field_0) => {
            let _: Line = field_0;
        }
        Fault::Open(field_0) => {
            let _: Line = field_0;
        }
        Fault::Short(field_0, field_1) => {
            let _: Line = field_0;
            let _: Line = field_1;
        }
        Fault::Swap(field_0, field_1) => {
            let _: Line = field_0;
            let _: Line = field_1;
        }
        Fault::RwGrounded => {}
        Fault::Absent => {}
        Fault::BusyStuck => {}
        Fault::StuckBit(field_0, field_1, field_2, field_3) => {
            let _: Memory = field_0;
            let _: u8 = field_1;
            let _: u8 = field_2;
            let _: bool = field_3;
        }
        Fault::Alias(field_0, field_1, field_2) => {
            let _: Memory = field_0;
            let _: u8 = field_1;
            let _: u8 = field_2;
        }
        Fault::Coupling(field_0, field_1, field_2, field_3) => {
            let _: Memory = field_0;
            let _: u8 = field_1;
            let _: u8 = field_2;
            let _: u8 = field_3;
        }
        Fault::ClearKeepsAddress => {}
        Fault::Slip(field_0) => {
            let _: u64 = field_0;
        }
        Fault::SlowEnable(field_0) => {
            let _: Nanos = field_0;
        }
        Fault::SlowStart(field_0) => {
            let _: Nanos = field_0;
        }
        Fault::BackpackAddress(field_0) => {
            let _: u8 = field_0;
        }
        Fault::BackpackMap(field_0) => {
            let _: Bus = field_0;
        }
        _ => {}
    }
}

fn fault_is_as_released()
where
    Fault: Send + Sync + Debug + Clone + Copy,
    Fault: PartialEq + Eq + FromStr<Err = ParseError> + Display + serde::Serialize,
    Fault: for<'de> serde::Deserialize<'de>,
{
}

// Finding

fn finding_fields(value: Finding) {
    let Finding {
        code,
        time,
        message,
        measured,
        limit,
        ..
    } = value;
    let _: Code = code;
    let _: Nanos = time;
    let _: String = message;
    let _: Option<Nanos> = measured;
    let _: Option<Nanos> = limit;
}

fn finding_is_as_released()
where
    Finding: Send + Sync + Debug + Clone + PartialEq,
    Finding: Eq + Display,
{
}

// Findings

const _: u64 = Findings::KEPT_PER_CODE;
const _: fn(&Findings) -> &[Finding] = Findings::kept;
const _: fn(&Findings, Code) -> u64 = Findings::count;
const _: fn(&Findings) -> Vec<Code> = Findings::codes;

fn findings_is_as_released()
where
    Findings: Send + Sync + Debug + Clone + Default,
{
}

// Geometry

fn geometry_variants(value: Geometry) {
    match value {
        Geometry::G16x2 => {}
        Geometry::G8x1 => {}
        Geometry::G8x2 => {}
        Geometry::G16x1 => {}
        Geometry::G16x1Split => {}
        Geometry::G16x4 => {}
        Geometry::G20x2 => {}
        Geometry::G20x4 => {}
        Geometry::G24x2 => {}
        Geometry::G40x2 => {}
        Geometry::G40x4 => {}
        _ => {}
    }
}

const _: &[Geometry] = Geometry::ALL;

const fn geometry_name(receiver: Geometry) -> &'static str {
    Geometry::name(receiver)
}

const fn geometry_columns(receiver: Geometry) -> usize {
    Geometry::columns(receiver)
}

const fn geometry_rows(receiver: Geometry) -> usize {
    Geometry::rows(receiver)
}

const fn geometry_controllers(receiver: Geometry) -> usize {
    Geometry::controllers(receiver)
}

const _: fn(Geometry, &Profile) -> Layout = Geometry::layout;

fn geometry_is_as_released()
where
    Geometry: Send + Sync + Debug + Clone + Copy,
    Geometry: PartialEq + Eq + PartialOrd + Ord + Hash,
    Geometry: Default
        + Display
        + FromStr<Err = ParseError>
        + serde::Serialize
        + for<'de> serde::Deserialize<'de>,
{
}

// I2c

fn i2c_is_as_released()
where
    I2c: Debug
        + Clone
        + embedded_hal::i2c::ErrorType<Error = embedded_hal::i2c::ErrorKind>
        + embedded_hal::i2c::I2c,
{
}

// Instruction

fn instruction_variants(value: Instruction) {
    match value {
        Instruction::Unlisted => {}
        Instruction::Clear => {}
        Instruction::Home => {}
        Instruction::EntryMode { increment, shift } => {
            let _: bool = increment;
            let _: bool = shift;
        }
        Instruction::DisplayControl {
            display,
            cursor,
            blink,
        } => {
            let _: bool = display;
            let _: bool = cursor;
            let _: bool = blink;
        }
        Instruction::MoveCursor { right } => {
            let _: bool = right;
        }
        Instruction::ShiftDisplay { right } => {
            let _: bool = right;
        }
        Instruction::FunctionSet {
            eight_bit,
            two_lines,
            tall_font,
        } => {
            let _: bool = eight_bit;
            let _: bool = two_lines;
            let _: bool = tall_font;
        }
        Instruction::SetCgramAddress(field_0) => {
            let _: u8 = field_0;
        }
        Instruction::SetDdramAddress(field_0) => {
            let _: u8 = field_0;
        }
        _ => {}
    }
}

fn instruction_is_as_released()
where
    Instruction: Send + Sync + Debug + Clone + Copy,
    Instruction: PartialEq + Eq + From<u8> + Display,
{
}

// Kilohertz

fn kilohertz_fields(value: Kilohertz) {
    let Kilohertz(field_0) = value;
    let _: f64 = field_0;
}

const _: Kilohertz = Kilohertz::TYPICAL;
const _: fn(Kilohertz, f64) -> Nanos = Kilohertz::time_of;
const _: fn(f64, Nanos) -> Kilohertz = Kilohertz::from_cycles;

fn kilohertz_is_as_released()
where
    Kilohertz: Send + Sync + Debug + Clone + Copy,
    Kilohertz: PartialEq
        + PartialOrd
        + serde::Serialize
        + for<'de> serde::Deserialize<'de>
        + TryFrom<f64, Error = ParseError>,
    Kilohertz: FromStr<Err = ParseError> + Display,
{
}

// Layout

fn layout_variants(value: Layout) {
    match value {
        Layout::OneLine => {}
        Layout::TwoLines => {}
        Layout::FourLines => {}
        _ => {}
    }
}

const fn layout_line_length(receiver: Layout) -> u8 {
    Layout::line_length(receiver)
}

const fn layout_line_starts(receiver: Layout) -> &'static [u8] {
    Layout::line_starts(receiver)
}

fn layout_addresses(receiver: Layout) -> impl Iterator<Item = u8> {
    Layout::addresses(receiver)
}

const _: fn(Layout, u8) -> Option<usize> = Layout::cell;

fn layout_is_as_released()
where
    Layout: Send + Sync + Debug + Clone + Copy,
    Layout: PartialEq + Eq,
{
}

// Line

fn line_variants(value: Line) {
    match value {
        Line::D0 => {}
        Line::D1 => {}
        Line::D2 => {}
        Line::D3 => {}
        Line::D4 => {}
        Line::D5 => {}
        Line::D6 => {}
        Line::D7 => {}
        Line::Rs => {}
        Line::Rw => {}
        Line::E => {}
        Line::E2 => {}
        _ => {}
    }
}

const _: &[Line] = Line::ALL;

const fn line_name(receiver: Line) -> &'static str {
    Line::name(receiver)
}

fn line_is_as_released()
where
    Line: Send + Sync + Debug + Clone + Copy,
    Line: PartialEq + Eq + PartialOrd + Ord + Hash,
    Line: Display + FromStr<Err = ParseError> + serde::Serialize + for<'de> serde::Deserialize<'de>,
{
}

fn line_is_as_released_too()
where
    Lines: From<Line>,
{
}

// Lines

fn lines_fields(value: Lines) {
    let Lines(field_0) = value;
    let _: u16 = field_0;
}

const _: Lines = Lines::NONE;
const _: Lines = Lines::DATA;
const _: Lines = Lines::HIGH_NIBBLE;
const _: Lines = Lines::CONTROL;
const _: Lines = Lines::ALL;

const fn lines_has(receiver: Lines, line: Line) -> bool {
    Lines::has(receiver, line)
}

const fn lines_meets(receiver: Lines, other: Lines) -> bool {
    Lines::meets(receiver, other)
}

const fn lines_with(receiver: Lines, line: Line, member: bool) -> Lines {
    Lines::with(receiver, line, member)
}

const fn lines_data(receiver: Lines) -> u8 {
    Lines::data(receiver)
}

fn lines_iter(receiver: Lines) -> impl Iterator<Item = Line> {
    Lines::iter(receiver)
}

fn lines_is_as_released()
where
    Lines: Send + Sync + Debug + Clone + Copy,
    Lines: Default + PartialEq + Eq + BitAnd<Output = Lines> + BitOr<Output = Lines>,
    Lines: BitXor<Output = Lines> + Not<Output = Lines>,
{
}

// Memory

fn memory_variants(value: Memory) {
    match value {
        Memory::Ddram => {}
        Memory::Cgram => {}
    }
}

fn memory_is_as_released()
where
    Memory: Send + Sync + Debug + Clone + Copy,
    Memory: PartialEq + Eq + PartialOrd + Ord + Display,
{
}

// Module

const _: fn(Spec) -> Module = Module::new;
const _: fn(&Module) -> &Spec = Module::spec;
const _: fn(&mut Module, Nanos, Pins) = Module::power_on;
const _: fn(&mut Module, Nanos) = Module::power_off;
const _: fn(&Module) -> bool = Module::is_powered;
const _: fn(&mut Module, Nanos, Pins) = Module::set_pins;
const _: fn(&Module) -> Pins = Module::pins;
const _: fn(&Module, Nanos) -> Lines = Module::levels;
const _: fn(&mut Module, Nanos) -> Lines = Module::sample;
const _: fn(&mut Module, Nanos, Register, u8) -> bool = Module::write;
const _: fn(&mut Module, Nanos, Register) -> Value = Module::read;
const _: fn(&Module) -> Vec<State> = Module::states;
const _: fn(&Module) -> Screen = Module::screen;
const _: fn(&Module) -> &Findings = Module::findings;
const _: fn(&mut Module) -> Findings = Module::take_findings;
const _: fn(&mut Module) -> Option<Transfer> = Module::take_transfer;
const _: fn(&Module) -> Nanos = Module::busy_until;
const _: fn(&Module) -> Option<Kilohertz> = Module::slowest_fosc;
const _: fn(&mut Module, Nanos) = Module::set_resolution;
const _: fn(&mut Module) = Module::assume_started;
const _: fn(&mut Module) = Module::assume_initialised;
const _: fn(&mut Module, Nanos, u8) -> Option<Value> = Module::observe_answer;

fn module_is_as_released()
where
    Module: Send + Sync + Debug + Clone,
{
}

// Nanos

fn nanos_fields(value: Nanos) {
    let Nanos(field_0) = value;
    let _: u64 = field_0;
}

const _: Nanos = Nanos::ZERO;

const fn nanos_from_micros(micros: u64) -> Nanos {
    Nanos::from_micros(micros)
}

const fn nanos_from_millis(millis: u64) -> Nanos {
    Nanos::from_millis(millis)
}

fn nanos_is_as_released()
where
    Nanos: Send + Sync + Debug + Clone + Copy,
    Nanos: Default + PartialEq + Eq + PartialOrd + Ord,
    Nanos: Hash + Add<Output = Nanos> + AddAssign + Sub<Output = Nanos> + Display,
    Nanos: FromStr<Err = ParseError> + serde::Serialize + for<'de> serde::Deserialize<'de>,
{
}

fn other_nanos_is_from()
where
    Duration: From<Nanos>,
{
}

// ParseError

fn parse_error_new(problem: impl Into<String>, cure: impl Into<String>) -> ParseError {
    ParseError::new(problem, cure)
}

const _: fn(&str, &str, &[&str]) -> ParseError = ParseError::unknown;

fn parse_error_is_as_released()
where
    ParseError: Send + Sync + Debug + Clone + PartialEq,
    ParseError: Eq + std::error::Error + Display,
{
}

// Picture

const _: fn(&Picture, &[(usize, usize)]) -> String = Picture::svg;
const _: fn(&Picture) -> Vec<u8> = Picture::png;
const _: fn(&Picture, bool) -> String = Picture::terminal;
const _: fn(&Picture, usize, usize, usize, usize) -> bool = Picture::is_dark;

fn picture_is_as_released()
where
    Picture: Send + Sync + Debug + Clone + PartialEq,
    Picture: Eq
        + serde::Serialize
        + for<'de> serde::Deserialize<'de>
        + TryFrom<Vec<String>, Error = ParseError>,
{
}

fn other_picture_is_from()
where
    Vec<String>: From<Picture>,
{
}

// Pin

fn pin_is_as_released()
where
    Pin: Debug
        + Clone
        + embedded_hal::digital::ErrorType<Error = Infallible>
        + OutputPin
        + embedded_hal::digital::StatefulOutputPin,
    Pin: InputPin,
{
}

// Pins

fn pins_fields(value: Pins) {
    let Pins { high, driven } = value;
    let _: Lines = high;
    let _: Lines = driven;
}

const _: Pins = Pins::IDLE;
const _: fn(Pins, Lines, Lines) -> Pins = Pins::drive;
const _: fn(Pins, Lines) -> Pins = Pins::release;
const _: fn(Pins, Lines) -> Pins = Pins::pull_up;

fn pins_is_as_released()
where
    Pins: Send + Sync + Debug + Clone + Copy,
    Pins: Default + PartialEq + Eq,
{
}

// Profile

fn profile_fields(value: Profile) {
    let Profile {
        name,
        family,
        power_on_wait_5v,
        power_on_wait_3v,
        power_on_busy,
        slowest_khz,
        fastest_khz,
        instruction_cycles,
        data_cycles,
        home_cycles,
        clear_cycles,
        bus_5v,
        bus_3v,
        extension_bit,
        part_id,
        quirks,
        guessed,
        ..
    } = value;
    let _: String = name;
    let _: String = family;
    let _: Nanos = power_on_wait_5v;
    let _: Nanos = power_on_wait_3v;
    let _: Nanos = power_on_busy;
    let _: Kilohertz = slowest_khz;
    let _: Kilohertz = fastest_khz;
    let _: f64 = instruction_cycles;
    let _: f64 = data_cycles;
    let _: f64 = home_cycles;
    let _: f64 = clear_cycles;
    let _: BusTiming = bus_5v;
    let _: BusTiming = bus_3v;
    let _: Option<u8> = extension_bit;
    let _: Option<u8> = part_id;
    let _: Vec<Quirk> = quirks;
    let _: Vec<Topic> = guessed;
}

const _: fn() -> &'static [Profile] = Profile::built_in;
const _: fn(&Profile, Supply) -> BusTiming = Profile::bus_timing;
const _: fn(&Profile, Supply) -> Nanos = Profile::power_on_wait;
const _: fn(&Profile, Quirk) -> bool = Profile::has;
const _: fn(&Profile, Topic) -> bool = Profile::guesses;

fn profile_is_as_released()
where
    Profile: Send + Sync + Debug + Clone + PartialEq,
    Profile: for<'de> serde::Deserialize<'de> + Default + FromStr<Err = ParseError>,
{
}

// Quirk

fn quirk_variants(value: Quirk) {
    match value {
        Quirk::ZeroResync => {}
        Quirk::ModeInstruction => {}
        Quirk::StartsDecrementing => {}
        Quirk::DummyRead => {}
        Quirk::StrappedWidth => {}
        _ => {}
    }
}

const _: &[Quirk] = Quirk::ALL;

const fn quirk_name(receiver: Quirk) -> &'static str {
    Quirk::name(receiver)
}

fn quirk_is_as_released()
where
    Quirk: Send + Sync + Debug + Clone + Copy,
    Quirk: PartialEq + Eq + PartialOrd + Ord + Hash,
    Quirk:
        Display + FromStr<Err = ParseError> + serde::Serialize + for<'de> serde::Deserialize<'de>,
{
}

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

fn rom_variants(value: Rom) {
    match value {
        Rom::A00 => {}
        Rom::A02 => {}
        Rom::Cyrillic => {}
        Rom::Western => {}
        _ => {}
    }
}

const _: &[Rom] = Rom::ALL;

const fn rom_name(receiver: Rom) -> &'static str {
    Rom::name(receiver)
}

const _: fn(Rom, u8) -> char = Rom::character;
const _: fn(char, char) -> bool = Rom::looks_alike;

fn rom_is_as_released()
where
    Rom: Send + Sync + Debug + Clone + Copy,
    Rom: PartialEq + Eq + PartialOrd + Ord + Hash,
    Rom: Default
        + Display
        + FromStr<Err = ParseError>
        + serde::Serialize
        + for<'de> serde::Deserialize<'de>,
{
}

// Screen

const _: fn(&Spec, &[State]) -> Screen = Screen::draw;
const _: fn(&Screen) -> Vec<String> = Screen::rows;
const _: fn(&Screen) -> &[Vec<Cell>] = Screen::cells;
const _: fn(Screen, &[String]) -> Screen = Screen::with_text;
const _: fn(&Screen) -> Picture = Screen::picture;

fn screen_is_as_released()
where
    Screen: Send + Sync + Debug + Clone + PartialEq,
    Screen: Eq + Display,
{
}

// Settings

fn settings_fields(value: Settings) {
    let Settings {
        eight_bit,
        two_lines,
        tall_font,
        extended,
        four_lines,
        display_on,
        cursor,
        blink,
        increment,
        shift_on_write,
        shift,
        text_hidden,
        ..
    } = value;
    let _: bool = eight_bit;
    let _: bool = two_lines;
    let _: bool = tall_font;
    let _: bool = extended;
    let _: bool = four_lines;
    let _: bool = display_on;
    let _: bool = cursor;
    let _: bool = blink;
    let _: bool = increment;
    let _: bool = shift_on_write;
    let _: u8 = shift;
    let _: bool = text_hidden;
}

const _: fn(&Settings) -> Layout = Settings::layout;

fn settings_is_as_released()
where
    Settings: Send + Sync + Debug + Clone + Copy,
    Settings: Default + PartialEq + Eq,
{
}

// Spec

fn spec_fields(value: Spec) {
    let Spec {
        profile,
        geometry,
        rom,
        supply,
        fosc,
        bus,
        faults,
        junk_seed,
        ..
    } = value;
    let _: Profile = profile;
    let _: Geometry = geometry;
    let _: Rom = rom;
    let _: Supply = supply;
    let _: Kilohertz = fosc;
    let _: Bus = bus;
    let _: Vec<Fault> = faults;
    let _: Option<u64> = junk_seed;
}

fn spec_with(change: impl FnOnce(&mut Spec)) -> Spec {
    Spec::with(change)
}

fn spec_but(receiver: &Spec, change: impl FnOnce(&mut Spec)) -> Spec {
    Spec::but(receiver, change)
}

const _: fn(&Spec) -> Lines = Spec::lines;

fn spec_is_as_released()
where
    Spec: Send + Sync + Debug + Clone + PartialEq,
    Spec: Default,
{
}

// Spi

fn spi_is_as_released()
where
    Spi: Debug + Clone + embedded_hal::spi::ErrorType<Error = Infallible> + SpiDevice,
{
}

// State

fn state_fields(value: State) {
    let State {
        ddram,
        cgram,
        address,
        settings,
        held_nibble,
        in_step,
        ..
    } = value;
    let _: [Value; 80] = ddram;
    let _: [Value; 64] = cgram;
    let _: Address = address;
    let _: Settings = settings;
    let _: Option<u8> = held_nibble;
    let _: bool = in_step;
}

const _: fn(&State, Memory, u8) -> Option<Value> = State::read;
const _: fn(&mut State, Memory) -> &mut [Value] = State::cells_mut;

fn state_is_as_released()
where
    State: Send + Sync + Debug + Clone + PartialEq,
    State: Eq,
{
}

// Supply

fn supply_variants(value: Supply) {
    match value {
        Supply::Five => {}
        Supply::Three => {}
        _ => {}
    }
}

const _: &[Supply] = Supply::ALL;

const fn supply_name(receiver: Supply) -> &'static str {
    Supply::name(receiver)
}

fn supply_is_as_released()
where
    Supply: Send + Sync + Debug + Clone + Copy,
    Supply: PartialEq + Eq + PartialOrd + Ord + Hash,
    Supply: Default
        + Display
        + FromStr<Err = ParseError>
        + serde::Serialize
        + for<'de> serde::Deserialize<'de>,
{
}

// Topic

fn topic_variants(value: Topic) {
    match value {
        Topic::PowerOnWait => {}
        Topic::BusTiming => {}
        Topic::Oscillator => {}
        Topic::InstructionTime => {}
        Topic::DataTime => {}
        Topic::HomeTime => {}
        Topic::ClearTime => {}
        Topic::ClearGoesHome => {}
        Topic::LineWrap => {}
        _ => {}
    }
}

const _: &[Topic] = Topic::ALL;

const fn topic_name(receiver: Topic) -> &'static str {
    Topic::name(receiver)
}

fn topic_is_as_released()
where
    Topic: Send + Sync + Debug + Clone + Copy,
    Topic: PartialEq + Eq + PartialOrd + Ord + Hash,
    Topic:
        Display + FromStr<Err = ParseError> + serde::Serialize + for<'de> serde::Deserialize<'de>,
{
}

// Transfer

fn transfer_fields(value: Transfer) {
    let Transfer {
        began,
        ended,
        controller,
        register,
        read,
        value,
        strobes,
        lost,
        ..
    } = value;
    let _: Nanos = began;
    let _: Nanos = ended;
    let _: usize = controller;
    let _: Register = register;
    let _: bool = read;
    let _: Value = value;
    let _: u8 = strobes;
    let _: bool = lost;
}

fn transfer_is_as_released()
where
    Transfer: Send + Sync + Debug + Clone + Copy,
    Transfer: PartialEq + Eq,
{
}

// Value

fn value_fields(value: Value) {
    let Value { bits, sure } = value;
    let _: u8 = bits;
    let _: u8 = sure;
}

const fn value_sure(bits: u8) -> Value {
    Value::sure(bits)
}

const fn value_guess(bits: u8) -> Value {
    Value::guess(bits)
}

const fn value_contradicts(receiver: Value, actual: u8) -> bool {
    Value::contradicts(receiver, actual)
}

fn value_is_as_released()
where
    Value: Send + Sync + Debug + Clone + Copy,
    Value: Default + PartialEq + Eq,
{
}

// nearest

fn call_nearest<'a>(found: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest(found, choices)
}
