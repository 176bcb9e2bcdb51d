//! `look`, on simulated photographs. Real ones are in `tests/boards/outside/photos.rs`.

use hd44780_model::{Module, Spec};
use hil_vision::{
    Photo,
    simulated::{Camera, Setup},
};
use rstest::rstest;
use serde_json::json;

use crate::support::{Lab, screen};

/// Of the cells in the model's own picture of a 16x2.
const FLAT: &str = "flat.png --geometry 16x2 --corners 24,24,594,24,594,126,24,126";
const TEXT: [&str; 2] = ["Il1| O0 -3.5 V", "  quick fox_#&"];

fn flat_picture(rows: [&str; 2]) -> Vec<u8> {
    let blank = Module::new(Spec::default()).screen();
    blank.with_text(&rows.map(String::from)).picture().png()
}

fn lab_with(rows: [&str; 2]) -> Lab {
    let lab = Lab::new();
    lab.write("flat.png", flat_picture(rows));
    lab
}

fn photograph(setup: Setup) -> Vec<u8> {
    let flat = Photo::decode(&flat_picture(TEXT)).unwrap();
    Camera::new(setup, 1).take(&flat)
}

/// With an EXIF block that says to turn it a quarter clockwise.
fn with_exif_turn(jpeg: &[u8]) -> Vec<u8> {
    let exif = b"\xFF\xE1\x00\x22Exif\0\0MM\0\x2A\0\0\0\x08\
                 \0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    [&jpeg[..2], exif, &jpeg[2..]].concat()
}

#[test]
fn every_ascii_character_is_read_as_itself() {
    let characters: Vec<char> = (' '..='}').filter(|character| *character != '\\').collect();
    for page in characters.chunks(32) {
        let (upper, lower) = page.split_at(16);
        let rows = [upper, lower].map(String::from_iter);

        let look = lab_with([&rows[0], &rows[1]]).json(&format!("look {FLAT}"), 0);

        assert_eq!(screen(&look), rows.join("|"));
    }
}

#[test]
fn the_glass_is_found_at_any_angle_and_either_way_round() {
    let lab = Lab::new();
    for seed in 0..4 {
        lab.write("photo.png", photograph(Setup::drawn(seed)));

        let look = lab.json("look photo.png --geometry 16x2", 0);

        assert_eq!(screen(&look), TEXT.join("|"), "seed {seed}");
    }
}

#[test]
fn corners_count_in_the_picture_as_exif_turns_it() {
    let lab = Lab::new();
    let on_its_side = Setup {
        frame: Some((200, 700)),
        pixels_per_dot: 6.0,
        rotation: -std::f32::consts::FRAC_PI_2,
        tilt: Default::default(),
        offset: Default::default(),
        barrel: 0.0,
        ..Setup::drawn(1)
    };
    lab.write("photo.jpg", with_exif_turn(&photograph(on_its_side)));

    let look = lab.json(
        "look photo.jpg --geometry 16x2 --corners 65,49,635,49,635,151,65,151",
        0,
    );

    assert_eq!(screen(&look), TEXT.join("|"));
}

#[rstest]
#[case::same("--expect 'Temp 21' --expect '-OK-'", 0)]
#[case::any_cell("--expect 'Temp ��' --expect '-OK-'", 0)]
#[case::another_digit("--expect 'Temp 27' --expect '-OK-'", 1)]
#[case::a_row_left_out("--expect 'Temp 21'", 1)]
#[case::one_cell_along("--expect ' Temp 21' --expect ' -OK-'", 1)]
#[case::too_long("--expect 'Temp 21 and a good deal more'", 2)]
#[case::too_many("--expect a --expect b --expect c", 2)]
fn the_exit_code_says_how_the_text_stands(#[case] expect: &str, #[case] code: i32) {
    let lab = lab_with(["Temp 21", "-OK-"]);

    lab.run(&format!("look {FLAT} {expect}")).exits(code);
}

#[test]
fn a_cell_that_is_no_known_character_neither_passes_nor_fails() {
    let lab = lab_with(["Temp ♥", ""]);

    let look = lab.json(&format!("look {FLAT} --expect 'Temp V'"), 3);

    assert_eq!(screen(&look), "Temp �|");
    assert_eq!(look["unsure_cells"], json!([[0, 5]]));
}

#[test]
fn text_in_other_cells_is_no_sure_difference_if_the_glass_was_found_unaided() {
    let lab = lab_with(["Temp 21", "all well"]);

    let ran = lab.run("look flat.png --geometry 16x2 --expect ' Temp 21' --expect ' all well'");

    ran.exits(3).says("give --corners");
}

#[rstest]
#[case::blank_glass(FLAT)]
#[case::nothing_to_find("flat.png --geometry 16x2")]
#[case::tiny("flat.png --geometry 16x2 --corners 0,0,90,0,90,20,0,20")]
fn a_picture_with_no_text_never_passes_for_a_blank_screen(#[case] photo: &str) {
    let look = lab_with(["", ""]).json(&format!("look {photo} --expect ''"), 3);

    assert_eq!(look["verdict"], "error");
}

#[rstest]
#[case("1,2,3", "eight numbers")]
#[case("24,24,24,126,594,126,594,24", "clockwise")]
#[case("NaN,24,594,24,594,126,24,126", "clockwise")]
#[case("24,24,900,24,900,126,24,126", "618 by 150 pixels")]
fn bad_corners_are_refused(#[case] corners: &str, #[case] words: &str) {
    let ran = lab_with(TEXT).run(&format!(
        "look flat.png --geometry 16x2 --corners {corners}"
    ));

    ran.exits(2).says(words);
}

#[test]
fn a_file_that_is_no_picture_or_is_too_large_is_refused() {
    let lab = Lab::new();
    let mut vast = photograph(Setup::drawn(1));
    let frame_header = vast
        .windows(2)
        .position(|bytes| bytes == [0xFF, 0xC0])
        .unwrap();
    vast[frame_header + 5..][..4].copy_from_slice(&[0x27, 0x10, 0x27, 0x10]);
    lab.write("vast.jpg", vast)
        .write("text.jpg", "hello")
        .write("empty.jpg", "");
    lab.write("cut.png", &flat_picture(TEXT)[..300])
        .write_sparse("long.jpg", 1 << 30);

    for (file, words) in [
        (
            "vast.jpg",
            "10000 by 10000 pixels, and the limit is 64 million",
        ),
        ("text.jpg", "is not a JPEG, PNG or WebP"),
        ("empty.jpg", "is not a JPEG, PNG or WebP"),
        ("cut.png", "is a damaged picture"),
        ("long.jpg", "larger than the limit"),
        ("missing.jpg", "cannot be read"),
    ] {
        let ran = lab.run(&format!("look {file} --geometry 16x2"));

        ran.exits(2).says(file).says(words);
    }
}

#[test]
fn corners_that_are_upside_down_give_no_sure_difference() {
    let corners = "--corners 594,126,24,126,24,24,594,24";

    let ran = lab_with(["Temperature 21", ""]).run(&format!(
        "look flat.png --geometry 16x2 {corners} --expect 'Temperature 21'"
    ));

    ran.exits(3).says("begins at the top left");
}
