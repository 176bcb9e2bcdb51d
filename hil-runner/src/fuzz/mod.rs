//! Seeded mutation fuzzing of everything that takes outside bytes. `FUZZ_ROUNDS` sets how long it
//! goes on.

mod mutator;

use std::{
    fs,
    io::{Cursor, Write},
    path::Path,
    time::Duration,
};

use fastrand::Rng;
use hd44780_model::{Bus, Edge, Geometry, Line, Profile, Spec};
use hil_protocol::{Ask, MAX_FRAME, Request, encode};
use mutator::fuzz;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    bench::{
        Access, PowerPin, Recording, Simulation, Target,
        link::{Link, Session},
        simulated::SimulatedLink,
    },
    check::{Plan, compare, scenario::Scenario},
    jobs::trace::Transcriber,
    outcome::MismatchKind,
};

fn any_of<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}

fn any_module(random: &mut Rng) -> Spec {
    Spec::with(|spec| {
        spec.geometry = any_of(random, Geometry::ALL);
        spec.profile = any_of(random, Profile::built_in());
        spec.bus = any_of(random, &[Bus::FourBit, Bus::EightBit, Bus::Pcf8574]);
        spec.junk_seed = Some(random.u64(..));
    })
}

fn target_of(module: &Spec) -> Target {
    Target::new(module, None, Access::ReadWrite)
}

/// The ops of every batch of every built-in scenario.
fn sound_batches() -> Vec<Vec<u8>> {
    let target = target_of(&Spec::default());
    let mut batches = Vec::new();
    for scenario in Scenario::built_in().unwrap() {
        let plan = Plan::new(&scenario, &target, PowerPin::Present);
        batches.extend(plan.program.batches.into_iter().map(|batch| batch.ops));
    }
    batches.retain(|ops| !ops.is_empty());
    batches
}

/// Sends nothing if the request is too long for a frame.
fn send_in_frame(link: &mut SimulatedLink, sequence: u32, ask: Ask<'_>) {
    let request = Request {
        nonce: 0,
        sequence,
        ask,
    };
    if let Some(frame) = encode(&request, &mut [0; MAX_FRAME]) {
        link.send(frame).unwrap();
    }
}

#[test]
fn any_bytes_and_any_ops_leave_the_agent_answering() {
    let batches = sound_batches();
    fuzz(&batches, |bytes, random| {
        let mut link = SimulatedLink::new(any_module(random), PowerPin::Present, Recording::Off);

        link.send(bytes).unwrap();
        // Sound frames take the damaged ops past the CRC.
        send_in_frame(&mut link, 0, Ask::Hello);
        send_in_frame(&mut link, 1, Ask::Run(&batches[0]));
        send_in_frame(&mut link, 2, Ask::Run(bytes));
        link.send(bytes).unwrap();

        let answered = link.receive(&mut [0; 4096], Duration::ZERO).unwrap();
        assert!(answered > 0);
        let next_session = Session::open(Box::new(link), hil_boards::BAUD).unwrap();
        assert_eq!(next_session.identity.board, "sim");
    });
}

fn scenario_files() -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios")).unwrap() {
        files.push(fs::read(entry.unwrap().path()).unwrap());
    }
    files.sort();
    files
}

/// Whatever a scenario does, a healthy module must never be said to differ from the reference.
#[test]
fn any_scenario_is_refused_or_runs_and_never_blames_a_good_module() {
    fuzz(&scenario_files(), |bytes, random| {
        let module = any_module(random);
        let text = String::from_utf8_lossy(bytes);
        let Ok(scenario) = Scenario::parse(Path::new("s.toml"), &text) else {
            return;
        };

        let plan = Plan::new(&scenario, &target_of(&module), PowerPin::Present);
        let output = plan.program.simulate(&Simulation::new(module.clone()));
        let comparison = compare(&scenario, &module, &plan, &output);

        // A plan that stalls is never run.
        if plan.stalled_at.is_none()
            && let Some(found) = comparison.divergence
        {
            assert_ne!(
                found.mismatch.kind,
                MismatchKind::ModuleDiffers,
                "{} on {} {} {}",
                found.mismatch,
                module.geometry,
                module.profile.name,
                module.bus
            );
        }
    });
}

const CAPTURED_LINES: [Line; 7] = [
    Line::D4,
    Line::D5,
    Line::D6,
    Line::D7,
    Line::Rs,
    Line::Rw,
    Line::E,
];

fn as_csv(edges: &[Edge]) -> String {
    let mut csv = String::from("Time [s],D4,D5,D6,D7,RS,RW,E");
    for edge in edges {
        csv += &format!("\n{}", edge.time.0 as f64 / 1e9);
        for line in CAPTURED_LINES {
            csv += &format!(",{}", u8::from(edge.levels.has(line)));
        }
    }
    csv
}

fn as_sigrok_session(edges: &[Edge]) -> Vec<u8> {
    let mut metadata = String::from("samplerate=1 MHz\nunitsize=1\n");
    for (index, line) in CAPTURED_LINES.iter().enumerate() {
        metadata += &format!("probe{}={line}\n", index + 1);
    }
    let from_d4 = |edge: &Edge| (edge.levels.0 >> 4) as u8;
    let samples: Vec<u8> = edges.iter().map(from_d4).collect();

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in [("metadata", metadata.as_bytes()), ("logic-1-1", &samples)] {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The start of one scenario's waveform, in every format and once named as I2C.
fn captures() -> Vec<Vec<u8>> {
    let module = Spec::default();
    let scenario = &Scenario::built_in().unwrap()[2];
    let edges = &Plan::waveform(scenario, &target_of(&module), PowerPin::Present)[..150];
    let vcd = hil_files::vcd::render(&module, edges);
    let i2c_vcd = vcd.replace(" E ", " SCL ").replace(" D5 ", " SDA ");
    vec![
        i2c_vcd.into(),
        vcd.into(),
        as_csv(edges).into(),
        as_sigrok_session(edges),
    ]
}

#[test]
fn any_capture_is_refused_or_replayed_to_a_sound_scenario() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let options = hil_capture::Options::default();
    let mut replayed = 0;
    fuzz(&captures(), |bytes, _| {
        fs::write(file.path(), bytes).unwrap();
        let mut transcriber = Transcriber::default();

        let replay = hil_capture::trace(file.path(), &options, &mut |seen| {
            transcriber.push(&seen.transfer);
        });

        if let Ok(replay) = replay {
            let text = transcriber.finish("c", &replay.played);
            Scenario::parse(Path::new("s.toml"), &text).unwrap();
            replayed += 1;
        }
    });
    assert!(replayed > 100, "only {replayed} were replayed");
}
