//! The header of a VCD: its variables, its unit of time, and what wrote it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::words::Words;
use crate::{
    channels::{Kind, Variable},
    error::CaptureError,
    readers::Origin,
    time::{Rate, Tick},
};

/// These keep the memory that a header takes in proportion.
const MOST_VARIABLES: usize = 1_000_000;
const LONGEST_SCOPE_BYTES: usize = 4_096;

/// The kinds of variable that are not wires.
const OTHER_KINDS: [&str; 6] = [
    "event",
    "parameter",
    "real",
    "realtime",
    "shortreal",
    "string",
];

pub struct Definitions {
    pub variables: Vec<Variable>,
    /// By what stands for it in a value change.
    pub nets: FxHashMap<Vec<u8>, usize>,
    pub tick: Option<Tick>,
    pub rate: Option<Rate>,
    pub origin: Origin,
    /// The scopes that are open, from the outermost, each with its whole path.
    scopes: Vec<Arc<str>>,
}

impl Definitions {
    /// Reads as far as the first value change.
    pub fn read(words: &mut Words) -> Result<Self, CaptureError> {
        let mut definitions = Self {
            variables: Vec::new(),
            nets: FxHashMap::default(),
            tick: None,
            rate: None,
            origin: Origin::Other,
            scopes: Vec::new(),
        };
        while let Some(word) = words.next()? {
            if !word.starts_with(b"$") {
                continue;
            }
            let keyword = word.to_ascii_lowercase();
            let Some(section) = words.section()? else {
                break;
            };
            let line = || words.line();
            match keyword.as_slice() {
                b"$enddefinitions" => return Ok(definitions),
                b"$timescale" => {
                    let tick = Tick::parse(&section.concat());
                    definitions.tick =
                        Some(tick.ok_or_else(|| CaptureError::BadTimescale { line: line() })?);
                }
                b"$scope" => definitions.open_scope(&section),
                b"$upscope" => drop(definitions.scopes.pop()),
                b"$var" => definitions
                    .declare(&section)
                    .ok_or_else(|| CaptureError::BadVariable { line: line() })?,
                _ => definitions.look_for_signature(&section),
            }
            if definitions.is_too_large() {
                return Err(CaptureError::HeaderTooLarge { line: line() });
            }
        }
        Err(CaptureError::HeaderCutShort {
            line: words.line(),
            channels: definitions
                .variables
                .iter()
                .map(Variable::full_name)
                .collect(),
        })
    }

    fn scope(&self) -> Arc<str> {
        self.scopes.last().cloned().unwrap_or_default()
    }

    fn is_too_large(&self) -> bool {
        self.variables.len() > MOST_VARIABLES || self.scope().len() > LONGEST_SCOPE_BYTES
    }

    fn open_scope(&mut self, section: &[String]) {
        let name = section.get(1..).unwrap_or_default().join(" ");
        let outer = self.scope();
        let path = if outer.is_empty() {
            name
        } else {
            format!("{outer}.{name}")
        };
        self.scopes.push(path.into());
    }

    /// Gives `None` if the section is not a variable.
    fn declare(&mut self, section: &[String]) -> Option<()> {
        let [kind, width, id, name @ ..] = section else {
            return None;
        };
        let width = width.parse().ok()?;
        let next_net = self.nets.len();
        let net = *self.nets.entry(id.as_bytes().to_vec()).or_insert(next_net);

        // A backslash begins a Verilog name that has odd characters in it.
        let name = name.join(" ");
        let mut variable =
            Variable::declared(self.scope(), name.trim_start_matches('\\'), width, net);
        if OTHER_KINDS.contains(&kind.as_str()) {
            variable.kind = Kind::Other;
        }
        self.variables.push(variable);
        Some(())
    }

    /// sigrok adds `Acquisition with 8/8 channels at 1 MHz`.
    fn look_for_signature(&mut self, section: &[String]) {
        let text = section.join(" ").to_lowercase();
        if let Some((_, rate)) = text.split_once(" channels at ") {
            self.rate = self.rate.or(Rate::parse(rate));
        }
        if self.rate.is_some() {
            self.origin = Origin::Analyser;
        } else if self.origin == Origin::Other {
            self.origin = Origin::of_signature(&text);
        }
    }
}
