//! The runner's figures in docs/benchmarks.md: the time and peak memory of the real binary.

#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot set itself up should fail"
)]

#[path = "../tests/support/mod.rs"]
mod support;

use std::{
    fs::File,
    io::{BufWriter, Write},
    process::{Command, Stdio},
    time::Instant,
};

use nix::sys::resource::{UsageWho, getrusage};
use support::{Background, Lab, bench};

/// Seconds and peak megabytes. The kernel keeps one peak for all of a process's children, so a fresh process waits.
fn measure(lab: &Lab, line: &str, code: i32) -> (f64, f64) {
    let mut command = lab.command(std::env::current_exe().unwrap(), line);
    command.env("MEASURE", &lab.runner);
    let ran = Background::of(command).finish().exits(code);
    let (seconds, kilobytes) = ran.out.trim().split_once(' ').unwrap();
    (
        seconds.parse().unwrap(),
        kilobytes.parse::<f64>().unwrap() / 1024.0,
    )
}

fn report(what: &str, (seconds, megabytes): (f64, f64)) {
    println!("{what}: {seconds:.3} s, {megabytes:.0} MB");
}

fn traces(lab: &Lab) {
    for megabytes in [100, 1_000] {
        let mut file = BufWriter::new(File::create(lab.path("big.vcd")).unwrap());
        let names = ('a'..)
            .zip(["RS", "E", "D4", "D5", "D6", "D7"])
            .map(|(id, name)| format!("$var wire 1 {id} {name} $end\n"));
        writeln!(
            file,
            "$timescale 1 ns $end\n{}$enddefinitions $end\n#0 0a 0b",
            names.collect::<String>()
        )
        .unwrap();
        let line = [(0, 0x80)]
            .into_iter()
            .chain((b'A'..=b'P').map(|byte| (1, byte)));
        let (mut written, mut now) = (0, 0_u64);
        for (rs, nibble) in line
            .flat_map(|(rs, byte)| [(rs, byte >> 4), (rs, byte & 15)])
            .cycle()
        {
            now += 30_000;
            let data: String = ('c'..='f')
                .zip(0..)
                .map(|(id, bit)| format!("{}{id}\n", nibble >> bit & 1))
                .collect();
            let text = format!(
                "#{now}\n{rs}a\n{data}#{}\n1b\n#{}\n0b\n",
                now + 1_000,
                now + 2_000
            );
            written += file
                .write_all(text.as_bytes())
                .map(|()| text.len())
                .unwrap();
            now += 30_000;
            if written >= megabytes * 1_000_000 {
                break;
            }
        }
        drop(file);
        let (seconds, peak) = measure(lab, "trace big.vcd", 0);
        println!(
            "trace of a {megabytes} MB VCD: {:.0} MB/s, {peak:.0} MB",
            megabytes as f64 / seconds
        );
    }
    std::fs::remove_file(lab.path("big.vcd")).unwrap();
}

fn racks(lab: &Lab) {
    let mut alone = 0.0;
    for count in [1, 32] {
        let mut servers: Vec<_> = (0..count)
            .map(|index| lab.serve(&format!("p{count}-{index}"), "--paced"))
            .collect();
        lab.write(
            "rack.toml",
            (0..count)
                .map(|index| {
                    bench(
                        &format!("b{index}"),
                        "sim",
                        &format!("p{count}-{index}"),
                        "",
                    )
                })
                .collect::<String>(),
        );
        let (seconds, peak) = measure(lab, "run --rack rack.toml --out out", 0);
        let said = servers.swap_remove(0).stop().err;
        let own: f64 = said.rsplit(' ').nth(1).unwrap().parse().unwrap();
        alone = if count == 1 { seconds } else { alone };
        println!(
            "{count} paced benches: {seconds:.2} s, {:.2} times the bus and wire time, {:.2} times one bench, {peak:.0} MB",
            seconds / own,
            seconds / alone
        );
    }
    // The night of 32 benches is copied until there is a year of them.
    let year = "WITH RECURSIVE nights(id) AS (SELECT 3 UNION ALL SELECT id + 1 FROM nights WHERE id < 366)";
    let copy = format!(
        "{year} INSERT INTO runs SELECT nights.id, started_ms + nights.id * 86400000 FROM nights, runs WHERE runs.id = 2;
         {year} INSERT INTO results SELECT bench, scenario, id, verdict, flaky FROM nights, results WHERE run = 2;
         {year} INSERT INTO modules SELECT bench, id, module, clear_us, uncertainty_us FROM nights, modules WHERE run = 2;"
    );
    rusqlite::Connection::open(lab.path("out/history.sqlite"))
        .and_then(|database| database.execute_batch(&copy))
        .unwrap();
    report(
        "history of a year on 32 benches",
        measure(lab, "history out", 0),
    );
}

fn limits(lab: &Lab) {
    for steps in [10_000, 100_000] {
        lab.scenario(
            "long",
            &format!("'init'; {}'home'", "{ print = 'a' }; ".repeat(steps - 2)),
        );
        report(
            &format!("a scenario of {steps} steps"),
            measure(lab, "run long.toml", 0),
        );
    }
    File::create(lab.path("huge.toml"))
        .and_then(|file| file.set_len(1 << 30))
        .unwrap();
    report("refusing a 1 GB scenario", measure(lab, "run huge.toml", 2));
    lab.write(
        "deep.toml",
        format!("steps = {}{}", "[".repeat(100_000), "]".repeat(100_000)),
    );
    report(
        "refusing one nested 100,000 deep",
        measure(lab, "run deep.toml", 2),
    );
}

fn main() {
    if let Some(runner) = std::env::var_os("MEASURE") {
        let began = Instant::now();
        let status = Command::new(runner)
            .args(std::env::args_os().skip(1))
            .stdout(Stdio::null())
            .status()
            .unwrap();
        println!(
            "{} {}",
            began.elapsed().as_secs_f64(),
            getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss()
        );
        std::process::exit(status.code().unwrap_or(-1));
    }
    let lab = Lab::new();
    report(
        "the built-in scenarios on one simulated bench",
        measure(&lab, "run", 0),
    );
    for bus in ["4bit", "pcf8574"] {
        println!(
            "qualify on {bus}: {:.1} s of bench time",
            lab.json(&format!("qualify --bus {bus}"), 0)["bench_seconds"]
                .as_f64()
                .unwrap()
        );
    }
    limits(&lab);
    traces(&lab);
    racks(&lab);
}
