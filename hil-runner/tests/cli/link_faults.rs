//! A link that misbehaves, made by a relay between the runner and a served bench.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener},
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use hil_protocol::{
    Answer, Ask, Capabilities, Decoder, Greeting, MAX_FRAME, Received, Reply, Request, encode,
};
use nix::sys::signal::{SIGCONT, SIGSTOP};
use rstest::rstest;
use serde_json::Value;

use crate::support::{Lab, bench, count, each, list, wait_until};

/// Relays TCP to the bench at `port`, and writes `rack.toml`. `tamper` is told whether the bytes go to the board, and
/// may change them, or return false to hang up.
fn relay(lab: &Lab, more: &str, tamper: impl FnMut(bool, &mut Vec<u8>) -> bool + Send + 'static) {
    let listener = TcpListener::bind("127.0.0.1:0").expect("loopback");
    lab.write(
        "rack.toml",
        bench(
            "b",
            "sim",
            &format!("tcp://{}", listener.local_addr().expect("bound")),
            more,
        ),
    );
    let port = serialport::new(lab.path("port").to_string_lossy(), 115_200)
        .timeout(Duration::from_millis(20))
        .open()
        .expect("served");
    let tamper = Arc::new(Mutex::new(tamper));
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let _ = stream.set_nodelay(true);
            let pump = |to_board, from: &mut dyn Read, to: &mut dyn Write| {
                let mut buffer = [0; 1024];
                while stream.peer_addr().is_ok() && (&stream).write(&[]).is_ok() {
                    let mut bytes = match from.read(&mut buffer) {
                        Err(error) if error.kind() == std::io::ErrorKind::TimedOut => continue,
                        Ok(length @ 1..) => buffer[..length].to_vec(),
                        _ => break,
                    };
                    if !tamper.lock().expect("no panic")(to_board, &mut bytes)
                        || to.write_all(&bytes).is_err()
                    {
                        break;
                    }
                }
                let _ = stream.shutdown(Shutdown::Both);
            };
            let (Ok(mut reader), Ok(mut writer)) = (port.try_clone(), port.try_clone()) else {
                return;
            };
            thread::scope(|scope| {
                scope.spawn(|| pump(false, &mut reader, &mut &stream));
                pump(true, &mut &stream, &mut writer);
            });
        }
    });
}

const RUN: &str = "run --rack rack.toml --tag smoke";
/// With this fault, one of the smoke scenarios fails.
const FAULTY: &str = "--fault ddram-bit:0x25:3:0";
const VERDICTS: [&str; 4] = ["pass", "fail", "pass", "pass"];

fn rungs(run: &Value) -> Vec<&str> {
    each(&run["benches"][0]["recoveries"], "rung")
}

#[rstest]
fn noise_changes_no_verdict(#[values("corrupt", "drop", "repeat", "stale")] noise: &'static str) {
    let lab = Lab::new();
    let _bench = lab.serve("port", FAULTY);
    let (mut random, mut earlier, hits) = (
        fastrand::Rng::with_seed(6),
        [Vec::new(), Vec::new()],
        Arc::new(Mutex::new(0)),
    );
    let counter = hits.clone();
    relay(&lab, "", move |to_board, bytes| {
        let clean = bytes.clone();
        for at in (0..bytes.len()).rev() {
            if random.u32(..if noise == "corrupt" { 500 } else { 1_000 }) == 0 {
                *counter.lock().unwrap() += 1;
                match noise {
                    "corrupt" => bytes[at] ^= random.u8(1..),
                    "drop" => drop(bytes.remove(at)),
                    "repeat" if random.bool() => bytes.insert(at, bytes[at]),
                    "repeat" => bytes.extend(&clean),
                    _ => drop(bytes.splice(
                        ..0,
                        [b"AT+GCAP\r", &earlier[usize::from(to_board)][..]].concat(),
                    )),
                }
            }
        }
        earlier[usize::from(to_board)] = clean;
        true
    });
    let run = lab.json(RUN, 1);
    assert_eq!(
        (each(&run["results"], "verdict"), rungs(&run)),
        (VERDICTS.into(), vec![])
    );
    assert!(*hits.lock().unwrap() >= 3);
}

fn frame<'a>(message: &impl hil_protocol::Message<'a>) -> Vec<u8> {
    encode(message, &mut [0; MAX_FRAME])
        .expect("it fits")
        .to_vec()
}

#[rstest]
#[case::link_closes("close", "link was lost")]
#[case::board_restarts("restart", "restarted")]
#[case::firmware_crashes("crash", "the firmware crashed: panic at line 7")]
fn a_break_in_mid_scenario_is_retried_and_recorded(
    #[case] kind: &'static str,
    #[case] cause: &str,
) {
    let lab = Lab::new();
    let _bench = lab.serve("port", FAULTY);
    let mut chunks = 0;
    relay(&lab, "", move |to_board, bytes| {
        chunks += u32::from(to_board);
        match kind {
            "close" => return !to_board || chunks != 12,
            // Another greeting makes the agent forget this connection, just as a reset does.
            "restart" if to_board && chunks == 12 => drop(bytes.splice(
                ..0,
                frame(&Request {
                    nonce: 1,
                    sequence: 0,
                    ask: Ask::Hello,
                }),
            )),
            "crash" if !to_board && chunks == 12 => {
                *bytes = frame(&Reply {
                    nonce: 0,
                    sequence: 0,
                    answer: Answer::Crashed("panic at line 7"),
                })
            }
            _ => {}
        }
        true
    });
    let run = lab.json(RUN, 1);
    assert_eq!(
        (each(&run["results"], "verdict"), rungs(&run)),
        (VERDICTS.into(), vec!["retry"])
    );
    assert!(
        run["benches"][0]["recoveries"].to_string().contains(cause),
        "{}",
        run["benches"]
    );
}

