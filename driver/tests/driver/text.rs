//! Each call, with literal results.

use hd44780_model::{Bench, Line, Memory};
use hd44780_rw::*;
use rstest::rstest;

use crate::rig::{ROMS, gpio, rig, screen, started};

fn state(bench: &Bench, chip: usize) -> hd44780_model::State {
    bench.module(|module| module.states().remove(chip))
}

#[test]
fn every_character_of_every_rom_is_encoded_as_the_model_draws_it() {
    for (name, rom) in ROMS {
        let chart: hd44780_model::Rom = name.parse().unwrap();
        for character in (0x10..=0xFF)
            .map(|code| chart.character(code))
            .filter(|it| !"�⁻ẍ⑩⑫⑮".contains(*it))
        {
            assert_eq!(
                rom.encode(character).map(|code| chart.character(code)),
                Some(character),
                "{name}"
            );
        }
        for (character, code) in ('\0'..'\u{1F600}').filter_map(|it| Some((it, rom.encode(it)?))) {
            assert!(
                hd44780_model::Rom::looks_alike(character, chart.character(code)),
                "{name} {character}"
            );
        }
    }
}

#[rstest]
#[case("a00", "a\\~€\tµ", "a????μ|")]
#[case("cyrillic", "Привет", "Пpивeт|")]
#[case("8x2", "12345678\nab", "12345678|ab")]
#[case("8x2", "abc\rX", "Xbc|")]
#[case("8x2", "12345678abcdefghX", "X2345678|abcdefgh")]
#[case("8x2", "\0\x07₁", "₀₇₁|")]
fn text_is_shown(#[case] module: &str, #[case] text: &str, #[case] shown: &str) {
    let (bench, _, mut lcd) = started(module);
    lcd.print(text).unwrap();
    assert_eq!(screen(&bench), shown);
}

#[test]
fn the_replacement_can_be_chosen_and_codes_are_sent_as_they_are() {
    let (bench, config) = rig("");
    let mut lcd = Lcd::new(gpio::<4>(&bench), config.replacement(0xFF));
    lcd.init()
        .and_then(|()| lcd.print("€"))
        .and_then(|()| lcd.print_codes(&[0x0A, 0x7E]))
        .unwrap();
    assert_eq!(screen(&bench), "█₂→|");
}

#[test]
fn what_is_out_of_range_is_an_error_and_sends_nothing() {
    let (bench, _, mut lcd) = started("");
    let before = bench.now();
    let results = [
        lcd.goto(2, 0),
        lcd.goto(0, 16),
        lcd.move_cursor(Direction::Left),
        lcd.set_glyph(8, &[]),
        lcd.set_glyph(0, &[0; 9]),
        lcd.read_ddram(0x80, &mut [0]),
        lcd.read_cgram(0x3F, &mut [0; 2]),
        lcd.select(Chip::Second),
    ];
    assert_eq!(
        (results, bench.now()),
        ([Err(Error::OutOfRange); 8], before)
    );
    assert_eq!(
        (
            Geometry::new(16, 3),
            Geometry::new(41, 2),
            Geometry::new(20, 4)
        ),
        (None, None, Some(Geometry::G20X4))
    );
}

#[rstest]
fn reads_give_literal_bytes_and_put_the_cursor_back(
    #[values("hd44780u", "us2066", "ws0010")] controller: &str,
) {
    let (bench, _, mut lcd) = started(controller);
    lcd.print("Hi\nthere").unwrap();
    lcd.set_entry_mode(Direction::Left, false)
        .and_then(|()| lcd.set_glyph(7, &[1, 2, 3]))
        .unwrap();
    let (mut text, mut dots) = ([0; 5], [9; 8]);
    lcd.read_ddram(0x40, &mut text)
        .and_then(|()| lcd.read_cgram(0x38, &mut dots))
        .unwrap();
    assert_eq!(
        (&text, dots, lcd.status()),
        (b"there", [1, 2, 3, 0, 0, 0, 0, 0], Ok(Status(0x45)))
    );
    lcd.print("!?").unwrap();
    assert_eq!(
        (screen(&bench).as_str(), bench.findings()),
        ("Hi|ther?!", vec![])
    );
    assert_eq!(
        (
            Status(0xC5).address(),
            Status(0xC5).is_busy(),
            Status(0x45).is_busy()
        ),
        (0x45, true, false)
    );
}

#[test]
fn the_tall_font_has_four_glyphs_of_eleven_rows() {
    let (bench, config) = rig("16x1");
    let mut lcd = Lcd::new(gpio::<4>(&bench), config.tall_font());
    lcd.init()
        .and_then(|()| lcd.set_glyph(3, &[0x15; 11]))
        .and_then(|()| lcd.print("₃"))
        .unwrap();
    assert_eq!(
        (screen(&bench).as_str(), state(&bench, 0).ddram[0].bits),
        ("₃", 6)
    );
    assert!(bench.screen().picture().is_dark(0, 0, 0, 10));
    assert_eq!(lcd.set_glyph(4, &[]), Err(Error::OutOfRange));
}

#[test]
fn settings_reach_the_controller() {
    let (bench, _, mut lcd) = started("");
    lcd.print("abc")
        .and_then(|()| lcd.move_cursor(Direction::Left))
        .and_then(|()| lcd.print("d"))
        .unwrap();
    lcd.shift_display(Direction::Right).unwrap();
    assert_eq!(screen(&bench), " abd|");
    lcd.set_entry_mode(Direction::Right, true)
        .and_then(|()| lcd.print("ef"))
        .unwrap();
    assert_eq!(screen(&bench), "bdef|");
    lcd.set_cursor(Cursor::Underline)
        .and_then(|()| lcd.set_display(false))
        .unwrap();
    let settings = state(&bench, 0).settings;
    assert_eq!(
        (settings.display_on, settings.cursor, settings.blink),
        (false, true, false)
    );
    lcd.set_cursor(Cursor::Blink)
        .and_then(|()| lcd.set_display(true))
        .and_then(|()| lcd.home())
        .unwrap();
    let settings = state(&bench, 0).settings;
    assert_eq!(
        (screen(&bench).as_str(), settings.cursor, settings.blink),
        ("abdef|", false, true)
    );
}

