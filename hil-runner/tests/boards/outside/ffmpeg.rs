//! Real ffmpeg as the camera command, on a served bench's picture.

use rstest::rstest;
use serde_json::json;

use crate::{
    lab,
    support::{Background, Lab, bench},
};

/// Upside down and askew in a 720p frame, with its colours inverted, dark corners and noise.
const WEBCAM: &str = "scale=900:-2,negate,pad=1280:720:190:250:gray,rotate=3.3:fillcolor=gray,\
                      perspective=0:20:W:0:0:H-30:W:H,gblur=sigma=1.5,vignette,noise=alls=12";

/// `options` go before the file.
fn write_rack(lab: &Lab, options: &[&str]) {
    let start = ["ffmpeg", "-loglevel", "error", "-i", "glass.png"];
    let words = [&start, options, &["-frames:v", "1", "-y", "{file}"]].concat();
    lab.write(
        "rack.toml",
        bench("a", "sim", "lcd", &format!("camera = {words:?}")),
    );
}

#[rstest]
#[case::plain_jpeg(&[])]
#[case::webcam(&["-vf", WEBCAM])]
#[case::webp_in_a_mirror(&["-vf", "hflip", "-f", "webp"])]
#[ignore = "needs ffmpeg; `cargo make outside` runs it"]
fn a_healthy_module_is_accepted_and_a_dead_dot_placed(#[case] options: &[&str]) {
    let lab = lab();
    write_rack(&lab, options);

    let server = lab.serve("lcd", "--picture glass.png");
    let good = lab.json("qualify --rack rack.toml", 0);
    server.stop();
    let _server = lab.serve("lcd", "--picture glass.png --fault dead-dot:1:3:2:4");
    let bad = lab.json("qualify --rack rack.toml", 1);

    assert_eq!(good["glass_checked_by"], "camera");
    assert_eq!(good["rom_seen"], "a00");
    assert_eq!(bad["causes"], json!(["dead-dot:1:3:2:4"]));
}

#[test]
#[ignore = "needs ffmpeg; `cargo make outside` runs it"]
fn a_run_fails_for_a_shift_that_is_ignored() {
    let lab = lab();
    write_rack(&lab, &["-vf", WEBCAM]);
    let _server = lab.serve("lcd", "--picture glass.png --fault shift-ignored");

    let ran = lab.run("run --rack rack.toml --scenario hello --scenario shift-left");

    ran.exits(1).says("1 passed, 1 failed");
}

#[test]
#[ignore = "needs ffmpeg; `cargo make outside` runs it"]
fn rows_of_dots_that_touch_fail_a_run() {
    let lab = lab();
    // Row 3 is drawn over row 1. Checkerboards look the same, and letters all change alike.
    let short = "split[glass][copy];[copy]crop=570:6:24:42[row];[glass][row]overlay=24:30";
    write_rack(&lab, &["-vf", short]);
    let _server = lab.serve("lcd", "--picture glass.png");

    let ran = lab.run("run --rack rack.toml --scenario hello");

    ran.exits(1).says("FAIL  a  /glass");
}

#[test]
#[ignore = "needs ffmpeg; `cargo make outside` runs it"]
fn a_character_that_is_painted_out_is_not_read_as_a_blank() {
    let lab = lab();
    let _server = lab.serve("lcd", "--picture glass.png");
    lab.write("rack.toml", bench("a", "sim", "lcd", ""));
    lab.run("run --rack rack.toml --scenario hello").exits(0);
    let paint = "-i glass.png -vf drawbox=57:21:36:54:white:fill painted.png";
    Background::of(lab.command("ffmpeg", paint))
        .finish()
        .exits(0);

    let corners = "--corners 24,24,594,24,594,126,24,126";
    let look = lab.json(
        &format!("look painted.png --geometry 16x2 {corners} --expect 'H llo'"),
        3,
    );

    assert_eq!(look["screen"][0], "H�llo           ");
}
