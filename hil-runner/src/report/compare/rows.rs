//! The rows of the table.

use std::collections::{BTreeMap, BTreeSet};

use hil_console::terminal::printable;
use serde::Serialize;

use super::{
    answer::{DropIn, DropInAnswer},
    glyphs::differing_codes,
};
use crate::{
    outcome::{Measured, Measurement, Quantity, Record, Standing},
    report::{qualify::words::trial, words::inert},
};

/// Stands where a record has no value.
pub const ABSENT: &str = "-";

#[derive(Debug, Serialize)]
pub struct Row {
    pub name: String,
    pub values: Vec<String>,
    /// For each record, whether it differs from the first.
    pub differs: Vec<bool>,
}

impl Row {
    /// A row in which each value that is not the first record's is marked.
    fn new<'a, T: ToString>(
        name: &str,
        records: &'a [Record],
        value_of: impl Fn(&'a Record) -> Option<T>,
    ) -> Self {
        let values: Vec<_> = records
            .iter()
            .map(|record| value_of(record).map_or(ABSENT.into(), inert))
            .collect();
        Self {
            name: printable(name),
            differs: values.iter().map(|value| *value != values[0]).collect(),
            values,
        }
    }
}

pub fn all(records: &[Record], answers: &[DropInAnswer]) -> Vec<Row> {
    let mut rows = identities(records);
    rows.extend(facts(records));
    rows.extend(measurements(records));
    rows.extend(habits(records));
    rows.extend(fingerprints(records));
    rows.extend(glass(records));
    rows.extend(looks(records));
    rows.push(drop_in(answers));
    rows
}

/// These are expected to differ, so nothing in them is marked.
fn identities(all: &[Record]) -> Vec<Row> {
    let mut rows = vec![
        Row::new("Vendor", all, |record| {
            record.bench.module.label.vendor.as_ref()
        }),
        Row::new("Part", all, |record| {
            record.bench.module.label.part.as_ref()
        }),
        Row::new("Lot", all, |record| record.bench.module.label.lot.as_ref()),
        Row::new("Bench", all, |record| Some(bench(record))),
    ];
    for row in &mut rows {
        row.differs.fill(false);
    }
    rows
}

fn bench(record: &Record) -> String {
    let mut text = format!("{} {}", record.bench.board, record.bench.bus);
    if record.bench.simulated {
        text.push_str(", simulated");
    }
    text
}

fn facts(all: &[Record]) -> Vec<Row> {
    vec![
        Row::new("Verdict", all, |record| Some(record.verdict())),
        Row::new("Geometry", all, |record| Some(record.bench.module.geometry)),
        Row::new("Profile", all, |record| {
            Some(&record.bench.module.controller)
        }),
        Row::new("Answers like", all, |record| {
            let names = &record.answers_like;
            (!names.is_empty()).then(|| names.join(" "))
        }),
        Row::new("ROM", all, |record| Some(record.bench.module.rom)),
        Row::new("Supply, V", all, |record| Some(record.bench.module.supply)),
        Row::new("Bad cells", all, |record| {
            Some(record.ram.as_ref()?.bad_cells.len())
        }),
        Row::new("Failed scenarios", all, |record| {
            Some(record.cases(Standing::Fail).count())
        }),
    ]
}

fn measurements(records: &[Record]) -> Vec<Row> {
    let mut quantities = Vec::new();
    for measurement in records.iter().flat_map(|record| &record.measurements) {
        if !quantities.contains(&measurement.quantity) {
            quantities.push(measurement.quantity);
        }
    }
    quantities
        .into_iter()
        .map(|quantity| measurement(records, quantity))
        .collect()
}

/// A value is marked only if it differs from the first beyond their uncertainties.
fn measurement(records: &[Record], quantity: Quantity) -> Row {
    let mut row = Row::new(quantity.label(), records, |record| {
        record.measurement(quantity).map(Measurement::value_text)
    });
    let first = measured(&records[0], quantity);
    for (differs, record) in row.differs.iter_mut().zip(records) {
        *differs = match (measured(record, quantity), first) {
            (Some(value), Some(first)) => value.differs_from(first),
            (None, _) | (_, None) => false,
        };
    }
    row
}

fn measured(record: &Record, quantity: Quantity) -> Option<Measured> {
    record.measurement(quantity)?.measured()
}

fn habits(records: &[Record]) -> Vec<Row> {
    let habits = records.iter().flat_map(|record| record.habits.keys());
    let mut rows = Vec::new();
    for habit in BTreeSet::from_iter(habits) {
        let name = format!("Habitual {habit}");
        rows.push(Row::new(&name, records, |record| record.habits.get(habit)));
    }
    rows
}

fn fingerprints(records: &[Record]) -> Vec<Row> {
    let keys = records.iter().flat_map(|record| record.fingerprint.keys());
    let mut rows = Vec::new();
    for key in BTreeSet::from_iter(keys) {
        let name = trial(key);
        rows.push(Row::new(&name, records, |record| {
            record.fingerprint.get(key)
        }));
    }
    rows
}

fn glass(all: &[Record]) -> Vec<Row> {
    let mut rows = vec![Row::new("Glass checked by", all, |record| {
        record.glass_checked_by
    })];
    if all.iter().any(|record| record.camera.is_some()) {
        rows.push(Row::new("ROM seen", all, |record| record.rom_seen));
        rows.push(Row::new("Glyphs that differ", all, |record| {
            Some(differing_codes(&all[0], record)?.len())
        }));
    }
    rows
}

fn looks(records: &[Record]) -> Vec<Row> {
    let mut patterns = BTreeMap::new();
    for look in records.iter().flat_map(|record| &record.glass) {
        patterns.insert(format!("Glass: {}", look.pattern), look.pattern);
    }
    let mut rows = Vec::new();
    for (name, pattern) in patterns {
        rows.push(Row::new(&name, records, |record| {
            let look = record.glass.iter().find(|look| look.pattern == pattern)?;
            Some(look.answer)
        }));
    }
    rows
}

fn drop_in(answers: &[DropInAnswer]) -> Row {
    let mut row = Row {
        name: "Drop-in for the first".into(),
        values: vec![ABSENT.into()],
        differs: vec![false],
    };
    for answer in answers {
        row.values.push(answer.drop_in.to_string());
        row.differs.push(answer.drop_in == DropIn::No);
    }
    row
}
