//! Which signals of a simulation are taken for the module's lines.

use rstest::rstest;

use super::{trace, trace_json};
use crate::support::{
    captures::{CHANNELS, Change, csv, hello, vcd},
    screen,
};

type Value = fn(Change) -> String;

/// What the variables of a test's VCD can carry, each under its letter.
const WIRES: [(char, Value); 8] = [
    ('r', |change| format!("{}", change.rs())),
    ('e', |change| format!("{}", change.e())),
    ('d', |change| format!("b{:04b} ", change.nibble())),
    ('m', |change| {
        format!("b{:04b} ", change.nibble().reverse_bits() >> 4)
    }),
    // A port with D4 to D7 on bits 8 to 11, and RS on bit 0.
    ('p', |change| {
        format!("b{:04b}0000000{} ", change.nibble(), change.rs())
    }),
    ('h', |_| "1".to_owned()),
    ('l', |_| "0".to_owned()),
    ('b', |_| "b10101010 ".to_owned()),
];

/// `design` lists variables as `letter:width:name`, between `scope{` and `}`.
fn simulation(design: &str) -> String {
    let mut text = String::from("$timescale 1ns $end\n");
    let mut used = Vec::new();
    for item in design.split(' ') {
        if let Some(scope) = item.strip_suffix('{') {
            text += &format!("$scope module {scope} $end\n");
        } else if let [id, width, name] = item.splitn(3, ':').collect::<Vec<_>>()[..] {
            text += &format!("$var wire {width} {id} {name} $end\n");
            used.extend(WIRES.iter().filter(|(letter, _)| id.starts_with(*letter)));
        } else {
            text += "$upscope $end\n";
        }
    }
    text += "$enddefinitions $end\n";
    for change in hello() {
        text += &format!("#{}\n", change.time_ns);
        for (letter, value) in &used {
            text += &format!("{}{letter}\n", value(change));
        }
    }
    text
}

#[rstest]
#[case::prefixes("r:1:o_LCD_RS e:1:o_LCD_EN d:4:io_LCD_DATA[7:4]", "o_LCD_EN")]
#[case::suffixes("r:1:lcd_rs_o e:1:lcd_e_o d:4:lcd_db_o[3:0]", "lcd_e_o")]
#[case::range_in_the_name("r:1:RS e:1:E d:4:D4-D7", "E")]
#[case::high_indices("r:1:lcd_rs e:1:lcd_e d:4:lcd_d[11:8]", "lcd_e")]
#[case::ascending("r:1:rs e:1:e m:4:d[4:7]", "e")]
#[case::ascending_with_d7_first("r:1:rs e:1:e d:4:d[0:3]", "e")]
#[case::testbench_enable(
    "tb{ h:1:en dut{ r:1:lcd_rs e:1:lcd_e d:4:lcd_d[7:4] } }",
    "tb.dut.lcd_e"
)]
#[case::ports_beside_the_pins(
    "dut{ l:1:rs h:1:en h:1:rw b:8:data[7:0] r:1:lcd_rs e:1:lcd_e d:4:lcd_d[7:4] }",
    "dut.lcd_e"
)]
#[case::outer_and_inner(
    "tb{ dut{ l:1:lcd_rs h:1:lcd_e d:4:lcd_d } r:1:lcd_rs e:1:lcd_e d:4:lcd_d }",
    "tb.lcd_e"
)]
#[case::one_wire_in_two_scopes("a{ r:1:rs e:1:e d:4:d[7:4] } b{ r:1:rs e:1:e d:4:d[7:4] }", "a.e")]
#[case::another_bus_elsewhere(
    "cpu{ h:1:rw h:1:uart_en } glue{ r:1:disp_rs e:1:disp_en d:4:disp_data }",
    "glue.disp_en"
)]
#[case::request_input("r:1:rs e:1:e h:1:lcd_enable d:4:lcd_data", "e")]
#[case::data_under_another_name("r:1:LCD_RS e:1:LCD_E h:1:en d:4:SF_D[11:8]", "LCD_E")]
#[case::inner_set_with_rw("tb{ l:1:rs h:1:e d:4:d u{ r:1:rs e:1:e l:1:rw d:4:d } }", "tb.u.e")]
fn the_signals_that_belong_together_are_taken(#[case] design: &str, #[case] enable: &str) {
    let trace = trace_json(simulation(design), "", 0);

    assert_eq!(screen(&trace), "Hello|");
    assert_eq!(trace["channels"]["E"], enable);
}

#[test]
fn the_choice_is_printed_even_when_quiet() {
    let design = "tb{ h:1:en dut{ r:1:lcd_rs e:1:lcd_e d:4:lcd_d[7:4] } }";

    trace(simulation(design), "--quiet")
        .exits(0)
        .says("RS=tb.dut.lcd_rs, E=tb.dut.lcd_e, D4=tb.dut.lcd_d[4]")
        .says("Passed over: tb.en");
}

#[test]
fn a_reversed_vector_is_said_to_be_so() {
    trace(simulation("r:1:rs e:1:e d:4:d[0:3]"), "")
        .exits(0)
        .says("D4=d[3], D5=d[2], D6=d[1], D7=d[0]")
        .says("taken in reverse");
}

const TWO_DISPLAYS: &str = "tb{ a{ l:1:rs h:1:e b:8:d } b{ r:1:rs e:1:e d:4:d } }";

