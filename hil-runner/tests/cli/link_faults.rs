//! A link that misbehaves changes no verdict.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use hil_protocol::{Answer, Ask, Capabilities, Decoder, Greeting, Received, Reply, Request};
use rstest::rstest;

use crate::{
    recovery::{RUN_SMOKE, rungs},
    relay::{Action, Direction, frame, start_relay},
    support::{Lab, bench, each},
};

/// With this fault, one of the smoke scenarios fails.
const FAULT: &str = "--fault ddram-bit:0x25:3:0";
const VERDICTS_WITH_FAULT: [&str; 4] = ["pass", "fail", "pass", "pass"];

#[derive(Clone, Copy)]
enum Noise {
    Corrupt,
    Drop,
    /// A byte or a whole chunk comes twice.
    Repeat,
    /// A modem's command and the last chunk come first.
    Stale,
}

struct NoisyLine {
    noise: Noise,
    /// One byte in this many is hit.
    odds: u32,
    random: fastrand::Rng,
    last_to_board: Vec<u8>,
    last_to_runner: Vec<u8>,
    hits: Arc<AtomicU32>,
}

impl NoisyLine {
    fn disturb(&mut self, direction: Direction, chunk: &mut Vec<u8>) {
        let clean = chunk.clone();
        let last = match direction {
            Direction::ToBoard => &mut self.last_to_board,
            Direction::ToRunner => &mut self.last_to_runner,
        };
        for index in (0..chunk.len()).rev() {
            if self.random.u32(..self.odds) != 0 {
                continue;
            }
            self.hits.fetch_add(1, Ordering::SeqCst);
            match self.noise {
                Noise::Corrupt => chunk[index] ^= self.random.u8(1..),
                Noise::Drop => {
                    chunk.remove(index);
                }
                Noise::Repeat if self.random.bool() => chunk.insert(index, chunk[index]),
                Noise::Repeat => chunk.extend(&clean),
                Noise::Stale => *chunk = [b"AT+GCAP\r", &last[..], &chunk[..]].concat(),
            }
        }
        *last = clean;
    }
}

#[rstest]
#[case::corrupt(Noise::Corrupt, 500)]
#[case::drop(Noise::Drop, 1_000)]
#[case::repeat(Noise::Repeat, 1_000)]
#[case::stale(Noise::Stale, 1_000)]
fn noise_changes_no_verdict(#[case] noise: Noise, #[case] odds: u32) {
    let lab = Lab::new();
    let _server = lab.serve("port", FAULT);
    let hits = Arc::new(AtomicU32::new(0));
    let mut line = NoisyLine {
        noise,
        odds,
        random: fastrand::Rng::with_seed(6),
        last_to_board: Vec::new(),
        last_to_runner: Vec::new(),
        hits: hits.clone(),
    };
    let _relay = start_relay(&lab, move |direction, chunk: &mut Vec<u8>| {
        line.disturb(direction, chunk);
        Action::Forward
    });

    let run = lab.json(RUN_SMOKE, 1);

    assert_eq!(each(&run["results"], "verdict"), VERDICTS_WITH_FAULT);
    assert!(rungs(&run).is_empty(), "{}", run["benches"]);
    assert!(hits.load(Ordering::SeqCst) >= 3);
}

#[derive(Clone, Copy)]
enum Break {
    LinkCloses,
    BoardRestarts,
    FirmwareCrashes,
}

impl Break {
    fn apply(self, direction: Direction, chunk: &mut Vec<u8>) -> Action {
        match self {
            Self::LinkCloses if direction == Direction::ToBoard => return Action::HangUp,
            // Another greeting makes the agent forget this connection, just as a reset does.
            Self::BoardRestarts if direction == Direction::ToBoard => {
                let hello = frame(&Request {
                    nonce: 1,
                    sequence: 0,
                    ask: Ask::Hello,
                });
                *chunk = [&hello[..], &chunk[..]].concat();
            }
            Self::FirmwareCrashes if direction == Direction::ToRunner => {
                *chunk = frame(&Reply {
                    nonce: 0,
                    sequence: 0,
                    answer: Answer::Crashed("panic at line 7"),
                });
            }
            Self::LinkCloses | Self::BoardRestarts | Self::FirmwareCrashes => {}
        }
        Action::Forward
    }
}

#[rstest]
#[case::link_closes(Break::LinkCloses, "link was lost")]
#[case::board_restarts(Break::BoardRestarts, "restarted")]
#[case::firmware_crashes(Break::FirmwareCrashes, "the firmware crashed: panic at line 7")]
fn a_break_in_mid_scenario_is_retried_and_recorded(#[case] kind: Break, #[case] cause: &str) {
    const BROKEN_REQUEST: u32 = 12;
    let lab = Lab::new();
    let _server = lab.serve("port", FAULT);
    let mut requests = 0;
    let _relay = start_relay(&lab, move |direction, chunk: &mut Vec<u8>| {
        if direction == Direction::ToBoard {
            requests += 1;
        }
        if requests == BROKEN_REQUEST {
            return kind.apply(direction, chunk);
        }
        Action::Forward
    });

    let run = lab.json(RUN_SMOKE, 1);

    assert_eq!(each(&run["results"], "verdict"), VERDICTS_WITH_FAULT);
    assert_eq!(rungs(&run), ["retry"]);
    let recoveries = run["benches"][0]["recoveries"].to_string();
    assert!(recoveries.contains(cause), "{recoveries}");
}

/// Puts a greeting of protocol 0 in place of every reply.
#[derive(Default)]
struct OldFirmware {
    decoder: Decoder,
    runners_nonce: u32,
}

impl OldFirmware {
    fn hear(&mut self, chunk: &[u8]) {
        for &byte in chunk {
            if let Some(Received::Message(Request { nonce, .. })) = self.decoder.push(byte) {
                self.runners_nonce = nonce;
            }
        }
    }

    fn greeting(&self) -> Vec<u8> {
        frame(&Reply {
            nonce: self.runners_nonce,
            sequence: 0,
            answer: Answer::Hello(Greeting {
                protocol: 0,
                board: "sim",
                build: [0; 8],
                capabilities: Capabilities::default(),
            }),
        })
    }
}

#[test]
fn firmware_of_another_protocol_is_named() {
    let lab = Lab::new();
    let _server = lab.serve("port", "");
    let mut firmware = OldFirmware::default();
    let _relay = start_relay(&lab, move |direction, chunk: &mut Vec<u8>| {
        match direction {
            Direction::ToBoard => firmware.hear(chunk),
            Direction::ToRunner => *chunk = firmware.greeting(),
        }
        Action::Forward
    });

    lab.run(RUN_SMOKE)
        .exits(3)
        .says("wrong firmware: it speaks protocol 0");
}

#[test]
fn another_board_than_the_rack_files_is_named() {
    let lab = Lab::new();
    let _server = lab.serve("port", "");
    lab.write("rack.toml", bench("b", "linux", "port", ""));

    lab.run(RUN_SMOKE).exits(3).says("answers as `sim`");
}
