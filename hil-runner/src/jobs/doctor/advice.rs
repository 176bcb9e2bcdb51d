//! A fault in plain words, with the pin to check.

use hd44780_model::{Fault, Line};
use hil_boards::Board;

use crate::bench::Target;

/// The line with its pin on the usual 14- or 16-pin header, or on a 40x4's 18-pin one, and the host's pin.
fn pin(line: Line, target: &Target, board: Option<&Board>) -> String {
    let two = target.controllers().len() == 2;
    let header = match (line, two) {
        (Line::Rs, false) => 4,
        (Line::Rw, false) => 5,
        (Line::E, false) => 6,
        (data, false) => 7 + data as usize,
        (Line::E, true) => 9,
        (Line::Rw, true) => 10,
        (Line::Rs, true) => 11,
        (Line::E2, true) => 15,
        (data, true) => 8 - data as usize,
    };
    let host = match target.spec.bus.backpack() {
        Some(backpack) => backpack
            .bit(line, two)
            .map(|bit| format!(", backpack P{bit}")),
        None => board
            .and_then(|board| board.lines[line as usize])
            .map(|pin| format!(", board {}", pin.label)),
    };
    format!("{line} (header pin {header}{})", host.unwrap_or_default())
}

pub fn advice(fault: Fault, target: &Target, board: Option<&Board>) -> String {
    let pin = |line| pin(line, target, board);
    match fault {
        Fault::Open(Line::E2) => format!("The second controller is dead or never strobed: check {}.", pin(Line::E2)),
        Fault::StuckLow(line) => format!("{} is stuck low: look for a short to ground.", pin(line)),
        Fault::StuckHigh(line) => format!("{} is stuck high: look for a short to the supply.", pin(line)),
        Fault::Open(line) => format!("{} does not reach the module: check the wire and its joints.", pin(line)),
        Fault::Short(a, b) => format!("{} touches {}: look for a solder bridge.", pin(a), pin(b)),
        Fault::Swap(a, b) => format!("{} and {} are crossed: exchange the wires.", pin(a), pin(b)),
        Fault::RwGrounded => {
            format!("{} is tied to ground, so nothing can be read: wire it to the host.", pin(Line::Rw))
        }
        Fault::Absent => {
            "No module is attached, or it has no power: check the plug, and the ground and supply pins.".into()
        }
        Fault::BusyStuck => {
            "The busy flag is stuck: check the supply, or else the controller's oscillator is dead.".into()
        }
        Fault::StuckBit(memory, at, bit, high) => {
            format!("Bit {bit} of {memory} {at:#04X} is stuck at {}: replace the module.", u8::from(high))
        }
        Fault::Alias(memory, a, b) => format!("{memory} {a:#04X} and {b:#04X} reach one cell: replace the module."),
        Fault::Coupling(memory, from, to, bit) => {
            format!("Writing {memory} {from:#04X} flips bit {bit} of {to:#04X}: replace the module.")
        }
        Fault::ClearKeepsAddress => "Clear does not move the cursor home: a driver must send home after it.".into(),
        Fault::Slip(strobe) => format!(
            "One strobe was lost, about number {strobe}, and it did not recur: look for noise or a loose contact on {}.",
            pin(Line::E)
        ),
        Fault::BackpackAddress(address) => {
            format!(
                "Nothing answers at {:#04X}, but a device does at {address:#04X}: set `address = {address:#04X}` for this bench.",
                target.address
            )
        }
        Fault::BackpackMap(bus) => format!("The backpack has another pin map: set `bus = \"{bus}\"` for this bench."),
        other => format!("The fault is {other}."),
    }
}
