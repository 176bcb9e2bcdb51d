//! Each timing rule, at its limit and one nanosecond under it (HD44780U datasheet p.49 and p.52).

use hd44780_model::{Code, Line, Line::*, Lines, Module, Nanos, Pins};
use rstest::rstest;

use crate::host::{after_init, cold, spec};

/// Plays (nanoseconds since the last change, lines that are high) on an 8-bit bus.
fn play(module: &str, resolution: u64, changes: &[(u64, &[Line])]) -> Module {
    let (mut module, mut now) = (
        Module::new(spec(&format!("8bit {module}"))),
        Nanos::from_millis(50),
    );
    module.set_resolution(Nanos(resolution));
    for (after, high) in changes {
        now += Nanos(*after);
        let pins = Pins::IDLE.drive(
            Lines::ALL,
            high.iter()
                .fold(Lines::NONE, |all, line| all.with(*line, true)),
        );
        module.set_pins(
            now,
            if high.contains(&Rw) {
                pins.release(Lines::DATA)
            } else {
                pins
            },
        );
    }
    module
}

type Waveform = fn(u64) -> Vec<(u64, &'static [Line])>;

#[rstest]
#[case(Code::EPulseWidth, 230, 450, |t| vec![(0, &[][..]), (999, &[E]), (t, &[])])]
#[case(Code::AddressSetup, 40, 60, |t| vec![(0, &[Rs][..]), (t, &[Rs, E]), (999, &[Rs])])]
#[case(Code::AddressHold, 10, 20, |t| vec![(0, &[E][..]), (999, &[]), (t, &[Rs])])]
#[case(Code::DataSetup, 80, 195, |t| vec![(0, &[E][..]), (999, &[E, D3]), (t, &[D3])])]
#[case(Code::DataHold, 10, 10, |t| vec![(0, &[E][..]), (999, &[]), (t, &[D0])])]
#[case(Code::ECycle, 500, 1000, |t| vec![(0, &[Rw][..]), (99, &[Rw, E]), (450, &[Rw]), (t - 450, &[Rw, E])])]
fn a_limit_is_exact(
    #[case] code: Code,
    #[case] at_5v: u64,
    #[case] at_3v: u64,
    #[case] waveform: Waveform,
) {
    for (supply, limit) in [("5", at_5v), ("3.3", at_3v)] {
        assert_eq!(play(supply, 0, &waveform(limit)).findings().codes(), []);
        let module = play(supply, 0, &waveform(limit - 1));
        let [finding] = module.findings().kept() else {
            panic!("{:?}", module.findings())
        };
        assert_eq!(
            (finding.code, finding.measured, finding.limit),
            (code, Some(Nanos(limit - 1)), Some(Nanos(limit)))
        );
        assert_eq!(
            play(supply, 1, &waveform(limit - 1)).findings().codes(),
            [],
            "a capture cannot prove it"
        );
    }
}

#[rstest]
#[case("5", 160)]
#[case("3.3", 360)]
fn read_data_is_not_there_before_the_read_delay(#[case] supply: &str, #[case] delay: u64) {
    let mut module = play(supply, 0, &[(0, &[Rw]), (100, &[Rw, E])]);
    let rise = Nanos::from_millis(50) + Nanos(100);
    assert_eq!(
        (
            module.clone().sample(rise + Nanos(delay)).data(),
            module.findings().codes()
        ),
        (0x00, vec![])
    );
    assert_eq!(module.sample(rise + Nanos(delay - 1)).data(), 0xFF);
    assert_eq!(module.findings().codes(), [Code::ReadTooEarly]);
}

#[test]
fn dropping_e_and_rs_in_one_port_write_breaks_the_hold_but_writes_data() {
    let module = play("", 0, &[(0, &[Rs, D6]), (999, &[Rs, D6, E]), (999, &[D6])]);
    assert_eq!(
        (module.findings().codes(), module.states()[0].ddram[0].bits),
        (vec![Code::AddressHold], 0x40)
    );
}

#[test]
fn rs_must_not_change_during_a_pulse() {
    assert_eq!(
        play("", 0, &[(0, &[E]), (999, &[E, Rs]), (999, &[Rs])])
            .findings()
            .codes(),
        [Code::AddressHold]
    );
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
fn findings_are_all_counted_but_only_five_kept() {
    let host = after_init("", &"IB0 ".repeat(12));
    assert_eq!(
        host.bench
            .module(|module| module.findings().count(Code::InvalidAddress)),
        12
    );
    assert_eq!(host.bench.module(Module::take_findings).kept().len(), 5);
    assert_eq!(host.codes(), []);
}

#[test]
fn reading_both_halves_of_a_40x4_at_once_is_contention() {
    let module = play(
        "40x4",
        0,
        &[(0, &[Rw]), (999, &[Rw, E, E2]), (99, &[Rw, E, E2])],
    );
    assert_eq!(module.findings().count(Code::BusContention), 1);
}

#[test]
fn a_transfer_tells_what_crossed_the_bus() {
    let mut host = after_init("", "I85");
    let mut last = |program| {
        let transfer = host
            .run(program)
            .bench
            .module(Module::take_transfer)
            .expect("a transfer");
        (
            transfer.value.bits,
            transfer.value.sure,
            transfer.read,
            transfer.strobes,
            transfer.lost,
        )
    };
    assert_eq!(last("D4B"), (0x4B, 0xFF, false, 2, false));
    assert_eq!(last("I85 R"), (0x4B, 0xFF, true, 2, false));
    assert_eq!(last("I40 DA5 I40 R"), (0xA5, 0x1F, true, 2, false));
    assert_eq!(last("I01 W1us D41"), (0x41, 0xFF, false, 2, true));
}

#[rstest]
#[case::ready(0x00, true)]
#[case::busy(0x80, false)]
fn a_real_controller_that_says_it_is_ready_is_believed(#[case] real: u8, #[case] taken: bool) {
    let mut module = play(
        "",
        0,
        &[(0, &[D0, E]), (999, &[D0]), (999, &[Rw]), (999, &[Rw, E])],
    );
    let now = Nanos::from_micros(50_004);
    assert_eq!(
        module.observe_answer(now, real).map(|answer| answer.bits),
        Some(0x80)
    );
    assert_eq!(
        module.write(now, hd44780_model::Register::Data, 0x41),
        taken
    );
}

#[test]
fn a_capture_can_begin_in_mid_traffic() {
    let mut host = cold("", "");
    host.bench.module(Module::assume_initialised);
    assert_eq!(
        (host.run("IC1 'A").screen().as_str(), host.codes()),
        ("| A", vec![])
    );
    assert_eq!(host.state().ddram[0].sure, 0);
}

#[test]
fn contention_says_who_fought() {
    let both = play("40x4", 0, &[(0, &[Rw]), (999, &[Rw, E, E2])]);
    assert!(
        both.findings().kept()[0]
            .message
            .starts_with("both controllers")
    );
    let mut host = play("", 0, &[(0, &[Rw]), (999, &[Rw, E])]);
    host.set_pins(
        Nanos::from_millis(51),
        host.pins().drive(D0.into(), Lines::NONE),
    );
    assert!(host.findings().kept()[0].message.starts_with("the host"));
}

#[test]
fn a_byte_that_begins_too_early_is_taken_if_it_ends_in_time() {
    // This host takes 1 µs for each strobe, so the byte ends 2 µs after the wait.
    let stored = |wait: &str| after_init("", &format!("'A W{wait} 'B")).state().ddram[1];
    assert_eq!(
        [
            stored("35037ns").bits,
            stored("35036ns").bits,
            stored("35037ns").sure
        ],
        [b'B', b' ', 0]
    );
}
