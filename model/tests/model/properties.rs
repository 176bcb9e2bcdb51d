//! Seeded property tests.

use hd44780_model::{Geometry, Lines, Module, Nanos, Pins, Profile};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use crate::host::{cold, spec};

const FAULTS: &[&str] = &[
    "",
    "swap:E:RS",
    "short:RW:D7",
    "ddram-alias:0x00:0x67",
    "slip:3",
    "absent",
    "cgram-bit:0:0:1",
];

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
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_pin_changes_are_survived(
        profile in select(Profile::built_in()),
        geometry in select(Geometry::ALL),
        bus in select(&["4bit", "8bit"][..]),
        fault in select(FAULTS),
        changes in prop::collection::vec((any::<u16>(), any::<u16>(), select(&[0, 1, 500, 60_000, 9_000_000][..])), 0..2000),
        start in select(&[0, u64::MAX - 1_000_000][..]),
    ) {
        let mut module = Module::new(spec(&format!("{} {geometry} {bus} {fault}", profile.name)));
        let mut now = Nanos(start);
        for (high, driven, after) in changes {
            now += Nanos(after);
            module.set_pins(now, Pins { high: Lines(high), driven: Lines(driven | high.rotate_left(3)) });
            module.sample(now);
        }
        prop_assert!(module.states().iter().all(|state| state.address.at < 0x80));
        prop_assert!(module.screen().rows().iter().all(|row| row.chars().count() == geometry.columns()));
    }

    #[test]
    fn both_bus_widths_end_in_the_same_state(steps in prop::collection::vec(step(), 0..200), two_lines: bool) {
        let (program, lines) = (steps.join(" "), if two_lines { 8 } else { 0 });
        let narrow = cold("4bit", &format!("W50ms N2 I2{lines} I01 {program}"));
        let wide = cold("8bit", &format!("W50ms I3{lines} I01 {program}"));
        let mut state = narrow.state();
        state.settings.eight_bit = true;
        prop_assert_eq!((state, &narrow.read), (wide.state(), &wide.read));
    }
}