#[test]
fn old_firmware_is_named() {
    let lab = Lab::new();
    let (_bench, mut decoder, mut nonce) = (lab.serve("port", ""), Decoder::default(), 0);
    relay(&lab, "", move |to_board, bytes| {
        let greeting = Greeting {
            protocol: 0,
            board: "sim",
            build: [0; 8],
            capabilities: Capabilities::default(),
        };
        for byte in bytes.iter().filter(|_| to_board) {
            if let Some(Received::Message(Request { nonce: theirs, .. })) = decoder.push(*byte) {
                nonce = theirs;
            }
        }
        if !to_board {
            *bytes = frame(&Reply {
                nonce,
                sequence: 0,
                answer: Answer::Hello(greeting),
            });
        }
        true
    });
    lab.run(RUN)
        .exits(3)
        .says("wrong firmware: it speaks protocol 0");
    lab.write("rack.toml", bench("b", "linux", "other", ""));
    let _other = lab.serve("other", "");
    lab.run(RUN).exits(3).says("answers as `sim`");
}

#[test]
fn a_hung_board_climbs_to_its_power_command_and_costs_only_itself() {
    let lab = Lab::new();
    let (mut hung, _good) = (lab.serve("hung", "--paced"), lab.serve("good", ""));
    let power = format!(
        "power = ['sh', '-c', 'kill -{} {} && echo \"$0\" > cycled', 'a b; c']",
        SIGCONT as i32,
        hung.child().id()
    );
    lab.write(
        "rack.toml",
        bench("hung", "sim", "hung", &power) + &bench("good", "sim", "good", ""),
    );
    let runner = lab.start(&format!("{RUN} --json --out out"));
    wait_until("a result", || {
        std::fs::read_to_string(lab.path("out/events.jsonl"))
            .is_ok_and(|it| it.contains(r#""bench":"hung","scenario""#))
    });
    hung.signal(SIGSTOP);
    let run = runner.finish().exits(0).json();
    assert_eq!(
        (rungs(&run), lab.read("cycled")),
        (vec!["retry", "find-port", "power-cycle"], "a b; c\n".into())
    );
    assert!(
        run["benches"][0]["recoveries"][0]
            .to_string()
            .contains("silent")
    );
    let journal = lab.read("out/events.jsonl");
    assert!(
        journal.rfind(r#""bench":"good","scenario":"hello","verdict""#)
            < journal.find("recovering"),
        "the good bench finished first"
    );
}

#[test]
fn a_port_that_vanishes_is_found_again() {
    let lab = Lab::new();
    let first = lab.serve("port", "--paced");
    lab.write("rack.toml", bench("b", "sim", "port", ""));
    let runner = lab.start(&format!("{RUN} --json --out out"));
    let journal_has = |words: &str| {
        std::fs::read_to_string(lab.path("out/events.jsonl")).is_ok_and(|it| it.contains(words))
    };
    wait_until("the bench", || journal_has("bench_ready"));
    first.stop();
    wait_until("the search", || journal_has("find-port"));
    let _second = lab.serve("port", "");
    let run = runner.finish().exits(0).json();
    assert_eq!(
        (rungs(&run), count(&run, "b", "pass")),
        (vec!["retry", "find-port"], 4)
    );
}

#[test]
fn a_second_runner_and_a_busy_port_are_refused_and_the_lock_dies_with_its_holder() {
    let lab = Lab::new();
    let _bench = lab.serve("port", "");
    lab.write("rack.toml", bench("b", "sim", "port", ""));
    let first = lab.start(&format!("{RUN} --soak 5min --out out"));
    wait_until("the bench", || {
        std::fs::read_to_string(lab.path("out/events.jsonl"))
            .is_ok_and(|it| it.contains("bench_ready"))
    });
    lab.run(RUN)
        .exits(3)
        .says("another hil-runner has it locked");
    lab.run("run --out out")
        .exits(3)
        .says("another run is writing to it");
    drop(first);
    // A killed process cannot undo TIOCEXCL, and a pseudo-terminal keeps it, so the bench is served afresh.
    let _again = lab.serve("port2", "");
    lab.write("rack.toml", bench("b", "sim", "port2", ""))
        .run(&format!("{RUN} --out out"))
        .exits(0);
    let _terminal = serialport::new(lab.path("port2").to_string_lossy(), 9_600)
        .open()
        .unwrap();
    lab.run(RUN).exits(3).says("is busy: another program");
}

#[test]
fn a_case_that_passes_only_sometimes_is_flaky_and_fails_unless_quarantined() {
    for (quarantine, code) in [("", 1), ("quarantine = { hello = 'loose header' }", 0)] {
        let lab = Lab::new();
        // The module is swapped for a good one after the first failure.
        let bad = lab.serve("port", "--paced --fault ddram-bit:0:3:0");
        lab.write("rack.toml", bench("b", "sim", "port", quarantine));
        let runner = lab.start(
            "run --rack rack.toml --scenario hello --scenario goto --repeat 3 --json --out out",
        );
        wait_until("a failure", || {
            std::fs::read_to_string(lab.path("out/events.jsonl"))
                .is_ok_and(|it| it.contains(r#""verdict":"fail""#))
        });
        bad.stop();
        let _good = lab.serve("port", "");
        let run = runner.finish().exits(code).json();
        let case = &list(&run["results"])[1];
        assert_eq!(
            (&case["verdict"], &case["flaky"], &case["attempts"]),
            (&"fail".into(), &true.into(), &3.into())
        );
        assert_eq!(lab.read("out/junit.xml").contains("<failure"), code == 1);
    }
}
