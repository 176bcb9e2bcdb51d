//! Each measurement's bounds must hold the value that was planted, and be close around it.

use hd44780_model::{Bus, Fault, Kilohertz, Nanos, Spec};
use hil_protocol::Bracket;
use rstest::rstest;

use super::*;
use crate::{
    bench::PowerPin,
    check::{bus::Transcript, test_bench::session_with},
};

fn module(bus: Bus, khz: f64, faults: &[Fault]) -> Spec {
    Spec::with(|spec| {
        spec.bus = bus;
        spec.fosc = Kilohertz(khz);
        spec.faults = faults.to_vec();
    })
}

fn starting_after(millis: u64, bus: Bus) -> Spec {
    module(bus, 270.0, &[Fault::SlowStart(Nanos::from_millis(millis))])
}

/// `widest` is a fraction of the value.
#[track_caller]
fn assert_holds(bounds: Interval, value: f64, widest: f64) {
    assert!(
        bounds.low <= value && value <= bounds.high,
        "{value} is not in {bounds:?}"
    );
    assert!(
        bounds.high - bounds.low <= widest * value,
        "{bounds:?} is wide"
    );
}

#[test]
fn a_bracket_is_widened_by_a_tick_and_by_the_clocks_error() {
    let (session, _) = session_with(&Spec::default(), PowerPin::Present);
    let board = Capabilities {
        tick_ns: 1_000,
        clock_ppm: 10_000,
        ..session.identity.capabilities
    };
    let bracket = Bracket {
        over_ns: 101_000,
        under_ns: 199_000,
    };

    let bounds = bounds_us(board, &bracket.to_bytes());

    assert!((bounds.low - 99.0).abs() < 1e-9, "{bounds:?}");
    assert!((bounds.high - 202.0).abs() < 1e-9, "{bounds:?}");
}

/// A clear is 410 cycles.
#[rstest]
#[case(Bus::FourBit, 0.01)]
#[case(Bus::EightBit, 0.01)]
#[case(Bus::Pcf8574, 0.6)]
fn the_oscillator_and_the_clear_time_are_found(
    #[case] bus: Bus,
    #[case] widest: f64,
    #[values(150.0, 205.0, 270.0)] khz: f64,
) {
    let (mut session, target) = session_with(&module(bus, khz, &[]), PowerPin::Present);

    let survey = Survey::take(&mut session, &target).unwrap();

    assert_holds(survey.oscillator.khz(&target.spec.profile), khz, widest);
    let clear_us = survey.record(&target.spec.profile).clear_us.unwrap();
    assert!((clear_us.value - 410e3 / khz).abs() <= clear_us.uncertainty);
}

#[rstest]
#[case::slow_clear(2_050.0, 37.0)]
#[case::slow_instruction(1_520.0, 50.0)]
fn of_two_figures_for_the_oscillator_the_slower_counts(
    #[case] clear_us: f64,
    #[case] instruction_us: f64,
) {
    let around = |value: f64| Interval {
        low: value * 0.99,
        high: value * 1.01,
    };
    let oscillator = Oscillator::new(around(clear_us), around(instruction_us));

    assert_holds(oscillator.khz(&Spec::default().profile), 200.0, 0.03);
}

#[rstest]
fn a_power_pin_counts_only_if_it_restarts_the_module(
    #[values(PowerPin::Present, PowerPin::Absent)] power_pin: PowerPin,
) {
    let (mut session, target) = session_with(&Spec::default(), power_pin);
    session.identity.capabilities.power_pin = true;

    let survey = Survey::take(&mut session, &target).unwrap();

    assert_eq!(survey.power_pin, power_pin);
    assert_eq!(
        survey.record(&target.spec.profile).power_pin,
        power_pin == PowerPin::Present
    );
}

#[test]
fn a_module_that_starts_a_little_late_still_shows_its_power_pin() {
    let (mut session, target) = session_with(&starting_after(75, Bus::FourBit), PowerPin::Present);

    let survey = Survey::take(&mut session, &target).unwrap();

    assert_eq!(survey.power_pin, PowerPin::Present);
}

