//! One waveform with a timing fault and one without, through every dump of GHDL and Icarus Verilog.

use std::fs;

use rstest::rstest;

use super::waveform::{WAVEFORMS, run_tool};
use crate::{
    lab,
    support::{Lab, captures::Change},
};

/// Each change, with the nanoseconds since the one before.
fn with_delays(changes: &[Change]) -> impl Iterator<Item = (u64, Change)> {
    let pairs = changes.array_windows();
    pairs.map(|[before, change]| (change.time_ns - before.time_ns, *change))
}

/// The design has weak levels on RS, and does not care about its lines once E has fallen.
fn vhdl(changes: &[Change], range: &str) -> String {
    let mut steps = String::new();
    for (delay_ns, change) in with_delays(changes) {
        let rs = ['L', 'H'][usize::from(change.rs())];
        let e = change.e();
        let nibble = change.nibble();
        steps +=
            &format!("wait for {delay_ns} ns; rs <= '{rs}'; e <= '{e}'; d <= \"{nibble:04b}\";\n");
    }
    format!(
        "library ieee; use ieee.std_logic_1164.all;
         entity driver is port (o_LCD_RS, o_LCD_E: out std_logic;
                                o_LCD_DB: out std_logic_vector({range})); end;
         architecture a of driver is
           signal rs, e: std_logic; signal d: std_logic_vector(3 downto 0);
         begin
           o_LCD_RS <= rs; o_LCD_E <= e; o_LCD_DB <= d;
           process begin
             wait for 1 us; e <= '0'; rs <= 'W'; d <= \"XZ-U\";
             {steps} wait for 1 us; rs <= '-'; d <= \"----\"; wait;
           end process;
         end;
         library ieee; use ieee.std_logic_1164.all;
         entity tb is end;
         architecture a of tb is
           signal en: std_logic := '1'; signal count: integer := 0; signal done: boolean;
         begin
           dut: entity work.driver port map (open, open, open);
         end;"
    )
}

fn verilog(changes: &[Change], range: &str) -> String {
    let mut steps = String::new();
    for (delay_ns, change) in with_delays(changes) {
        let rs = change.rs();
        let e = change.e();
        let nibble = change.nibble();
        steps += &format!("#{delay_ns} lcd_rs = {rs}; lcd_e = {e}; lcd_d = {nibble};\n");
    }
    format!(
        "`timescale 1ns/1ps
         module driver(input en, output reg lcd_rs, output reg lcd_e, output reg [{range}] lcd_d);
           initial begin #1 lcd_e = 0; {steps} #1000 lcd_d = 4'bz; end
         endmodule
         module tb;
           reg en = 1; real vcc = 0.0; integer e = 0;
           wire lcd_rs, lcd_e; wire [{range}] lcd_d;
           driver dut(en, lcd_rs, lcd_e, lcd_d);
           initial begin $dumpfile(\"dump.out\"); $dumpvars; end
         endmodule"
    )
}

fn run_ghdl(lab: &Lab, source: String, option: &str) {
    lab.write("tb.vhd", source);
    run_tool(lab, "ghdl", &format!("-c tb.vhd -r tb --{option}=dump.out"));
}

#[rstest]
#[ignore = "needs ghdl; `cargo make outside` runs it"]
fn ghdl_gives_the_same_result(
    #[values("vcd", "fst", "wave")] option: &str,
    #[values("7 downto 4", "3 downto 0", "0 to 3")] range: &str,
) {
    for waveform in &WAVEFORMS {
        let lab = lab();
        run_ghdl(&lab, vhdl(&(waveform.draw)(), range), option);

        waveform.assert_replays(&lab, "dump.out");
    }
}

#[rstest]
#[ignore = "needs iverilog; `cargo make outside` runs it"]
fn icarus_gives_the_same_result(
    #[values("-vcd", "-fst", "-fst-space")] option: &str,
    #[values("7:4", "0:3")] range: &str,
) {
    for waveform in &WAVEFORMS {
        let lab = lab();
        lab.write("tb.v", verilog(&(waveform.draw)(), range));
        run_tool(&lab, "iverilog", "-o tb tb.v");
        run_tool(&lab, "vvp", &format!("tb {option}"));

        waveform.assert_replays(&lab, "dump.out");
    }
}

#[rstest]
#[ignore = "needs ghdl; `cargo make outside` runs it"]
fn a_binary_dump_that_is_cut_short_is_refused(#[values("fst", "wave")] option: &str) {
    let [_, waveform] = &WAVEFORMS;
    let lab = lab();
    run_ghdl(&lab, vhdl(&(waveform.draw)(), "7 downto 4"), option);
    let whole = fs::read(lab.path("dump.out")).unwrap();

    for tenths in 1..10 {
        lab.write("cut", &whole[..whole.len() * tenths / 10]);
        lab.run("trace cut").exits(2).says("cut short or damaged");
    }
}

/// Such a byte can make wellen panic, or ask for terabytes.
#[test]
#[ignore = "needs ghdl; `cargo make outside` runs it"]
fn an_fst_with_a_damaged_byte_ends_with_an_exit_code() {
    let [waveform, _] = &WAVEFORMS;
    let lab = lab();
    run_ghdl(&lab, vhdl(&(waveform.draw)(), "7 downto 4"), "fst");
    let whole = fs::read(lab.path("dump.out")).unwrap();

    for place in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[place] ^= 0x20;
        let ran = lab.write("damaged", damaged).run("trace damaged");

        assert!(matches!(ran.code, Some(0..=2)), "byte {place}: {}", ran.err);
        assert!(!ran.err.contains("panicked"), "byte {place}: {}", ran.err);
    }
}
