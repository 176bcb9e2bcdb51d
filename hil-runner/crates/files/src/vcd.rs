//! Waveforms as value change dumps.

use std::fmt::Write;

use hd44780_model::{Edge, Line, Spec};

/// A VCD with `D0` to `D7`, `RS`, `RW`, `E`, a 40x4's `E2`, and `VCC`. Its time 0 is the first edge.
pub fn render(spec: &Spec, edges: &[Edge]) -> String {
    let lines = Line::ALL
        .iter()
        .filter(|line| **line != Line::E2 || spec.geometry.controllers() == 2);
    let signals: Vec<(char, Option<Line>)> = ('a'..)
        .zip(lines.copied().map(Some).chain([None]))
        .collect();
    let mut text =
        String::from("$version hil-runner waveform format 1 $end\n$comment simulated $end\n");
    text.push_str("$timescale 1 ns $end\n$scope module lcd $end\n");
    for (id, line) in &signals {
        let _ = writeln!(
            text,
            "$var wire 1 {id} {} $end",
            line.map_or("VCC", Line::name)
        );
    }
    text.push_str("$upscope $end\n$enddefinitions $end\n");
    let level = |edge: &Edge, line: Option<Line>| {
        u8::from(line.map_or(edge.powered, |line| edge.levels.has(line)))
    };
    let mut last: Option<&Edge> = None;
    for edge in edges
        .chunk_by(|a, b| a.time == b.time)
        .filter_map(<[Edge]>::last)
    {
        let _ = writeln!(text, "#{}", (edge.time - edges[0].time).0);
        for (id, line) in signals
            .iter()
            .filter(|(_, line)| last.is_none_or(|last| level(last, *line) != level(edge, *line)))
        {
            let _ = writeln!(text, "{}{id}", level(edge, *line));
        }
        last = Some(edge);
    }
    text
}
