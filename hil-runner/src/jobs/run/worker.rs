//! One bench's share of a run.

use std::{sync::mpsc::SyncSender, time::Instant};

use hil_files::vcd;

use super::{Options, Plans, run_case};
use crate::{
    bench::{Bench, Claim, Progress, Recording, Target, link::Session},
    check::{Plan, Station, measure::Survey, scenario::Scenario},
    jobs::doctor,
    outcome::{Part, RigFault},
    report::{Case, Event, Measured, Recovery, Verdict},
};

/// The quick check and survey that come before any scenario.
pub fn prepare(mut session: Session, target: &Target) -> Result<Station, RigFault> {
    doctor::quick_check(&mut session, target)?;
    Ok(Station {
        survey: Survey::take(&mut session, target)?,
        session,
        target: target.clone(),
    })
}

pub struct Worker<'a> {
    pub bench: &'a Bench,
    pub scenarios: &'a [Scenario],
    pub options: &'a Options,
    pub plans: &'a Plans,
    pub events: SyncSender<Event>,
    pub began: Instant,
    /// It is the only bench.
    pub alone: bool,
}

impl Worker<'_> {
    pub fn run(&self) {
        // A panic must cost only this bench, and never pass for success.
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.work()));
        match outcome.unwrap_or(Err(RigFault::RunnerCrashedOnBench)) {
            Err(_) if hil_console::stop::requested() => {}
            Err(fault) => self.emit(Event::BenchFailed {
                bench: self.bench.name.clone(),
                error: fault.to_string(),
            }),
            Ok(()) => {}
        }
    }

    fn emit(&self, event: Event) {
        let _ = self.events.send(event);
    }

    fn tell(&self, progress: Progress<'_>) {
        let bench = self.bench.name.clone();
        self.emit(match progress {
            Progress::Flashed => Event::Flashed { bench },
            Progress::Climbing(rung, fault) => Event::Recovering {
                bench,
                recovery: Recovery {
                    rung: rung.to_string(),
                    cause: fault.to_string(),
                },
            },
        });
    }

    fn work(&self) -> Result<(), RigFault> {
        let (target, tell) = (&self.bench.target, &|progress: Progress<'_>| {
            self.tell(progress)
        });
        let mut claim = Claim::new(
            self.bench,
            if self.options.vcd.is_some() {
                Recording::On
            } else {
                Recording::Off
            },
        )?;
        let ready = claim.connect(tell, |session| {
            match target.check_servable(session.identity.capabilities) {
                Err(reason) => Ok(Err(reason.to_string())),
                Ok(()) => prepare(session, target).map(Ok),
            }
        })?;
        let mut station = match ready {
            Ok(station) => station,
            Err(reason) => {
                self.scenarios.iter().for_each(|it| {
                    self.finish(it, Case::new(&it.name, Verdict::Skip, Some(reason.clone())))
                });
                return Ok(());
            }
        };
        let Station {
            session, survey, ..
        } = &station;
        self.emit(Event::BenchReady {
            bench: self.bench.name.clone(),
            build: self
                .bench
                .board()
                .and_then(|board| board.chip)
                .map(|_| session.identity.build_id()),
            power_pin: survey.power_pin,
            fosc_khz: Measured::from(survey.fosc),
            clear_us: Measured::from(survey.clear),
        });
        for round in 0.. {
            let mut tested = false;
            for scenario in self.scenarios {
                if round >= self.options.repeat && self.began.elapsed() >= self.options.soak {
                    return Ok(());
                }
                let case;
                (station, case) = self.run_with_recovery(&mut claim, station, scenario)?;
                if round == 0 || case.verdict != Verdict::Skip {
                    tested |= case.verdict != Verdict::Skip;
                    self.finish(scenario, case);
                }
            }
            if !tested {
                break;
            }
        }
        Ok(())
    }

    fn run_with_recovery(
        &self,
        claim: &mut Claim<'_>,
        mut station: Station,
        scenario: &Scenario,
    ) -> Result<(Station, Case), RigFault> {
        let (target, simulation) = (&self.bench.target, claim.simulation().cloned());
        let run = |station: &mut Station| {
            let (power_pin, mut saved) = (station.survey.power_pin, Ok(()));
            let save = || saved = self.save_waveform(scenario, simulation.as_ref(), power_pin);
            run_case(station, scenario, self.plans, self.options.strict, save)
                .and_then(|case| saved.map(|()| case))
        };
        match run(&mut station) {
            Ok(case) => Ok((station, case)),
            Err(fault) if fault.part() == Part::Module => {
                let case = Case {
                    link_log: station.session.log(),
                    ..Case::new(&scenario.name, Verdict::Error, Some(fault.to_string()))
                };
                // If a wire has come loose, the rest need not each say so.
                doctor::quick_check(&mut station.session, target).map(|()| (station, case))
            }
            Err(fault) => {
                let link_log = station.session.log();
                drop(station);
                let again = |session| {
                    prepare(session, target)
                        .and_then(|mut station| run(&mut station).map(|case| (station, case)))
                };
                claim
                    .recover(fault, &|progress| self.tell(progress), again)
                    .inspect_err(|fault| {
                        if !hil_console::stop::requested() {
                            self.finish(
                                scenario,
                                Case {
                                    link_log,
                                    ..Case::new(
                                        &scenario.name,
                                        Verdict::Error,
                                        Some(fault.to_string()),
                                    )
                                },
                            );
                        }
                    })
            }
        }
    }

    /// Saves the simulated module's waveform or, for a bench outside this process, the reference's.
    fn save_waveform(
        &self,
        scenario: &Scenario,
        simulation: Option<&hd44780_model::Bench>,
        power_pin: bool,
    ) -> Result<(), RigFault> {
        let Some(folder) = &self.options.vcd else {
            return Ok(());
        };
        let target = &self.bench.target;
        let edges = simulation.map_or_else(
            || Plan::new(scenario, target, power_pin, true).waveform,
            |it| it.take_waveform(),
        );
        let prefix = if self.alone {
            String::new()
        } else {
            format!("{}.", self.bench.name.replace('/', "_"))
        };
        let path = folder.join(format!("{prefix}{}.vcd", scenario.name));
        hil_files::write(&path, vcd::render(&target.spec, &edges))
            .map_err(|problem| RigFault::FileNotWritten(problem.into()))
    }

    fn finish(&self, scenario: &Scenario, mut case: Case) {
        case.bench = self.bench.name.clone();
        if case.verdict == Verdict::Fail {
            case.quarantined = self.bench.quarantine.get(&scenario.name).cloned();
        }
        if matches!(case.verdict, Verdict::Fail | Verdict::Error) {
            let which = scenario.path.as_ref().map_or(
                vec!["--scenario".into(), scenario.name.clone()],
                |path| {
                    vec![
                        std::path::Path::new(if path.is_relative() { "." } else { "" })
                            .join(path)
                            .display()
                            .to_string(),
                    ]
                },
            );
            let words = self
                .bench
                .flags
                .iter()
                .chain(&which)
                .map(String::as_str)
                .chain(self.options.strict.then_some("--strict"));
            case.repeat = shlex::try_join(["hil-runner", "run"].into_iter().chain(words)).ok();
        }
        self.emit(Event::Case(Box::new(case)));
    }
}
