//! What `discover` and `flash` print, and what any command says of a bench's faults.

use hil_console::{say, terminal::printable, warn};
use serde_json::{Value, json};

use super::{json::document, words::inert};
use crate::{
    bench::{link::UsbPort, rack::discover::Probe},
    outcome::{BenchRecord, FlashOutcome, Flashing, RigFault, Rung, rig_fault::UDEV_CURE},
};

pub fn discovery_json(probes: &[Probe], ports: &[UsbPort], rack: &str) -> Value {
    document!(
        "probes": Vec::from_iter(probes.iter().map(probe_json)),
        "ports": Vec::from_iter(ports.iter().map(port_json)),
        "rack": rack,
    )
}

fn probe_json(probe: &Probe) -> Value {
    json!({
        "name": probe.name,
        "selector": probe.selector(),
        "accessible": probe.accessible,
    })
}

fn port_json(port: &UsbPort) -> Value {
    json!({
        "path": port.path.to_string_lossy(),
        "serial": port.address().to_string(),
    })
}

/// `rack` is the draft of a rack file, if that is to be shown.
pub fn say_discovery(probes: &[Probe], ports: &[UsbPort], rack: Option<&str>) {
    for probe in probes {
        say!(
            "probe  {}  {}",
            inert(probe.selector()),
            printable(&probe.name)
        );
    }
    for port in ports {
        say!("port   {}  {}", inert(port.address()), port.path.display());
    }
    if probes.is_empty() {
        say!("No probe is attached. Check the cable, and that it carries data.");
    } else if let Some(rack) = rack {
        say!("\n{rack}");
    }
}

pub fn warn_of_permissions(probes: &[Probe]) {
    if probes.iter().any(|probe| !probe.accessible) {
        warn!("There is no permission to open a probe; {UDEV_CURE}.");
    }
}

pub fn flashing_json(outcomes: &[FlashOutcome]) -> Value {
    let mut benches = Vec::new();
    for outcome in outcomes {
        benches.push(json!({
            "name": outcome.bench,
            "flashed": matches!(outcome.result, Ok(Flashing::Written)),
            "error": outcome.result.as_ref().err().map(RigFault::to_string),
        }));
    }
    document!("benches": benches)
}

pub fn say_flashing(outcomes: &[FlashOutcome]) {
    for outcome in outcomes {
        let text = match &outcome.result {
            Ok(Flashing::Written) => "flashed and verified",
            Ok(Flashing::Unchanged) => "already up to date",
            Ok(Flashing::NoProbe) => "has no probe, so it is not flashed",
            Err(fault) => &inert(fault),
        };
        say!("{}: {text}", printable(&outcome.bench));
    }
}

pub fn warn_of_recovery(bench: &str, rung: Rung, cause: &RigFault) {
    warn!("{}: {rung}, after: {}", printable(bench), inert(cause));
}

/// For a bench that could not be used. It has no result in it, so that none is taken for a clean
/// one.
pub fn untested_json(bench: &BenchRecord, fault: &RigFault) -> Value {
    document!("bench": bench, "error": fault.to_string())
}
