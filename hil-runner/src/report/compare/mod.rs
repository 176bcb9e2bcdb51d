//! Several records side by side. The first is the one that the others would replace.

mod answer;
mod glyphs;
mod rows;

use std::path::Path;

use answer::DropInAnswer;
use glyphs::DifferingGlyph;
use hil_console::{
    Problem, say,
    terminal::{WARNING, paint, printable},
};
use maud::html;
use rows::Row;
use serde::Serialize;

use super::{page, qualify::words::title};
use crate::outcome::{FORMAT_VERSION, Record, Replacement};

const PAGE: &str = "compare.html";
const SPREADSHEET: &str = "compare.csv";
const TITLE: &str = "Modules compared";
/// Without it, Excel misreads µ and ±.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub fn move_last_aside(folder: &Path) -> Result<(), Problem> {
    super::run::folder::move_aside(folder, &[PAGE, SPREADSHEET])
}

/// All its text has been made printable.
#[derive(Debug, Serialize)]
pub struct Table {
    format_version: u32,
    modules: Vec<String>,
    rows: Vec<Row>,
    /// One for each record after the first.
    replacements: Vec<DropInAnswer>,
    glyphs: Vec<DifferingGlyph>,
}

impl Table {
    /// Takes one replacement for each record after the first.
    pub fn new(records: &[Record], replacements: &[Replacement]) -> Self {
        let mut answers = Vec::new();
        for (new, replacement) in records.iter().skip(1).zip(replacements) {
            answers.push(DropInAnswer::new(&records[0], new, replacement));
        }
        let titles = records.iter().map(|record| printable(&title(record)));
        Self {
            format_version: FORMAT_VERSION,
            modules: titles.collect(),
            rows: rows::all(records, &answers),
            replacements: answers,
            glyphs: glyphs::all(records),
        }
    }

    pub fn say(&self) {
        let name_width = widest(self.rows.iter().map(|row| &row.name));
        for row in &self.rows {
            let mut cells = String::new();
            for column in 0..self.modules.len() {
                cells += &self.terminal_cell(row, column);
            }
            say!("{:name_width$}{}", row.name, cells.trim_end());
        }
        say!("\n* differs from the first");
        glyphs::say(&self.glyphs, &self.modules);
        for sentence in self.answers() {
            say!("{sentence}");
        }
    }

    fn terminal_cell(&self, row: &Row, column: usize) -> String {
        const MARK: &str = " *";
        let width = widest(self.rows.iter().map(|row| &row.values[column])) + MARK.len();
        let value = &row.values[column];
        if row.differs[column] {
            let marked = format!("{value}{MARK}");
            paint(WARNING, format!("  {marked:width$}"))
        } else {
            format!("  {value:width$}")
        }
    }

    fn answers(&self) -> impl Iterator<Item = String> {
        let answers = self.replacements.iter();
        answers.map(|answer| answer.sentence(&self.modules[0]))
    }

    pub fn save(&self, folder: &Path) -> Result<(), Problem> {
        hil_files::write(&folder.join(PAGE), self.html())?;
        hil_files::write(&folder.join(SPREADSHEET), self.csv())
    }

    fn html(&self) -> String {
        let body = html! {
            h1 { (TITLE) }
            ul {
                @for sentence in self.answers() {
                    li { (sentence) }
                }
            }
            p.faint { "Marked cells differ from the first column." }
            div.scroll {
                table.rows {
                    tr {
                        th {}
                        @for module in &self.modules {
                            th { (module) }
                        }
                    }
                    @for row in &self.rows {
                        tr {
                            th scope="row" { (row.name) }
                            @for (value, differs) in row.values.iter().zip(&row.differs) {
                                td.differs[*differs] { (value) }
                            }
                        }
                    }
                }
            }
            (glyphs::html(&self.glyphs, &self.modules))
        };
        page::whole(TITLE, body)
    }

    fn csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::from(BYTE_ORDER_MARK));
        let heading = format!("hil-runner comparison, format {}", self.format_version);
        write_csv_row(&mut writer, &heading, &self.modules);
        for row in &self.rows {
            write_csv_row(&mut writer, &row.name, &row.values);
        }
        writer.into_inner().expect("memory takes it")
    }
}

fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> usize {
    texts.map(|text| text.chars().count()).max().unwrap_or(0)
}

fn write_csv_row(writer: &mut csv::Writer<Vec<u8>>, name: &str, values: &[String]) {
    let mut cells = vec![spreadsheet_text(name)];
    cells.extend(values.iter().map(|value| spreadsheet_text(value)));
    writer
        .write_record(cells)
        .expect("every row is as long, and memory takes it");
}

/// A spreadsheet would run a cell that begins like a formula.
fn spreadsheet_text(text: &str) -> String {
    let looks_like_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if looks_like_formula && text != rows::ABSENT {
        format!("'{text}")
    } else {
        text.into()
    }
}
