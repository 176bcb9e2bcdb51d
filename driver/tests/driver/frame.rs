//! The frame buffer and self-repair.

use std::fmt::Write;

use hd44780_model::{Bench, Line};
use hd44780_rw::*;
use rstest::rstest;

use crate::rig::{gpio, rig, screen, started};

/// Counts the bytes that `work` writes on a 4-bit bus.
fn transfers(bench: &Bench, work: impl FnOnce()) -> usize {
    bench.record();
    work();
    let strobes = bench
        .take_waveform()
        .into_iter()
        .filter(|edge| edge.levels.has(Line::E) && !edge.levels.has(Line::Rw));
    strobes.count() / 2
}

#[rstest]
#[case::nothing(&[], 0)]
#[case::the_same_again(&[(0, 0, "abc")], 0)]
#[case::one_cell(&[(1, 7, "x")], 2)]
#[case::a_run(&[(1, 7, "xyz")], 4)]
#[case::a_gap(&[(0, 0, "xbz")], 4)]
#[case::row_0_runs_into_row_2(&[(0, 19, "x"), (2, 0, "y")], 3)]
fn only_changes_are_sent(#[case] edits: &[(u8, u8, &str)], #[case] expected: usize) {
    let (bench, config, mut lcd) = started("20x4");
    let mut frame = Frame::new(config);
    write!(frame, "abc").unwrap();
    assert_eq!(transfers(&bench, || lcd.draw(&mut frame).unwrap()), 81);
    for (row, column, text) in edits {
        frame.goto(*row, *column).unwrap();
        frame.print(text);
    }
    assert_eq!(
        transfers(&bench, || lcd.draw(&mut frame).unwrap()),
        expected
    );
    assert_eq!(lcd.verify(&frame), Ok(true));
}

#[test]
fn a_glyph_is_sent_once_and_two_frames_can_take_turns() {
    let (bench, config, mut lcd) = started("8x2");
    let (mut first, mut second) = (Frame::new(config), Frame::new(config));
    first.print("one\r1");
    second.print("two");
    lcd.draw(&mut first).unwrap();
    for (rows, expected) in [(&[][..], 9), (&[0; 8], 0), (&[1], 9)] {
        first.set_glyph(2, rows).unwrap();
        assert_eq!(
            transfers(&bench, || lcd.draw(&mut first).unwrap()),
            expected
        );
    }
    lcd.draw(&mut second)
        .and_then(|()| lcd.draw(&mut first))
        .unwrap();
    assert_eq!(screen(&bench), "1ne|");
    first.clear();
    lcd.draw(&mut first).unwrap();
    assert_eq!(
        (
            screen(&bench).as_str(),
            first.goto(2, 0),
            first.set_glyph(8, &[])
        ),
        ("|", Err(OutOfRange), Err(OutOfRange))
    );
}

fn damage_and_repair(
    module: &str,
    mut lcd: Lcd<impl ReadBus>,
    bench: &Bench,
    config: Config,
    damage: &str,
) {
    let mut frame = Frame::new(config);
    frame.set_glyph(1, &[0x0A, 0x15]).unwrap();
    frame.print("₁ up\ndown");
    lcd.init()
        .and_then(|()| lcd.set_cursor(Cursor::Underline))
        .expect(module);
    lcd.shift_display(Direction::Right)
        .and_then(|()| lcd.draw(&mut frame))
        .expect(module);
    let picture = bench.screen().picture();
    assert_eq!(
        (lcd.repair(&mut frame).ok(), bench.findings()),
        (Some(Health::Intact), vec![]),
        "{module}"
    );
    let mut stray = |register, bytes: &[u8]| {
        for byte in bytes {
            lcd.bus_mut()
                .write(Chip::First, register, *byte)
                .expect(module);
            lcd.bus_mut().pause_us(3_000).expect(module);
        }
    };
    match damage {
        "nibble" => stray(Register::Data, &[0x70]),
        "cell" => {
            (
                stray(Register::Instruction, &[0x80, 0x20]),
                stray(Register::Data, &[0x70, 0x70]),
            )
                .0
        }
        "glyph" => {
            (
                stray(
                    Register::Instruction,
                    &[0x48, 0x80][..2 - usize::from(module.contains("8bit"))],
                ),
                stray(Register::Data, &[0x10, 0x10]),
            )
                .0
        }
        _ => (bench.set_power(false), bench.set_power(true)).0,
    }
    assert_eq!(
        lcd.repair(&mut frame).ok(),
        Some(Health::Repaired),
        "{module}"
    );
    assert_eq!(bench.screen().picture(), picture, "{module}");
}

#[rstest]
fn damage_is_noticed_and_repaired(
    #[values("nibble", "cell", "glyph", "power")] damage: &str,
    #[values("hd44780u", "ws0010", "ks0073 20x4", "us2066", "40x4")] module: &str,
) {
    let (bench, config) = rig(module);
    damage_and_repair(
        module,
        Lcd::new(gpio::<4>(&bench), config),
        &bench,
        config,
        damage,
    );
    let wide = &format!("8bit {module}");
    let (bench, config) = rig(wide);
    damage_and_repair(
        wide,
        Lcd::new(gpio::<8>(&bench), config),
        &bench,
        config,
        damage,
    );
    let backpack = &format!("pcf8574 {module}");
    let (bench, config) = rig(backpack);
    let map = if module == "40x4" {
        PinMap::PCF8574.with_e2(3)
    } else {
        PinMap::PCF8574
    };
    let bus = Pcf8574::new(bench.i2c(400), 0x27).into_bus(map, bench.delay());
    damage_and_repair(backpack, Lcd::new(bus, config), &bench, config, damage);
}

#[test]
fn a_bad_cell_cannot_be_repaired() {
    let (_, config, mut lcd) = started("ddram-bit:0x45:0:1");
    assert_eq!(lcd.repair(&mut Frame::new(config)), Err(Error::Unrepaired));
}
