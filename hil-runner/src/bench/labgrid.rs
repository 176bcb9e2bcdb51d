//! labgrid places, through `labgrid-client`, which takes its coordinator and environment from `LG_` variables.
//!
//! A labgrid lock never expires. So a helper process holds it, and releases it when the runner ends in any way.

use std::{
    process::Command,
    time::{Duration, Instant},
};

use hil_console::say;
use yaml_rust2::{Yaml, YamlLoader};

use super::child::{self, Watched};
use crate::{
    bench::link::Address,
    outcome::{Part, RigFault},
};

const DEADLINE: Duration = Duration::from_secs(30);

fn client(place: &str, arguments: &[&str]) -> Result<String, String> {
    let mut command = Command::new("labgrid-client");
    command.arg(format!("--place={place}")).args(arguments);
    child::run(command, DEADLINE, false)
}

/// An acquired place.
pub struct Place {
    name: String,
    helper: Watched,
}

impl Place {
    pub fn acquire(name: &str) -> Result<Self, RigFault> {
        let fault = |why: String| {
            RigFault::new(
                Part::Other,
                format!("cannot acquire labgrid place {name}: {why}"),
            )
        };
        let helper = Watched::helper(&["labgrid-helper".as_ref(), "--".as_ref(), name.as_ref()])
            .map_err(|error| fault(error.to_string()))?;
        let mut place = Self {
            name: name.into(),
            helper,
        };
        match place.helper.next_line(Instant::now() + 2 * DEADLINE, true) {
            Ok(line) if line == "acquired" => Ok(place),
            outcome => Err(fault(outcome.unwrap_or_else(|_| "no answer".into()))),
        }
    }

    /// Looks the port up afresh, since its number changes whenever the exporter restarts ser2net.
    pub fn serial(&self) -> Result<Address, RigFault> {
        let found = client(&self.name, &["env"])
            .and_then(|yaml| serial_port(&yaml).ok_or("it has no serial port".into()));
        found
            .map_err(|why| RigFault::new(Part::Port, format!("labgrid place {}: {why}", self.name)))
    }

    pub fn power_cycle(&self) -> Result<String, String> {
        client(&self.name, &["power", "cycle"])
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        if let Err(why) = self.helper.finish(2 * DEADLINE, false) {
            hil_console::warn!(
                "labgrid place {} may still be held: {}",
                self.name.escape_debug(),
                why.escape_debug()
            );
        }
    }
}

/// The helper's side. Returns whether the place is free again.
pub fn helper(place: &str) -> bool {
    hil_console::stop::catch_signals();
    if let Err(why) = client(place, &["acquire"]) {
        say!("{why}");
        return true;
    }
    say!("acquired");
    child::wait_for_parent();
    client(place, &["release"])
        .inspect_err(|why| say!("{why}"))
        .is_ok()
}

fn serial_port(yaml: &str) -> Option<Address> {
    let documents = YamlLoader::load_from_str(&yaml[yaml.find("targets:")?..]).ok()?;
    let resources = &documents.first()?["targets"].as_hash()?.values().next()?["resources"];
    let listed = resources
        .as_vec()
        .map_or(std::slice::from_ref(resources), Vec::as_slice);
    let port: &Yaml = listed
        .iter()
        .map(|resource| &resource["NetworkSerialPort"])
        .find(|port| !port.is_badvalue())?;
    let host = format!("{}:{}", port["host"].as_str()?, port["port"].as_i64()?);
    Some(if port["protocol"].as_str() == Some("raw") {
        Address::Tcp(host)
    } else {
        Address::Rfc2217(host)
    })
}
