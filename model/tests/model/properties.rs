//! Seeded property tests.

use hd44780_model::{Geometry, Lines, Module, Nanos, Pins, Profile};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use crate::{host::cold, notation::spec};

const FAULTS: &[&str] = &[
    "",
    "swap:E:RS",
    "short:RW:D7",
    "ddram-alias:0x00:0x67",
    "slip:3",
    "absent",
    "cgram-bit:0:0:1",
];

/// Nanoseconds between pin changes, from none to longer than any instruction.
const GAPS: &[u64] = &[0, 1, 500, 60_000, 9_000_000];

/// The clock starts at power-on, or so late that it saturates.
const START_TIMES: &[u64] = &[0, u64::MAX - 1_000_000];

#[derive(Debug)]
struct PinChange {
    after: Nanos,
    pins: Pins,
}

fn pin_change() -> impl Strategy<Value = PinChange> {
    (any::<u16>(), any::<u16>(), select(GAPS)).prop_map(|(high, driven, after)| {
        // Two random masks together drive most lines.
        let driven = driven | high.rotate_left(3);
        PinChange {
            after: Nanos(after),
            pins: Pins {
                high: Lines(high),
                driven: Lines(driven),
            },
        }
    })
}

fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(44780),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn step() -> impl Strategy<Value = String> {
    // Function sets are left out, because they would change the bus width.
    prop_oneof![
        (0x01..0x20_u8).prop_map(|byte| format!("I{byte:02X}")),
        (0x40..=0xFF_u8).prop_map(|byte| format!("I{byte:02X}")),
        any::<u8>().prop_map(|byte| format!("D{byte:02X}")),
        select(&["R", "S"][..]).prop_map(String::from),
    ]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_pin_changes_leave_a_valid_address_and_a_whole_screen(
        profile in select(Profile::built_in()),
        geometry in select(Geometry::ALL),
        bus in select(&["4bit", "8bit"][..]),
        fault in select(FAULTS),
        changes in prop::collection::vec(pin_change(), 0..2000),
        start in select(START_TIMES),
    ) {
        let description = format!("{} {geometry} {bus} {fault}", profile.name);
        let mut module = Module::new(spec(&description));
        let mut now = Nanos(start);

        for change in changes {
            now += change.after;
            module.set_pins(now, change.pins);
            module.sample(now);
        }

        for state in module.states() {
            prop_assert!(state.address.at < 0x80);
        }
        for row in module.screen().rows() {
            prop_assert_eq!(row.chars().count(), geometry.columns());
        }
    }

    #[test]
    fn both_bus_widths_end_in_the_same_state(
        steps in prop::collection::vec(step(), 0..200),
        two_lines: bool,
    ) {
        let program = steps.join(" ");
        let lines_nibble = if two_lines { 8 } else { 0 };

        let narrow = cold("4bit", &format!("W50ms N2 I2{lines_nibble} I01 {program}"));
        let wide = cold("8bit", &format!("W50ms I3{lines_nibble} I01 {program}"));

        let mut narrow_state = narrow.state();
        narrow_state.settings.eight_bit = true;
        prop_assert_eq!(narrow_state, wide.state());
        prop_assert_eq!(narrow.read, wide.read);
    }
}
