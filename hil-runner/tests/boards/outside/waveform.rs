//! The two waveforms that every tool is given.

use crate::support::{
    Background, Lab,
    captures::{Change, hello, hello_too_fast},
    codes, screen,
};

pub struct Waveform {
    pub draw: fn() -> Vec<Change>,
    screen: &'static str,
    findings: &'static [&'static str],
}

pub const WAVEFORMS: [Waveform; 2] = [
    Waveform {
        draw: hello,
        screen: "Hello|",
        findings: &[],
    },
    Waveform {
        draw: hello_too_fast,
        screen: "Hllo|",
        findings: &["write-while-busy"],
    },
];

impl Waveform {
    #[track_caller]
    pub fn assert_replays(&self, lab: &Lab, arguments: &str) {
        let exit_code = i32::from(!self.findings.is_empty());
        let trace = lab.json(&format!("trace {arguments}"), exit_code);

        assert_eq!(screen(&trace), self.screen, "{arguments}");
        assert_eq!(codes(&trace), self.findings, "{arguments}");
        // Its shortest wait after clear is 2 ms, and a figure for that shows any error of scale.
        if self.findings.is_empty() {
            let needed_khz = trace["slowest_fosc_khz"].as_f64().unwrap();
            assert!(
                (204.5..205.5).contains(&needed_khz),
                "{arguments}: {needed_khz} kHz"
            );
        }
    }
}

#[track_caller]
pub fn run_tool(lab: &Lab, tool: &str, arguments: &str) {
    Background::of(lab.command(tool, arguments))
        .finish()
        .exits(0);
}
