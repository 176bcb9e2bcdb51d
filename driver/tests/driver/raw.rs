//! Raw transfers, and text that goes on from them.

use hd44780_rw::{Chip, Cursor, Register};
use rstest::rstest;

use crate::rig::Rig;

const DDRAM_ADDRESS: u8 = 0x80;

#[rstest]
#[case::address("8x2", &[0xC6], "abc", "c|      ab")]
#[case::off_the_glass("8x2", &[0xA7, 0x1C], "abc", "a| bc")]
#[case::cursor_shift("8x2", &[0x86, 0x14], "ab", "       a|b")]
#[case::cgram("8x2", &[0x82, 0x40], "a", "  a|")]
#[case::clear("8x2", &[0x04, 0xC2, 0x01], "ab", "ab|")]
#[case::entry_mode("8x2", &[0x04, 0x80], "ab", "a|       b")]
#[case::third_row("16x4", &[0x9F], "ab", "||               a|b")]
#[case::split("16x1-split", &[0xC7], "ab", "b              a")]
fn text_goes_on_from_raw_commands(
    #[case] module: &str,
    #[case] commands: &[u8],
    #[case] text: &str,
    #[case] shown: &str,
) {
    let rig = Rig::new(module);
    let mut lcd = rig.start();

    for &command in commands {
        lcd.write_raw(Register::Instruction, command).unwrap();
    }
    lcd.print(text).unwrap();

    assert_eq!(rig.screen(), shown);
    assert_eq!(rig.bench.findings(), []);
}

#[test]
fn text_goes_on_from_raw_data() {
    let rig = Rig::new("8x2");
    let mut lcd = rig.start();
    lcd.goto(0, 5).unwrap();
    lcd.write_raw(Register::Data, b'r').unwrap();
    lcd.goto(0, 5).unwrap();
    lcd.write_raw(Register::Instruction, DDRAM_ADDRESS | 5)
        .unwrap();

    let read = lcd.read_raw(Register::Data, true);
    lcd.write_raw(Register::Data, b's').unwrap();
    lcd.print("tu").unwrap();

    assert_eq!(read, Ok(b'r'));
    assert_eq!(rig.screen(), "     rst|u");
    assert_eq!(rig.bench.findings(), []);
}

#[test]
fn text_on_a_40x4_goes_on_from_the_selected_controller() {
    let rig = Rig::new("40x4");
    let mut lcd = rig.start();
    lcd.set_cursor(Cursor::Underline).unwrap();
    lcd.goto(3, 0).unwrap();

    lcd.select(Chip::First).unwrap();
    lcd.write_raw(Register::Instruction, DDRAM_ADDRESS | 0x41)
        .unwrap();
    lcd.print("a\nb").unwrap();

    assert_eq!(rig.screen(), "| a|b|");
}