#[test]
fn only_one_half_of_a_40x4_shows_the_cursor() {
    let (bench, _, mut lcd) = started("40x4");
    let cursors = || [0, 1].map(|chip| state(&bench, chip).settings.cursor);
    lcd.set_cursor(Cursor::Underline).unwrap();
    assert_eq!(cursors(), [true, false]);
    lcd.goto(3, 0)
        .and_then(|()| lcd.set_glyph(0, &[0x11]))
        .unwrap();
    assert_eq!((cursors(), lcd.selected()), ([false, true], Chip::Second));
    assert_eq!(
        [0, 1].map(|chip| state(&bench, chip).read(Memory::Cgram, 0).unwrap().bits),
        [0x11; 2]
    );
    lcd.select(Chip::First)
        .and_then(|()| lcd.write_raw(Register::Instruction, 0xC1))
        .unwrap();
    lcd.print("a\nb").unwrap();
    assert_eq!(screen(&bench), "| a|b|");
}

#[rstest]
#[case::address("8x2", &[0xC6], "abc", "c|      ab")]
#[case::off_the_glass("8x2", &[0xA7, 0x1C], "abc", "a| bc")]
#[case::cursor_shift("8x2", &[0x86, 0x14], "ab", "       a|b")]
#[case::cgram("8x2", &[0x82, 0x40], "a", "  a|")]
#[case::clear("8x2", &[0x04, 0xC2, 0x01], "ab", "ab|")]
#[case::entry_mode("8x2", &[0x04, 0x80], "ab", "a|       b")]
#[case::third_row("16x4", &[0x9F], "ab", "||               a|b")]
#[case::split("16x1-split", &[0xC7], "ab", "b              a")]
fn text_goes_on_from_raw_commands(
    #[case] module: &str,
    #[case] commands: &[u8],
    #[case] text: &str,
    #[case] shown: &str,
) {
    let (bench, _, mut lcd) = started(module);
    commands
        .iter()
        .for_each(|byte| lcd.write_raw(Register::Instruction, *byte).unwrap());
    lcd.print(text).unwrap();
    assert_eq!((screen(&bench).as_str(), bench.findings()), (shown, vec![]));
}

#[test]
fn text_goes_on_from_raw_data() {
    let (bench, _, mut lcd) = started("8x2");
    lcd.goto(0, 5)
        .and_then(|()| lcd.write_raw(Register::Data, b'r'))
        .and_then(|()| lcd.goto(0, 5))
        .unwrap();
    lcd.write_raw(Register::Instruction, 0x85).unwrap();
    assert_eq!(lcd.read_raw(Register::Data, true), Ok(b'r'));
    lcd.write_raw(Register::Data, b's')
        .and_then(|()| lcd.print("tu"))
        .unwrap();
    assert_eq!(
        (screen(&bench).as_str(), bench.findings()),
        ("     rst|u", vec![])
    );
}

#[test]
fn clear_goes_home_even_where_the_controller_does_not() {
    let (bench, _, mut lcd) = started("clear-keeps-address");
    lcd.print("abc")
        .and_then(|()| lcd.clear())
        .and_then(|()| lcd.print("d"))
        .unwrap();
    assert_eq!(screen(&bench), "d|");
}

#[rstest]
#[case("pcf8574", PinMap::PCF8574)]
#[case("pcf8574-mjkdz", PinMap::MJKDZ)]
fn a_backpack_switches_its_backlight_and_reads(#[case] module: &str, #[case] map: PinMap) {
    let (bench, config) = rig(module);
    let mut lcd = Lcd::new(
        Pcf8574::new(bench.i2c(400), 0x27).into_bus(map, bench.delay()),
        config,
    );
    lcd.init().unwrap();
    assert_eq!(bench.backlight(), Some(true));
    lcd.bus_mut().set_backlight(false).unwrap();
    let mut text = [0; 2];
    lcd.print("Z£")
        .and_then(|()| lcd.read_ddram(0, &mut text))
        .unwrap();
    assert_eq!(
        (bench.backlight(), text, bench.findings()),
        (Some(false), [0x5A, 0xED], vec![])
    );
    assert!(!bench.module(|module| module.pins().high.has(Line::E)));
}

#[rstest]
#[case(400, 84 * 5 + 7)]
#[case(100, 84 * 4 + 7)]
fn a_whole_screen_is_one_i2c_transaction(#[case] khz: u32, #[case] bytes: u64) {
    let (bench, config) = rig("pcf8574 20x4 190");
    let bus = Pcf8574::new(bench.i2c(khz), 0x27)
        .clock_khz(khz)
        .into_bus(PinMap::PCF8574, bench.delay());
    let mut lcd = Lcd::new(bus, config);
    lcd.init()
        .and_then(|()| lcd.goto(3, 19))
        .and_then(|()| lcd.print("x"))
        .unwrap();
    let before = bench.now();
    lcd.print(&"y".repeat(80)).unwrap();
    // Start, address and stop take 11 clocks, once. RS changes eight times.
    assert_eq!(
        ((bench.now() - before).0, bench.findings()),
        ((11 + 9 * (bytes + 1)) * 1_000_000 / u64::from(khz), vec![])
    );
}
