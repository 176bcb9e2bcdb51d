//! The devices on an I2C bus, and the backlight.

use hil_capture::{Backlight, BacklightState, Device, I2cTraffic};
use hil_console::{say, terminal::count};
use serde_json::{Value, json};

/// So many of the backlight's states are printed. The JSON has more.
const MOST_PRINTED_STATES: usize = 8;

pub fn json(traffic: &I2cTraffic) -> Value {
    let mut devices = Vec::new();
    for (address, device) in &traffic.devices {
        devices.push(json!({
            "address": address,
            "bytes": device.bytes,
            "acknowledges": !device.is_absent(),
            "not_acknowledged": device.refusals,
            "stopped_ns": device.stopped_acknowledging.map(|time| time.0),
            "fits": device.fits,
        }));
    }
    json!({
        "address": traffic.backpack.as_ref().map(|backpack| backpack.address),
        "devices": devices,
    })
}

pub fn backlight_json(backlight: &Backlight) -> Vec<Value> {
    let entry = |state: &BacklightState| json!({ "time_ns": state.since.0, "on": state.is_on });
    backlight.first_states.iter().map(entry).collect()
}

pub fn say(traffic: &I2cTraffic) {
    if let Some(backlight) = traffic.backlight() {
        say_backlight(backlight);
    }
    let backpack = traffic.backpack.as_ref().map(|backpack| backpack.address);
    for (&address, device) in &traffic.devices {
        if Some(address) == backpack {
            say_late_start(address, device);
        } else if !device.is_absent() {
            say_other_device(address, device, traffic);
        }
    }
    for (address, device) in traffic.missed_devices() {
        let tries = count(device.refusals, "time");
        say!("{address:#04X} is addressed {tries}, and does not acknowledge.");
    }
    if traffic.scans() > 0 {
        let absent = traffic.devices.values().filter(|it| it.is_absent()).count();
        say!("The host scans the bus, and {absent} addresses do not acknowledge.");
    }
}

fn say_backlight(backlight: &Backlight) {
    let describe = |state: &BacklightState| {
        let on_or_off = if state.is_on { "on" } else { "off" };
        format!("{on_or_off} at {}", state.since)
    };
    let Some(last) = &backlight.last else {
        return;
    };
    let printed = backlight.first_states.iter().take(MOST_PRINTED_STATES);
    let states = printed.map(describe).collect::<Vec<_>>().join(", ");
    if backlight.changes < MOST_PRINTED_STATES as u64 {
        say!("The backlight is {states}.");
    } else {
        let changes = backlight.changes;
        let last = describe(last);
        say!("The backlight changes {changes} times: {states}, and at last {last}.");
    }
}

fn say_late_start(address: u8, device: &Device) {
    if let Some(time) = device.first_refusal
        && device.first_refusal != device.stopped_acknowledging
    {
        say!("{address:#04X} does not acknowledge at first, from {time}.");
    }
}

fn say_other_device(address: u8, device: &Device, traffic: &I2cTraffic) {
    let bytes = count(device.bytes, "byte");
    let fit = match (device.fits, traffic.named_address) {
        (Some(bus), _) => format!(" that fit {bus}"),
        (None, None) => " that fit no known backpack".to_owned(),
        // Only the address that was named has been tried.
        (None, Some(_)) => String::new(),
    };
    say!("Another device, at {address:#04X}, has {bytes}{fit}.");
    if let Some(time) = device.stopped_acknowledging {
        say!("{address:#04X} first fails to acknowledge at {time}.");
    }
}
