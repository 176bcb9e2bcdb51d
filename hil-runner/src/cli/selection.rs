//! The flags that choose scenarios.

use std::{collections::BTreeSet, path::PathBuf};

use clap::Args;
use hd44780_model::{ParseError, nearest};
use hil_console::Problem;
use wildmatch::WildMatch;

use crate::check::scenario::Scenario;

#[derive(Debug, Args)]
pub struct Selection {
    /// Scenario files and folders. Without any, the built-in scenarios
    #[arg(value_name = "FILE or DIR")]
    paths: Vec<PathBuf>,
    /// Only scenarios of this name, in which * stands for anything (repeatable)
    #[arg(long, value_name = "NAME")]
    scenario: Vec<String>,
    /// Only scenarios with this tag (repeatable)
    #[arg(long)]
    tag: Vec<String>,
}

impl Selection {
    /// A name or tag that matches nothing is refused, since a slip would quietly test less.
    pub fn load(&self) -> Result<Vec<Scenario>, Problem> {
        let mut scenarios = Scenario::load_all(&self.paths)?;
        for name in &self.scenario {
            if !scenarios.iter().any(|scenario| has_name(scenario, name)) {
                return Err(unknown_name(name, &scenarios));
            }
        }
        for tag in &self.tag {
            if !scenarios.iter().any(|scenario| has_tag(scenario, tag)) {
                return Err(unknown_tag(tag, &scenarios));
            }
        }
        scenarios.retain(|scenario| self.includes(scenario));
        Ok(scenarios)
    }

    fn includes(&self, scenario: &Scenario) -> bool {
        let is_named = self.scenario.iter().any(|name| has_name(scenario, name));
        let is_tagged = self.tag.iter().any(|tag| has_tag(scenario, tag));
        (is_named || self.scenario.is_empty()) && (is_tagged || self.tag.is_empty())
    }
}

fn has_name(scenario: &Scenario, pattern: &str) -> bool {
    scenario.name == pattern || WildMatch::new_case_insensitive(pattern).matches(&scenario.name)
}

fn has_tag(scenario: &Scenario, wanted: &str) -> bool {
    let mut tags = scenario.tags.iter();
    tags.any(|tag| tag.eq_ignore_ascii_case(wanted))
}

fn unknown_name(name: &str, scenarios: &[Scenario]) -> Problem {
    let known = scenarios.iter().map(|scenario| scenario.name.as_str());
    let cure = match nearest(name, known) {
        Some(close) => format!("did you mean `{close}`?"),
        None => "`hil-runner list` shows them".into(),
    };
    Problem::input(format!("no scenario is named `{name}`"), cure)
}

fn unknown_tag(tag: &str, scenarios: &[Scenario]) -> Problem {
    let tags = scenarios.iter().flat_map(|scenario| &scenario.tags);
    let known: BTreeSet<&str> = tags.map(String::as_str).collect();
    Problem::input(ParseError::unknown("tag", tag, &Vec::from_iter(known)), "")
}