#[rstest]
#[case(TWO_DISPLAYS, "RS could be any of tb.a.rs, tb.b.rs")]
#[case("r:1:rs e:1:e h:1:en d:4:d", "E could be any of e, en")]
#[case(
    "r:1:lcd_rs e:1:lcd1_e h:1:lcd2_e d:4:lcd_d",
    "E could be any of lcd1_e, lcd2_e"
)]
#[case(
    "r:1:LCD_RS e:1:LCD_E d:4:SF_D l:1:rs h:1:en b:8:data",
    "D4 could be any of"
)]
#[case("r:1:rs e:1:e b:8:data d:4:lcd_data", "D4 could be any of")]
#[case("r:1:lcd_rs e:1:lcd_strobe h:1:tick_en d:4:lcd_d", "no channel for E")]
#[case(
    "tb{ h:1:en u{ r:1:lcd_rs e:1:lcd_strobe d:4:lcd_d } }",
    "no channel for E"
)]
fn where_the_choice_is_not_clear_it_asks(#[case] design: &str, #[case] question: &str) {
    trace(simulation(design), "")
        .exits(2)
        .says(question)
        .says("--map");
}

#[rstest]
#[case::one_line_chooses_its_set(TWO_DISPLAYS, "E=tb.b.e")]
#[case::part_of_a_scope(TWO_DISPLAYS, "E=B.E")]
#[case::rw_of_another_display(
    "a{ l:1:rs h:1:e h:1:rw } b{ r:1:rs e:1:e d:4:d }",
    "RS=b.rs,E=b.e,D=b.d"
)]
#[case::whole_vector("r:1:a e:1:b d:4:c[3:0]", "RS=a,E=b,D=c")]
#[case::vector_as_declared("t{ r:1:a e:1:b d:4:c[3:0] }", "RS=a,E=b,DATA=t.c[3:0]")]
#[case::range_of_lines("r:1:a e:1:b d:4:c", "RS=a,E=b,D4-D7=c")]
#[case::slice_and_bit("e:1:b p:12:port[11:0]", "RS=port[0],E=b,D=port[11:8]")]
#[case::bits_by_number("r:1:a e:1:b d:4:c", "RS=a,E=b,D4=c0,D5=c1,D6=4,D7=5")]
fn map_takes_scopes_and_vectors(#[case] design: &str, #[case] pairs: &str) {
    let trace = trace_json(simulation(design), &format!("--map '{pairs}'"), 0);

    assert_eq!(screen(&trace), "Hello|");
}

#[rstest]
#[case(TWO_DISPLAYS, "E=e", "`e` could be any of tb.a.e, tb.b.e")]
#[case("e:1:b p:12:port", "D=port", "names 12 channels")]
#[case("e:1:b p:12:port", "RS=port", "names 12 channels")]
#[case("e:1:a r:1:b", "E=a,E=b", "gives E two channels")]
#[case("e:1:a", "E=a,RS=a", "gives E's channel to another line")]
#[case("e:1:a", "E=nothing", "does not name a line and one of the channels")]
fn a_map_that_is_not_clear_is_refused(
    #[case] design: &str,
    #[case] pairs: &str,
    #[case] words: &str,
) {
    trace(simulation(design), &format!("--map {pairs}"))
        .exits(2)
        .says(words);
}

#[test]
fn an_analysers_unused_inputs_are_passed_over() {
    let channels = ["RS", "E", "D4", "D5", "D6", "D7", "D0", "D1"];

    trace(csv(&hello(), &channels), "")
        .exits(0)
        .says("│Hello")
        .says("Passed over: D0, D1");
}

#[test]
fn a_channels_name_cannot_steer_the_terminal() {
    let mut channels = CHANNELS;
    channels[0] = "RS\x1b";

    let ran = trace(csv(&hello(), &channels), "")
        .exits(0)
        .says("RS=RS\\x1B");

    assert!(!ran.out.contains('\x1b'));
}

#[test]
fn a_vcd_with_no_timescale_needs_a_unit() {
    let capture = vcd(&hello(), &CHANNELS).replace("$timescale 1 ns $end", "");

    trace(&capture, "").exits(2).says("--time-unit");
    trace(&capture, "--time-unit ns").exits(0).says("│Hello");
}

#[test]
fn verilogs_default_timescale_needs_a_unit() {
    let capture = vcd(&hello(), &CHANNELS).replace("1 ns", "1s");

    trace(capture, "").exits(2).says("--time-unit");
}

#[test]
fn a_bare_rw_is_taken_unless_it_is_another_buses() {
    let trace = trace_json(simulation("r:1:lcd_rs e:1:lcd_e l:1:rw d:4:lcd_d"), "", 0);

    assert_eq!(trace["channels"]["RW"], "rw");
}

#[test]
fn with_no_rw_the_unused_channels_are_offered() {
    let channels = ["RS", "E", "D4", "D5", "D6", "D7", "WR"];

    trace(csv(&hello(), &channels), "")
        .exits(0)
        .says("every strobe is taken as a write. If it is one of WR");
}

#[rstest]
#[case(
    "r:1:rs e:1:e d:4:d[7:4] l:1:d1 l:1:d2 l:1:d3",
    "",
    "no channel for D0"
)]
#[case(
    "r:1:rs e:1:e d:4:d[7:4]",
    "--bus 8bit",
    "no channel for D0, D1, D2, D3"
)]
fn an_eight_bit_bus_needs_all_its_lines(
    #[case] design: &str,
    #[case] flags: &str,
    #[case] words: &str,
) {
    trace(simulation(design), flags).exits(2).says(words);
}

#[test]
fn the_low_lines_may_be_mapped_and_the_high_ones_named() {
    let design = "r:1:rs e:1:e d:4:d[7:4] l:1:w";

    let trace = trace_json(simulation(design), "--map D0=w,D1=w,D2=w,D3=w", 0);

    assert_eq!(screen(&trace), "Hello|");
    assert_eq!(trace["channels"]["D0"], "w");
}
