//! One bench's share of a run.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
    sync::mpsc::SyncSender,
    time::Instant,
};

use hil_console::stop;

use super::{Options, waveforms::Waveforms};
use crate::{
    bench::{Bench, Claim, Progress, Recording, Simulation, link::Session},
    check::{
        PlanCache, Station, Strictness, Tester, bus,
        glass::{Eyes, Shutter},
        scenario::Scenario,
    },
    jobs::connect::{build_id, check_still_works, pattern_seed, prepare},
    outcome::{
        Case, Event, Evidence, Failure, GLASS_CASE, Outcome, Part, Recovery, RigFault, Untestable,
        Untested, Verdict,
    },
};

pub struct Worker<'a> {
    pub bench: &'a Bench,
    pub scenarios: &'a [Scenario],
    pub options: &'a Options,
    pub plans: &'a PlanCache,
    pub waveforms: Option<Waveforms<'a>>,
    pub events: SyncSender<Event>,
    /// When the run began.
    pub began: Instant,
}

impl Worker<'_> {
    pub fn run(&self) {
        // A panic must cost only this bench, and never pass for success.
        let fault = match catch_unwind(AssertUnwindSafe(|| self.work())) {
            Ok(Ok(())) => return,
            Ok(Err(fault)) => fault,
            Err(_) => RigFault::RunnerCrashedOnBench,
        };
        if !stop::requested() {
            self.emit(Event::BenchFailed {
                bench: self.bench.name.clone(),
                error: fault.into(),
            });
        }
    }

    fn work(&self) -> Result<(), RigFault> {
        let recording = match self.waveforms {
            Some(_) => Recording::On,
            None => Recording::Off,
        };
        let mut claim = Claim::new(self.bench, recording)?;
        let mut station = claim.connect(&|progress| self.emit_progress(progress), |session| {
            self.prepare(session)
        })?;
        self.emit(Event::BenchReady {
            bench: self.bench.name.clone(),
            build: build_id(self.bench, &station.session),
            survey: station.survey_record(),
        });
        let mut eyes = self.open_eyes(&claim, &mut station)?;
        self.run_rounds(&mut claim, station, &mut eyes)?;
        match eyes {
            Eyes::Failed(fault) => Err(fault.into()),
            Eyes::NoCamera | Eyes::Camera(_) => Ok(()),
        }
    }

    /// Bad dots fail the run, even if no scenario lights them.
    fn open_eyes(&self, claim: &Claim<'_>, station: &mut Station) -> Result<Eyes, RigFault> {
        let Some(camera) = claim.camera() else {
            return Ok(Eyes::NoCamera);
        };
        let (shutter, seed) = (Shutter::new(camera), pattern_seed(self.bench));
        Eyes::open(
            &mut station.session,
            &station.target,
            shutter,
            seed,
            |mismatch| {
                let outcome =
                    Outcome::Failed(Failure::Mismatch(Box::new(mismatch)), Evidence::default());
                self.emit(Event::Case(Box::new(Case {
                    quarantined: self.bench.quarantine.get(GLASS_CASE).cloned(),
                    ..Case::new(&self.bench.name, GLASS_CASE, outcome)
                })));
            },
        )
    }

    fn prepare(&self, session: Session) -> Result<Station, RigFault> {
        let target = &self.bench.target;
        if target.is_write_only() && self.bench.camera.is_some() {
            target.check_servable(session.identity.capabilities)?;
            return Ok(Station::write_only(session, target.clone()));
        }
        prepare(session, target, |recognition| {
            self.emit(Event::Recognised {
                bench: self.bench.name.clone(),
                recognition,
            });
        })
    }

    fn run_rounds(
        &self,
        claim: &mut Claim<'_>,
        mut station: Station,
        eyes: &mut Eyes,
    ) -> Result<(), RigFault> {
        for round in 0.. {
            let mut skipped_all = true;
            for scenario in self.scenarios {
                if round >= self.options.repeat && self.began.elapsed() >= self.options.soak {
                    return Ok(());
                }
                let (next_station, case) =
                    self.test_with_recovery(claim, station, eyes, scenario)?;
                station = next_station;
                let is_skip = case.verdict() == Verdict::Skip;
                skipped_all &= is_skip;
                // A skip is the same in every round.
                if round == 0 || !is_skip {
                    self.emit_case(scenario, case);
                }
            }
            if skipped_all {
                break;
            }
        }
        Ok(())
    }

    /// Gives the station back, or a new one if the bench had to be connected again.
    fn test_with_recovery(
        &self,
        claim: &mut Claim<'_>,
        mut station: Station,
        eyes: &mut Eyes,
        scenario: &Scenario,
    ) -> Result<(Station, Case), RigFault> {
        let fault = match self.test_once_or_twice(&mut station, eyes, scenario, claim.simulation())
        {
            Ok(case) => return Ok((station, case)),
            Err(fault) => fault,
        };
        let link_log = station.session.log();

        // Connecting again could hide an intermittent module.
        if fault.part() == Part::Module && !station.target.is_write_only() {
            // If a wire has come loose, the rest need not each say so.
            check_still_works(&mut station)?;
            return Ok((station, self.untested_case(scenario, fault, link_log)));
        }

        // The port must be closed before it is opened again.
        drop(station);
        let recovered = claim.recover(fault, &|progress| self.emit_progress(progress), |session| {
            self.test_on_new_session(session, eyes, scenario)
        });
        if let Err(fault) = &recovered
            && !stop::requested()
        {
            self.emit_case(
                scenario,
                self.untested_case(scenario, fault.clone(), link_log),
            );
        }
        recovered
    }

    /// A mismatch that could not be confirmed is reported, and the scenario gets one more attempt.
    fn test_once_or_twice(
        &self,
        station: &mut Station,
        eyes: &mut Eyes,
        scenario: &Scenario,
        simulation: Option<&Simulation>,
    ) -> Result<Case, RigFault> {
        let case = self.test(station, eyes, scenario, simulation)?;
        if !case.outcome.is_unconfirmed() {
            return Ok(case);
        }
        self.emit_case(scenario, case);
        let can_test_bus = !station.target.is_write_only();
        if can_test_bus && !bus::works(&mut station.session, &station.target)? {
            return Err(Untestable::StoppedAnswering.into());
        }
        self.test(station, eyes, scenario, simulation)
    }

    /// Only a bench outside this process is ever connected again, so there is no simulation.
    fn test_on_new_session(
        &self,
        session: Session,
        eyes: &mut Eyes,
        scenario: &Scenario,
    ) -> Result<(Station, Case), RigFault> {
        let mut station = self.prepare(session)?;
        let case = self.test(&mut station, eyes, scenario, None)?;
        Ok((station, case))
    }

    fn test(
        &self,
        station: &mut Station,
        eyes: &mut Eyes,
        scenario: &Scenario,
        simulation: Option<&Simulation>,
    ) -> Result<Case, RigFault> {
        let tester = Tester {
            bench: &self.bench.name,
            plans: self.plans,
            strictness: self.options.strictness,
        };
        let mut saved = Ok(());
        let case = tester.test(station, eyes, scenario, |station| {
            if let Some(waveforms) = &self.waveforms {
                saved = waveforms.save(scenario, station, simulation);
            }
        })?;
        saved?;
        Ok(case)
    }

    fn untested_case(&self, scenario: &Scenario, fault: RigFault, link_log: Vec<String>) -> Case {
        let outcome = Outcome::untested(Untested::Rig(fault.into()));
        Case {
            link_log,
            ..Case::new(&self.bench.name, &scenario.name, outcome)
        }
    }

    fn emit_case(&self, scenario: &Scenario, mut case: Case) {
        if case.verdict() == Verdict::Fail {
            case.quarantined = self.bench.quarantine.get(&scenario.name).cloned();
        }
        if case.verdict().needs_attention() {
            case.repeat = self.repeat_command(scenario);
        }
        self.emit(Event::Case(Box::new(case)));
    }

    /// Absent if a shell could not spell it.
    fn repeat_command(&self, scenario: &Scenario) -> Option<String> {
        let mut words = vec!["hil-runner".to_owned(), "run".to_owned()];
        words.extend(self.bench.flags.clone());
        match &scenario.path {
            // With `./` before it, a relative path cannot be taken for a flag.
            Some(path) => words.push(Path::new(".").join(path).display().to_string()),
            None => words.extend(["--scenario".to_owned(), scenario.name.clone()]),
        }
        if self.options.strictness == Strictness::FindingsFail {
            words.push("--strict".to_owned());
        }
        shlex::try_join(words.iter().map(String::as_str)).ok()
    }

    fn emit_progress(&self, progress: Progress<'_>) {
        let bench = self.bench.name.clone();
        match progress {
            Progress::Flashed => self.emit(Event::Flashed { bench }),
            Progress::Climbing(rung, fault) => {
                let cause = fault.clone().into();
                let recovery = Recovery { rung, cause };
                self.emit(Event::Recovering { bench, recovery });
            }
        }
    }

    fn emit(&self, event: Event) {
        // Nobody listens only if the reporting thread has panicked.
        let _ = self.events.send(event);
    }
}
