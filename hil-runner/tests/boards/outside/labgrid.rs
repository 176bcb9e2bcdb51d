//! labgrid's own coordinator, exporter, client and power driver, with ser2net.

use std::{fs, os::unix::fs::PermissionsExt};

use crate::{
    lab,
    support::{Background, Lab, Ran, bench},
};

/// What every script begins with. Its argument is the runner.
const PREAMBLE: &str = r#"
set -ex
runner=$1
PATH=$PWD/bin:$PATH
is_free() {
  env -u LG_ENV labgrid-client -p "$1" show | grep -q 'acquired: None'
}
"#;

/// Runs a script beside a coordinator that has the place `lcd-10`, on the bench served at `port`.
fn in_labgrid(lab: &Lab, exporter_flag: &str, script: &str) -> Ran {
    lab.write("script", format!("{PREAMBLE}{script}"));
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/../ci/in-labgrid");
    let arguments = format!("port bash script '{}'", lab.runner.display());
    let mut command = lab.command(program, &arguments);
    command.env("EXPORTER_FLAG", exporter_flag);
    Background::of(command).finish()
}

fn write_rack(lab: &Lab, name: &str, place: &str) {
    lab.write(
        name,
        bench("far", "sim", "labgrid", &format!("place = '{place}'")),
    );
}

#[test]
#[ignore = "needs labgrid and ser2net; `cargo make outside` runs it"]
fn a_place_is_acquired_used_and_released_on_every_path() {
    const SCRIPT: &str = r#"
# A run that ends releases the place.
"$runner" run --rack rack.toml --quiet
is_free lcd-10

# A run holds the place, which is released even if the run is killed.
"$runner" run --rack rack.toml --soak 10min --out out --quiet &
for _ in $(seq 300); do
  grep -qs '"case"' out/events.jsonl || sleep 0.1
done
is_free lcd-10 && exit 1
kill -KILL $!
for _ in $(seq 20); do
  is_free lcd-10 && break
done
is_free lcd-10

# A part of its name does not take it.
"$runner" run --rack part.toml && exit 1
is_free lcd-10

# A place that someone else holds cannot be tested.
LG_USERNAME=other labgrid-client -p lcd-10 acquire
"$runner" run --rack rack.toml && exit 1 || [ $? = 3 ]
"#;
    let lab = lab();
    let _bench = lab.serve("port", "");
    write_rack(&lab, "rack.toml", "lcd-10");
    write_rack(&lab, "part.toml", "lcd-1");

    in_labgrid(&lab, "", SCRIPT)
        .exits(0)
        .says("Passed: 36 passed, 0 failed")
        .says("place lcd-1: no place has that name; did you mean lcd-10?")
        .says("cannot acquire labgrid place lcd-10");
}

#[test]
#[ignore = "needs labgrid and ser2net; `cargo make outside` runs it"]
fn a_reserved_place_serves_only_the_holder_of_the_token() {
    const SCRIPT: &str = r#"
labgrid-client -p lcd-10 set-tags lcd=1602
eval "$(labgrid-client reserve --wait --shell lcd=1602)"

LG_USERNAME=other "$runner" run --rack named.toml && exit 1
"$runner" run --rack reserved.toml --tag smoke --quiet
is_free lcd-10
"#;
    let lab = lab();
    let _bench = lab.serve("port", "");
    write_rack(&lab, "named.toml", "lcd-10");
    write_rack(&lab, "reserved.toml", "+");

    in_labgrid(&lab, "", SCRIPT)
        .exits(0)
        .says("cannot acquire labgrid place lcd-10")
        .says("Passed: 4 passed");
}

/// The file has a second place, which labgrid would acquire along with the first.
#[test]
#[ignore = "needs labgrid and ser2net; `cargo make outside` runs it"]
fn an_environment_file_gives_the_coordinator_and_the_power_driver_and_locks_nothing_else() {
    const ENVIRONMENT: &str = "
options:
  coordinator_address: 127.0.0.1:20408
targets:
  main:
    resources:
      RemotePlace: { name: lcd-10 }
    drivers:
      ExternalPowerDriver: { cmd_on: ln -s port powered, cmd_off: rm -f powered, delay: 0.1 }
  spare:
    resources:
      RemotePlace: { name: spare }
";
    const SCRIPT: &str = r#"
labgrid-client -p spare create
LG_USERNAME=other labgrid-client -p spare acquire

env -u LG_COORDINATOR LG_ENV=env.yaml "$runner" run --rack rack.toml --tag smoke
is_free lcd-10
labgrid-client -p spare show | grep 'acquired: .*/other'
"#;
    let lab = lab();
    let _bench = lab.serve("port", "");
    lab.write("env.yaml", ENVIRONMENT);
    // The board's port is there only once labgrid has switched it on.
    lab.write(
        "rack.toml",
        bench("far", "sim", "powered", "place = 'lcd-10'"),
    );

    in_labgrid(&lab, "", SCRIPT)
        .exits(0)
        .says("far: power-cycle, after:")
        .says("Passed: 4 passed");
}

/// There is no SSH server here, so a script stands in for `ssh -W`.
#[test]
#[ignore = "needs labgrid and ser2net; `cargo make outside` runs it"]
fn the_port_of_an_isolated_exporter_is_reached_through_its_proxy() {
    const SSH: &str = r#"#!/usr/bin/env bash
echo "$*" >ssh-arguments
exec 3<>"/dev/tcp/${4%:*}/${4##*:}"
cat <&3 &
exec cat >&3
"#;
    let lab = lab();
    let _bench = lab.serve("port", "");
    write_rack(&lab, "rack.toml", "lcd-10");
    lab.write("bin/ssh", SSH);
    fs::set_permissions(lab.path("bin/ssh"), fs::Permissions::from_mode(0o755)).unwrap();

    let ran = in_labgrid(
        &lab,
        "--isolated",
        r#""$runner" run --rack rack.toml --tag smoke"#,
    );

    ran.exits(0).says("Passed: 4 passed");
    assert!(
        lab.read("ssh-arguments")
            .starts_with("-o BatchMode=yes -W 127.0.0.1:")
    );
}
