//! The helper process that calls probe-rs.

use std::{error::Error, path::Path};

use probe_rs::{
    Permissions, Session,
    flashing::{self, DownloadOptions, ElfLoader, FlashError, FlashLoader, FlashProgress},
    probe::{DebugProbeSelector, list::Lister},
};

use super::{Job, Refusal, Report, select::select};
use crate::{
    bench::child::helper::{report, wait_for_dismissal},
    outcome::Flashing,
};

/// The helper's exit code once the runner has gone.
const ABANDONED: i32 = 3;

/// The body of the hidden `probe-helper` subcommand.
pub fn helper(job: Job, selector: &str, chip: &str, image: &Path) {
    std::thread::spawn(|| {
        wait_for_dismissal();
        std::process::exit(ABANDONED);
    });
    // The last report comes after the session is dropped, which ends the debug connection in good
    // order before the runner kills this process.
    match do_job(job, selector, chip, image) {
        Ok(last) => report(&last),
        Err(error) => report(&Report::Refused(explain(&*error))),
    }
}

fn do_job(job: Job, selector: &str, chip: &str, image: &Path) -> Result<Report, Box<dyn Error>> {
    let selector: DebugProbeSelector = selector.parse()?;
    let lister = Lister::new();
    let selector = match select(&lister, selector) {
        Ok(selector) => selector,
        Err(refusal) => return Ok(Report::Refused(refusal)),
    };
    let mut session = lister.open(selector)?.attach(chip, Permissions::new())?;
    report(&Report::Attached);
    let flashing = flash(&mut session, job, image)?;
    session.core(0)?.reset()?;
    Ok(Report::Done(flashing))
}

fn flash(session: &mut Session, job: Job, image: &Path) -> Result<Flashing, Box<dyn Error>> {
    if job == Job::Reset {
        return Ok(Flashing::Unchanged);
    }
    let loader = flashing::build_loader(session, image, ElfLoader(Default::default()), None)?;
    if job == Job::Update && is_in_flash(session, &loader)? {
        return Ok(Flashing::Unchanged);
    }
    let mut options = DownloadOptions::default();
    options.verify = true;
    loader.commit(session, options)?;
    Ok(Flashing::Written)
}

/// The library ignores its own `preverify` option, hence the comparison here.
fn is_in_flash(session: &mut Session, loader: &FlashLoader) -> Result<bool, FlashError> {
    match loader.verify(session, &mut FlashProgress::empty()) {
        Ok(()) => Ok(true),
        Err(FlashError::Verify) => Ok(false),
        Err(error) => Err(error),
    }
}

fn explain(error: &(dyn Error + 'static)) -> Refusal {
    let causes = causes_on_one_line(error);
    // Some of probe-rs's USB back ends pass the system's error on only as text.
    let lower = causes.to_lowercase();
    if lower.contains("permission denied") || lower.contains("errno 13") {
        Refusal::NoPermission(causes)
    } else {
        Refusal::Failed(causes)
    }
}

fn causes_on_one_line(error: &(dyn Error + 'static)) -> String {
    let mut causes = Vec::new();
    let mut next = Some(error);
    while let Some(cause) = next {
        causes.push(cause.to_string().trim_end_matches('.').replace('\n', " "));
        next = cause.source();
    }
    causes.join(": ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outcome::{Part, RigFault};

    #[test]
    fn a_permission_error_names_the_udev_rule_and_is_not_retried() {
        let refusal = explain(&std::io::Error::from_raw_os_error(13));

        let fault = RigFault::Probe {
            selector: "0483:374b".into(),
            fault: refusal.into(),
        };
        assert!(fault.to_string().contains("69-hil-runner.rules"), "{fault}");
        assert_eq!(fault.part(), Part::Other);
    }
}
