//! Running `labgrid-client` on one place.

use std::{env, fs, process::Command, time::Duration};

use yaml_rust2::YamlLoader;

use crate::{
    bench::child::{self, OnStop},
    outcome::rig_fault::CommandFailure,
};

pub const DEADLINE: Duration = Duration::from_secs(30);

/// With an environment file, `acquire` and `release` act on every place in that, whichever is
/// named. So the file is left out, and only its coordinator is kept.
pub fn run(place: &str, arguments: &[&str]) -> Result<String, CommandFailure> {
    let mut command = command(place);
    command.env_remove("LG_ENV");
    if let Some(address) = coordinator_in_environment_file() {
        command.env("LG_COORDINATOR", address);
    }
    command.args(arguments);
    child::run(command, DEADLINE, OnStop::KeepWaiting)
}

/// The environment file may have the place's power driver. One that lacks the place is an error to
/// labgrid, so the exporter's own power port is tried next.
pub fn power_cycle(place: &str) -> Result<(), CommandFailure> {
    const ARGUMENTS: [&str; 2] = ["power", "cycle"];

    let mut command = command(place);
    command.args(ARGUMENTS);
    let Err(failure) = child::run(command, DEADLINE, OnStop::KeepWaiting) else {
        return Ok(());
    };
    if env::var_os("LG_ENV").is_some() && run(place, &ARGUMENTS).is_ok() {
        return Ok(());
    }
    Err(failure)
}

fn command(place: &str) -> Command {
    let mut command = Command::new("labgrid-client");
    command.arg(format!("--place={place}"));
    // These would have a strategy take the board somewhere first.
    command
        .env_remove("LG_STATE")
        .env_remove("LG_INITIAL_STATE");
    command
}

fn coordinator_in_environment_file() -> Option<String> {
    let text = fs::read_to_string(env::var_os("LG_ENV")?).ok()?;
    let documents = YamlLoader::load_from_str(&text).ok()?;
    let address = documents.first()?["options"]["coordinator_address"].as_str()?;
    // A template is for labgrid to fill in.
    (!address.contains('$')).then(|| address.into())
}
