//! Files that are wrong, and files that are only saved in another way.

use rstest::rstest;

use crate::support::{Lab, bench, screen};

#[rstest]
#[case(
    "steps = [\n'init',\n{ prnt = 'x' },\n]",
    "s.toml:3",
    "did you mean `print`"
)]
#[case("steps = [\n'inti']", "s.toml:2", "did you mean `init`")]
#[case(
    "descripton = 'x'\nsteps = ['init']",
    "s.toml:1",
    "did you mean `description`"
)]
#[case("steps = [\n'init'\n'clear']", "s.toml:3", "commas")]
#[case("steps = [{ wait = '2' }]", "s.toml:1", "40us")]
#[case("steps = [{ wait = '61s' }]", "s.toml:1", "limit of 60 s")]
#[case("steps = [{ pace = 'fast' }]", "s.toml:1", "ready")]
#[case("steps = [{ data = [256] }]", "s.toml:1", "0 to 255")]
#[case("steps = [{ data = 'é' }]", "s.toml:1", "use `print`")]
#[case("steps = [{ nibble = 16 }]", "s.toml:1", "0 to 15")]
#[case("steps = [{ glyph = { slot = 8, rows = [] } }]", "s.toml:1", "0 to 7")]
#[case("steps = [\n\n{ goto = [2, 0] }]", "s.toml:3", "geometries")]
#[case(
    "steps = [{ expect-cgram = { at = 63, bytes = [1, 2] } }]",
    "s.toml:1",
    "0x00-0x3F"
)]
#[case(
    "steps = [{ expect-ddram = { at = 0, bytes = [] } }]",
    "s.toml:1",
    "at least one"
)]
#[case("steps = [{ expect-screen = 'x' }]", "s.toml:1", "write a list")]
#[case("steps = [{ print = “x” }]", "s.toml:1", "straight quotes")]
#[case("geometries = ['16x3']\nsteps = ['init']", "s.toml:1", "did you mean")]
#[case(
    "controllers = ['st7066']\nsteps = ['init']",
    "s.toml:1",
    "did you mean `st7066u`"
)]
#[case(
    "min-fosc = '250'\nsteps = ['init']",
    "s.toml:1",
    "a number takes no quotes"
)]
#[case("steps = []", "s.toml:1", "add some")]
#[case("", "s.toml:1", "`steps`")]
#[case("format-version = 2\nsteps = ['init']", "s.toml", "newer release")]
fn a_bad_scenario_names_file_line_and_cure(
    #[case] text: &str,
    #[case] place: &str,
    #[case] cure: &str,
) {
    assert_eq!(
        Lab::new()
            .write("s.toml", text)
            .run("run s.toml --json")
            .exits(2)
            .says(place)
            .says(cure)
            .out,
        ""
    );
}

#[rstest]
#[case(
    bench("a", "nucleo", "x", ""),
    "r.toml:3",
    "did you mean `nucleo-g071rb`"
)]
#[case(
    bench("a", "sim", "x", "seriall = 1"),
    "r.toml:5",
    "did you mean `serial`"
)]
#[case(bench("a", "sim", "tcp://host", ""), "r.toml:4", "tcp://host:port")]
#[case(bench("a", "sim", "labgrid", ""), "r.toml:4", "place =")]
#[case(bench("a", "microbit", "x", "probe = 'stlink'"), "r.toml:5", "VID:PID")]
#[case(
    bench(
        "a",
        "sim",
        "x",
        "module = { geometry = '16x2', controller = 'hd4470u' }"
    ),
    "r.toml:5",
    "hd44780u"
)]
#[case(
    bench("a", "sim", "x", "quarantine = { hello = '' }"),
    "r.toml:5",
    "needs a reason"
)]
#[case(bench("a", "sim", "x", "power = 'off; on'"), "r.toml:5", "sequence")]
#[case(
    bench("a", "microbit", "x", "firmware = 'r.toml'"),
    "r.toml",
    "not an ELF"
)]
#[case(bench("a", "sim", "x", "") + &bench("a", "sim", "y", ""), "r.toml:8", "already has this name")]
#[case(bench("a", "sim", "x", "") + &bench("b", "sim", "x", ""), "r.toml:10", "already has this serial port")]
#[case("[[bench]]\nname = 'a'".into(), "r.toml:1", "missing key")]
#[case((0..257).map(|n| bench(&format!("b{n}"), "sim", &format!("p{n}"), "")).collect(), "r.toml", "1 to 256")]
fn a_bad_rack_names_file_line_and_cure(
    #[case] text: String,
    #[case] place: &str,
    #[case] cure: &str,
) {
    let lab = Lab::new();
    lab.write("r.toml", text)
        .run("run --rack r.toml")
        .exits(2)
        .says(place)
        .says(cure);
    lab.run("check r.toml").exits(2).says(place);
}

