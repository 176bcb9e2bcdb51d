//! Picks things out of the runner's JSON documents.

use std::collections::BTreeSet;

use serde_json::Value;

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        other => panic!("not a list: {other}"),
    }
}

/// One text field of each item of a list.
#[track_caller]
pub fn each<'a>(items: &'a Value, key: &str) -> Vec<&'a str> {
    list(items)
        .iter()
        .map(|item| item[key].as_str().unwrap_or_default())
        .collect()
}

/// How many of a bench's results have this verdict.
pub fn count(run: &Value, bench: &str, verdict: &str) -> usize {
    list(&run["results"])
        .iter()
        .filter(|case| case["bench"] == bench && case["verdict"] == verdict)
        .count()
}

/// The rows without trailing blanks, joined by `|`.
pub fn screen(value: &Value) -> String {
    let rows: Vec<&str> = list(&value["screen"])
        .iter()
        .map(|row| row.as_str().unwrap().trim_end())
        .collect();
    rows.join("|")
}

/// The codes of the findings, in order and each once.
pub fn codes(value: &Value) -> Vec<&str> {
    let unique: BTreeSet<&str> = each(&value["findings"], "code").into_iter().collect();
    unique.into_iter().collect()
}
