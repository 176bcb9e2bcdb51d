//! `discover` and `flash`.

use std::path::PathBuf;

use clap::Args;
use hil_console::{Problem, stop};

use super::{Output, benches};
use crate::{
    bench::{
        flash::Job,
        link::usb_ports,
        rack::{self, discover},
    },
    jobs::flash::flash_all,
    outcome::Conclusion,
    report,
};

/// List probes and serial ports, and pair them into a rack file to start from
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner discover --write rack.toml")]
pub struct DiscoverFlags {
    /// Write the rack file here, unless that file exists
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
}

/// Bring each board's firmware up to date, and run nothing
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  hil-runner flash --rack rack.toml --bench a1 --force")]
pub struct FlashFlags {
    /// The rack file
    #[arg(long, value_name = "FILE")]
    rack: PathBuf,
    /// Use only this bench of the rack (repeatable)
    #[arg(long, value_name = "NAME")]
    bench: Vec<String>,
    /// Write the flash even if it already holds the image
    #[arg(long)]
    force: bool,
}

pub fn discover(flags: &DiscoverFlags, output: Output) -> Result<Conclusion, Problem> {
    let probes = discover::probes();
    let ports = usb_ports();
    let draft = discover::rack_file(&probes, &ports);

    output.show(
        &report::rack::discovery_json(&probes, &ports, &draft.text),
        || {
            let shown = flags.write.is_none().then_some(draft.text.as_str());
            report::rack::say_discovery(&probes, &ports, shown);
        },
    )?;
    report::rack::warn_of_permissions(&probes);

    if let Some(path) = &flags.write {
        if draft.paired == 0 {
            return Err(Problem::rig(
                "no probe could be paired with a port, so no rack file was written",
                "`hil-runner init` writes one to fill in",
            ));
        }
        hil_files::check_unused(path)?;
        hil_files::write(path, draft.text)?;
    }
    Ok(Conclusion::Done)
}

pub fn flash(flags: &FlashFlags, output: Output) -> Result<Conclusion, Problem> {
    let benches = benches::select(rack::load(&flags.rack)?, &flags.bench)?;
    let job = if flags.force { Job::Write } else { Job::Update };
    stop::catch_signals();
    let outcomes = flash_all(&benches, job);
    output.show(&report::rack::flashing_json(&outcomes), || {
        report::rack::say_flashing(&outcomes);
    })?;
    Ok(Conclusion::Flash(outcomes))
}
