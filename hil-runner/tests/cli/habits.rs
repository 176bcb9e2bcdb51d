//! What any good command does.

use rstest::rstest;

use crate::support::{Background, Lab, each};

const ESCAPE: char = '\x1b';

#[rstest]
fn escape_codes_in_a_file_and_its_name_are_shown_as_text(
    #[values("run .", "run . -v", "list .", "check .")] line: &str,
) {
    let lab = Lab::new();
    lab.write(
        "\x1b[31m.toml",
        "description = \"\\u001b[2J\"\nsteps = ['init', { expect-screen = [\"\\u001b[2J\"] }]",
    );

    let ran = lab.run(line).says("\\x1B[31m");

    assert!(!ran.out.contains(ESCAPE), "{}", ran.out);
    assert!(!ran.err.contains(ESCAPE), "{}", ran.err);
}

/// Whether a run into a pipe prints colour, with these environment variables set.
fn is_coloured_with(variables: &[&str]) -> bool {
    let lab = Lab::new();
    let mut command = lab.command(&lab.runner, "run --scenario hello");
    command.env_remove("NO_COLOR");
    for name in variables {
        command.env(name, "1");
    }
    Background::of(command).finish().out.contains("\x1b[")
}

#[test]
fn colour_can_be_forced_into_a_pipe() {
    assert!(is_coloured_with(&["CLICOLOR_FORCE"]));
}

#[test]
fn no_color_wins_over_forced_colour() {
    assert!(!is_coloured_with(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[rstest]
#[case::passing_run("run --tag smoke", 0)]
#[case::failing_run("run --json --tag ram --fault ddram-bit:0:0:0", 1)]
#[case::list("list", 0)]
#[case::man("man", 0)]
#[case::completions("completions bash", 0)]
fn a_closed_pipe_is_no_error_and_keeps_the_exit_code(#[case] line: &str, #[case] code: i32) {
    let lab = Lab::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = lab.command(&lab.runner, line);
    command.stdout(writer);

    let ran = Background::of(command).finish().exits(code);

    assert_eq!(ran.err, "");
}

#[test]
fn quiet_prints_only_the_result() {
    let ran = Lab::new().run("run -q --scenario hello");

    assert_eq!(
        ran.out,
        "Passed: 1 passed, 0 failed (1 bench, 1 simulated)\n"
    );
}

#[test]
fn verbose_adds_the_screen_and_the_counts() {
    Lab::new()
        .run("run -v --scenario hello")
        .says("│Hello           │")
        .says("bytes verified");
}

#[test]
fn init_writes_files_that_work() {
    let lab = Lab::new();

    lab.run("init").exits(0);

    lab.run("run scenarios").exits(0);
    let checked = lab.json("check scenarios --rack rack.toml", 0);
    assert_eq!(each(&checked["files"], "kind"), ["rack", "scenario"]);
}

#[test]
fn init_never_overwrites() {
    let lab = Lab::new();
    lab.run("init").exits(0);
    lab.write("rack.toml", "mine");

    lab.run("init").exits(2).says("already exists");

    assert_eq!(lab.read("rack.toml"), "mine");
}

#[rstest]
#[case::help("--help", "Examples:")]
#[case::manual_page("man", ".TH hil-runner")]
#[case::completions("completions zsh", "--to-scenario")]
#[case::schema("schema limits", "max-clear")]
fn there_is_help_of_every_kind(#[case] line: &str, #[case] words: &str) {
    Lab::new().run(line).exits(0).says(words);
}

#[test]
fn man_writes_a_page_for_a_command() {
    let lab = Lab::new();

    lab.run("man pages").exits(0);

    assert!(lab.read("pages/hil-runner-run.1").contains("geometry"));
}
