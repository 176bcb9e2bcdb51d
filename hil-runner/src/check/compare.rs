//! The comparison. It sees only values: the plan's expectations, and the bytes that came back.

use hd44780_model::{Cell, Geometry, Memory, Rom, Screen, Spec, State, Value};

use super::{
    Mismatch, Place,
    mismatch::Difference,
    plan::{Checkpoint, Dump, Plan},
};
use crate::check::scenario::{Scenario, Screens, Span, Step};

#[derive(Debug, Default)]
pub struct Comparison {
    /// The first thing that differed.
    pub mismatch: Option<Mismatch>,
    /// The module's last screen.
    pub screen: Option<Screen>,
    /// Bytes that were guaranteed, and agreed.
    pub verified: usize,
    /// Bytes that the model could only guess.
    pub unverified: usize,
    /// The `expect-` steps that rest on a guess.
    pub guessed: Vec<Place>,
}

/// Compares as many checkpoints as the output covers.
pub fn compare(scenario: &Scenario, spec: &Spec, plan: &Plan, output: &[u8]) -> Comparison {
    let mut comparison = Comparison::default();
    let (mut set_up, mut agreed, mut reads) = (None, 0, plan.reads.iter().peekable());
    for checkpoint in plan
        .checkpoints
        .iter()
        .take_while(|checkpoint| checkpoint.end <= output.len())
    {
        let view = View::new(spec, checkpoint, output);
        let mut tally = Tally::default();
        let mut seen_at = None;
        while let Some(read) = reads.next_if(|read| read.at < checkpoint.end) {
            if tally.add("data read", None, None, read.expected, output[read.at]) {
                seen_at = seen_at.or(Some(read.step));
            }
        }
        view.tally(&mut tally);
        let Some(after) = checkpoint.after else {
            set_up = view.against_reference(tally.differences);
            continue;
        };
        comparison.verified += tally.verified;
        comparison.unverified += tally.unverified;
        let place = |step| Place::new(scenario, step);
        let seen_at = seen_at
            .or(checkpoint.expectations.first().copied())
            .map(place);
        let mut found = view
            .against_reference(tally.differences)
            .map(|it| Mismatch {
                seen_at,
                between: Some((agreed, after)),
                ..it
            });
        for step in &checkpoint.expectations {
            let (mismatch, guessed) = view.against_step(&scenario.steps[*step]);
            found = found.or(mismatch.map(|it| Mismatch {
                seen_at: Some(place(*step)),
                ..it
            }));
            comparison.guessed.extend(guessed.then(|| place(*step)));
        }
        comparison.mismatch = comparison.mismatch.or(found);
        (comparison.screen, agreed) = (Some(view.module), after);
    }
    // The scenario's own checkpoints show a fault better, but one that only the set-up saw still counts.
    comparison.mismatch = match (comparison.mismatch, set_up) {
        (Some(mismatch), Some(_)) if mismatch.module_differs => Some(Mismatch {
            between: None,
            ..mismatch
        }),
        (mismatch, set_up) => set_up.or(mismatch),
    };
    comparison
}

#[derive(Default)]
struct Tally {
    differences: Vec<Difference>,
    verified: usize,
    unverified: usize,
}

impl Tally {
    /// Counts a byte, and says whether it differs.
    fn add(
        &mut self,
        what: &str,
        controller: Option<usize>,
        address: Option<u8>,
        expected: Value,
        actual: u8,
    ) -> bool {
        let differs = expected.contradicts(actual);
        if differs {
            self.differences.push(Difference {
                what: what.into(),
                controller,
                address,
                expected: expected.bits,
                actual: Some(actual),
            });
        } else if expected.sure == 0 {
            self.unverified += 1;
        } else {
            self.verified += 1;
        }
        differs
    }
}

/// One checkpoint, on both sides.
struct View<'a> {
    checkpoint: &'a Checkpoint,
    geometry: Geometry,
    /// The module's RAM and address, with the reference's settings, which cannot be read.
    observed: Vec<State>,
    reference: Screen,
    module: Screen,
}

impl<'a> View<'a> {
    fn new(spec: &Spec, checkpoint: &'a Checkpoint, output: &[u8]) -> Self {
        let observe = |(left, dump): (&State, &Dump)| {
            let mut state = left.clone();
            let length = usize::from(state.settings.layout().line_length());
            let ddram = dump
                .lines
                .iter()
                .flat_map(|start| &output[*start..start + length]);
            let cells = state
                .ddram
                .iter_mut()
                .zip(ddram)
                .chain(state.cgram.iter_mut().zip(&output[dump.cgram..]));
            cells.for_each(|(cell, byte)| cell.bits = *byte);
            state.address.at = output[dump.status];
            state
        };
        let observed: Vec<_> = checkpoint
            .left
            .iter()
            .zip(&checkpoint.dumps)
            .map(observe)
            .collect();
        Self {
            checkpoint,
            geometry: spec.geometry,
            reference: Screen::draw(spec, &checkpoint.left),
            module: Screen::draw(spec, &observed),
            observed,
        }
    }

    fn name(&self, chip: usize) -> Option<usize> {
        (self.observed.len() > 1).then_some(chip)
    }

