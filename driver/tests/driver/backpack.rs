//! What only a backpack has: a backlight, and transactions.

use hd44780_model::{Line, Nanos};
use rstest::rstest;

use crate::rig::Rig;

#[rstest]
fn a_backpack_switches_its_backlight_and_reads(#[values("pcf8574", "pcf8574-mjkdz")] module: &str) {
    let rig = Rig::new(module);
    let mut lcd = rig.start_on(rig.pcf8574(400));
    assert_eq!(rig.bench.backlight(), Some(true));
    let mut codes = [0; 2];

    lcd.bus_mut().set_backlight(false).unwrap();
    lcd.print("Z£").unwrap();
    lcd.read_ddram(0, &mut codes).unwrap();

    assert_eq!(rig.bench.backlight(), Some(false));
    assert_eq!(codes, [0x5A, 0xED]);
    assert_eq!(rig.bench.findings(), []);
    let pins = rig.bench.module(|module| module.pins());
    assert!(!pins.high.has(Line::E), "a read ends with E low");
}

#[rstest]
#[case::padded(400, 5)]
#[case::unpadded(100, 4)]
fn a_whole_screen_is_one_i2c_transaction(#[case] khz: u32, #[case] bytes_per_transfer: u64) {
    /// Four addresses and 80 characters.
    const TRANSFERS: u64 = 84;
    /// Each takes a byte of its own.
    const RS_CHANGES: u64 = 8;
    const CLOCKS_PER_BYTE: u64 = 9;
    /// Start, address and stop.
    const CLOCKS_PER_TRANSACTION: u64 = 11;

    let rig = Rig::new("pcf8574 20x4 190");
    let mut lcd = rig.start_on(rig.pcf8574_with_known_clock(khz));
    lcd.goto(3, 19).unwrap();
    lcd.print("x").unwrap();
    let before = rig.bench.now();

    lcd.print(&"y".repeat(80)).unwrap();

    let bytes = TRANSFERS * bytes_per_transfer + RS_CHANGES;
    let clocks = CLOCKS_PER_TRANSACTION + bytes * CLOCKS_PER_BYTE;
    let expected = Nanos(clocks * 1_000_000 / u64::from(khz));
    assert_eq!(rig.bench.now() - before, expected);
    assert_eq!(rig.bench.findings(), []);
}
