//! Files and flags that are wrong.

use rstest::rstest;

use crate::support::{Lab, bench};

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
    let lab = Lab::new();
    lab.write("s.toml", text);

    let ran = lab.run("run s.toml --json");

    assert_eq!(ran.out, "");
    ran.exits(2).says(place).says(cure);
}

/// A rack of one served bench, with these further keys from line 5.
fn rack_with(keys: &str) -> String {
    bench("a", "sim", "x", keys)
}

/// A rack whose second bench, from line 7, has this name and port. The first has `a` and `x`.
fn rack_with_second_bench(name: &str, serial: &str) -> String {
    rack_with("") + &bench(name, "sim", serial, "")
}

fn rack_of(benches: usize) -> String {
    (0..benches)
        .map(|number| bench(&format!("b{number}"), "sim", &format!("p{number}"), ""))
        .collect()
}

#[rstest]
#[case::board(
    bench("a", "nucleo", "x", ""),
    "r.toml:3",
    "did you mean `nucleo-g071rb`"
)]
#[case::key(rack_with("seriall = 1"), "r.toml:5", "did you mean `serial`")]
#[case::no_tcp_port(bench("a", "sim", "tcp://host", ""), "r.toml:4", "tcp://host:port")]
#[case::no_labgrid_place(bench("a", "sim", "labgrid", ""), "r.toml:4", "place =")]
#[case::probe(bench("a", "microbit", "x", "probe = 'stlink'"), "r.toml:5", "VID:PID")]
#[case::controller(
    rack_with("module = { geometry = '16x2', controller = 'hd4470u' }"),
    "r.toml:5",
    "hd44780u"
)]
#[case::quarantine(rack_with("quarantine = { hello = '' }"), "r.toml:5", "needs a reason")]
#[case::power_as_text(rack_with("power = 'off; on'"), "r.toml:5", "sequence")]
#[case::firmware(
    bench("a", "microbit", "x", "firmware = 'r.toml'"),
    "r.toml",
    "not an ELF"
)]
#[case::same_name(rack_with_second_bench("a", "y"), "r.toml:8", "already has this name")]
#[case::same_port(
    rack_with_second_bench("b", "x"),
    "r.toml:10",
    "already has this serial port"
)]
#[case::only_a_name("[[bench]]\nname = 'a'".into(), "r.toml:1", "missing key")]
#[case::too_many(rack_of(257), "r.toml", "1 to 256")]
fn a_bad_rack_names_file_line_and_cure(
    #[case] text: String,
    #[case] place: &str,
    #[case] cure: &str,
) {
    let lab = Lab::new();
    lab.write("r.toml", text);

    lab.run("run --rack r.toml").exits(2).says(place).says(cure);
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
fn a_huge_file_is_refused() {
    Lab::new()
        .write_sparse("huge.toml", 1 << 30)
        .run("run huge.toml")
        .exits(2)
        .says("limit of 4 MiB");
}

#[test]
fn an_endless_file_is_refused() {
    Lab::new()
        .run("run /dev/zero")
        .exits(2)
        .says("limit of 4 MiB");
}

const DEPTH: usize = 100_000;

#[rstest]
#[case::lists(format!("steps = {}{}", "[".repeat(DEPTH), "]".repeat(DEPTH)))]
#[case::tables(format!("steps = {}", "{a=".repeat(DEPTH)))]
#[case::dotted_keys(format!("{}b = 1", "a.".repeat(DEPTH)))]
fn a_deeply_nested_file_is_refused_in_few_words(#[case] text: String) {
    let lab = Lab::new();
    lab.write("deep.toml", text);

    let ran = lab.run("run deep.toml").exits(2).says("limit of 80");

    assert!(ran.err.len() < 500);
}

#[test]
fn a_scenario_of_too_many_steps_is_refused() {
    Lab::new()
        .scenario("many", &"'home'; ".repeat(100_001))
        .run("check many.toml")
        .exits(2)
        .says("100000 steps");
}
