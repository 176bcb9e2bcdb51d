//! Reading the RAM and the status back.

use hd44780_rw::{Direction, Status};
use rstest::rstest;

use crate::rig::Rig;

const SECOND_ROW: u8 = 0x40;
const SLOT_7: u8 = 0x38;

#[rstest]
fn reads_give_literal_bytes_and_put_the_cursor_back(
    #[values("hd44780u", "us2066", "ws0010")] controller: &str,
) {
    let rig = Rig::new(controller);
    let mut lcd = rig.start();
    lcd.print("Hi\nthere").unwrap();
    lcd.set_entry_mode(Direction::Left, false).unwrap();
    lcd.set_glyph(7, &[1, 2, 3]).unwrap();
    let mut text = [0; 5];
    let mut dots = [9; 8];

    lcd.read_ddram(SECOND_ROW, &mut text).unwrap();
    lcd.read_cgram(SLOT_7, &mut dots).unwrap();
    let status = lcd.status();
    lcd.print("!?").unwrap();

    assert_eq!(&text, b"there");
    assert_eq!(dots, [1, 2, 3, 0, 0, 0, 0, 0]);
    assert_eq!(status, Ok(Status(0x45)));
    assert_eq!(rig.screen(), "Hi|ther?!");
    assert_eq!(rig.bench.findings(), []);
}

#[test]
fn a_status_is_a_busy_flag_above_an_address() {
    assert_eq!(Status(0xC5).address(), 0x45);
    assert!(Status(0xC5).is_busy());
    assert!(!Status(0x45).is_busy());
}
