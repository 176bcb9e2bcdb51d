//! The answers on the wire.

use rstest::rstest;

use super::{trace, trace_json};
use crate::support::{
    captures::{CHANNELS_WITH_RW, Driver, csv},
    codes, each, list,
};

/// Prints "Ready", and after each letter polls once, so soon that the address may still be moving.
/// `answer` takes the letter and the address after it.
fn polling(mut driver: Driver, answer: fn(u8, u8) -> u8) -> String {
    driver = driver.pace(0);
    for (address, letter) in (1..).zip("Ready".chars()) {
        driver = driver.print(&letter.to_string());
        driver = driver.read_status(answer(letter as u8, address));
    }
    csv(&driver.changes, &CHANNELS_WITH_RW)
}

/// It neither starts the module nor sets an address.
fn in_mid_traffic() -> Driver {
    Driver::new(2_000)
}

#[rstest]
#[case::new_address(|_, address| address)]
#[case::old_address(|_, address| address - 1)]
#[case::either(|_, address| address & !1)]
fn a_quick_controller_is_believed(
    #[case] answer: fn(u8, u8) -> u8,
    #[values(Driver::started(), in_mid_traffic())] driver: Driver,
) {
    let trace = trace_json(polling(driver, answer), "", 0);

    assert_eq!(trace["reads"]["count"], 5);
}

#[rstest]
fn status_reads_of_zero_are_a_host_that_holds_the_bus(
    #[values(Driver::started(), in_mid_traffic())] driver: Driver,
) {
    let capture = polling(driver, |_, _| 0x00);

    let document = trace_json(&capture, "", 1);
    let ran = trace(&capture, "");

    assert_eq!(codes(&document), ["impossible-answer"]);
    assert!(
        ran.out
            .starts_with("Every status read is 00, so the host never let go")
    );
    assert!(!ran.out.contains("agrees"), "{}", ran.out);
    assert!(!ran.out.contains("kHz"), "{}", ran.out);
}

#[test]
fn so_are_reads_that_show_the_last_write() {
    let capture = polling(Driver::started(), |letter, _| (letter & 0x0F) * 0x11);

    let trace = trace_json(capture, "", 1);

    assert_eq!(each(&trace["causes"], "kind")[0], "host-holds-bus");
}

#[test]
fn a_bus_that_reads_ff_has_nothing_on_it() {
    let driver = Driver::started().print("A").read_status(0xFF);

    trace(csv(&driver.changes, &CHANNELS_WITH_RW), "")
        .exits(1)
        .says("nothing drives the bus");
}

#[test]
fn the_listing_has_the_wires_value_beside_the_models() {
    let driver = Driver::started().print("A").read_status(0x05);
    let capture = csv(&driver.changes, &CHANNELS_WITH_RW);

    let document = trace_json(&capture, "--instructions", 1);

    let read = list(&document["instructions"]).last().unwrap();
    assert_eq!(read["wire"], 0x05);
    assert_eq!(read["model"], 0x01);
    trace(&capture, "--instructions").says("05 on the wire, and the model says 01");
}

#[rstest]
#[case::ready_just_after_a_clear(Driver::started().pace(0).command(0x01).read_status(0))]
#[case::two_letters(Driver::started().pace(0).print("H").read_status(0).print("i").read_status(0))]
#[case::rw_tied_high((0..6).fold(in_mid_traffic(), Driver::read_status))]
fn other_answers_that_no_controller_gives_are_findings(#[case] driver: Driver) {
    let trace = trace_json(csv(&driver.changes, &CHANNELS_WITH_RW), "", 1);

    assert_eq!(codes(&trace), ["impossible-answer"]);
}

#[test]
fn a_busy_flag_that_never_clears_is_named() {
    let driver = Driver::started().print("A").read_status(0x81);

    trace(csv(&driver.changes, &CHANNELS_WITH_RW), "")
        .exits(1)
        .says("never clears");
}

#[rstest]
#[case(Driver::started(), "agrees with the model in the 1 read")]
#[case(in_mid_traffic(), "sure of no answer")]
fn agreement_is_claimed_only_for_what_was_compared(#[case] driver: Driver, #[case] words: &str) {
    let driver = driver.pace(0).print("A").read_status(0x01);

    trace(csv(&driver.changes, &CHANNELS_WITH_RW), "")
        .exits(0)
        .says(words);
}
