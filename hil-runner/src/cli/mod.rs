//! The command line. Each command's file turns flags into calls, and results into output.

mod benches;
mod examine;
mod files;
mod qualify;
mod rack;
mod reports;
mod run;
mod serve;
mod trace;

use std::{io::Write, path::PathBuf, process::ExitCode};

use clap::{Args, Parser, Subcommand};
use hil_console::{Exit, Problem};

use crate::{bench::flash::Job, report::terminal::Verbosity};

const AFTER_HELP: &str = "\
Examples:
  hil-runner run                                    The built-in scenarios, on a simulated bench
  hil-runner run --rack rack.toml --out reports     The same on real boards, with reports
  hil-runner doctor --rack rack.toml --bench a1     What is wrong with a bench
  hil-runner qualify --rack rack.toml --bench a1    Whether to buy its module
  hil-runner trace capture.sr                       What a capture drew, and which rules it broke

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

#[derive(Debug, Clone, Copy, Args)]
#[command(next_help_heading = "Output")]
struct Output {
    /// Print one JSON document, and nothing else, on standard output
    #[arg(long, global = true)]
    json: bool,
    /// Print only what went wrong, and the result
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// Also print screens, counts and the link's log
    #[arg(short, long, global = true)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Flags),
    Doctor(examine::DoctorFlags),
    Qualify(qualify::Flags),
    Compare(qualify::CompareFlags),
    Explore(examine::ExploreFlags),
    Trace(trace::Flags),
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
        kind: files::Kind,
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
        job: Job,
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
    let Cli { command, output } = Cli::parse();
    let outcome = match command {
        Command::Run(flags) => run::run(&flags, output),
        Command::Doctor(flags) => examine::doctor(&flags, output),
        Command::Qualify(flags) => qualify::qualify(&flags, output),
        Command::Compare(flags) => qualify::compare(&flags, output),
        Command::Explore(flags) => examine::explore(&flags, output),
        Command::Trace(flags) => trace::trace(&flags, output),
        Command::Serve(flags) => serve::serve(&flags),
        Command::Discover(flags) => rack::discover(&flags, output),
        Command::Flash(flags) => rack::flash(&flags, output),
        Command::Report(flags) => reports::report(&flags, output),
        Command::History(flags) => reports::history(&flags, output),
        Command::Init(flags) => files::init(&flags, output),
        Command::List(flags) => files::list(&flags, output),
        Command::Check(flags) => files::check(&flags, output),
        Command::Schema { kind } => files::schema(kind),
        Command::Completions { shell } => files::completions(shell),
        Command::Man { folder } => files::man(folder.as_deref()),
        Command::ProbeHelper {
            job,
            selector,
            chip,
            image,
        } => {
            crate::bench::flash::helper(job, &selector, &chip, &image);
            Ok(Exit::Passed)
        }
        Command::LabgridHelper { place } => Ok(
            if crate::bench::labgrid::helper(&place) == crate::bench::labgrid::PlaceLeft::Free {
                Exit::Passed
            } else {
                Exit::CouldNotTest
            },
        ),
    };
    outcome.unwrap_or_else(|problem| problem.report()).into()
}

impl Output {
    fn verbosity(self) -> Verbosity {
        match self {
            Self { json: true, .. } => Verbosity::Silent,
            Self { quiet: true, .. } => Verbosity::Quiet,
            Self { verbose: true, .. } => Verbosity::Verbose,
            _ => Verbosity::Normal,
        }
    }

    /// Prints the document if JSON was asked for, and otherwise calls `for_people`.
    fn show(
        self,
        document: &impl serde::Serialize,
        for_people: impl FnOnce(),
    ) -> Result<(), Problem> {
        if self.json {
            return print(crate::report::to_json(document).as_bytes());
        }
        for_people();
        Ok(())
    }

    fn spinner(self) -> indicatif::ProgressBar {
        let bar = if self.quiet {
            indicatif::ProgressBar::hidden()
        } else {
            indicatif::ProgressBar::new_spinner()
        };
        bar.enable_steady_tick(std::time::Duration::from_millis(120));
        bar.with_finish(indicatif::ProgressFinish::AndClear)
    }
}

/// Prints a document that a program will read. A closed pipe is no error, but a full disk is.
fn print(bytes: &[u8]) -> Result<(), Problem> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(hil_files::unwritable("standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// A JSON object that begins with `format_version`.
macro_rules! document {
    ($($body:tt)*) => { serde_json::json!({ "format_version": $crate::report::FORMAT_VERSION, $($body)* }) };
}
use document;

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    /// A flag that goes missing from this snapshot breaks someone's script.
    #[test]
    fn the_commands_and_flags_are_as_promised() {
        let mut cli = super::Cli::command();
        cli.build();
        let flags = |command: &clap::Command| {
            let name = |flag: &clap::Arg| {
                flag.get_long()
                    .map_or(format!("<{}>", flag.get_id()), |long| format!("--{long}"))
            };
            format!(
                "{}: {}\n",
                command.get_name(),
                command
                    .get_arguments()
                    .map(name)
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        };
        insta::assert_snapshot!(
            cli.get_subcommands()
                .filter(|command| !command.is_hide_set())
                .map(flags)
                .collect::<String>()
        );
    }
}
