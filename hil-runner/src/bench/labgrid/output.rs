//! Reading what `labgrid-client` prints.

use yaml_rust2::{Yaml, YamlLoader};

use crate::bench::link::Address;

/// The name of the place in what `show` prints.
pub fn place_name(shown: &str) -> Option<&str> {
    shown
        .lines()
        .find_map(|line| between(line, "Place '", "':"))
}

/// labgrid also takes any part of a name or an alias for a match, so `lcd-1` may show `lcd-10`.
pub fn is_place(shown: &str, wanted: &str) -> bool {
    let is_reservation = wanted.starts_with('+');
    is_reservation || place_name(shown) == Some(wanted) || has_alias(shown, wanted)
}

fn has_alias(shown: &str, wanted: &str) -> bool {
    let aliases = shown
        .lines()
        .find_map(|line| line.strip_prefix("  aliases: "));
    let mut aliases = aliases.unwrap_or_default().split(", ");
    // One that only its user sees is written `user:alias`.
    aliases.any(|alias| alias.rsplit(':').next() == Some(wanted))
}

/// The host that an isolated exporter's serial port must be reached from, in what `show` prints.
pub fn required_proxy(shown: &str) -> Option<String> {
    let mut resources = shown.split("Acquired resource ").skip(1);
    let port = resources.find(|resource| resource.contains("'cls': 'NetworkSerialPort'"))?;
    if !port.contains("'proxy_required': True") {
        return None;
    }
    between(port, "'proxy': '", "'").map(Into::into)
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    let (_, rest) = text.split_once(before)?;
    let (inside, _) = rest.split_once(after)?;
    Some(inside)
}

/// The first serial port in what `labgrid-client env` prints.
pub fn serial_port(environment: &str) -> Option<Address> {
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

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    const SHOWN: &str = "Place 'lcd-10':\n  aliases: ann:mine, bench-left\n  matches:\n";

    #[rstest]
    fn a_place_is_known_by_its_name_an_alias_or_a_reservation(
        #[values("lcd-10", "bench-left", "mine", "+", "+TOKEN")] wanted: &str,
    ) {
        assert!(is_place(SHOWN, wanted));
    }

    #[rstest]
    fn a_part_of_a_name_is_no_match(#[values("lcd-1", "bench", "10")] wanted: &str) {
        assert!(!is_place(SHOWN, wanted));
    }
}
