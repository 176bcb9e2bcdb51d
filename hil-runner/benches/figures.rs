//! The runner's figures in docs/benchmarks.md: the time and peak memory of the real binary.

#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot set itself up should fail"
)]

#[path = "../tests/support/mod.rs"]
mod support;

use std::{
    env,
    ffi::OsStr,
    fmt,
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    process::{self, Command, Stdio},
    time::Instant,
};

use nix::sys::resource::{UsageWho, getrusage};
use support::{Background, Lab, bench};

/// With this set to a program, the benchmark only runs that program and prints what it cost.
const MEASURED_PROGRAM: &str = "MEASURE";

const GO_TO_FIRST_ROW: u8 = 0x80;

struct Cost {
    seconds: f64,
    peak_megabytes: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3} s, {:.0} MB", self.seconds, self.peak_megabytes)
    }
}

/// The kernel keeps one peak for all of a process's children, so a fresh process waits for each.
fn measure(lab: &Lab, line: &str, code: i32) -> Cost {
    let mut command = lab.command(env::current_exe().unwrap(), line);
    command.env(MEASURED_PROGRAM, &lab.runner);
    let ran = Background::of(command).finish().exits(code);
    let (seconds, kilobytes) = ran.out.trim().split_once(' ').unwrap();
    Cost {
        seconds: seconds.parse().unwrap(),
        peak_megabytes: kilobytes.parse::<f64>().unwrap() / 1024.0,
    }
}

/// The fresh process's side of [`measure`].
fn run_and_print_cost(program: &OsStr) -> ! {
    let began = Instant::now();
    let status = Command::new(program)
        .args(env::args_os().skip(1))
        .stdout(Stdio::null())
        .status()
        .unwrap();
    let seconds = began.elapsed().as_secs_f64();
    let kilobytes = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss();
    println!("{seconds} {kilobytes}");
    process::exit(status.code().unwrap_or(-1));
}

fn main_job(lab: &Lab) {
    let cost = measure(lab, "run", 0);
    println!("the built-in scenarios on one simulated bench: {cost}");
}

fn qualifying(lab: &Lab) {
    for bus in ["4bit", "pcf8574"] {
        let record = lab.json(&format!("qualify --bus {bus}"), 0);
        let seconds = record["bench_seconds"].as_f64().unwrap();
        println!("qualify on {bus}: {seconds:.1} s of bench time");
    }
}

fn long_scenarios(lab: &Lab) {
    for steps in [10_000, 100_000] {
        let prints = "{ print = 'a' }; ".repeat(steps - 2);
        lab.scenario("long", &format!("'init'; {prints}'home'"));
        let cost = measure(lab, "run long.toml", 0);
        println!("a scenario of {steps} steps: {cost}");
    }
}

fn refusals(lab: &Lab) {
    lab.write_sparse("huge.toml", 1 << 30);
    let cost = measure(lab, "run huge.toml", 2);
    println!("refusing a 1 GB scenario: {cost}");

    let nested = "[".repeat(100_000) + &"]".repeat(100_000);
    lab.write("deep.toml", format!("steps = {nested}"));
    let cost = measure(lab, "run deep.toml", 2);
    println!("refusing one nested 100,000 deep: {cost}");
}

/// One transfer on a 4-bit bus.
struct Strobe {
    rs: u8,
    nibble: u8,
}

impl Strobe {
    fn pair(rs: u8, byte: u8) -> [Self; 2] {
        let high = byte >> 4;
        let low = byte & 0x0F;
        [Self { rs, nibble: high }, Self { rs, nibble: low }]
    }

    /// In a VCD where RS is `a`, E is `b`, and D4 to D7 are `c` to `f`.
    fn to_vcd(&self, time_ns: u64) -> String {
        let mut text = format!("#{time_ns}\n{}a\n", self.rs);
        for (id, bit) in ('c'..='f').zip(0..) {
            text += &format!("{}{id}\n", (self.nibble >> bit) & 1);
        }
        text += &format!("#{}\n1b\n", time_ns + 1_000);
        text += &format!("#{}\n0b\n", time_ns + 2_000);
        text
    }
}