    fn tally(&self, tally: &mut Tally) {
        for (chip, (expected, observed)) in self
            .checkpoint
            .expected
            .iter()
            .zip(&self.observed)
            .enumerate()
        {
            let ddram = expected
                .settings
                .layout()
                .addresses()
                .zip(expected.ddram.iter().zip(&observed.ddram));
            for (address, (expected, observed)) in ddram {
                tally.add(
                    "DDRAM",
                    self.name(chip),
                    Some(address),
                    *expected,
                    observed.bits,
                );
            }
            for (address, (expected, observed)) in
                (0..).zip(expected.cgram.iter().zip(&observed.cgram))
            {
                tally.add(
                    "CGRAM",
                    self.name(chip),
                    Some(address),
                    *expected,
                    observed.bits,
                );
            }
            tally.add(
                "address counter",
                self.name(chip),
                None,
                expected.address.value(),
                observed.address.at,
            );
        }
    }

    fn against_reference(&self, differences: Vec<Difference>) -> Option<Mismatch> {
        (!differences.is_empty()).then(|| {
            let cells = self.cells(|_, _, reference, module| {
                reference
                    .source
                    .zip(module.source)
                    .is_some_and(|(expected, read)| expected.1.contradicts(read.1.bits))
            });
            Mismatch {
                module_differs: true,
                ..self.mismatch(self.reference.clone(), cells, differences)
            }
        })
    }

    /// Checks an `expect-` step, and says whether it rests on a guess. A guessed value satisfies it if either the
    /// reference or the module has it, so a guess never fails a module.
    fn against_step(&self, step: &Step) -> (Option<Mismatch>, bool) {
        let chip = self.checkpoint.chip;
        let (left, observed) = (&self.checkpoint.left[chip], &self.observed[chip]);
        let span = |memory: Memory, span: &Span| {
            let byte = |(at, wanted): (u8, &u8)| {
                let read = observed.read(memory, at).map(|cell| cell.bits);
                (
                    memory.to_string(),
                    Some(at),
                    *wanted,
                    left.read(memory, at).zip(read),
                )
            };
            (span.at..=u8::MAX).zip(&span.bytes.0).map(byte).collect()
        };
        let bytes: Vec<_> = match step {
            Step::ExpectScreen(screens) => return self.against_screen(screens),
            Step::ExpectDdram(bytes) => span(Memory::Ddram, bytes),
            Step::ExpectCgram(bytes) => span(Memory::Cgram, bytes),
            Step::ExpectAddress(wanted) => {
                vec![(
                    "address counter".into(),
                    None,
                    *wanted,
                    Some((left.address.value(), observed.address.at)),
                )]
            }
            _ => Vec::new(),
        };
        let guessed = bytes
            .iter()
            .any(|byte| byte.3.is_some_and(|(reference, _)| reference.sure == 0));
        let unmet =
            |(what, address, expected, both): (String, Option<u8>, u8, Option<(Value, u8)>)| {
                let met = both.is_some_and(|(reference, read)| {
                    reference.bits == expected || read == expected && !reference.contradicts(read)
                });
                (!met).then(|| Difference {
                    what,
                    controller: self.name(chip),
                    address,
                    expected,
                    actual: both.map(|it| it.1),
                })
            };
        let differences: Vec<_> = bytes.into_iter().filter_map(unmet).collect();
        (
            (!differences.is_empty())
                .then(|| self.mismatch(self.reference.clone(), Vec::new(), differences)),
            guessed,
        )
    }

    fn against_screen(&self, screens: &Screens) -> (Option<Mismatch>, bool) {
        let (height, width) = (
            self.reference.cells().len(),
            self.reference.cells()[0].len(),
        );
        let rows = screens.rows(self.geometry);
        let wanted = self.reference.clone().with_text(rows);
        let is_guess = |cell: &Cell| cell.source.is_some_and(|(_, code)| code.sure == 0);
        let cells = self.cells(|row, column, reference, module| {
            let shows = |cell: &Cell| {
                Rom::looks_alike(cell.character, wanted.cells()[row][column].character)
            };
            !(shows(reference) || is_guess(reference) && shows(module))
        });
        let room = |row: usize| if row < height { width } else { 0 };
        let overflows = rows
            .iter()
            .enumerate()
            .any(|(row, text)| text.trim_end().chars().count() > room(row));
        let mismatch = (overflows || !cells.is_empty()).then(|| {
            let hint = overflows.then(|| {
                format!("The expected text does not fit {width} columns by {height} rows.")
            });
            Mismatch {
                hints: hint.into_iter().collect(),
                ..self.mismatch(wanted.clone(), cells, Vec::new())
            }
        });
        (
            mismatch,
            self.reference.cells().iter().flatten().any(is_guess),
        )
    }

    fn cells(&self, differs: impl Fn(usize, usize, &Cell, &Cell) -> bool) -> Vec<(usize, usize)> {
        let (reference, module) = (self.reference.cells(), self.module.cells());
        let places = (0..reference.len())
            .flat_map(|row| (0..reference[row].len()).map(move |column| (row, column)));
        places
            .filter(|&(row, column)| {
                differs(row, column, &reference[row][column], &module[row][column])
            })
            .collect()
    }

    fn mismatch(
        &self,
        expected: Screen,
        cells: Vec<(usize, usize)>,
        differences: Vec<Difference>,
    ) -> Mismatch {
        Mismatch {
            module_differs: false,
            seen_at: None,
            first_differed: None,
            expected: expected.rows(),
            actual: self.module.rows(),
            expected_picture: expected.picture(),
            actual_picture: self.module.picture(),
            cells,
            differences,
            hints: Vec::new(),
            between: None,
        }
    }
}
