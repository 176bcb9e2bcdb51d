//! `doctor`.

use serde_json::json;

use crate::support::{Lab, bench};

/// A served bench that the rack file takes for the usual PCF8574 backpack.
fn backpack(name: &str, more: &str) -> String {
    bench(name, "sim", name, &format!("bus = 'pcf8574'\n{more}"))
}

/// One bench whose backpack has another pin map, and one that is stated to be at `address`.
fn rack_of_two(address: &str) -> String {
    backpack("map", "") + &backpack("address", &format!("address = {address}"))
}

#[test]
fn a_healthy_module_has_no_cause() {
    let diagnosis = Lab::new().json("doctor", 0);

    assert_eq!(diagnosis["causes"], json!([]));
}

#[test]
fn crossed_wires_are_named_by_their_header_pins() {
    Lab::new()
        .run("doctor --bus 8bit --fault swap:D0:D1")
        .exits(1)
        .says("D0 (header pin 7) and D1 (header pin 8) are crossed");
}

#[test]
fn a_bad_bit_that_no_dot_uses_is_noted_and_does_not_fail() {
    Lab::new()
        .run("doctor --fault cgram-bit:0x11:6:1")
        .exits(0)
        .says("top three bits do not read back at 0x11");
}

#[test]
fn in_a_rack_of_several_the_bench_must_be_named() {
    Lab::new()
        .write("rack.toml", rack_of_two("0x27"))
        .run("doctor --rack rack.toml")
        .exits(2)
        .says("give --bench");
}

#[test]
fn a_backpack_with_another_pin_map_is_recognised() {
    let lab = Lab::new();
    let _server = lab.serve("map", "--bus pcf8574-mjkdz");
    lab.write("rack.toml", rack_of_two("0x27"));

    lab.run("doctor --rack rack.toml --bench map")
        .exits(1)
        .says("set `bus = \"pcf8574-mjkdz\"`");
}

#[test]
fn a_backpack_at_another_address_is_found_and_the_advice_cures_it() {
    let lab = Lab::new();
    let _server = lab.serve("address", "--bus pcf8574 --fault backpack-address:0x3F");
    let doctor = "doctor --rack rack.toml --bench address";

    lab.write("rack.toml", rack_of_two("0x27"));
    lab.run(doctor).exits(1).says("set `address = 0x3F`");

    lab.write("rack.toml", rack_of_two("0x3F"));
    lab.run(doctor).exits(0);
}

#[test]
fn a_bad_cell_of_cgram_is_not_also_called_no_fault() {
    let diagnosis = Lab::new().json("doctor --fault cgram-alias:0x03:0x2B", 1);

    assert_eq!(diagnosis["notes"], json!([]));
}
