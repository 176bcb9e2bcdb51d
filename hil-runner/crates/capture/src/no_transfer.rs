//! Why a capture holds no transfer, and what to try.

use crate::{I2cTraffic, Replay, Warning, words::short_list};

pub fn reason(replay: &Replay) -> String {
    let mut warnings = replay.played.warnings.iter();
    let is_about_file =
        |it: &&Warning| matches!(it, Warning::Truncated { .. } | Warning::Damaged { .. });
    if let Some(warning) = warnings.find(is_about_file) {
        return warning.to_string();
    }
    match &replay.i2c {
        Some(traffic) => describe_traffic(traffic),
        None if !replay.played.module.is_powered() => "VCC is low".to_owned(),
        None if replay.played.activity.strobes == 0 => "E never strobes".to_owned(),
        None => "E strobes only once".to_owned(),
    }
}

fn describe_traffic(traffic: &I2cTraffic) -> String {
    if let Some(backpack) = &traffic.backpack {
        let address = backpack.address;
        let bus = backpack.bus;
        return match backpack.better_bus {
            Some(better) => format!("the traffic for {address:#04X} fits {better}, and not {bus}"),
            None => format!("E hardly strobes on the {bus} at {address:#04X}"),
        };
    }
    let mut devices = Vec::new();
    for (address, device) in &traffic.devices {
        if !device.is_absent() {
            devices.push(format!("{address:#04X} ({} bytes)", device.bytes));
        }
    }
    match (devices.is_empty(), traffic.devices.is_empty()) {
        (true, true) => "SDA and SCL carry no I2C".to_owned(),
        (true, false) => "no I2C address acknowledges".to_owned(),
        (false, _) => format!(
            "the I2C traffic for {} fits no known device",
            short_list(&devices)
        ),
    }
}

pub fn cure(replay: &Replay, all: &[String]) -> String {
    let taken = replay.channel_list();
    if replay.i2c.as_ref().is_some_and(|it| !it.devices.is_empty()) {
        return format!(
            "it was read with {taken}; to replay one all the same, give --bus and --address"
        );
    }
    let all = short_list(all);
    format!("it was read with {taken}; the channels are {all}; to take others, give --map")
}
