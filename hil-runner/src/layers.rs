//! Holds the source to its layout: each folder uses only those below it.

use std::{
    fs,
    path::{Path, PathBuf},
};

const TOP_TO_BOTTOM: [&str; 6] = ["cli", "report", "jobs", "check", "bench", "outcome"];

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(source_files(&path));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            files.push(path);
        }
    }
    files
}

/// Whether a path in `source` goes through the module `layer`.
fn uses(source: &str, layer: &str) -> bool {
    let paths = source.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
    paths
        .filter(|path| path.contains("::"))
        .map(|path| {
            path.trim_start_matches("crate::")
                .trim_start_matches("super::")
        })
        .any(|path| path.split("::").next() == Some(layer))
}

#[test]
fn no_folder_uses_one_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (depth, layer) in TOP_TO_BOTTOM.iter().enumerate() {
        for file in source_files(&root.join(layer)) {
            let source = fs::read_to_string(&file).unwrap();
            for above in &TOP_TO_BOTTOM[..depth] {
                assert!(!uses(&source, above), "{} uses {above}", file.display());
            }
        }
    }
}

#[test]
fn a_use_is_seen_however_it_is_written() {
    assert!(uses("use crate::report;", "report"));
    assert!(uses(
        "use crate::{bench::Bench, report::Verbosity};",
        "report"
    ));
    assert!(uses("super::super::report::json::to_text(run)", "report"));
    assert!(!uses("helper::report(&line); // report it", "report"));
}
