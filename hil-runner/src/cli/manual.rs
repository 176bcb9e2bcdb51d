//! `completions` and `man`.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use hil_console::Problem;

use super::{Cli, output::print};
use crate::outcome::Conclusion;

pub fn completions(shell: Shell) -> Result<Conclusion, Problem> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hil-runner", &mut script);
    print(&script)?;
    Ok(Conclusion::Done)
}

pub fn man(folder: Option<&Path>) -> Result<Conclusion, Problem> {
    match folder {
        Some(folder) => write_pages(folder)?,
        None => print_main_page()?,
    }
    Ok(Conclusion::Done)
}

fn write_pages(folder: &Path) -> Result<(), Problem> {
    hil_files::make_folder(folder)?;
    clap_mangen::generate_to(Cli::command(), folder)
        .map_err(|error| hil_files::unwritable(folder, &error))
}

fn print_main_page() -> Result<(), Problem> {
    let mut page = Vec::new();
    let rendered = clap_mangen::Man::new(Cli::command()).render(&mut page);
    rendered.expect("writing to memory cannot fail");
    print(&page)
}
