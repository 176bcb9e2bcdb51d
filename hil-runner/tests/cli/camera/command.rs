//! The camera as a command in a rack file, and the picture that `serve` keeps for one.

use rstest::rstest;

use super::{COPY, write_rack};
use crate::support::{Lab, bench, each};

#[rstest]
#[case::fails(
    "['sh', '-c', 'echo no device; exit 4', '{file}']",
    "exit status: 4: no device"
)]
#[case::is_missing("['no-such-camera', '{file}']", "`no-such-camera` failed")]
#[case::writes_nothing("['true', '{file}']", "wrote nothing")]
#[case::writes_an_empty_file("['touch', '{file}']", "wrote nothing")]
#[case::makes_a_pipe("['mkfifo', '{file}']", "wrote nothing")]
#[case::writes_text("['cp', 'rack.toml', '{file}']", "is not a JPEG, PNG or WebP")]
#[case::hangs("['sh', '-c', 'exec sleep 600', '{file}']", "no end after 15 s")]
fn a_bad_camera_is_a_rig_fault_and_read_back_is_kept(#[case] camera: &str, #[case] words: &str) {
    let lab = Lab::new();
    let _server = lab.serve("lcd", "");
    write_rack(&lab, camera, "");

    let run = lab.json(
        "run --rack rack.toml --scenario hello --scenario shift-left",
        3,
    );

    let error = run["benches"][0]["error"].as_str().unwrap();
    assert!(error.contains(words), "{error}");
    assert_eq!(each(&run["results"], "verdict"), ["pass", "error"]);
    assert_eq!(run["results"][1]["screen"][0], "left            ");
    assert!(run["results"][1]["verified"].as_u64().unwrap() >= 80);
}

#[test]
fn a_failed_camera_leaves_a_qualification_untested_with_its_measurements() {
    let lab = Lab::new();
    let _server = lab.serve("lcd", "");
    write_rack(&lab, "['false', '{file}']", "");

    let record = lab.json("qualify --rack rack.toml", 3);

    assert_eq!(record["measurements"]["fosc_khz"]["status"], "ok");
    assert!(record["glass_checked_by"].is_null());
}

#[test]
fn a_failure_that_was_read_back_wins_over_a_failed_camera() {
    let lab = Lab::new();
    let _server = lab.serve("lcd", "--fault ddram-bit:0x00:3:0");
    write_rack(&lab, "['false', '{file}']", "");

    lab.run("run --rack rack.toml --scenario hello").exits(1);
}

#[rstest]
#[case("[]")]
#[case("['fswebcam', 'out.jpg']")]
#[case("['fswebcam {file}']")]
fn a_command_that_is_not_told_its_file_is_refused(#[case] camera: &str) {
    let lab = Lab::new();
    write_rack(&lab, camera, "");

    let ran = lab.run("check rack.toml");

    ran.exits(2)
        .says("rack.toml:5")
        .says("no argument with {file}");
}

#[test]
fn two_benches_cannot_share_a_camera() {
    let lab = Lab::new();
    let camera = format!("camera = {COPY}");
    let benches = bench("a", "sim", "one", &camera) + &bench("b", "sim", "two", &camera);
    lab.write("rack.toml", benches);

    let ran = lab.run("check rack.toml");

    ran.exits(2).says("bench `a` already has this camera");
}

#[test]
fn a_rack_cannot_be_given_a_simulated_camera() {
    let lab = Lab::new();
    write_rack(&lab, COPY, "");

    lab.run("run --rack rack.toml --camera").exits(2);
}

#[test]
fn the_served_picture_follows_the_true_glass() {
    let lab = Lab::new();
    let _server = lab.serve("lcd", "--picture glass.png --fault shift-ignored");
    lab.write("rack.toml", bench("a", "sim", "lcd", ""));
    assert!(lab.path("glass.png").exists());

    lab.run("run --rack rack.toml --scenario shift-left")
        .exits(0);

    let look = lab.json(
        "look glass.png --geometry 16x2 --corners 24,24,594,24,594,126,24,126",
        0,
    );
    assert_eq!(look["screen"][0], "  left          ");
}

#[test]
fn a_served_picture_must_be_a_png() {
    let ran = Lab::new().run("serve --link lcd --picture glass.svg");

    ran.exits(2).says("end it with .png");
}
