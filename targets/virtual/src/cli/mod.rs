//! The command line.

mod rack;
mod show;

use std::process::ExitCode;

use clap::Parser;

/// Emulated boards that run real firmware, with a model of the LCD on their pins
#[derive(Parser)]
#[command(name = "hil-virtual", version, max_term_width = 110)]
enum Cli {
    Rack(rack::Flags),
    Show(show::Flags),
}

pub fn main() -> ExitCode {
    hil_console::stop::catch_signals();
    let outcome = match Cli::parse() {
        Cli::Rack(flags) => rack::rack(&flags),
        Cli::Show(flags) => show::show(&flags),
    };
    outcome.unwrap_or_else(|problem| problem.report()).into()
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    /// A flag that goes missing from this snapshot breaks someone's script.
    #[test]
    fn the_commands_and_flags_are_as_promised() {
        let flags = |command: &clap::Command| {
            format!(
                "{}: {:?}\n",
                command.get_name(),
                command
                    .get_arguments()
                    .filter_map(clap::Arg::get_long)
                    .collect::<Vec<_>>()
            )
        };
        insta::assert_snapshot!(
            super::Cli::command()
                .get_subcommands()
                .map(flags)
                .collect::<String>()
        );
    }
}
