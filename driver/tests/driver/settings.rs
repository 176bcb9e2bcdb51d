//! The cursor, the shift and the entry mode, as the model's own state has them.

use hd44780_model::Memory;
use hd44780_rw::{Chip, Cursor, Direction};

use crate::rig::Rig;

/// Whether each controller shows an underline.
fn underlines(rig: &Rig) -> Vec<bool> {
    let states = rig.states();
    states.iter().map(|state| state.settings.cursor).collect()
}

#[test]
fn the_cursor_and_the_display_each_move_one_place() {
    let rig = Rig::usual();
    let mut lcd = rig.start();
    lcd.print("abc").unwrap();

    lcd.move_cursor(Direction::Left).unwrap();
    lcd.print("d").unwrap();
    lcd.shift_display(Direction::Right).unwrap();

    assert_eq!(rig.screen(), " abd|");
}

#[test]
fn text_can_shift_the_display_and_home_undoes_that() {
    let rig = Rig::usual();
    let mut lcd = rig.start();
    lcd.print("abd").unwrap();
    lcd.shift_display(Direction::Right).unwrap();

    lcd.set_entry_mode(Direction::Right, true).unwrap();
    lcd.print("ef").unwrap();
    let shifted = rig.screen();
    lcd.home().unwrap();

    assert_eq!(shifted, "bdef|");
    assert_eq!(rig.screen(), "abdef|");
}

#[test]
fn switching_the_display_off_keeps_the_cursor_setting() {
    let rig = Rig::usual();
    let mut lcd = rig.start();

    lcd.set_cursor(Cursor::Underline).unwrap();
    lcd.set_display(false).unwrap();

    let settings = rig.states()[0].settings;
    assert!(!settings.display_on);
    assert!(settings.cursor);
    assert!(!settings.blink);
}

#[test]
fn the_display_comes_back_on_with_its_text_and_the_latest_cursor() {
    let rig = Rig::usual();
    let mut lcd = rig.start();
    lcd.print("abc").unwrap();
    lcd.set_cursor(Cursor::Underline).unwrap();
    lcd.set_display(false).unwrap();

    lcd.set_cursor(Cursor::Blink).unwrap();
    lcd.set_display(true).unwrap();
    lcd.home().unwrap();

    assert_eq!(rig.screen(), "abc|");
    let settings = rig.states()[0].settings;
    assert!(!settings.cursor);
    assert!(settings.blink);
}

#[test]
fn only_one_half_of_a_40x4_shows_the_cursor() {
    let rig = Rig::new("40x4");
    let mut lcd = rig.start();

    lcd.set_cursor(Cursor::Underline).unwrap();

    assert_eq!(underlines(&rig), [true, false]);
}

#[test]
fn a_glyph_reaches_both_halves_of_a_40x4_and_the_cursor_stays_on_its_own() {
    let rig = Rig::new("40x4");
    let mut lcd = rig.start();
    lcd.set_cursor(Cursor::Underline).unwrap();

    lcd.goto(3, 0).unwrap();
    lcd.set_glyph(0, &[0x11]).unwrap();

    assert_eq!(underlines(&rig), [false, true]);
    assert_eq!(lcd.selected(), Chip::Second);
    let states = rig.states();
    assert_eq!(states[0].read(Memory::Cgram, 0).unwrap().bits, 0x11);
    assert_eq!(states[1].read(Memory::Cgram, 0).unwrap().bits, 0x11);
}
