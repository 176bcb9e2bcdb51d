//! Files that are right, and only saved in another way.

use crate::support::{Lab, bench, screen};

/// How Windows, a Mac of old and other editors save text.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf16LittleEndian,
    Utf16BigEndian,
    Utf16WithCrLfAndNoMark,
    Utf8WithMark,
    CrLf,
    Cr,
}

impl Encoding {
    pub const ALL: [Self; 6] = [
        Self::Utf16LittleEndian,
        Self::Utf16BigEndian,
        Self::Utf16WithCrLfAndNoMark,
        Self::Utf8WithMark,
        Self::CrLf,
        Self::Cr,
    ];

    pub fn apply(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        let crlf = text.replace('\n', "\r\n");
        match self {
            Self::Utf16LittleEndian => utf16(&marked, u16::to_le_bytes),
            Self::Utf16BigEndian => utf16(&marked, u16::to_be_bytes),
            Self::Utf16WithCrLfAndNoMark => utf16(&crlf, u16::to_le_bytes),
            Self::Utf8WithMark => marked.into_bytes(),
            Self::CrLf => crlf.into_bytes(),
            Self::Cr => text.replace('\n', "\r").into_bytes(),
        }
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// Writes a file of each kind, with names and units in unusual case and spacing.
fn write_files(lab: &Lab, encoding: Encoding) {
    let scenario = "geometries = ['20X4']\n\
                    controllers = ['HD44780U']\n\
                    steps = [\n'init', { pace = '60 µS' },\n{ print = '5°' },\n]\n";
    let bench_keys = "bus = '8BIT'\n\
                      module = { geometry = '20X4', controller = 'my part.toml', \
                      supply = '5 V', lot = 2647 }";
    let rack = bench("é", "SIM", "../port", bench_keys);
    let profile = "name = 'Mine'\nbased-on = 'HD44780U'\n";
    let limits = "max-data = '60µs'\n";

    lab.write("mes scénarios/s.TOML", encoding.apply(scenario));
    lab.write("mes scénarios/rack.toml", encoding.apply(&rack));
    lab.write("mes scénarios/my part.toml", encoding.apply(profile));
    lab.write("mes scénarios/limits.toml", encoding.apply(limits));
}

#[test]
fn a_scenario_runs_on_a_rack_however_they_were_saved() {
    let lab = Lab::new();
    let _server = lab.serve("port", "--geometry 20x4 --bus 8bit");
    for encoding in Encoding::ALL {
        write_files(&lab, encoding);

        let line = "run 'mes scénarios/s.TOML' --rack 'mes scénarios/rack.toml'";
        let result = lab.result(line, 0);

        assert_eq!(screen(&result), "5°|||");
    }
}

#[test]
fn each_kind_of_file_is_recognised_however_it_was_saved() {
    let lab = Lab::new();
    for encoding in Encoding::ALL {
        write_files(&lab, encoding);

        lab.run("check 'mes scénarios'")
            .exits(0)
            .says("(rack)")
            .says("(profile)")
            .says("(limits)")
            .says("(scenario)");
    }
}

#[test]
fn a_legacy_code_page_is_refused_at_its_first_odd_byte() {
    Lab::new()
        .write("old.toml", b"steps = [\n{ wait = '40\xB5s' }]")
        .run("run old.toml")
        .exits(2)
        .says("old.toml:2")
        .says("save the file as UTF-8");
}
