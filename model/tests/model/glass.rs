//! Geometries, ROMs and the dots of a cell.

use hd44780_model::{Cell, Rom, Screen};
use rstest::rstest;

use crate::host::after_init;

/// The DDRAM addresses of a row's first and last cells.
fn span_of(row: &[Cell]) -> (u8, u8) {
    let (first, _) = row[0].source.expect("a lit cell");
    let (last, _) = row[row.len() - 1].source.expect("a lit cell");
    (first, last)
}

/// The rows of dots, in hex, of a cell in the top row.
fn dots_in_column(screen: &Screen, column: usize) -> String {
    let rows: Vec<String> = screen.picture().into();
    rows[0].split(' ').nth(column).unwrap().into()
}

#[rstest]
#[case("8x1", "I20", &[(0x00, 0x07)])]
#[case("8x2", "", &[(0x00, 0x07), (0x40, 0x47)])]
#[case("16x1", "I20", &[(0x00, 0x0F)])]
#[case("16x1-split", "", &[(0x00, 0x47)])]
#[case("16X2", "", &[(0x00, 0x0F), (0x40, 0x4F)])]
#[case("16x4", "", &[(0x00, 0x0F), (0x40, 0x4F), (0x10, 0x1F), (0x50, 0x5F)])]
#[case("20x2", "", &[(0x00, 0x13), (0x40, 0x53)])]
#[case("20x4", "", &[(0x00, 0x13), (0x40, 0x53), (0x14, 0x27), (0x54, 0x67)])]
#[case("20x4 ks0073", "I2C I09 I28", &[(0x00, 0x13), (0x20, 0x33), (0x40, 0x53), (0x60, 0x73)])]
#[case("20x4 ks0073", "", &[(0x00, 0x13), (0x0C, 0x1F), (0x40, 0x53), (0x4C, 0x5F)])]
#[case("24x2", "", &[(0x00, 0x17), (0x40, 0x57)])]
#[case("40x2", "", &[(0x00, 0x27), (0x40, 0x67)])]
fn rows_span_their_addresses(#[case] module: &str, #[case] mode: &str, #[case] spans: &[(u8, u8)]) {
    let screen = after_init(module, mode).bench.screen();

    let shown: Vec<_> = screen.cells().iter().map(|row| span_of(row)).collect();

    assert_eq!(shown, spans);
}

#[rstest]
#[case(
    Rom::A00,
    &[0x10, 0x5C, 0x7E, 0x7F, 0xA0, 0xA1, 0xB1, 0xDE, 0xDF, 0xE4, 0xF4, 0xFF],
    " ¥→← ｡ｱﾞ°μΩ█"
)]
#[case(Rom::A02, &[0x10, 0x5C, 0x7F, 0x80, 0x9D, 0xA9, 0xB0, 0xC0, 0xDF, 0xE4], "▶\\⌂Б♥©°Àßä")]
#[case(Rom::Cyrillic, &[0x5C, 0x7B, 0x7E, 0xA0, 0xB2, 0xC7, 0xD9, 0xE0, 0xF2], "¢⑩↲Ббя↑Д½")]
#[case(Rom::Western, &[0x10, 0x80, 0x9B, 0xA4, 0xB2, 0xC7, 0xDE, 0xEA, 0xF4], "±Çñ¢°→Ωμω")]
fn codes_are_as_in_the_rom_charts(#[case] rom: Rom, #[case] codes: &[u8], #[case] text: &str) {
    let shown: String = codes.iter().map(|code| rom.character(*code)).collect();

    assert_eq!(shown, text);
}

#[rstest]
#[case::micro_and_mu('\u{b5}', '\u{3bc}', true)]
#[case::latin_and_cyrillic_a('A', '\u{410}', true)]
#[case::the_same('x', 'x', true)]
#[case::other_letters('A', 'B', false)]
#[case::zero_and_o('0', 'O', false)]
fn only_look_alikes_share_a_code(#[case] a: char, #[case] b: char, #[case] alike: bool) {
    assert_eq!(Rom::looks_alike(a, b), alike);
}

#[rstest]
#[case::glyph("", "I48 D00 D0A DFF D1F D0E D04 D00 D01 I80 D09", "000a1f1f0e040001")]
#[case::rom("", "'H", "1111111f11111100")]
#[case::cursor("", "'H I0E I80", "1111111f1111111f")]
#[case::cursor_elsewhere("", "'H I0E", "1111111f11111100")]
#[case::no_cursor_in_cgram("", "'H I0E I40", "1111111f11111100")]
#[case::blink("", "I0D", "1f1f1f1f1f1f1f1f")]
#[case::tall_glyph(
    "16x1",
    "I24 I50 D01 I59 D02 D03 D04 I80 D0B",
    "0100000000000000000203"
)]
#[case::tall_cursor("16x1", "I24 I0E", "000000000000000000001f")]
#[case::two_lines_are_never_tall("", "I2C I0E", "000000000000001f")]
fn dots_are_as_on_pages_19_to_21(#[case] module: &str, #[case] program: &str, #[case] dots: &str) {
    let screen = after_init(module, program).bench.screen();

    assert_eq!(dots_in_column(&screen, 0), dots);
}

#[test]
fn other_text_replaces_only_the_cells_that_differ() {
    let glyph_then_b = after_init("8x2", "I40 D15 I80 D00 'b").bench.screen();

    let screen = glyph_then_b.with_text(&["₀A".into()]);

    assert_eq!(screen.rows(), ["₀A      ", "        "]);
    assert_eq!(dots_in_column(&screen, 0), "1500000000000000");
    assert_eq!(dots_in_column(&screen, 1), "040a11111f111100");
}

#[rstest]
#[case::dead_dot("dead-dot:0:0:4:1", "'H", "1110111f11111100")]
#[case::dead_dot_elsewhere("dead-dot:1:0:4:1", "'H", "1111111f11111100")]
#[case::stuck_dot("stuck-dot:0:0:1:7", "'H", "1111111f11111108")]
#[case::stuck_dot_with_display_off("stuck-dot:0:0:0:0", "'H I08", "1000000000000000")]
#[case::dead_column("dead-column:0", "'H", "0101010f01010100")]
#[case::dead_column_elsewhere("dead-column:5", "'H", "1111111f11111100")]
#[case::dead_row("dead-row:3", "'H", "1111110011111100")]
#[case::dead_row_elsewhere("dead-row:11", "'H", "1111111f11111100")]
#[case::shift_ignored("shift-ignored", "'H I18", "1111111f11111100")]
#[case::display_off_ignored("display-off-ignored", "'H I08", "1111111f11111100")]
fn a_fault_of_the_glass_changes_its_dots_and_not_the_controller(
    #[case] fault: &str,
    #[case] program: &str,
    #[case] dots: &str,
) {
    let faulty = after_init(fault, program).bench;
    let healthy = after_init("", program).bench;

    assert_eq!(dots_in_column(&faulty.screen(), 0), dots);
    assert_eq!(
        faulty.module(|module| module.states()),
        healthy.module(|module| module.states())
    );
}

#[test]
fn low_contrast_changes_only_the_colour_of_dark_dots() {
    let faint = after_init("low-contrast", "'H").bench.screen().picture();
    let usual = after_init("", "'H").bench.screen().picture();

    assert_eq!(faint.svg(&[]), usual.svg(&[]).replace("#162a12", "#88a831"));
    assert_ne!(faint.png(), usual.png());
}
