//! A simulated bench, for tests of what runs on one.

use hd44780_model::Spec;

use super::{measure::LONGEST_START, script::Script};
use crate::bench::{Access, PowerPin, Recording, Target, link::Session, simulated::SimulatedLink};

/// A session with a module that has had time to start, and what a user could know of that module.
pub fn session_with(module: &Spec, power_pin: PowerPin) -> (Session, Target) {
    let link = SimulatedLink::new(module.clone(), power_pin, Recording::Off);
    let mut session = Session::open(Box::new(link), hil_boards::BAUD).unwrap();
    let target = Target::new(module, None, Access::ReadWrite);

    let mut script = Script::new(&target);
    script.wait(LONGEST_START);
    session.run(&script.finish()).unwrap();
    (session, target)
}
