//! The built-in profiles, and profiles from files.

use std::{fs, path::Path};

use hd44780_model::{Nanos, Profile, Supply};
use rstest::rstest;

fn built_in_names() -> Vec<&'static str> {
    let profiles = Profile::built_in().iter();
    profiles.map(|profile| profile.name.as_str()).collect()
}

#[test]
fn the_released_profiles_come_first_and_keep_their_order() {
    let released = [
        "hd44780u", "st7066u", "ks0066u", "splc780d", "ws0010", "ks0073", "us2066",
    ];

    assert_eq!(built_in_names()[..released.len()], released);
}

#[test]
fn the_built_in_profiles_are_those_of_the_profiles_folder() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("profiles");
    let mut file_names = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        file_names.push(path.file_stem().unwrap().display().to_string());
    }
    let mut names = built_in_names();

    file_names.sort();
    names.sort();

    assert_eq!(names, file_names);
}

#[test]
fn a_profile_file_inherits_what_it_leaves_out() {
    let file = "
        format-version = 1
        name = 'x'
        based-on = 'KS0066U'
        clear-cycles = 600
    ";

    let profile: Profile = toml::from_str(file).unwrap();

    assert_eq!(profile.clear_cycles, 600.0);
    assert_eq!(profile.data_cycles, 11.0);
    assert_eq!(profile.family, "ks0066u");
    assert_eq!(profile.power_on_wait(Supply::Five), Nanos::from_millis(30));
}

#[test]
fn a_profile_file_may_go_right_up_to_each_limit() {
    let file = "
        name = 'x'
        power-on-busy = '2s'
        slowest-khz = 350
        extension-bit = 2
        clear-cycles = 10000
    ";

    let profile: Profile = toml::from_str(file).unwrap();

    assert_eq!(profile.extension_bit, Some(2));
}

#[rstest]
#[case("based-on = 'hd4478'", "did you mean `hd44780u`")]
#[case("clear-cycles = 0", "from 1 to 10000")]
#[case("power-on-busy = '3s'", "2s or less")]
#[case("slowest-khz = 400", "exchange them")]
#[case("extension-bit = 3", "0, 1 or 2")]
#[case("format-version = 2", "newer release")]
fn a_bad_profile_names_its_cure(#[case] line: &str, #[case] cure: &str) {
    let file = format!("name = 'x'\n{line}");

    let message = toml::from_str::<Profile>(&file).unwrap_err().to_string();

    assert!(message.contains(cure), "{message}");
}
