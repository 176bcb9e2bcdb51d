//! Several records side by side. The first is the one that the others would replace.

use std::collections::BTreeSet;

use hil_console::{
    say,
    terminal::{WARNING, paint, printable},
};
use maud::html;
use serde::Serialize;

use super::{Decision, Record};
use crate::report::{self, Verdict, page};

/// Measurements count as different once they are this far apart, beyond their uncertainties.
const DIFFERENT: f64 = 0.05;

#[derive(Debug, Serialize)]
pub struct Row {
    name: String,
    values: Vec<String>,
    /// For each record, whether it differs from the first.
    differs: Vec<bool>,
}

#[derive(Debug, Serialize)]
pub struct Replacement {
    module: String,
    /// `yes`, `no` or `unknown`.
    drop_in: &'static str,
    reasons: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Table {
    format_version: u32,
    modules: Vec<String>,
    rows: Vec<Row>,
    /// One for each record after the first.
    replacements: Vec<Replacement>,
}

impl Table {
    /// There must be at least one record.
    pub fn new(records: &[Record]) -> Self {
        let row = |name: &str, value: &dyn Fn(&Record) -> Option<String>| {
            let values: Vec<_> = records
                .iter()
                .map(|record| printable(&value(record).unwrap_or("-".into())))
                .collect();
            Row {
                name: printable(name),
                differs: values.iter().map(|value| *value != values[0]).collect(),
                values,
            }
        };
        let plain = |name, value: &dyn Fn(&Record) -> Option<String>| Row {
            differs: vec![false; records.len()],
            ..row(name, value)
        };
        let mut rows = vec![
            plain("Vendor", &|it| it.bench.module.label.vendor.clone()),
            plain("Part", &|it| it.bench.module.label.part.clone()),
            plain("Lot", &|it| it.bench.module.label.lot.clone()),
            plain("Bench", &|it| {
                Some(format!(
                    "{} {}{}",
                    it.bench.board,
                    it.bench.bus,
                    if it.bench.simulated {
                        ", simulated"
                    } else {
                        ""
                    }
                ))
            }),
            row("Verdict", &|it| Some(it.verdict.name().into())),
            row("Geometry", &|it| Some(it.bench.module.geometry.clone())),
            row("Profile", &|it| Some(it.bench.module.controller.clone())),
            row("ROM", &|it| Some(it.bench.module.rom.clone())),
            row("Supply, V", &|it| Some(it.bench.module.supply.clone())),
            row("Bad cells", &|it| {
                it.ram.as_ref().map(|ram| ram.bad_cells.len().to_string())
            }),
            row("Failed scenarios", &|it| {
                Some(
                    it.results
                        .iter()
                        .filter(|case| case.verdict == Verdict::Fail)
                        .count()
                        .to_string(),
                )
            }),
        ];
        let mut seen = BTreeSet::new();
        for (key, first) in records
            .iter()
            .flat_map(Record::measurements_in_order)
            .filter(|(key, _)| seen.insert(*key))
        {
            let of = |record: &Record| record.measurements.get(key).and_then(|it| it.measured());
            let differs = |record| {
                of(record).zip(of(&records[0])).is_some_and(|(a, b)| {
                    !a.overlaps(b) && (a.value / b.value - 1.0).abs() > DIFFERENT
                })
            };
            rows.push(Row {
                differs: records.iter().map(differs).collect(),
                ..row(&first.label, &|it| {
                    it.measurements.get(key).map(|it| it.text())
                })
            });
        }
        let keys = |map: fn(&Record) -> Vec<&String>| {
            records.iter().flat_map(map).collect::<BTreeSet<_>>()
        };
        rows.extend(
            keys(|it| it.habits.keys().collect())
                .into_iter()
                .map(|key| {
                    row(&format!("Habitual {key}"), &|it| {
                        it.habits.get(key).cloned()
                    })
                }),
        );
        rows.extend(
            keys(|it| it.fingerprint.keys().collect())
                .into_iter()
                .map(|key| {
                    row(&key.replace('_', " "), &|it| {
                        it.fingerprint.get(key).cloned()
                    })
                }),
        );
        let look = |name: &String| {
            row(&format!("Glass: {name}"), &|it| {
                it.glass
                    .iter()
                    .find(|look| look.name == *name)
                    .map(|look| look.answer.clone())
            })
        };
        rows.extend(
            keys(|it| it.glass.iter().map(|look| &look.name).collect())
                .into_iter()
                .map(look),
        );
        let replacements: Vec<_> = records[1..]
            .iter()
            .map(|other| replacement(&records[0], other))
            .collect();
        let answers = ["-"]
            .into_iter()
            .chain(replacements.iter().map(|it| it.drop_in));
        rows.push(Row {
            name: "Drop-in for the first".into(),
            differs: answers.clone().map(|it| it == "no").collect(),
            values: answers.map(Into::into).collect(),
        });
        Self {
            format_version: report::FORMAT_VERSION,
            modules: records.iter().map(|it| printable(&it.title())).collect(),
            rows,
            replacements,
        }
    }

