//! labgrid places, through `labgrid-client`, which takes its coordinator and environment from `LG_`
//! variables.
//!
//! A labgrid lock never expires. So a helper process holds it, and releases it when the runner ends
//! in any way.

mod client;
mod output;

use std::{
    env,
    time::{Duration, Instant},
};

use hil_console::{say, warn};
use serde::{Deserialize, Serialize};

use super::{
    child::helper::{Heard, Helper, report, wait_for_dismissal},
    link::Link,
};
use crate::outcome::rig_fault::{AcquireFailure, ClaimFault, CommandFailure, PortFault};

/// Longer than its calls of the client, so that the helper can report on one that hangs.
const HELPER_DEADLINE: Duration = client::DEADLINE.saturating_mul(3);

/// The helper's one report.
#[derive(Serialize, Deserialize)]
enum Acquisition {
    /// With the place's own name.
    Acquired(String),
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
    helper: Helper<Acquisition>,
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
            Ok(Heard::Report(Acquisition::Acquired(name))) => {
                place.name = name;
                Ok(place)
            }
            Ok(Heard::Report(Acquisition::Refused(words)) | Heard::Text(words)) => {
                Err(AcquireFailure::Refused(words))
            }
            Err(_) => Err(AcquireFailure::NoAnswer),
        }
    }

    /// Looks the port up afresh, since its number changes whenever the exporter restarts ser2net.
    pub fn open(&self, baud: u32) -> Result<Box<dyn Link>, PortFault> {
        let Some(address) = output::serial_port(&self.describe("env")?) else {
            let place = self.name.clone();
            return Err(PortFault::PlaceHasNoPort { place });
        };
        // labgrid chooses in this order too.
        let required = output::required_proxy(&self.describe("show")?);
        let forced = env::var("LG_PROXY").ok().filter(|host| !host.is_empty());
        match required.or(forced) {
            Some(proxy) => address.open_through(&proxy, baud),
            None => address.open(baud),
        }
    }

    fn describe(&self, command: &str) -> Result<String, PortFault> {
        client::run(&self.name, &[command]).map_err(|failure| PortFault::PlaceNotDescribed {
            place: self.name.clone(),
            failure,
        })
    }

    pub fn power_cycle(&self) -> Result<(), CommandFailure> {
        client::power_cycle(&self.name)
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
pub fn helper(wanted: &str) -> PlaceLeft {
    hil_console::stop::catch_signals();
    let name = match acquire(wanted) {
        Ok(name) => name,
        Err(reason) => {
            report(&Acquisition::Refused(reason));
            return PlaceLeft::Free;
        }
    };
    report(&Acquisition::Acquired(name.clone()));
    wait_for_dismissal();
    if let Err(failure) = client::run(&name, &["release"]) {
        // The runner quotes the last line of a helper that fails.
        say!("{failure}");
        return PlaceLeft::StillHeld;
    }
    PlaceLeft::Free
}

/// Gives the place's own name, which outlasts a reservation, or else why it was not acquired.
fn acquire(wanted: &str) -> Result<String, String> {
    let shown = client::run(wanted, &["show"]).map_err(|failure| failure.to_string())?;
    let name = output::place_name(&shown).ok_or("labgrid-client showed no place")?;
    if !output::is_place(&shown, wanted) {
        return Err(format!("no place has that name; did you mean {name}?"));
    }
    client::run(name, &["acquire"]).map_err(|failure| failure.to_string())?;
    Ok(name.into())
}
