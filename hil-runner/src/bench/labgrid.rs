//! labgrid places, through `labgrid-client`, which takes its coordinator and environment from `LG_`
//! variables.
//!
//! A labgrid lock never expires. So a helper process holds it, and releases it when the runner ends
//! in any way.

use std::{
    process::Command,
    time::{Duration, Instant},
};

use hil_console::{say, warn};
use serde::{Deserialize, Serialize};
use yaml_rust2::{Yaml, YamlLoader};

use super::{
    child::{
        self, OnStop,
        helper::{Heard, Helper, report, wait_for_dismissal},
    },
    link::Address,
};
use crate::outcome::rig_fault::{AcquireFailure, ClaimFault, CommandFailure, PortFault};

const CLIENT_DEADLINE: Duration = Duration::from_secs(30);
/// Longer than the client's, so that the helper can report on a client that hangs.
const HELPER_DEADLINE: Duration = Duration::from_secs(60);

/// The helper's one report.
#[derive(Serialize, Deserialize)]
enum Report {
    Acquired,
    Refused(String),
}

/// How the helper leaves its place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PlaceLeft {
    /// Released, or never acquired.
    Free,
    StillHeld,
}

/// An acquired place. It is released when this is dropped.
pub(super) struct Place {
    name: String,
    helper: Helper<Report>,
}

impl Place {
    pub fn acquire(name: &str) -> Result<Self, ClaimFault> {
        Self::start_helper(name).map_err(|cause| ClaimFault::PlaceNotAcquired {
            place: name.into(),
            cause,
        })
    }

    fn start_helper(name: &str) -> Result<Self, AcquireFailure> {
        let helper = Helper::start(&["labgrid-helper".as_ref(), "--".as_ref(), name.as_ref()])
            .map_err(|error| AcquireFailure::HelperNotStarted(error.into()))?;
        // From here on every way out releases the place, which the helper may yet acquire.
        let mut place = Self {
            name: name.into(),
            helper,
        };
        match place.helper.listen(Instant::now() + HELPER_DEADLINE) {
            Ok(Heard::Report(Report::Acquired)) => Ok(place),
            Ok(Heard::Report(Report::Refused(words)) | Heard::Text(words)) => {
                Err(AcquireFailure::Refused(words))
            }
            Err(_) => Err(AcquireFailure::NoAnswer),
        }
    }

    /// Looks the port up afresh, since its number changes whenever the exporter restarts ser2net.
    pub fn serial(&self) -> Result<Address, PortFault> {
        let place = self.name.clone();
        match client(&self.name, &["env"]) {
            Ok(environment) => serial_port(&environment).ok_or(PortFault::PlaceHasNoPort { place }),
            Err(failure) => Err(PortFault::PlaceNotDescribed { place, failure }),
        }
    }

    pub fn power_cycle(&self) -> Result<(), CommandFailure> {
        client(&self.name, &["power", "cycle"])?;
        Ok(())
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        if let Err(failure) = self.helper.dismiss(HELPER_DEADLINE) {
            warn!(
                "labgrid place {} may still be held: {}",
                self.name.escape_debug(),
                failure.to_string().escape_debug()
            );
        }
    }
}

/// The body of the hidden `labgrid-helper` subcommand. It must exit with a failure if the place is
/// still held.
pub fn helper(place: &str) -> PlaceLeft {
    hil_console::stop::catch_signals();
    if let Err(failure) = client(place, &["acquire"]) {
        report(&Report::Refused(failure.to_string()));
        return PlaceLeft::Free;
    }
    report(&Report::Acquired);
    wait_for_dismissal();
    if let Err(failure) = client(place, &["release"]) {
        // The runner quotes the last line of a helper that fails.
        say!("{failure}");
        return PlaceLeft::StillHeld;
    }
    PlaceLeft::Free
}

fn client(place: &str, arguments: &[&str]) -> Result<String, CommandFailure> {
    let mut command = Command::new("labgrid-client");
    command.arg(format!("--place={place}")).args(arguments);
    child::run(command, CLIENT_DEADLINE, OnStop::KeepWaiting)
}

/// The first serial port in what `labgrid-client env` prints.
fn serial_port(environment: &str) -> Option<Address> {
    // Warnings may come before the YAML.
    let yaml = &environment[environment.find("targets:")?..];
    let documents = YamlLoader::load_from_str(yaml).ok()?;
    let targets = documents.first()?["targets"].as_hash()?;
    let port = network_serial_port(&targets.values().next()?["resources"])?;
    let host = format!("{}:{}", port["host"].as_str()?, port["port"].as_i64()?);
    match port["protocol"].as_str() {
        Some("raw") => Some(Address::Tcp(host)),
        _ => Some(Address::Rfc2217(host)),
    }
}

/// The resources may be one map, or a list of maps.
fn network_serial_port(resources: &Yaml) -> Option<&Yaml> {
    let maps = match resources.as_vec() {
        Some(list) => list.as_slice(),
        None => std::slice::from_ref(resources),
    };
    maps.iter()
        .map(|map| &map["NetworkSerialPort"])
        .find(|port| !port.is_badvalue())
}