#[rstest]
#[case("run --fault stuck-lo:D5", "did you mean `stuck-low`")]
#[case("run --fault open:E2", "only a 40x4")]
#[case("run --scenario helo", "did you mean `hello`")]
#[case("run --tag smok", "did you mean `smoke`")]
#[case("run --bench other", "unknown bench")]
#[case("run --shard 0/2", "1/4")]
#[case("run --rack r.toml --fosc 190", "cannot be used with")]
#[case("run missing.toml", "missing.toml: cannot be read")]
#[case("run .", "no scenario")]
#[case("history missing.sqlite", "missing.sqlite")]
fn a_bad_flag_exits_2(#[case] line: &str, #[case] words: &str) {
    Lab::new().run(line).exits(2).says(words);
}

#[test]
fn a_huge_or_deep_file_is_refused() {
    let lab = Lab::new();
    std::fs::File::create(lab.path("huge.toml"))
        .and_then(|file| file.set_len(1 << 30))
        .unwrap();
    lab.run("run huge.toml").exits(2).says("limit of 4 MiB");
    lab.run("run /dev/zero").exits(2).says("limit of 4 MiB");
    for deep in [
        format!("steps = {}{}", "[".repeat(100_000), "]".repeat(100_000)),
        format!("steps = {}", "{a=".repeat(100_000)),
        format!("{}b = 1", "a.".repeat(100_000)),
    ] {
        assert!(
            lab.write("deep.toml", deep)
                .run("run deep.toml")
                .exits(2)
                .says("limit of 80")
                .err
                .len()
                < 500
        );
    }
    lab.scenario("many", &"'home'; ".repeat(100_001))
        .run("check many.toml")
        .exits(2)
        .says("100000 steps");
}

/// The same text as Windows, a Mac of old and other editors save it.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, crlf) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
        marked.into(),
        crlf.into(),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn files_are_read_however_they_were_saved() {
    let lab = Lab::new();
    let _bench = lab.serve("port", "--geometry 20x4 --bus 8bit");
    let scenario = "geometries = ['20X4']\ncontrollers = ['HD44780U']\nsteps = [\n'init', { pace = '60 µS' },\n{ print = '5°' },\n]\n";
    let rack = bench(
        "é",
        "SIM",
        "../port",
        "bus = '8BIT'\nmodule = { geometry = '20X4', controller = 'my part.toml', supply = '5 V', lot = 2647 }",
    );
    for form in 0..6 {
        for (name, text) in [
            ("s.TOML", scenario),
            ("rack.toml", &rack),
            ("my part.toml", "name = 'Mine'\nbased-on = 'HD44780U'\n"),
            ("limits.toml", "max-data = '60µs'\n"),
        ] {
            lab.write(&format!("mes scénarios/{name}"), &saved_forms(text)[form]);
        }
        assert_eq!(
            screen(
                &lab.json(
                    "run 'mes scénarios/s.TOML' --rack 'mes scénarios/rack.toml'",
                    0
                )["results"][0]
            ),
            "5°|||"
        );
        lab.run("check 'mes scénarios'")
            .exits(0)
            .says("(rack)")
            .says("(profile)")
            .says("(limits)")
            .says("(scenario)");
    }
    lab.write("old.toml", b"steps = [\n{ wait = '40\xB5s' }]")
        .run("run old.toml")
        .exits(2)
        .says("old.toml:2")
        .says("save the file as UTF-8");
}
