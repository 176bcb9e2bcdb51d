//! Runs a board that has no host: nothing is on its probe or its serial port.

use hd44780_model::Nanos;
use hil_console::{stop, warn};

use super::LiveView;
use crate::{
    cpu::{Machine, Pause, Stop},
    world::{NEVER, Picos, to_picos},
};

/// Board time between two looks at the screen.
const FRAME: Picos = to_picos(Nanos::from_millis(40));

/// Why a board did not run for as long as it was asked to.
#[derive(Debug, thiserror::Error)]
pub enum EarlyEnd {
    #[error("it was interrupted")]
    Interrupted,
    #[error("the image has no vector table at the start of flash")]
    NoVectorTable,
    #[error(transparent)]
    Stopped(Stop),
}

/// Without a time limit, Ctrl-C is the proper end.
pub fn run(
    machine: &mut Machine,
    time_limit: Option<Nanos>,
    mut live_view: Option<LiveView>,
) -> Result<(), EarlyEnd> {
    let end = time_limit.map_or(NEVER, to_picos);
    while machine.bus.world.now < end {
        if stop::requested() {
            return match time_limit {
                Some(_) => Err(EarlyEnd::Interrupted),
                None => Ok(()),
            };
        }
        let end_of_frame = end.min(machine.bus.world.now + FRAME);
        run_frame(machine, end_of_frame)?;
        if let Some(view) = &mut live_view {
            view.follow(&machine.bus.world);
        }
    }
    Ok(())
}

fn run_frame(machine: &mut Machine, until: Picos) -> Result<(), EarlyEnd> {
    match machine.run(until) {
        Pause::TimeIsUp => {}
        Pause::Listening { wakes_at } => machine.bus.world.now = wakes_at.min(until),
        Pause::WatchdogReset => warn!("The watchdog reset the chip."),
        Pause::Halted => return Err(EarlyEnd::NoVectorTable),
        Pause::Stopped(stop) => return Err(EarlyEnd::Stopped(stop)),
    }
    machine.bus.world.serial.outgoing.clear();
    Ok(())
}
