//! Geometries, ROMs and pictures.

use hd44780_model::{Picture, Rom};
use rstest::rstest;

use crate::host::after_init;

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
    let address = |cell: &hd44780_model::Cell| cell.source.expect("a lit cell").0;
    let rows: Vec<_> = screen
        .cells()
        .iter()
        .map(|row| (address(&row[0]), address(&row[row.len() - 1])))
        .collect();
    assert_eq!(rows, spans);
}

#[rstest]
#[case(Rom::A00, &[0x10, 0x5C, 0x7E, 0x7F, 0xA0, 0xA1, 0xB1, 0xDE, 0xDF, 0xE4, 0xF4, 0xFF], " ¥→← ｡ｱﾞ°μΩ█")]
#[case(Rom::A02, &[0x10, 0x5C, 0x7F, 0x80, 0x9D, 0xA9, 0xB0, 0xC0, 0xDF, 0xE4], "▶\\⌂Б♥©°Àßä")]
#[case(Rom::Cyrillic, &[0x5C, 0x7B, 0x7E, 0xA0, 0xB2, 0xC7, 0xD9, 0xE0, 0xF2], "¢⑩↲Ббя↑Д½")]
#[case(Rom::Western, &[0x10, 0x80, 0x9B, 0xA4, 0xB2, 0xC7, 0xDE, 0xEA, 0xF4], "±Çñ¢°→Ωμω")]
fn codes_are_as_in_the_rom_charts(#[case] rom: Rom, #[case] codes: &[u8], #[case] text: &str) {
    assert_eq!(
        codes
            .iter()
            .map(|code| rom.character(*code))
            .collect::<String>(),
        text
    );
}

#[test]
fn look_alikes_share_a_code() {
    assert!(
        Rom::looks_alike('\u{b5}', '\u{3bc}')
            && Rom::looks_alike('A', '\u{410}')
            && Rom::looks_alike('x', 'x')
    );
    assert!(!Rom::looks_alike('A', 'B') && !Rom::looks_alike('0', 'O'));
}

fn first_cell(module: &str, program: &str) -> String {
    let rows: Vec<String> = after_init(module, program).bench.screen().picture().into();
    rows[0].split(' ').next().unwrap_or_default().into()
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
    assert_eq!(first_cell(module, program), dots);
}

#[test]
fn every_rendering_draws_the_same_dots() {
    let screen = after_init("8x2", "IC1 'L").bench.screen();
    assert_eq!(
        screen.to_string(),
        "┌────────┐\n│        │\n│ L      │\n└────────┘"
    );
    let picture = screen.picture();
    let text = picture.terminal(false);
    let stem: Vec<_> = text.lines().skip(5).take(4).map(str::trim_end).collect();
    assert_eq!(stem, ["       █", "       █", "       █", "       ▀▀▀▀▀"]);
    assert!(
        picture
            .terminal(true)
            .contains("\x1b[38;2;22;42;18;48;2;22;42;18m▀")
    );

    let svg = picture.svg(&[(1, 1)]);
    assert!(
        svg.contains("viewBox=\"0 0 55 25\" width=\"220\"")
            && svg.contains("width=\"51\" height=\"21\"")
    );
    assert!(
        svg.contains("d=\"M10 13.5h1M10 14.5h1")
            && svg.contains("M10 19.5h5\"")
            && svg.contains("M9.4 12.4h6v9h-6z")
    );

    let mut image = png::Decoder::new(std::io::Cursor::new(picture.png()))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; 330 * 150 * 3];
    image.next_frame(&mut pixels).unwrap();
    let red = |x: usize, y: usize| pixels[(y * 330 + x) * 3];
    let [bezel, glass, on, gap_right, gap_below, off, between] = [
        red(0, 0),
        red(12, 12),
        red(60, 78),
        red(65, 78),
        red(60, 83),
        red(66, 78),
        red(54, 78),
    ];
    assert_eq!(
        [bezel, glass, on, gap_right, gap_below, off, between],
        [0x1C, 0xA6, 0x16, 0xA6, 0xA6, 0x99, 0xA6]
    );
}

#[test]
fn a_picture_is_stored_and_a_damaged_one_refused() {
    let picture = after_init("", "'Hi").bench.screen().picture();
    assert_eq!(Picture::try_from(Vec::from(picture.clone())), Ok(picture));
    for rows in [&[][..], &["0g"], &["00 00", "00"], &["00 0000"], &["é"]] {
        assert!(
            Picture::try_from(rows.iter().map(|row| row.to_string()).collect::<Vec<_>>()).is_err(),
            "{rows:?}"
        );
    }
}