/// Data takes 10 cycles, of which the bench's own transfer covers a few microseconds.
#[rstest]
#[case(100.0, 100.0)]
#[case(200.0, 50.0)]
fn the_shortest_delay_is_the_time_for_data(#[case] khz: f64, #[case] data_us: f64) {
    let (mut session, target) = session_with(&module(Bus::FourBit, khz, &[]), PowerPin::Present);

    let delay_us = shortest_delay_us(&mut session, &target).unwrap();

    assert!(
        (data_us - 5.0..data_us).contains(&delay_us.low),
        "{delay_us:?}"
    );
    assert!(
        (0.1..=0.5).contains(&(delay_us.high - delay_us.low)),
        "{delay_us:?}"
    );
}

#[rstest]
fn the_shortest_pulse_is_found(#[values(300, 420, 800, 3_000)] pulse_ns: u64) {
    let slow = module(Bus::FourBit, 270.0, &[Fault::SlowEnable(Nanos(pulse_ns))]);
    let (mut session, target) = session_with(&slow, PowerPin::Present);

    let bounds = shortest_pulse_ns(&mut session, &target.with_utmost_patience()).unwrap();

    assert_holds(bounds, pulse_ns as f64, 0.9);
}

#[rstest]
fn the_power_on_time_is_found(#[values(12, 30)] millis: u64) {
    let slow = starting_after(millis, Bus::FourBit);
    let (mut session, target) = session_with(&slow, PowerPin::Present);

    assert_holds(
        power_on_time_ms(&mut session, &target).unwrap(),
        millis as f64,
        0.01,
    );
}

#[rstest]
fn a_late_start_is_seen_and_found(
    #[values(60, 400, 2_500)] millis: u64,
    #[values(Bus::FourBit, Bus::Pcf8574)] bus: Bus,
) {
    let (mut session, target) = session_with(&starting_after(millis, bus), PowerPin::Present);
    let mut is_late_at = |deadline_ms| {
        let deadline = Nanos::from_millis(deadline_ms);
        starts_late(&mut session, &target, deadline, &mut Transcript::default()).unwrap()
    };

    assert!(is_late_at(millis - 5));
    assert!(!is_late_at(millis + 5));
    let bounds = late_start_ms(&mut session, &target, Nanos::from_millis(40)).unwrap();
    assert_holds(bounds, millis as f64, 0.35);
}

#[test]
fn the_wait_for_a_start_outlasts_it() {
    let (mut session, target) = session_with(&starting_after(400, Bus::FourBit), PowerPin::Present);
    let start_ms = Interval {
        low: 390.0,
        high: 410.0,
    };
    let deadline = Nanos::from_millis(1);
    assert!(starts_late(&mut session, &target, deadline, &mut Transcript::default()).unwrap());

    wait_for_start(&mut session, &target, start_ms).unwrap();

    let mut script = Script::new(&target);
    let status = script.read_status(FIRST);
    assert!(!is_busy(session.run(&script.finish()).unwrap()[status.at]));
}

/// Whichever strobe is lost, the result is right or there is none.
#[test]
fn a_lost_strobe_never_spoils_a_survey_unnoticed() {
    let mut noticed = 0;
    for strobe in (1..1_500).step_by(37) {
        let slipping = module(Bus::FourBit, 200.0, &[Fault::Slip(strobe)]);
        let (mut session, target) = session_with(&slipping, PowerPin::Present);
        match Survey::take(&mut session, &target) {
            Ok(survey) => assert_holds(survey.oscillator.khz(&target.spec.profile), 200.0, 0.1),
            Err(fault) => {
                assert!(
                    matches!(fault, RigFault::Module(Untestable::FellOutOfStep)),
                    "{fault}"
                );
                noticed += 1;
            }
        }
    }
    assert!(noticed > 0);
}
