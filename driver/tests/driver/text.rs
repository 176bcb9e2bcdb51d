//! Text and glyphs, with literal results.

use hd44780_rw::Error;
use rstest::rstest;

use crate::rig::Rig;

#[rstest]
#[case::missing_characters_are_replaced("a00", "a\\~€\tµ", "a????μ|")]
#[case::cyrillic_uses_latin_look_alikes("cyrillic", "Привет", "Пpивeт|")]
#[case::a_newline_after_a_full_row_skips_none("8x2", "12345678\nab", "12345678|ab")]
#[case::carriage_return("8x2", "abc\rX", "Xbc|")]
#[case::the_last_row_leads_to_the_first("8x2", "12345678abcdefghX", "X2345678|abcdefgh")]
#[case::custom_glyphs("8x2", "\0\x07₁", "₀₇₁|")]
fn text_is_shown(#[case] module: &str, #[case] text: &str, #[case] shown: &str) {
    let rig = Rig::new(module);
    let mut lcd = rig.start();

    lcd.print(text).unwrap();

    assert_eq!(rig.screen(), shown);
}

#[test]
fn the_replacement_can_be_chosen_and_codes_are_sent_as_they_are() {
    let mut rig = Rig::usual();
    rig.config = rig.config.replacement(0xFF);
    let mut lcd = rig.start();

    lcd.print("€").unwrap();
    lcd.print_codes(&[0x0A, 0x7E]).unwrap();

    assert_eq!(rig.screen(), "█₂→|");
}

#[test]
fn the_tall_font_has_four_glyphs_of_eleven_rows() {
    let mut rig = Rig::new("16x1");
    rig.config = rig.config.tall_font();
    let mut lcd = rig.start();

    lcd.set_glyph(3, &[0x15; 11]).unwrap();
    lcd.print("₃").unwrap();

    assert_eq!(rig.screen(), "₃");
    assert_eq!(rig.states()[0].ddram[0].bits, 6, "glyph n has code 2n");
    let picture = rig.bench.screen().picture();
    assert!(picture.is_dark(0, 0, 0, 10), "the eleventh row is drawn");
    assert_eq!(lcd.set_glyph(4, &[]), Err(Error::OutOfRange));
}

#[test]
fn clear_goes_home_even_where_the_controller_does_not() {
    let rig = Rig::new("clear-keeps-address");
    let mut lcd = rig.start();
    lcd.print("abc").unwrap();

    lcd.clear().unwrap();
    lcd.print("d").unwrap();

    assert_eq!(rig.screen(), "d|");
}
