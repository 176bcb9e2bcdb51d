//! Every rendering of one screen, and pictures in storage.

use std::io::Cursor;

use hd44780_model::{Picture, Screen};
use rstest::rstest;

use crate::host::after_init;

/// 8x2 glass with an L in the second cell of the second row.
fn screen_with_an_l() -> Screen {
    after_init("8x2", "IC1 'L").bench.screen()
}

#[test]
fn a_screen_is_shown_in_a_frame() {
    let text = screen_with_an_l().to_string();

    assert_eq!(text, "┌────────┐\n│        │\n│ L      │\n└────────┘");
}

#[test]
fn a_plain_terminal_gets_half_blocks() {
    let text = screen_with_an_l().picture().terminal(false);

    let letter: Vec<_> = text.lines().skip(5).take(4).map(str::trim_end).collect();
    assert_eq!(letter, ["       █", "       █", "       █", "       ▀▀▀▀▀"]);
}

#[test]
fn a_colour_terminal_gets_the_colour_of_each_dot() {
    let text = screen_with_an_l().picture().terminal(true);

    let two_dark_dots = "\x1b[38;2;22;42;18;48;2;22;42;18m▀";
    assert!(text.contains(two_dark_dots));
}

#[rstest]
#[case::size("viewBox=\"0 0 55 25\" width=\"220\"")]
#[case::glass("width=\"51\" height=\"21\"")]
#[case::stem_of_the_l("d=\"M10 13.5h1M10 14.5h1")]
#[case::foot_of_the_l("M10 19.5h5\"")]
#[case::frame_round_the_l("M9.4 12.4h6v9h-6z")]
fn an_svg_has_every_part(#[case] part: &str) {
    let svg = screen_with_an_l().picture().svg(&[(1, 1)]);

    assert!(svg.contains(part), "{svg}");
}

#[rstest]
#[case::bezel(0, 0, 0x1C)]
#[case::glass(12, 12, 0xA6)]
#[case::dark_dot(60, 78, 0x16)]
#[case::gap_right_of_a_dot(65, 78, 0xA6)]
#[case::gap_below_a_dot(60, 83, 0xA6)]
#[case::clear_dot(66, 78, 0x99)]
#[case::between_cells(54, 78, 0xA6)]
fn a_png_has_each_part_in_its_colour(#[case] x: usize, #[case] y: usize, #[case] red: u8) {
    const WIDTH: usize = 330;
    const HEIGHT: usize = 150;
    const BYTES_PER_PIXEL: usize = 3;
    let file = screen_with_an_l().picture().png();

    let mut image = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; WIDTH * HEIGHT * BYTES_PER_PIXEL];
    image.next_frame(&mut pixels).unwrap();

    assert_eq!(pixels[(y * WIDTH + x) * BYTES_PER_PIXEL], red);
}

#[test]
fn a_stored_picture_comes_back_the_same() {
    let picture = after_init("", "'Hi").bench.screen().picture();

    let stored: Vec<String> = picture.clone().into();

    assert_eq!(Picture::try_from(stored), Ok(picture));
}

#[rstest]
#[case::no_rows(&[])]
#[case::not_hex(&["0g"])]
#[case::rows_of_two_lengths(&["00 00", "00"])]
#[case::cells_of_two_heights(&["00 0000"])]
#[case::not_ascii(&["é"])]
fn a_damaged_picture_is_refused(#[case] rows: &[&str]) {
    let stored: Vec<String> = rows.iter().map(|row| row.to_string()).collect();

    assert!(Picture::try_from(stored).is_err());
}
