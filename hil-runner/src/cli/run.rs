//! `run`.

use std::{path::PathBuf, time::Duration};

use clap::Args;
use hd44780_model::{Nanos, ParseError};
use hil_console::{Exit, Problem, stop};
use wildmatch::WildMatch;

use super::{Output, benches::BenchFlags};
use crate::{
    check::scenario::Scenario,
    jobs::run::Options,
    report::{
        self, Event, Run,
        folder::{self, Journal},
        history::History,
        terminal::{self, Terminal},
    },
};

/// Run scenarios on each bench, and compare what is read back with the model
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  hil-runner run --geometry 20x4 --bus pcf8574
  hil-runner run --fault ddram-bit:0x45:3:0
  hil-runner run my-scenarios/ --rack rack.toml --out reports --soak 8h")]
pub struct Flags {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    benches: BenchFlags,
    /// Write run.json, junit.xml and index.html here, and keep a history
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The history to add to, in place of DIR/history.sqlite
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Save each scenario's simulated waveform here
    #[arg(long, value_name = "DIR")]
    vcd: Option<PathBuf>,
    /// Fail a scenario that breaks a rule of the datasheet
    #[arg(long)]
    strict: bool,
    /// Run each scenario this many times
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,
    /// Go on repeating for this long, such as 90s, 30min or 8h
    #[arg(long, value_name = "TIME")]
    soak: Option<Nanos>,
    /// Run only part I of N of the scenarios, counting from 1
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(u32, u32)>,
}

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
        let named = |scenario: &Scenario, name: &String| {
            scenario.name == *name || WildMatch::new_case_insensitive(name).matches(&scenario.name)
        };
        let tagged = |scenario: &Scenario, tag: &String| {
            scenario.tags.iter().any(|it| it.eq_ignore_ascii_case(tag))
        };
        if let Some(name) = self
            .scenario
            .iter()
            .find(|name| !scenarios.iter().any(|it| named(it, name)))
        {
            let close = hd44780_model::nearest(name, scenarios.iter().map(|it| it.name.as_str()));
            let cure = close.map_or("`hil-runner list` shows them".into(), |close| {
                format!("did you mean `{close}`?")
            });
            return Err(Problem::input(
                format!("no scenario is named `{name}`"),
                cure,
            ));
        } else if let Some(tag) = self
            .tag
            .iter()
            .find(|tag| !scenarios.iter().any(|it| tagged(it, tag)))
        {
            let tags: std::collections::BTreeSet<_> = scenarios
                .iter()
                .flat_map(|it| &it.tags)
                .map(String::as_str)
                .collect();
            return Err(Problem::input(
                ParseError::unknown("tag", tag, &Vec::from_iter(tags)),
                "",
            ));
        }
        scenarios.retain(|it| {
            self.scenario.is_empty() || self.scenario.iter().any(|name| named(it, name))
        });
        scenarios.retain(|it| self.tag.is_empty() || self.tag.iter().any(|tag| tagged(it, tag)));
        Ok(scenarios)
    }
}

fn parse_shard(text: &str) -> Result<(u32, u32), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(part, count)| part.parse().ok().zip(count.parse().ok()));
    parts
        .filter(|(part, count)| (1..=*count).contains(part))
        .ok_or("write I/N with I from 1 to N, such as 1/4")
}

pub fn run(flags: &Flags, output: Output) -> Result<Exit, Problem> {
    let (scenarios, benches) = (flags.selection.load()?, flags.benches.all()?);
    let (part, count) = flags.shard.unwrap_or((1, 1));
    let scenarios: Vec<_> = scenarios
        .into_iter()
        .skip(part as usize - 1)
        .step_by(count as usize)
        .collect();
    benches.iter().try_for_each(|bench| {
        scenarios
            .iter()
            .try_for_each(|scenario| scenario.check_fits(&bench.target.spec))
    })?;
    stop::catch_signals();
    flags
        .vcd
        .as_deref()
        .map(hil_files::make_folder)
        .transpose()?;
    let mut journal = flags.out.as_deref().map(Journal::start).transpose()?;
    let history_path = flags
        .history
        .clone()
        .or(flags.out.as_ref().map(|out| out.join(folder::HISTORY)));
    let mut history = history_path
        .as_deref()
        .map(|path| History::open(path, true))
        .transpose()?;

    let (mut run, mut terminal, mut trouble) =
        (Run::default(), Terminal::new(output.verbosity()), None);
    let mut take = |run: &mut Run, event: Event| {
        // Results that cannot be kept are not worth the night.
        if let Some(Err(problem)) = journal
            .as_mut()
            .filter(|_| trouble.is_none())
            .map(|journal| journal.append(&event))
        {
            trouble = Some(problem);
            stop::request();
        }
        terminal.show(&event);
        run.apply(event);
    };
    let (records, names) = (
        benches.iter().map(Into::into).collect(),
        scenarios.iter().map(|it| it.name.clone()).collect(),
    );
    take(
        &mut run,
        Event::Started {
            format_version: report::FORMAT_VERSION,
            started: report::now(),
            benches: records,
            scenarios: names,
            shard: flags.shard,
        },
    );
    let options = Options {
        strict: flags.strict,
        repeat: flags.repeat,
        soak: flags.soak.map_or(Duration::ZERO, Into::into),
        vcd: flags.vcd.clone(),
    };
    crate::jobs::run::run(&benches, &scenarios, &options, |event| {
        take(&mut run, event)
    });
    take(
        &mut run,
        Event::Finished {
            finished: report::now(),
            interrupted: stop::requested(),
        },
    );
    let recorded = history.as_mut().map(|history| {
        history
            .record(&run)
            .map(|trends| take(&mut run, Event::Trends(trends)))
    });
    let written = flags
        .out
        .as_deref()
        .map(|out| folder::write_reports(out, &run));

    output.show(&run, || terminal::summary(&run, output.verbosity()))?;
    let problems = trouble.into_iter().chain(
        [recorded, written]
            .into_iter()
            .flatten()
            .filter_map(Result::err),
    );
    Ok(problems.take(1).fold(run.exit(), |exit, problem| {
        exit.max(problem.report().min(Exit::CouldNotTest))
    }))
}
