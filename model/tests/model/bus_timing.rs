//! Each timing rule, at its limit and one nanosecond under it (HD44780U datasheet p.49 and p.52).

use hd44780_model::{Code, Line::*, Lines, Module, Nanos};
use rstest::rstest;

use crate::host::{Change, WAVEFORM_START, after, after_init, cold, play, play_as_capture};

/// A waveform that is slow in all but one time, which is given in nanoseconds.
type Waveform = fn(u64) -> Vec<Change>;

fn pulse_width(time: u64) -> Vec<Change> {
    vec![after(0, &[]), after(999, &[E]), after(time, &[])]
}

fn address_setup(time: u64) -> Vec<Change> {
    vec![after(0, &[Rs]), after(time, &[Rs, E]), after(999, &[Rs])]
}

fn address_hold(time: u64) -> Vec<Change> {
    vec![after(0, &[E]), after(999, &[]), after(time, &[Rs])]
}

fn data_setup(time: u64) -> Vec<Change> {
    vec![after(0, &[E]), after(999, &[E, D3]), after(time, &[D3])]
}

fn data_hold(time: u64) -> Vec<Change> {
    vec![after(0, &[E]), after(999, &[]), after(time, &[D0])]
}

fn period(time: u64) -> Vec<Change> {
    vec![
        after(0, &[Rw]),
        after(99, &[Rw, E]),
        after(450, &[Rw]),
        after(time - 450, &[Rw, E]),
    ]
}

#[rstest]
#[case(Code::EPulseWidth, pulse_width, "5", 230)]
#[case(Code::EPulseWidth, pulse_width, "3.3", 450)]
#[case(Code::AddressSetup, address_setup, "5", 40)]
#[case(Code::AddressSetup, address_setup, "3.3", 60)]
#[case(Code::AddressHold, address_hold, "5", 10)]
#[case(Code::AddressHold, address_hold, "3.3", 20)]
#[case(Code::DataSetup, data_setup, "5", 80)]
#[case(Code::DataSetup, data_setup, "3.3", 195)]
#[case(Code::DataHold, data_hold, "5", 10)]
#[case(Code::DataHold, data_hold, "3.3", 10)]
#[case(Code::ECycle, period, "5", 500)]
#[case(Code::ECycle, period, "3.3", 1000)]
fn a_limit_is_exact(
    #[case] code: Code,
    #[case] waveform: Waveform,
    #[case] supply: &str,
    #[case] limit: u64,
) {
    let at_limit = play(supply, &waveform(limit));
    let under_limit = play(supply, &waveform(limit - 1));
    let captured = play_as_capture(supply, Nanos(1), &waveform(limit - 1));

    assert_eq!(at_limit.findings().codes(), []);
    let findings = under_limit.findings().kept();
    assert_eq!(findings.len(), 1, "{findings:?}");
    assert_eq!(findings[0].code, code);
    assert_eq!(findings[0].measured, Some(Nanos(limit - 1)));
    assert_eq!(findings[0].limit, Some(Nanos(limit)));
    assert_eq!(captured.findings().codes(), [], "a capture cannot prove it");
}

#[rstest]
#[case("5", 160)]
#[case("3.3", 360)]
fn read_data_is_not_there_before_the_read_delay(#[case] supply: &str, #[case] delay: u64) {
    let mut patient = play(supply, &[after(0, &[Rw]), after(100, &[Rw, E])]);
    let mut hasty = patient.clone();
    let rise = WAVEFORM_START + Nanos(100);

    let in_time = patient.sample(rise + Nanos(delay));
    let too_early = hasty.sample(rise + Nanos(delay - 1));

    assert_eq!(in_time.data(), 0x00);
    assert_eq!(patient.findings().codes(), []);
    assert_eq!(too_early.data(), 0xFF);
    assert_eq!(hasty.findings().codes(), [Code::ReadTooEarly]);
}

#[test]
fn dropping_e_and_rs_in_one_port_write_breaks_the_hold_but_writes_data() {
    let waveform = [
        after(0, &[Rs, D6]),
        after(999, &[Rs, D6, E]),
        after(999, &[D6]),
    ];

    let module = play("", &waveform);

    assert_eq!(module.findings().codes(), [Code::AddressHold]);
    assert_eq!(module.states()[0].ddram[0].bits, 0x40);
}

#[test]
fn rs_must_not_change_during_a_pulse() {
    let waveform = [after(0, &[E]), after(999, &[E, Rs]), after(999, &[Rs])];

    let module = play("", &waveform);

    assert_eq!(module.findings().codes(), [Code::AddressHold]);
}

#[rstest]
#[case("5", "W15ms N3", &[])]
#[case("5", "W14.99ms N3", &[Code::PowerOnWait])]
#[case("3.3", "W40ms N3", &[])]
#[case("3.3", "W39.99ms N3", &[Code::PowerOnWait])]
#[case("5", "W20ms N3 W4.1ms N3 W100us N3", &[])]
#[case("5", "W20ms N3 W4.09ms N3 W100us N3", &[Code::InitWait])]
#[case("5", "W20ms N3 W4.1ms N3 W98us N3", &[Code::InitWait])]
#[case("8bit", "W20ms I38 I38 I0C", &[])]
#[case("8bit", "W20ms I30 I34 I3F", &[])]
#[case("8bit", "W20ms I38 'a I38 'b I38", &[])]
#[case("8bit", "W20ms I38 I38 I38", &[Code::InitWait])]
fn start_up_waits_are_as_on_page_45(
    #[case] module: &str,
    #[case] program: &str,
    #[case] codes: &[Code],
) {
    assert_eq!(cold(module, program).codes(), codes);
}

#[test]
fn a_finding_gives_its_rule_its_time_and_its_figures() {
    let findings = cold("", "W12ms N3").bench.findings();

    assert_eq!(
        findings[0].to_string(),
        "power-on-wait at 12.001 ms: the wait after power-on was 12.001 ms; \
         the least allowed is 15 ms"
    );
}

#[test]
fn findings_are_all_counted_but_only_five_kept() {
    let host = after_init("", &"IB0 ".repeat(12));

    let findings = host.bench.module(Module::take_findings);

    assert_eq!(findings.count(Code::InvalidAddress), 12);
    assert_eq!(findings.kept().len(), 5);
    assert_eq!(host.codes(), [], "taking them leaves none");
}

#[test]
fn reading_both_halves_of_a_40x4_at_once_is_one_contention_between_controllers() {
    let waveform = [
        after(0, &[Rw]),
        after(999, &[Rw, E, E2]),
        after(99, &[Rw, E, E2]),
    ];

    let module = play("40x4", &waveform);

    assert_eq!(module.findings().count(Code::BusContention), 1);
    let message = &module.findings().kept()[0].message;
    assert!(message.starts_with("both controllers"), "{message}");
}

#[test]
fn driving_a_data_line_in_a_read_is_contention_with_the_host() {
    let mut module = play("", &[after(0, &[Rw]), after(999, &[Rw, E])]);

    let d0_low = module.pins().drive(D0.into(), Lines::NONE);
    module.set_pins(Nanos::from_millis(51), d0_low);

    let message = &module.findings().kept()[0].message;
    assert!(message.starts_with("the host"), "{message}");
}
