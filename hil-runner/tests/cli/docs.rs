//! The manual against the product.
//!
//! In a `console` block, each `$ hil-runner` line is run, and every line under it but `...` must be in its output. A
//! `toml` block that begins with `# NAME.toml` is saved under that name first, and checked.

use std::{fs, path::Path};

use hd44780_model::{Bus, Code, Geometry, Profile, Quirk, Topic};

use crate::support::Lab;

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn page(name: &str) -> String {
    fs::read_to_string(root().join(name)).expect(name)
}

fn pages() -> Vec<String> {
    let docs = fs::read_dir(root().join("docs"))
        .expect("docs")
        .flatten()
        .map(|entry| format!("docs/{}", entry.file_name().display()));
    docs.filter(|name| name.ends_with(".md"))
        .chain(["README.md".into()])
        .collect()
}

#[test]
fn the_commands_and_examples_run() {
    let mut commands = 0;
    for name in pages() {
        let (lab, text) = (Lab::new(), page(&name));
        for (kind, body) in text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
        {
            if kind == "toml" {
                let file = body
                    .lines()
                    .next()
                    .and_then(|line| line.strip_prefix("# "))
                    .unwrap_or_else(|| panic!("{name}: {body}"));
                lab.write(file, body).run(&format!("check {file}")).exits(0);
            }
            for (line, shown) in format!("\n{body}")
                .split("\n$ hil-runner ")
                .skip(1)
                .filter(|_| kind == "console")
                .map(|it| it.split_once('\n').unwrap_or((it, "")))
            {
                let ran = lab.run(line);
                assert!(
                    matches!(ran.code, Some(0 | 1)),
                    "{name}: {line}: {}",
                    ran.err
                );
                shown
                    .lines()
                    .filter(|line| line.trim() != "...")
                    .fold(ran, |ran, line| ran.says(line.trim_end()));
                commands += 1;
            }
        }
    }
    assert!(commands >= 10);
}

#[test]
fn every_link_leads_somewhere() {
    for name in pages() {
        for target in page(&name)
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|it| !it.contains("://"))
        {
            assert!(
                root().join(&name).with_file_name(target).exists(),
                "{name}: {target}"
            );
        }
    }
}

#[test]
fn every_name_is_in_the_manual() {
    let all = pages().iter().map(|name| page(name)).collect::<String>();
    let names = Code::ALL
        .iter()
        .map(|it| it.name())
        .chain(Bus::ALL.iter().map(|it| it.name()))
        .chain(Geometry::ALL.iter().map(|it| it.name()));
    let names = names
        .chain(Quirk::ALL.iter().map(|it| it.name()))
        .chain(Topic::ALL.iter().map(|it| it.name()))
        .chain(Profile::built_in().iter().map(|it| it.name.as_str()));
    assert_eq!(
        names
            .filter(|name| !all.contains(&format!("`{name}`")))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}

/// A board's pins on the left, wired to the module's on the right.
fn drawing(board: &hil_boards::Board) -> String {
    let label = |line: usize| board.lines[line].map_or("", |pin| pin.label);
    let mut text = format!(
        "{:>13}            module\n{:>13} ───────── 1  VSS\n",
        board.name, "GND"
    );
    text += &format!(
        "{:>13} ─[switch] 2  VDD, from 5 V\n{:>24}3  V0, to a contrast pot\n",
        board.power.label, ""
    );
    for (line, pin) in [(8, 4), (9, 5), (10, 6)]
        .into_iter()
        .chain((0..8).map(|line| (line, 7 + line)))
        .filter(|it| !label(it.0).is_empty())
    {
        let wire = if board.name == "nucleo-g071rb" {
            "─────────"
        } else {
            "─[shift]─"
        };
        text += &format!(
            "{:>13} {wire} {pin:<2} {}{}\n",
            label(line),
            hil_boards::LINE_NAMES[line],
            if line < 4 { ", 8-bit only" } else { "" }
        );
    }
    text
}

#[test]
fn the_wiring_page_is_drawn_from_the_board_table() {
    let text = page("docs/wiring.md");
    let row = |name: &str, pin: &dyn Fn(&hil_boards::Board) -> Option<hil_boards::Pin>| {
        format!(
            "| {name} | {} |\n",
            hil_boards::ALL
                .map(|board| pin(board).map_or("none", |pin| pin.label))
                .join(" | ")
        )
    };
    let lines = hil_boards::LINE_NAMES
        .iter()
        .enumerate()
        .map(|(line, name)| row(name, &|board| board.lines[line]));
    let table: String = lines
        .chain([
            row("Power", &|it| Some(it.power)),
            row("SDA", &|it| Some(it.sda)),
            row("SCL", &|it| Some(it.scl)),
        ])
        .collect();
    let missing: Vec<_> = [table]
        .into_iter()
        .chain(hil_boards::ALL.map(drawing))
        .filter(|part| !text.contains(part))
        .collect();
    assert!(
        missing.is_empty(),
        "docs/wiring.md needs:\n{}",
        missing.join("\n")
    );
}
