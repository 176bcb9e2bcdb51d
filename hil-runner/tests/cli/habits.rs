//! What any good command does.

use crate::support::{Background, Lab, each};

#[test]
fn colour_reaches_only_a_terminal_and_text_stays_text() {
    let lab = Lab::new();
    lab.write(
        "\x1b[31m.toml",
        "description = \"\\u001b[2J\"\nsteps = ['init', { expect-screen = [\"\\u001b[2J\"] }]",
    );
    for line in ["run .", "run . -v", "list .", "check ."] {
        let ran = lab.run(line).says("\\x1B[31m");
        assert!(
            !ran.out.contains('\x1b') && !ran.err.contains('\x1b'),
            "{line}"
        );
    }
    let coloured = |variables: &[&str]| {
        let mut command = lab.command(&lab.runner, "run --scenario hello");
        command
            .env_remove("NO_COLOR")
            .envs(variables.iter().map(|name| (name, "1")));
        Background::of(command).finish().out.contains("\x1b[")
    };
    assert_eq!(
        [
            coloured(&["CLICOLOR_FORCE"]),
            coloured(&["CLICOLOR_FORCE", "NO_COLOR"])
        ],
        [true, false]
    );
}

#[test]
fn a_closed_pipe_is_no_error_and_keeps_the_exit_code() {
    let lab = Lab::new();
    for (line, code) in [
        ("run --tag smoke", 0),
        ("run --json --tag ram --fault ddram-bit:0:0:0", 1),
        ("list", 0),
        ("man", 0),
        ("completions bash", 0),
    ] {
        let (mut command, (reader, writer)) =
            (lab.command(&lab.runner, line), std::io::pipe().unwrap());
        drop(reader);
        command.stdout(writer);
        assert_eq!(Background::of(command).finish().exits(code).err, "");
    }
}

#[test]
fn quiet_says_less_and_verbose_more() {
    let lab = Lab::new();
    assert_eq!(
        lab.run("run -q --scenario hello").out,
        "Passed: 1 passed, 0 failed (1 bench, 1 simulated)\n"
    );
    lab.run("run -v --scenario hello")
        .says("│Hello           │")
        .says("bytes verified");
}

#[test]
fn init_writes_files_that_work_and_never_overwrites() {
    let lab = Lab::new();
    lab.run("init").exits(0);
    lab.run("run scenarios").exits(0);
    assert_eq!(
        each(
            &lab.json("check scenarios --rack rack.toml", 0)["files"],
            "kind"
        ),
        ["rack", "scenario"]
    );
    lab.write("rack.toml", "mine")
        .run("init")
        .exits(2)
        .says("already exists");
    assert_eq!(lab.read("rack.toml"), "mine");
}

#[test]
fn there_is_help_of_every_kind() {
    let lab = Lab::new();
    lab.run("--help").exits(0).says("Examples:");
    lab.run("man").exits(0).says(".TH hil-runner");
    lab.run("man pages").exits(0);
    assert!(lab.read("pages/hil-runner-run.1").contains("geometry"));
    lab.run("completions zsh").exits(0).says("--to-scenario");
    lab.run("schema limits").exits(0).says("max-clear");
}
