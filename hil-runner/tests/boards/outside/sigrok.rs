//! One waveform with a timing fault and one without, through every way that sigrok-cli exports.

use rstest::rstest;

use super::waveform::{WAVEFORMS, Waveform, run_tool};
use crate::{
    lab,
    support::{
        Lab,
        captures::{earlier, samples},
    },
};

const BY_NUMBER: &str = "--map RS=0,E=1,D4=2,D5=3,D6=4,D7=5";

/// Has sigrok-cli make `c.sr` of raw samples. The idle time before the start-up is left out.
fn lab_with_session(waveform: &Waveform, kilohertz: u64) -> Lab {
    let lab = lab();
    let changes = earlier(&(waveform.draw)(), 49_000_000);
    lab.write("raw", samples(&changes, kilohertz));
    let input = format!("-i raw -I binary:numchannels=6:samplerate={kilohertz}000");
    let names = "-C 0=RS,1=E,2=D4,3=D5,4=D6,5=D7";
    run_tool(&lab, "sigrok-cli", &format!("{input} {names} -o c.sr"));
    lab
}

#[derive(Debug, Clone, Copy)]
struct CsvOptions {
    header: bool,
    label: &'static str,
    time: bool,
    trigger: bool,
    dedup: bool,
}

impl CsvOptions {
    fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for label in ["units", "channel", "off"] {
            for switches in 0..16 {
                all.push(Self {
                    header: switches & 1 != 0,
                    label,
                    time: switches & 2 != 0,
                    trigger: switches & 4 != 0,
                    dedup: switches & 8 != 0,
                });
            }
        }
        all
    }

    fn as_text(self) -> String {
        format!(
            "header={}:label={}:time={}:trigger={}:dedup={}",
            self.header, self.label, self.time, self.trigger, self.dedup
        )
    }

    /// The flags for what such a file does not say.
    fn needed_flags(self) -> String {
        let mut flags = Vec::new();
        if !self.header && self.label != "channel" {
            flags.push(BY_NUMBER);
        }
        if !self.header && !self.time {
            flags.push("--sample-rate 1MHz");
        }
        if !self.header && self.time && self.label != "units" {
            flags.push("--time-unit us");
        }
        flags.join(" ")
    }
}

#[rstest]
#[ignore = "needs sigrok-cli; `cargo make outside` runs it"]
fn every_csv_option_gives_the_same_result(
    #[values(
        "scale=true",
        "value=;:comment=#:gnuplot=plot.gpi:scale=false",
        "value= :record=|:comment=//:frame=--",
        "value=<>:record=;;:comment=%"
    )]
    separators: &str,
) {
    for waveform in &WAVEFORMS {
        let lab = lab_with_session(waveform, 1_000);
        for options in CsvOptions::all() {
            let format = format!("csv:{}:{separators}", options.as_text());
            println!("Trying {format}");
            run_tool(
                &lab,
                "sigrok-cli",
                &format!("-i c.sr -O '{format}' -o c.csv"),
            );

            let flags = options.needed_flags();
            waveform.assert_replays(&lab, &format!("c.csv {flags}"));
            if !flags.is_empty() {
                lab.run("trace c.csv").exits(2);
            }
        }
    }
}

/// At 800 kHz and 24 MHz, libsigrok 0.5 rounds the period down in a CSV's times.
#[rstest]
#[ignore = "needs sigrok-cli; `cargo make outside` runs it"]
fn every_format_gives_the_same_result_at_any_rate(
    #[values(500, 800, 2_000, 24_000)] kilohertz: u64,
) {
    for waveform in &WAVEFORMS {
        let lab = lab_with_session(waveform, kilohertz);
        waveform.assert_replays(&lab, "c.sr");
        for format in [
            "vcd",
            "csv",
            "csv:time=true:dedup=true",
            "csv:time=true:label=channel",
        ] {
            println!("Trying {format}");
            run_tool(
                &lab,
                "sigrok-cli",
                &format!("-i c.sr -O {format} -o export"),
            );
            waveform.assert_replays(&lab, "export");
        }
    }
}

#[test]
#[ignore = "needs sigrok-cli; `cargo make outside` runs it"]
fn an_export_whose_times_are_all_zero_is_counted_by_rows_or_refused() {
    let [_, waveform] = &WAVEFORMS;
    let lab = lab_with_session(waveform, 1_000);
    run_tool(&lab, "sigrok-cli", "-i c.sr -O vcd -o c.vcd");

    run_tool(
        &lab,
        "sigrok-cli",
        "-i c.vcd -I vcd -O csv:time=true -o all.csv",
    );
    run_tool(
        &lab,
        "sigrok-cli",
        "-i c.vcd -I vcd -O csv:time=true:dedup=true -o few.csv",
    );

    waveform.assert_replays(&lab, "all.csv --sample-rate 1MHz");
    lab.run("trace few.csv --sample-rate 1MHz").exits(2);
}
