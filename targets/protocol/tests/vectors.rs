//! Fixed bytes on the wire. The frames were worked out apart from this crate, with zlib's CRC-32.

use hil_protocol::*;

fn bytes(hex: &str) -> Vec<u8> {
    hex.split(' ')
        .map(|byte| u8::from_str_radix(byte, 16).expect("hex"))
        .collect()
}

/// The sound requests in a stream, as text.
fn requests(stream: &[u8]) -> Vec<String> {
    let mut decoder = Decoder::default();
    let next = |byte: &u8| match decoder.push::<Request>(*byte) {
        Some(Received::Message(request)) => Some(format!("{request:?}")),
        _ => None,
    };
    stream.iter().filter_map(next).collect()
}

const RUN: &str = "00 0d 3e ac 02 01 01 02 01 02 e1 4c eb 49 00";

#[test]
fn requests_have_fixed_bytes() {
    let hello = Request {
        nonce: 300,
        sequence: 0,
        ask: Ask::Hello,
    };
    let run = Request {
        nonce: 300,
        sequence: 1,
        ask: Ask::Run(&[1, 2]),
    };
    for (request, hex) in [(hello, "00 04 3e ac 02 01 05 29 83 0a dc 00"), (run, RUN)] {
        assert_eq!(encode(&request, &mut [9; MAX_FRAME]), Some(&bytes(hex)[..]));
        assert_eq!(requests(&bytes(hex)), [format!("{request:?}")]);
    }
}

#[test]
fn replies_have_fixed_bytes() {
    let capabilities = Capabilities {
        lines: 0x7F0,
        i2c: true,
        power_pin: false,
        short_times: true,
        tick_ns: 16,
        clock_ppm: 50,
    };
    for (answer, hex) in [
        (
            Answer::Hello(Greeting {
                protocol: 1,
                board: "sim",
                build: *b"12345678",
                capabilities,
            }),
            "00 04 3c 05 02 11 01 03 73 69 6d 31 32 33 34 35 36 37 38 f0 0f 01 08 01 10 32 9b 8d c0 72 00",
        ),
        (
            Answer::Done(&[0xFF, 0]),
            "00 07 3c 05 02 01 02 ff 05 f2 9c be f0 00",
        ),
        (
            Answer::Failed {
                output: &[7],
                failure: Failure::Board,
                detail: "x",
            },
            "00 0e 3c 05 02 02 01 07 05 01 78 83 82 02 5d 00",
        ),
        (Answer::Stranger, "00 09 3c 05 02 03 d6 69 4d 36 00"),
        (
            Answer::Crashed("!"),
            "00 0b 3c 05 02 04 01 21 4d a8 e8 f2 00",
        ),
    ] {
        assert_eq!(
            encode(
                &Reply {
                    nonce: 5,
                    sequence: 2,
                    answer
                },
                &mut [9; MAX_FRAME]
            ),
            Some(&bytes(hex)[..])
        );
        assert!(requests(&bytes(hex)).is_empty(), "an echo is no request");
    }
}

#[test]
fn ops_have_fixed_bytes() {
    let wiring = Wiring::Backpack {
        expander: Expander::Pcf8574,
        map: PinMap::Mjkdz,
        address: 0x27,
    };
    let glass = Glass::Plain {
        columns: 20,
        rows: 4,
    };
    let setup = Setup {
        wiring,
        glass,
        controller: Controller::Ws0010,
        rom: Rom::A02,
        waits: None,
        timed: false,
    };
    for (op, hex) in [
        (Op::Configure(setup), "00 01 00 02 27 00 14 04 04 01 00 00"),
        (Op::Init, "01"),
        (Op::Clear, "02"),
        (Op::Home, "03"),
        (Op::Print("Hi"), "04 02 48 69"),
        (Op::Goto { row: 1, column: 2 }, "05 01 02"),
        (
            Op::Glyph {
                slot: 7,
                rows: &[31],
            },
            "06 07 01 1f",
        ),
        (Op::Select(1), "07 01"),
        (
            Op::Write {
                chip: None,
                data: true,
                bytes: &[0x41],
                pace: Pace::Gap { ns: 40_000 },
            },
            "08 00 01 01 41 01 c0 b8 02",
        ),
        (
            Op::Read {
                chip: Some(1),
                data: false,
                count: 40,
                pace: Pace::Ready,
            },
            "09 01 01 00 28 00",
        ),
        (
            Op::Strobe {
                chip: None,
                bits: 0x30,
                gap_ns: 1,
            },
            "0a 00 30 01",
        ),
        (Op::Wait { ns: 128 }, "0b 80 01"),
        (Op::Power(true), "0c 01"),
        (Op::Lines(0x200), "0d 80 04"),
        (Op::Scan(0x3F), "0e 3f"),
        (
            Op::Time {
                start: Start::Write {
                    data: false,
                    byte: 1,
                },
                delay_ns: 2,
            },
            "0f 00 00 01 02",
        ),
        (
            Op::Pulse {
                byte: 0x85,
                high_ns: 100,
            },
            "10 85 64",
        ),
    ] {
        assert_eq!(op.encode(&mut [0; 32]), Some(&bytes(hex)[..]));
        assert_eq!(Op::take(&bytes(hex)), Some((op, &[][..])));
    }
    assert_eq!(
        Bracket {
            over_ns: 1,
            under_ns: 0x0203
        }
        .to_bytes(),
        [1, 0, 0, 0, 3, 2, 0, 0]
    );
}

#[test]
fn junk_is_skipped_and_no_flipped_bit_gets_through() {
    let frame = bytes(RUN);
    assert_eq!(
        requests(&[b"AT\r\n", &frame[..], &[0xFF; 2_000], &frame[..5], &frame].concat()).len(),
        2
    );
    for bit in 8..(frame.len() - 1) * 8 {
        let mut damaged = frame.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(requests(&damaged).is_empty(), "bit {bit}");
    }
}
