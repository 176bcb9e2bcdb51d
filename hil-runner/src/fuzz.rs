//! Seeded mutation fuzzing of everything that takes outside bytes. `FUZZ_ROUNDS` sets how long it goes on.

use std::{path::Path, time::Duration};

use hd44780_model::{Bus, Geometry, Profile, Spec};
use hil_protocol::{Ask, MAX_FRAME, Request, encode};

use crate::{
    bench::{
        Target,
        link::{Link, Session},
    },
    check::{Plan, compare, scenario::Scenario},
    jobs::trace,
};

const WORDS: [&[u8]; 12] = [
    b"\0",
    b"\n",
    b"\xFF\xFF\xFF\xFF\x0F",
    b"18446744073709551615",
    b"-1",
    b"1e308",
    b"0xFF",
    b"[",
    b"\"",
    b",",
    b"$end",
    "\u{b5}".as_bytes(),
];

fn fuzz(seeds: &[Vec<u8>], mut take: impl FnMut(&[u8], &mut fastrand::Rng)) {
    for round in 0..std::env::var("FUZZ_ROUNDS").map_or(1_500, |rounds| rounds.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(round);
        let mut bytes = seeds[random.usize(..seeds.len())].clone();
        for _ in 0..random.usize(1..6) {
            let (at, other) = (
                random.usize(..=bytes.len()),
                &seeds[random.usize(..seeds.len())],
            );
            let (end, from) = (
                (at + random.usize(..24)).min(bytes.len()),
                random.usize(..other.len()),
            );
            let (range, new) = match random.u8(..8) {
                0 => (at..end, Vec::new()),
                1 => (at..at, WORDS[random.usize(..WORDS.len())].to_vec()),
                2 => (
                    at..at,
                    other[from..]
                        .iter()
                        .take(random.usize(..60))
                        .copied()
                        .collect(),
                ),
                3 if random.u8(..4) == 0 => (at..bytes.len(), Vec::new()),
                3..6 => (at..(at + 1).min(end), vec![random.u8(..)]),
                _ => (
                    at..end,
                    bytes[at..end]
                        .iter()
                        .map(|byte| {
                            if byte.is_ascii_digit() {
                                random.u8(b'0'..=b'9')
                            } else {
                                *byte
                            }
                        })
                        .collect(),
                ),
            };
            bytes.splice(range, new);
        }
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| take(&bytes, &mut random)));
        assert!(outcome.is_ok(), "round {round}: {}", bytes.escape_ascii());
    }
}

fn any_module(random: &mut fastrand::Rng) -> Spec {
    Spec::with(|spec| {
        spec.geometry = Geometry::ALL[random.usize(..Geometry::ALL.len())];
        spec.profile = Profile::built_in()[random.usize(..Profile::built_in().len())].clone();
        (spec.bus, spec.junk_seed) = (Bus::ALL[random.usize(..3)], Some(random.u64(..)));
    })
}

#[test]
fn any_bytes_and_any_ops_leave_the_agent_answering() {
    let plans = Scenario::built_in().unwrap().into_iter().map(|it| {
        Plan::new(
            &it,
            &Target::new(&Spec::default(), None, crate::bench::Access::ReadWrite),
            true,
            false,
        )
    });
    let batches: Vec<_> = plans
        .flat_map(|plan| plan.program.batches)
        .map(|batch| batch.ops)
        .filter(|ops| !ops.is_empty())
        .collect();
    fuzz(&batches, |bytes, random| {
        let mut link = crate::bench::simulated::SimulatedLink::new(
            any_module(random),
            crate::bench::PowerPin::Present,
            crate::bench::Recording::Off,
        );
        link.send(bytes).unwrap();
        // Sound frames take the damaged ops past the CRC.
        for (sequence, ask) in (0..).zip([Ask::Hello, Ask::Run(&batches[0]), Ask::Run(bytes)]) {
            link.send(
                encode(
                    &Request {
                        nonce: 0,
                        sequence,
                        ask,
                    },
                    &mut [0; MAX_FRAME],
                )
                .unwrap_or_default(),
            )
            .unwrap();
        }
        link.send(bytes).unwrap();
        assert!(link.receive(&mut [0; 4096], Duration::ZERO).unwrap() > 0);
        assert_eq!(
            Session::open(Box::new(link), 115_200)
                .unwrap()
                .identity
                .board,
            "sim"
        );
    });
}

/// Whatever a scenario does, a healthy module must never be said to differ from the reference.
#[test]
fn any_scenario_is_refused_or_runs_and_never_blames_a_good_module() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios")).unwrap();
    let mut seeds: Vec<_> = folder
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap())
        .collect();
    seeds.sort();
    fuzz(&seeds, |bytes, random| {
        let module = any_module(random);
        let Ok(scenario) = Scenario::parse(Path::new("s.toml"), &String::from_utf8_lossy(bytes))
        else {
            return;
        };
        let plan = Plan::new(
            &scenario,
            &Target::new(&module, None, crate::bench::Access::ReadWrite),
            true,
            false,
        );
        let output = plan
            .program
            .simulate(&hd44780_model::Bench::new(module.clone()));
        let blamed = compare(&scenario, &module, &plan, &output)
            .mismatch
            .filter(|it| it.module_differs && plan.stalled.is_none());
        assert_eq!(
            blamed.map(|it| it.summary()),
            None,
            "{} {} {}",
            module.geometry,
            module.profile.name,
            module.bus
        );
    });
}

#[test]
fn any_capture_is_refused_or_replayed() {
    let scenario = &Scenario::built_in().unwrap()[2];
    let edges = &Plan::new(
        scenario,
        &Target::new(&Spec::default(), None, crate::bench::Access::ReadWrite),
        true,
        true,
    )
    .waveform[..150];
    let row = |edge: &hd44780_model::Edge| {
        (4..11).fold(format!("\n{}", edge.time.0 as f64 / 1e9), |row, bit| {
            format!("{row},{}", edge.levels.0 >> bit & 1)
        })
    };
    let vcd = hil_files::vcd::render(&Spec::default(), edges);
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let metadata =
        b"samplerate=1 MHz\nunitsize=1\nprobe1=D4\nprobe2=D5\nprobe3=D6\nprobe4=D7\nprobe5=RS\nprobe6=RW\nprobe7=E\n"
            .to_vec();
    for (name, bytes) in [
        ("metadata", metadata),
        (
            "logic-1-1",
            edges
                .iter()
                .map(|edge| (edge.levels.0 >> 4) as u8)
                .collect(),
        ),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        std::io::Write::write_all(&mut zip, &bytes).unwrap();
    }
    let csv = format!(
        "Time [s],D4,D5,D6,D7,RS,RW,E{}",
        edges.iter().map(row).collect::<String>()
    );
    let seeds = [
        vcd.replace(" E ", " SCL ").replace(" D5 ", " SDA ").into(),
        vcd.into(),
        csv.into(),
        zip.finish().unwrap().into_inner(),
    ];
    let (file, mut replayed) = (tempfile::NamedTempFile::new().unwrap(), 0);
    fuzz(&seeds, |bytes, _| {
        std::fs::write(file.path(), bytes).unwrap();
        let mut transcriber = trace::Transcriber::default();
        if let Ok(replay) = trace::trace(file.path(), &trace::Options::default(), &mut |transfer| {
            transcriber.push(transfer)
        }) {
            Scenario::parse(Path::new("s.toml"), &transcriber.finish("c", &replay)).unwrap();
            replayed += 1;
        }
    });
    assert!(replayed > 100);
}
