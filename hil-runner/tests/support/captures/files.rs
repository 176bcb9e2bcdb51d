//! Saves a capture in each format.

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{CHANNELS, Change};

pub fn vcd(changes: &[Change], channels: &[&str]) -> String {
    vcd_with_comment(changes, channels, "")
}

pub fn vcd_with_comment(changes: &[Change], channels: &[&str], comment: &str) -> String {
    let mut text = format!("$comment {comment} $end\n$timescale 1 ns $end\n");
    for (id, name) in ('a'..).zip(channels) {
        text += &format!("$var wire 1 {id} {name} $end\n");
    }
    text += "$enddefinitions $end\n";
    for change in changes {
        text += &format!("#{}", change.time_ns);
        for (id, channel) in ('a'..).zip(0..channels.len()) {
            text += &format!(" {}{id}", change.level(channel));
        }
        text += "\n";
    }
    text
}

/// Its times count from a trigger 10 ms in, so the first is negative.
pub fn csv(changes: &[Change], channels: &[&str]) -> String {
    let seconds = |time_ns| format!("{:.9}", time_ns as f64 / 1e9 - 0.01);
    let rows = csv_rows(changes, channels.len(), seconds);
    format!("Time [s],{}\n{rows}", channels.join(","))
}

pub fn csv_rows(changes: &[Change], channels: usize, time: impl Fn(u64) -> String) -> String {
    let mut text = String::new();
    for change in changes {
        text += &time(change.time_ns);
        for channel in 0..channels {
            text += &format!(",{}", change.level(channel));
        }
        text += "\n";
    }
    text
}

/// A byte for each sample.
pub fn samples(changes: &[Change], kilohertz: u64) -> Vec<u8> {
    let sample_number = |change: &Change| (change.time_ns * kilohertz).div_ceil(1_000_000);
    let mut samples = Vec::new();
    for [change, next] in changes.array_windows() {
        samples.resize(sample_number(next) as usize, change.levels);
    }
    samples.push(changes.last().unwrap().levels);
    samples
}

/// A sigrok session at 1 MHz, in two chunks whose names sort the wrong way as text.
pub fn sigrok(changes: &[Change]) -> Vec<u8> {
    let mut metadata = String::from("[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\n");
    for (number, name) in (1..).zip(CHANNELS) {
        metadata += &format!("probe{number}={name}\n");
    }
    metadata += "unitsize=1\n";
    let samples = samples(changes, 1_000);
    let (first_chunk, second_chunk) = samples.split_at(samples.len() - 450);

    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, bytes) in [
        ("metadata", metadata.as_bytes()),
        ("logic-1-9", first_chunk),
        ("logic-1-10", second_chunk),
    ] {
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
