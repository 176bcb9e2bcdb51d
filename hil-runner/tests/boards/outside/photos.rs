//! `look` on photographs of real displays. `HIL_PHOTOS` is a folder of them, with `labels.json`.

use std::{env, fs};

use serde::Deserialize;
use serde_json::Value;

use crate::{lab, support::list};

/// In a label, a custom glyph or a cursor.
const UNLABELLED: char = '?';

#[derive(Deserialize)]
struct Label {
    id: String,
    geometry: String,
    rows: Vec<String>,
    corners: [[f64; 2]; 4],
}

impl Label {
    fn all() -> Vec<Self> {
        let text = fs::read_to_string(format!("{}/labels.json", folder())).unwrap();
        serde_json::from_str(&text).unwrap()
    }

    fn look(&self) -> String {
        format!(
            "look '{}/{}.jpg' --geometry {} --json",
            folder(),
            self.id,
            self.geometry
        )
    }

    fn look_with_corners(&self) -> String {
        let numbers: Vec<_> = self.corners.concat().iter().map(f64::to_string).collect();
        format!("{} --corners {}", self.look(), numbers.join(","))
    }

    /// Each labelled character, with what was read in its place.
    fn pairs(&self, look: &Value) -> Vec<(char, char)> {
        let read: String = list(&look["screen"])
            .iter()
            .map(|row| row.as_str().unwrap())
            .collect();
        let mut pairs: Vec<_> = self.rows.concat().chars().zip(read.chars()).collect();
        pairs.retain(|(labelled, _)| *labelled != UNLABELLED);
        pairs
    }
}

fn folder() -> String {
    env::var("HIL_PHOTOS").expect("HIL_PHOTOS")
}

fn expect_flags(rows: &[String]) -> String {
    let quoted = rows.iter().map(|row| {
        let row = row.replace(UNLABELLED, "�");
        format!(" --expect {}", shlex::try_quote(&row).unwrap())
    });
    quoted.collect()
}

fn is_misread((labelled, read): &(char, char)) -> bool {
    labelled != read && *read != char::REPLACEMENT_CHARACTER
}

#[test]
#[ignore = "needs the photographs in HIL_PHOTOS; `cargo make outside` runs it"]
fn with_corners_99_percent_of_characters_are_read_and_none_is_misread() {
    let lab = lab();
    let mut pairs = Vec::new();
    for label in Label::all() {
        pairs.extend(label.pairs(&lab.run(&label.look_with_corners()).exits(0).json()));
    }

    assert!(!pairs.iter().any(is_misread));
    for counted in ["cells", "characters"] {
        let right = pairs
            .iter()
            .filter(|(labelled, read)| labelled == read)
            .count();
        println!("{right} of {} {counted} were read", pairs.len());
        assert!(right * 100 >= pairs.len() * 99 && right > 0);
        pairs.retain(|(labelled, _)| *labelled != ' ');
    }
}

#[test]
#[ignore = "needs the photographs in HIL_PHOTOS; `cargo make outside` runs it"]
fn the_labelled_text_passes_and_with_one_character_changed_it_never_does() {
    let lab = lab();
    let mut random = fastrand::Rng::with_seed(1);
    for label in Label::all() {
        let look = label.look_with_corners();
        lab.run(&(look.clone() + &expect_flags(&label.rows)))
            .exits(0);

        for _ in 0..6 {
            let mut rows = label.rows.clone();
            let row = &mut rows[random.usize(..label.rows.len())];
            let column = random.usize(..row.len());
            let other = if row[column..].starts_with(['0', ' ']) {
                "O"
            } else {
                " "
            };
            row.replace_range(column..=column, other);

            let code = lab.run(&(look.clone() + &expect_flags(&rows))).code;

            assert!(matches!(code, Some(1 | 3)), "{}: {rows:?}", label.id);
        }
    }
}

#[test]
#[ignore = "needs the photographs in HIL_PHOTOS; `cargo make outside` runs it"]
fn the_glass_is_found_unaided_in_two_thirds_and_never_misplaced() {
    let lab = lab();
    let labels = Label::all();
    let mut found = 0;
    for label in &labels {
        let ran = lab.run(&label.look());
        if ran.code == Some(3) {
            continue;
        }
        let pairs = label.pairs(&ran.exits(0).json());
        assert!(!pairs.iter().any(is_misread), "{}: {pairs:?}", label.id);
        found += 1;
    }

    println!("The glass was found in {found} of {}", labels.len());
    assert!(found * 3 >= labels.len() * 2);
}

#[test]
#[ignore = "needs the photographs in HIL_PHOTOS; `cargo make outside` runs it"]
fn both_checkerboards_are_read_with_no_wrong_dot() {
    let labels = Label::all();
    for (id, cell) in [("14", "0a150a150a150a15"), ("15", "150a150a150a150a")] {
        let label = labels.iter().find(|label| label.id == id).unwrap();

        let look = lab().run(&label.look_with_corners()).exits(0).json();

        let row = [cell; 16].join(" ");
        assert_eq!(look["picture"], serde_json::json!([row, row]));
        assert_eq!(look["unsure_dots"], 0);
    }
}
