//! Flashing through probe-rs. Its calls have no deadline, so they run in a helper process that can be killed.

use std::{
    error::Error,
    path::Path,
    time::{Duration, Instant},
};

use hil_console::say;
use probe_rs::{
    Permissions,
    flashing::{self, DownloadOptions, ElfLoader, FlashError, FlashProgress},
    probe::{DebugProbeSelector, list::Lister},
};

use super::child::{self, Quiet, Watched};
use crate::{
    bench::link::UDEV_CURE,
    outcome::{Part, RigFault},
};

const ATTACH_DEADLINE: Duration = Duration::from_secs(8);
const FLASH_DEADLINE: Duration = Duration::from_secs(45);

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Job {
    /// Reset the chip.
    Reset,
    /// Write the image if the flash differs, then reset.
    Update,
    /// Write the image, then reset.
    Write,
}

/// Does a job, and says whether flash was written.
pub fn run(job: Job, selector: &str, chip: &str, image: &Path) -> Result<bool, RigFault> {
    let job = format!("{job:?}").to_lowercase();
    let fault = |part, why: &str| RigFault::new(part, format!("probe {selector}: {why}"));
    let arguments = [
        "probe-helper".as_ref(),
        job.as_ref(),
        selector.as_ref(),
        chip.as_ref(),
        image.as_os_str(),
    ];
    let mut helper =
        Watched::helper(&arguments).map_err(|error| fault(Part::Other, &error.to_string()))?;
    let (mut stage, mut limit, mut last) = ("attaching", ATTACH_DEADLINE, String::new());
    let mut deadline = Instant::now() + limit;
    loop {
        match helper.next_line(deadline, true) {
            Ok(line) => match line.split_once(' ').unwrap_or((&line, "")) {
                ("attached", _) => {
                    (stage, limit, deadline) =
                        ("flashing", FLASH_DEADLINE, Instant::now() + FLASH_DEADLINE)
                }
                ("done", written) => return Ok(written == "true"),
                ("refused", why) => return Err(fault(Part::Other, why)),
                ("failed", why) => return Err(fault(Part::Probe, why)),
                _ => last = line,
            },
            Err(Quiet::Ended) => {
                return Err(fault(
                    Part::Probe,
                    &format!("probe-rs crashed while {stage}: {last}"),
                ));
            }
            Err(Quiet::Overdue) => {
                return Err(fault(
                    Part::Probe,
                    &format!("no answer in {} s while {stage}", limit.as_secs()),
                ));
            }
            Err(Quiet::Interrupted) => return RigFault::unless_stopped().map(|()| false),
        }
    }
}

/// The helper's side. It reports in lines that begin with a keyword.
pub fn helper(job: Job, selector: &str, chip: &str, image: &Path) {
    std::thread::spawn(|| {
        child::wait_for_parent();
        std::process::exit(3);
    });
    let work = || {
        let selector: DebugProbeSelector = selector.parse()?;
        let lister = Lister::new();
        match lister.list(Some(&selector)).len() {
            0 => return Err("no such probe is attached; `hil-runner discover` lists them".into()),
            1 => {}
            many => {
                return Ok(format!(
                    "refused the selector is ambiguous: it matches {many} probes; add the serial number"
                ));
            }
        }
        let mut session = lister.open(selector)?.attach(chip, Permissions::new())?;
        say!("attached");
        let written = job != Job::Reset && write(&mut session, image, job == Job::Write)?;
        session.core(0)?.reset()?;
        Ok::<_, Box<dyn Error>>(format!("done {written}"))
    };
    // The session has been dropped by now, which ends the debug connection in good order.
    say!("{}", work().unwrap_or_else(|error| explain(&*error)));
}

/// The library ignores its own `preverify` option, hence the comparison here.
fn write(
    session: &mut probe_rs::Session,
    image: &Path,
    always: bool,
) -> Result<bool, Box<dyn Error>> {
    let loader = flashing::build_loader(session, image, ElfLoader(Default::default()), None)?;
    if !always {
        match loader.verify(session, &mut FlashProgress::empty()) {
            Err(FlashError::Verify) => {}
            outcome => return Ok(outcome.map(|()| false)?),
        }
    }
    let mut options = DownloadOptions::default();
    options.verify = true;
    loader.commit(session, options)?;
    Ok(true)
}

fn explain(error: &(dyn Error + 'static)) -> String {
    let causes: Vec<_> = std::iter::successors(Some(error), |error| (*error).source())
        .map(ToString::to_string)
        .collect();
    let why = causes
        .iter()
        .map(|cause| cause.trim_end_matches('.'))
        .collect::<Vec<_>>()
        .join(": ")
        .replace('\n', " ");
    let lower = why.to_lowercase();
    if lower.contains("permission denied") || lower.contains("errno 13") {
        format!("refused {why}; {UDEV_CURE}")
    } else {
        format!("failed {why}")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_permission_error_names_the_udev_rule() {
        let line = super::explain(&std::io::Error::from_raw_os_error(13));
        assert!(
            line.starts_with("refused") && line.contains("69-hil-runner.rules"),
            "{line}"
        );
    }
}
