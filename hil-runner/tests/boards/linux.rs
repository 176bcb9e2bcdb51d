//! The real Linux agent, with its ioctls answered from the model.

#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};

use rstest::rstest;

use crate::{
    built, lab,
    support::{self, Background, Lab, count},
};

/// What `env` needs to start the agent on the shim.
fn command(lab: &Lab, bus: &str, variables: &str, flags: &str) -> String {
    lab.write("device", "");
    let (shim, agent) = (
        built("release/libhil_linux_shim.so"),
        built("release/hil-agent-linux"),
    );
    format!(
        "\"LD_PRELOAD={}\" SHIM_BUS={bus} SHIM_FINDINGS=findings {variables} \"{}\" --chip device --i2c device {flags}",
        shim.display(),
        agent.display()
    )
}

pub fn bench(lab: &Lab, name: &str, bus: &str, variables: &str, flags: &str) -> String {
    support::bench(
        name,
        "linux",
        &format!("exec:env {}", command(lab, bus, variables, flags)),
        &format!("bus = '{bus}'\nemulated = true"),
    )
}

#[rstest]
#[ignore = "needs the release build; `cargo make virtual` runs it"]
fn the_scenarios_pass_and_a_bad_bit_fails(#[values("8bit", "pcf8574")] bus: &str) {
    let lab = lab();
    let run = lab
        .write("rack.toml", bench(&lab, "pi", bus, "", ""))
        .json("run --rack rack.toml", 0);
    assert!(count(&run, "pi", "pass") >= 33);
    assert_eq!(std::fs::read_to_string(lab.path("findings")).ok(), None);
    lab.write(
        "rack.toml",
        bench(&lab, "pi", bus, "SHIM_FAULT=ddram-bit:0x45:3:0", ""),
    );
    lab.run("run --rack rack.toml --scenario ddram-bits")
        .exits(1)
        .says("DDRAM 0x45");
}

#[test]
#[ignore = "needs the release build; `cargo make virtual` runs it"]
fn it_is_reached_over_tcp_and_declares_that_it_cannot_measure_short_times() {
    let lab = lab();
    let mut agent = Background::of(lab.command("env", &command(&lab, "4bit", "", "--listen 0")));
    let line = BufReader::new(agent.child().stderr.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let address = line
        .strip_prefix("Listening on ")
        .filter(|address| address.starts_with("127.0.0.1:"))
        .unwrap();
    lab.write(
        "rack.toml",
        support::bench("pi", "linux", &format!("tcp://{address}"), ""),
    );
    lab.run("run --rack rack.toml --tag smoke").exits(0);
    assert_eq!(
        lab.json("qualify --rack rack.toml", 0)["measurements"]["data_us"]["status"],
        "not_measured"
    );
}

#[test]
#[ignore = "needs the release build; `cargo make virtual` runs it"]
fn it_is_reached_over_a_serial_port() {
    let lab = lab();
    let [ours, theirs] = [(); 2].map(|()| {
        let pty = nix::pty::openpty(None, None).unwrap();
        let mut settings = nix::sys::termios::tcgetattr(&pty.slave).unwrap();
        nix::sys::termios::cfmakeraw(&mut settings);
        nix::sys::termios::tcsetattr(&pty.slave, nix::sys::termios::SetArg::TCSANOW, &settings)
            .unwrap();
        (
            nix::unistd::ttyname(&pty.slave)
                .unwrap()
                .display()
                .to_string(),
            std::fs::File::from(pty.master),
            pty.slave,
        )
    });
    for (from, to) in [(&ours.1, &theirs.1), (&theirs.1, &ours.1)] {
        let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
        std::thread::spawn(move || std::io::copy(&mut from, &mut to));
    }
    let _agent = Background::of(lab.command(
        "env",
        &command(&lab, "4bit", "", &format!("--serial {}", theirs.0)),
    ));
    lab.write("rack.toml", support::bench("pi", "linux", &ours.0, ""))
        .run("run --rack rack.toml --scenario hello")
        .exits(0);
}

#[rstest]
#[case(
    "4bit",
    "SHIM_BUSY_LINE=22",
    "",
    "E, GPIO line 22 of device: Device or resource busy"
)]
#[case("4bit", "", "--lines RS=99", "RS, GPIO line 99 of device")]
#[case(
    "pcf8574",
    "SHIM_FAULT=backpack-address:0x3F",
    "",
    "backpack-address:0x3F"
)]
#[ignore = "needs the release build; `cargo make virtual` runs it"]
fn a_line_or_device_that_cannot_be_had_is_named(
    #[case] bus: &str,
    #[case] variables: &str,
    #[case] flags: &str,
    #[case] words: &str,
) {
    let lab = lab();
    lab.write("rack.toml", bench(&lab, "pi", bus, variables, flags))
        .run("run --rack rack.toml")
        .exits(3)
        .says(words);
    std::fs::remove_file(lab.path("device")).unwrap();
    lab.run("run --rack rack.toml")
        .exits(3)
        .says("device: No such file");
}
