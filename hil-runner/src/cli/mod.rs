//! The command line: flags in, exit code out. Each command's file turns flags into a job, and hands
//! its outcome to a report.

mod benches;
mod compare;
mod doctor;
mod explore;
mod files;
mod look;
mod manual;
mod output;
mod qualify;
mod rack;
mod reports;
mod run;
mod selection;
mod serve;
mod trace;
mod usage_error;

use std::{env, path::PathBuf, process::ExitCode};

use clap::{Parser, Subcommand};
use hil_console::Problem;
use output::Output;

use crate::{
    bench::{
        flash,
        labgrid::{self, PlaceLeft},
    },
    outcome::{Conclusion, exit_code},
};

const AFTER_HELP: &str = "\
Examples:
  hil-runner run                                    The built-in scenarios, on a simulated bench
  hil-runner run --rack rack.toml --out reports     The same on real boards, with reports
  hil-runner doctor --rack rack.toml --bench a1     What is wrong with a bench
  hil-runner qualify --rack rack.toml --bench a1    Whether to buy its module
  hil-runner trace capture.sr                       What a capture drew, and which rules it broke
  hil-runner look photo.jpg --geometry 16x2         What a photograph of a display reads

Exit status: 0 passed, 1 a check failed, 2 bad input or usage, 3 could not test.";

/// Tests HD44780 character LCDs by reading them back and comparing them with a model
#[derive(Parser)]
#[command(name = "hil-runner", version, after_help = AFTER_HELP, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    output: Output,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Flags),
    Doctor(doctor::Flags),
    Qualify(qualify::Flags),
    Compare(compare::Flags),
    Explore(explore::Flags),
    Trace(trace::Flags),
    Look(look::Flags),
    Serve(serve::Flags),
    Discover(rack::DiscoverFlags),
    Flash(rack::FlashFlags),
    Report(reports::ReportFlags),
    History(reports::HistoryFlags),
    Init(files::InitFlags),
    List(files::ListFlags),
    Check(files::CheckFlags),
    /// Print the JSON Schema of a kind of file, for an editor
    Schema {
        kind: files::SchemaKind,
    },
    /// Print completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page, or write one for each command into a folder
    Man {
        folder: Option<PathBuf>,
    },
    #[command(hide = true)]
    ProbeHelper {
        job: flash::Job,
        selector: String,
        chip: String,
        image: PathBuf,
    },
    #[command(hide = true)]
    LabgridHelper {
        place: String,
    },
}

/// Runs the `hil-runner` command with this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        // Help and the version come as errors too, for standard output.
        if error.use_stderr() {
            usage_error::tidy_up(&Vec::from_iter(env::args_os().skip(1)), &error);
        }
        error.exit()
    });
    let conclusion = match dispatch(cli.command, cli.output) {
        Ok(conclusion) => conclusion,
        Err(problem) => Conclusion::Problems(vec![problem]),
    };
    for problem in conclusion.problems() {
        problem.report();
    }
    if cli.output.json
        && let Some(problem) = conclusion.problems().first()
    {
        output::print_error(problem);
    }
    exit_code(&conclusion).into()
}

fn dispatch(command: Command, output: Output) -> Result<Conclusion, Problem> {
    match command {
        Command::Run(flags) => run::run(&flags, output),
        Command::Doctor(flags) => doctor::doctor(&flags, output),
        Command::Qualify(flags) => qualify::qualify(&flags, output),
        Command::Compare(flags) => compare::compare(&flags, output),
        Command::Explore(flags) => explore::explore(&flags, output),
        Command::Trace(flags) => trace::trace(&flags, output),
        Command::Look(flags) => look::look(&flags, output),
        Command::Serve(flags) => serve::serve(&flags),
        Command::Discover(flags) => rack::discover(&flags, output),
        Command::Flash(flags) => rack::flash(&flags, output),
        Command::Report(flags) => reports::report(&flags, output),
        Command::History(flags) => reports::history(&flags, output),
        Command::Init(flags) => files::init(&flags, output),
        Command::List(flags) => files::list(&flags, output),
        Command::Check(flags) => files::check(&flags, output),
        Command::Schema { kind } => files::schema(kind),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man { folder } => manual::man(folder.as_deref()),
        Command::ProbeHelper {
            job,
            selector,
            chip,
            image,
        } => {
            flash::helper(job, &selector, &chip, &image);
            Ok(Conclusion::Done)
        }
        Command::LabgridHelper { place } => match labgrid::helper(&place) {
            PlaceLeft::Free => Ok(Conclusion::Done),
            PlaceLeft::StillHeld => Ok(Conclusion::PlaceStillHeld),
        },
    }
}

#[cfg(test)]
mod tests {
    use clap::{Arg, CommandFactory};

    fn spelling(argument: &Arg) -> String {
        match argument.get_long() {
            Some(long) => format!("--{long}"),
            None => format!("<{}>", argument.get_id()),
        }
    }

    /// A flag is a promise once it is released, so none may be added unnoticed.
    #[test]
    fn the_commands_and_flags_are_as_promised() {
        let mut cli = super::Cli::command();
        cli.build();

        let mut listing = String::new();
        for command in cli.get_subcommands() {
            if !command.is_hide_set() {
                let arguments: Vec<_> = command.get_arguments().map(spelling).collect();
                listing += &format!("{}: {}\n", command.get_name(), arguments.join(" "));
            }
        }

        insta::assert_snapshot!(listing);
    }
}