/// Writes a capture of about this size, in which the first row is drawn over and over.
fn write_big_vcd(path: &Path, bytes: usize) {
    let mut file = BufWriter::new(File::create(path).unwrap());
    writeln!(file, "$timescale 1 ns $end").unwrap();
    for (id, name) in ('a'..).zip(["RS", "E", "D4", "D5", "D6", "D7"]) {
        writeln!(file, "$var wire 1 {id} {name} $end").unwrap();
    }
    writeln!(file, "$enddefinitions $end\n#0 0a 0b").unwrap();

    let mut row = Vec::from(Strobe::pair(0, GO_TO_FIRST_ROW));
    for letter in b'A'..=b'P' {
        row.extend(Strobe::pair(1, letter));
    }
    let mut written = 0;
    let mut time_ns = 30_000;
    for strobe in row.iter().cycle() {
        let text = strobe.to_vcd(time_ns);
        file.write_all(text.as_bytes()).unwrap();
        written += text.len();
        time_ns += 60_000;
        if written >= bytes {
            break;
        }
    }
    file.flush().unwrap();
}

fn traces(lab: &Lab) {
    for megabytes in [100, 1_000] {
        write_big_vcd(&lab.path("big.vcd"), megabytes * 1_000_000);
        let cost = measure(lab, "trace big.vcd", 0);
        let rate = megabytes as f64 / cost.seconds;
        let peak = cost.peak_megabytes;
        println!("trace of a {megabytes} MB VCD: {rate:.0} MB/s, {peak:.0} MB");
    }
    fs::remove_file(lab.path("big.vcd")).unwrap();
}

/// A run of the built-in scenarios on paced benches.
struct Night {
    benches: usize,
    cost: Cost,
    /// What one bench spent on its LCD bus and its serial wire.
    bus_and_wire_seconds: f64,
}

impl Night {
    fn run(lab: &Lab, benches: usize) -> Self {
        let mut servers = Vec::new();
        let mut rack = String::new();
        for index in 0..benches {
            let link = format!("p{benches}-{index}");
            servers.push(lab.serve(&link, "--paced"));
            rack += &bench(&format!("b{index}"), "sim", &link, "");
        }
        lab.write("rack.toml", rack);

        let cost = measure(lab, "run --rack rack.toml --out out", 0);

        // A server's last words end with that time and its unit.
        let last_words = servers.swap_remove(0).stop().err;
        let seconds = last_words.rsplit(' ').nth(1).unwrap();
        Self {
            benches,
            cost,
            bus_and_wire_seconds: seconds.parse().unwrap(),
        }
    }

    fn print(&self, one_bench: &Self) {
        let benches = self.benches;
        let seconds = self.cost.seconds;
        let over_wire = seconds / self.bus_and_wire_seconds;
        let over_one = seconds / one_bench.cost.seconds;
        let peak = self.cost.peak_megabytes;
        println!(
            "{benches} paced benches: {seconds:.2} s, {over_wire:.2} times the bus and wire time, \
             {over_one:.2} times one bench, {peak:.0} MB"
        );
    }
}

fn racks(lab: &Lab) {
    let one_bench = Night::run(lab, 1);
    one_bench.print(&one_bench);
    Night::run(lab, 32).print(&one_bench);
}

/// Follows [`racks`], whose second night is copied until there is a year of them.
fn year_of_history(lab: &Lab) {
    const COPY_SECOND_NIGHT: &str = "
        CREATE TEMP TABLE nights AS
            WITH RECURSIVE ids(id) AS (SELECT 3 UNION ALL SELECT id + 1 FROM ids WHERE id < 366)
            SELECT id FROM ids;
        INSERT INTO runs
            SELECT nights.id, started_ms + nights.id * 86400000 FROM nights, runs WHERE runs.id = 2;
        INSERT INTO results
            SELECT bench, scenario, id, verdict, flaky FROM nights, results WHERE run = 2;
        INSERT INTO modules
            SELECT bench, id, module, clear_us, uncertainty_us FROM nights, modules WHERE run = 2;";

    let database = rusqlite::Connection::open(lab.path("out/history.sqlite")).unwrap();
    database.execute_batch(COPY_SECOND_NIGHT).unwrap();
    drop(database);

    let cost = measure(lab, "history out", 0);
    println!("history of a year on 32 benches: {cost}");
}

fn main() {
    if let Some(program) = env::var_os(MEASURED_PROGRAM) {
        run_and_print_cost(&program);
    }
    let lab = Lab::new();
    main_job(&lab);
    qualifying(&lab);
    long_scenarios(&lab);
    refusals(&lab);
    traces(&lab);
    racks(&lab);
    year_of_history(&lab);
}
