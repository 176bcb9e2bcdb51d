//! Waveforms as value change dumps.

use std::fmt;

use hd44780_model::{Edge, Line, Spec};

/// A VCD with `D0` to `D7`, `RS`, `RW`, `E`, a 40x4's `E2`, and `VCC`. Its time 0 is the first
/// edge.
pub fn render(spec: &Spec, edges: &[Edge]) -> String {
    let dump = Dump {
        variables: variables(spec),
        edges,
    };
    dump.to_string()
}

#[derive(Clone, Copy)]
enum Signal {
    Line(Line),
    Supply,
}

impl Signal {
    fn name(self) -> &'static str {
        match self {
            Self::Line(line) => line.name(),
            Self::Supply => "VCC",
        }
    }

    fn is_high(self, edge: &Edge) -> bool {
        match self {
            Self::Line(line) => edge.levels.has(line),
            Self::Supply => edge.powered,
        }
    }
}

/// A signal, and the letter that stands for it in the file.
struct Variable {
    id: char,
    signal: Signal,
}

fn variables(spec: &Spec) -> Vec<Variable> {
    let has_e2 = spec.geometry.controllers() == 2;
    let mut signals = Vec::new();
    for &line in Line::ALL {
        if line != Line::E2 || has_e2 {
            signals.push(Signal::Line(line));
        }
    }
    signals.push(Signal::Supply);

    ('a'..)
        .zip(signals)
        .map(|(id, signal)| Variable { id, signal })
        .collect()
}

struct Dump<'a> {
    variables: Vec<Variable>,
    edges: &'a [Edge],
}

impl Dump<'_> {
    fn write_header(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "$version hil-runner waveform format 1 $end")?;
        writeln!(f, "$comment simulated $end")?;
        writeln!(f, "$timescale 1 ns $end")?;
        writeln!(f, "$scope module lcd $end")?;
        for Variable { id, signal } in &self.variables {
            writeln!(f, "$var wire 1 {id} {} $end", signal.name())?;
        }
        writeln!(f, "$upscope $end")?;
        writeln!(f, "$enddefinitions $end")
    }

    /// With no edge before, every level is written.
    fn write_changes(
        &self,
        f: &mut fmt::Formatter<'_>,
        before: Option<&Edge>,
        edge: &Edge,
    ) -> fmt::Result {
        for Variable { id, signal } in &self.variables {
            let is_high = signal.is_high(edge);
            let is_unchanged = before.is_some_and(|before| signal.is_high(before) == is_high);
            if !is_unchanged {
                writeln!(f, "{}{id}", u8::from(is_high))?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Dump<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_header(f)?;
        let Some(first) = self.edges.first() else {
            return Ok(());
        };
        // Of several edges at one time, only the last can be seen.
        let moments = self.edges.chunk_by(|one, next| one.time == next.time);
        let mut before = None;
        for edge in moments.filter_map(<[Edge]>::last) {
            let elapsed = edge.time - first.time;
            writeln!(f, "#{}", elapsed.0)?;
            self.write_changes(f, before, edge)?;
            before = Some(edge);
        }
        Ok(())
    }
}
