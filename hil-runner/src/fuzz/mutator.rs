//! Damages sound inputs at random.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

const ROUNDS: u64 = 1_500;

/// What parsers tend to stumble on.
const AWKWARD_WORDS: [&[u8]; 12] = [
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

/// Gives `check` each seed, and then damaged ones. It names the input if `check` panics.
pub fn with_mutants(seeds: &[Vec<u8>], mut check: impl FnMut(&[u8])) {
    let mutants = (0..ROUNDS).map(|round| mutant(seeds, round));
    for bytes in seeds.iter().cloned().chain(mutants) {
        let outcome = catch_unwind(AssertUnwindSafe(|| check(&bytes)));
        assert!(outcome.is_ok(), "{}", bytes.escape_ascii());
    }
}

fn mutant(seeds: &[Vec<u8>], round: u64) -> Vec<u8> {
    let mut random = Rng::with_seed(round);
    let mut bytes = seeds[random.usize(..seeds.len())].clone();
    for _ in 0..random.usize(1..6) {
        mutate(&mut bytes, seeds, &mut random);
    }
    bytes
}

fn mutate(bytes: &mut Vec<u8>, seeds: &[Vec<u8>], random: &mut Rng) {
    let start = random.usize(..=bytes.len());
    let other_seed = &seeds[random.usize(..seeds.len())];
    let end = bytes.len().min(start + random.usize(..24));
    let donor = &other_seed[random.usize(..other_seed.len())..];
    match random.u8(..8) {
        0 => {
            bytes.drain(start..end);
        }
        1 => {
            let word = AWKWARD_WORDS[random.usize(..AWKWARD_WORDS.len())];
            insert(bytes, start, word);
        }
        2 => {
            let length = donor.len().min(random.usize(..60));
            insert(bytes, start, &donor[..length]);
        }
        3 if random.u8(..4) == 0 => bytes.truncate(start),
        3..6 => {
            bytes.splice(start..end.min(start + 1), [random.u8(..)]);
        }
        6.. => change_digits(&mut bytes[start..end], random),
    }
}

fn insert(bytes: &mut Vec<u8>, at: usize, new: &[u8]) {
    bytes.splice(at..at, new.iter().copied());
}

fn change_digits(bytes: &mut [u8], random: &mut Rng) {
    for byte in bytes {
        if byte.is_ascii_digit() {
            *byte = random.u8(b'0'..=b'9');
        }
    }
}
