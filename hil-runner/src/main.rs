//! The `hil-runner` command.

fn main() -> std::process::ExitCode {
    hil_runner::main()
}
