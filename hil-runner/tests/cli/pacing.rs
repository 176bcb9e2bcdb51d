//! Scenarios that keep their own time, on slow and fast modules.

use crate::support::{Lab, codes};

/// `paced.toml` writes "Hello" with this long between the bytes.
fn lab_with_pace(pace: &str) -> Lab {
    let lab = Lab::new();
    let hello = "{ data = 'Hello' }; { expect-screen = ['Hello'] }";
    lab.scenario("paced", &format!("'init'; {{ pace = '{pace}' }}; {hello}"));
    lab
}

/// `early.toml` sends an instruction as soon as the power is on.
fn lab_with_early_instruction() -> Lab {
    let lab = Lab::new();
    lab.scenario("early", "'power-cycle'; { command = 0x38 }");
    lab
}

#[test]
fn a_module_below_a_scenarios_min_fosc_skips_it() {
    Lab::new()
        .run("run --scenario an1745-4bit --fosc 190")
        .exits(3)
        .says("needs 250 kHz, and the module's oscillator measures 190 kHz")
        .says("Nothing was tested");
}

#[test]
fn a_healthy_module_at_the_min_fosc_passes() {
    Lab::new()
        .run("run --scenario an1745-4bit --fosc 250")
        .exits(0);
}

#[test]
fn a_faulty_module_at_the_min_fosc_fails() {
    Lab::new()
        .run("run --scenario an1745-4bit --fosc 250 --fault ddram-bit:4:0:1")
        .exits(1);
}

#[test]
fn a_pace_that_the_module_keeps_up_with_passes() {
    lab_with_pace("40us").run("run paced.toml").exits(0);
}

#[test]
fn a_pace_that_outruns_a_slow_module_fails_with_the_cure() {
    lab_with_pace("40us")
        .run("run paced.toml --fosc 190")
        .exits(1)
        .says("fixed pace outruns the module")
        .says("declare `min-fosc`");
}

#[test]
fn a_pace_that_outruns_a_typical_module_fails() {
    lab_with_pace("30us")
        .run("run paced.toml")
        .exits(1)
        .says("outruns");
}

#[test]
fn a_fast_module_is_not_blamed_for_a_write_that_the_reference_lost() {
    let result = lab_with_pace("30us").result("run paced.toml --fosc 350", 3);

    assert_eq!(result["verdict"], "error");
    assert_eq!(codes(&result), ["write-while-busy"]);
}

#[test]
fn a_power_cycle_adds_no_wait() {
    let result = lab_with_early_instruction().result("run early.toml --bus 8bit", 3);

    assert_eq!(codes(&result), ["power-on-wait"]);
}

#[test]
fn a_power_cycle_needs_the_power_pin() {
    lab_with_early_instruction()
        .run("run early.toml --no-power-pin")
        .exits(3)
        .says("needs a power pin");
}

#[test]
fn a_byte_that_only_a_fast_module_took_meets_its_expectation() {
    let lab = Lab::new();
    lab.scenario(
        "s",
        "'init'; { expect-address = 0 }; { pace = '30us' }; { data = 'Hi' }; \
         { expect-ddram = { at = 0, bytes = 'Hi' } }",
    );

    lab.run("run s.toml --fosc 350").exits(0);
}