    fn conclusions(&self) -> impl Iterator<Item = String> {
        self.replacements.iter().map(|it| {
            let verb = match it.drop_in {
                "yes" => "is",
                "no" => "is not",
                _ => "may or may not be",
            };
            let because = if it.reasons.is_empty() {
                "as far as read-back can tell".into()
            } else {
                format!("because {}", it.reasons.join("; "))
            };
            format!(
                "{} {verb} a drop-in replacement for {}, {because}.",
                it.module, self.modules[0]
            )
        })
    }

    pub fn say(&self) {
        let widest = |texts: &mut dyn Iterator<Item = &String>| {
            texts.map(|text| text.chars().count()).max().unwrap_or(0)
        };
        let names = widest(&mut self.rows.iter().map(|row| &row.name));
        let widths: Vec<_> = (0..self.modules.len())
            .map(|column| widest(&mut self.rows.iter().map(|row| &row.values[column])) + 2)
            .collect();
        for row in &self.rows {
            let cell = |((value, differs), width): ((&String, &bool), &usize)| match differs {
                true => paint(WARNING, format!("  {:width$}", format!("{value} *"))),
                false => format!("  {value:width$}"),
            };
            say!(
                "{:names$}{}",
                row.name,
                row.values
                    .iter()
                    .zip(&row.differs)
                    .zip(&widths)
                    .map(cell)
                    .collect::<String>()
                    .trim_end()
            );
        }
        say!("\n* differs from the first");
        self.conclusions().for_each(|line| say!("{line}"));
    }

    pub fn html(&self) -> String {
        let body = html! {
            h1 { "Modules compared" }
            ul { @for line in self.conclusions() { li { (line) } } }
            p.faint { "Marked cells differ from the first column." }
            div.scroll { table.rows {
                tr { th {} @for module in &self.modules { th { (module) } } }
                @for row in &self.rows { tr {
                    th scope="row" { (row.name) }
                    @for (value, differs) in row.values.iter().zip(&row.differs) { td.differs[*differs] { (value) } }
                } }
            } }
        };
        page::page("Modules compared", body)
    }

    /// With a byte-order mark, without which Excel misreads µ and ±.
    pub fn csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer("\u{FEFF}".as_bytes().to_vec());
        // A spreadsheet would run a cell that begins like a formula.
        let inert = |text: &String| {
            if text != "-" && text.trim_start().starts_with(['=', '+', '-', '@']) {
                format!("'{text}")
            } else {
                text.clone()
            }
        };
        let title = format!("hil-runner comparison, format {}", self.format_version);
        for (name, values) in [(&title, &self.modules)]
            .into_iter()
            .chain(self.rows.iter().map(|row| (&row.name, &row.values)))
        {
            writer
                .write_record([name].into_iter().chain(values).map(inert))
                .expect("every row is as long, and memory takes it");
        }
        writer.into_inner().expect("memory takes it")
    }
}

/// Whether firmware that works with `old` can be trusted to work with `new`.
fn replacement(old: &Record, new: &Record) -> Replacement {
    let (was, is) = (&old.bench.module, &new.bench.module);
    let facts = [
        ("geometry", &was.geometry, &is.geometry),
        ("ROM", &was.rom, &is.rom),
        ("supply", &was.supply, &is.supply),
    ];
    let mut against: Vec<_> = facts
        .into_iter()
        .filter(|it| it.1 != it.2)
        .map(|(what, was, is)| format!("its {what} is {is}, not {was}"))
        .collect();
    let mut doubts = Vec::new();
    against.extend((new.verdict == Decision::Reject).then(|| "it was rejected".into()));
    // These need another start-up sequence or other row addresses. The rest take Hitachi's.
    let special = |name: &str| ["ws0010", "ks0073", "us2066"].contains(&name);
    if was.controller != is.controller && (special(&was.controller) || special(&is.controller)) {
        against.push(format!(
            "it needs the {} profile, not {}",
            is.controller, was.controller
        ));
    }
    for habit in old
        .habits
        .iter()
        .filter(|(_, answer)| *answer == "safe")
        .map(|(habit, _)| habit)
    {
        match new.habits.get(habit).map(String::as_str) {
            Some("safe") => {}
            Some("not safe") => against.push(format!("a fixed delay of {habit} is not safe on it")),
            _ => doubts.push(format!("a fixed delay of {habit} may not be safe on it")),
        }
    }
    let behaviours = old.fingerprint.iter().filter(|(key, value)| {
        new.fingerprint
            .get(*key)
            .is_some_and(|other| other != *value)
    });
    against.extend(behaviours.map(|(key, _)| format!("it differs in {}", key.replace('_', " "))));
    doubts.extend(
        [old, new]
            .iter()
            .filter(|it| it.verdict == Decision::Untested)
            .map(|it| format!("{} was not tested", it.title())),
    );
    let (drop_in, reasons) = match (against.is_empty(), doubts.is_empty()) {
        (false, _) => ("no", against),
        (_, false) => ("unknown", doubts),
        _ => ("yes", Vec::new()),
    };
    Replacement {
        module: printable(&new.title()),
        drop_in,
        reasons: reasons.iter().map(|reason| printable(reason)).collect(),
    }
}
