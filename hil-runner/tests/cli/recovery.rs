//! Benches that hang, vanish, are in use, or fail only sometimes.

use nix::sys::signal::{SIGCONT, SIGSTOP};
use rstest::rstest;
use serde_json::Value;

use crate::support::{Background, Lab, bench, count, each};

pub const RUN_SMOKE: &str = "run --rack rack.toml --tag smoke";

/// What was tried to bring the first bench back.
pub fn rungs(run: &Value) -> Vec<&str> {
    each(&run["benches"][0]["recoveries"], "rung")
}

/// Serves a bench at `link`, and writes a `rack.toml` of just that bench.
pub fn serve_as_rack(lab: &Lab, link: &str, flags: &str) -> Background {
    lab.write("rack.toml", bench("b", "sim", link, ""));
    lab.serve(link, flags)
}

#[test]
fn a_hung_board_climbs_to_its_power_command_and_costs_only_itself() {
    let lab = Lab::new();
    let mut hung = lab.serve("hung", "--paced");
    let _good = lab.serve("good", "");
    // The command wakes the server, and saves an argument that a shell would have split.
    let wake = format!("kill -{} {}", SIGCONT as i32, hung.child().id());
    let power = format!("power = ['sh', '-c', '{wake} && echo \"$0\" > cycled', 'a b; c']");
    let rack = bench("hung", "sim", "hung", &power) + &bench("good", "sim", "good", "");
    lab.write("rack.toml", rack);

    let runner = lab.start(&format!("{RUN_SMOKE} --json --out out"));
    lab.wait_for_event(r#""bench":"hung","scenario""#);
    hung.signal(SIGSTOP);
    let run = runner.finish().exits(0).json();

    assert_eq!(rungs(&run), ["retry", "find-port", "power-cycle"]);
    assert_eq!(lab.read("cycled"), "a b; c\n");
    let first_recovery = run["benches"][0]["recoveries"][0].to_string();
    assert!(first_recovery.contains("silent"), "{first_recovery}");
    let journal = lab.journal();
    let good_finished = journal.rfind(r#""bench":"good","scenario":"hello","verdict""#);
    let recovery_began = journal.find("recovering");
    assert!(good_finished.unwrap() < recovery_began.unwrap());
}

#[test]
fn a_port_that_vanishes_is_found_again() {
    let lab = Lab::new();
    let first_server = serve_as_rack(&lab, "port", "--paced");

    let runner = lab.start(&format!("{RUN_SMOKE} --json --out out"));
    lab.wait_for_event("bench_ready");
    first_server.stop();
    lab.wait_for_event("find-port");
    let _second_server = lab.serve("port", "");
    let run = runner.finish().exits(0).json();

    assert_eq!(rungs(&run), ["retry", "find-port"]);
    assert_eq!(count(&run, "b", "pass"), 4);
}

/// A run that holds the rack's bench and the folder `out` until it is dropped.
fn start_soak(lab: &Lab) -> Background {
    let runner = lab.start(&format!("{RUN_SMOKE} --soak 5min --out out"));
    lab.wait_for_event("bench_ready");
    runner
}

#[rstest]
#[case::same_bench(RUN_SMOKE, "another hil-runner has it locked")]
#[case::same_folder("run --out out", "another run is writing to it")]
fn a_second_runner_is_refused(#[case] line: &str, #[case] words: &str) {
    let lab = Lab::new();
    let _server = serve_as_rack(&lab, "port", "");
    let _first_runner = start_soak(&lab);

    lab.run(line).exits(3).says(words);
}

#[test]
fn the_lock_dies_with_its_holder() {
    let lab = Lab::new();
    let _server = serve_as_rack(&lab, "port", "");
    drop(start_soak(&lab));
    // A killed process cannot undo TIOCEXCL, and a pseudo-terminal keeps it, so the bench is
    // served afresh.
    let _fresh_server = serve_as_rack(&lab, "port2", "");

    lab.run(&format!("{RUN_SMOKE} --out out")).exits(0);
}

#[test]
fn a_port_that_another_program_has_open_is_refused() {
    let lab = Lab::new();
    let _server = serve_as_rack(&lab, "port", "");
    let _terminal = serialport::new(lab.path("port").to_string_lossy(), 9_600)
        .open()
        .unwrap();

    lab.run(RUN_SMOKE).exits(3).says("is busy: another program");
}

/// Repeats `hello` on a faulty module, which is swapped for a good one after the first failure.
fn run_with_swapped_module(lab: &Lab, bench_keys: &str, code: i32) -> Value {
    let faulty = lab.serve("port", "--paced --fault ddram-bit:0:3:0");
    lab.write("rack.toml", bench("b", "sim", "port", bench_keys));
    let runner = lab
        .start("run --rack rack.toml --scenario hello --scenario goto --repeat 3 --json --out out");
    lab.wait_for_event(r#""verdict":"fail""#);
    faulty.stop();
    let _good = lab.serve("port", "");
    runner.finish().exits(code).json()
}

#[track_caller]
fn assert_hello_is_flaky(run: &Value) {
    let hello = &run["results"][1];
    assert_eq!(hello["verdict"], "fail");
    assert_eq!(hello["flaky"], true);
    assert_eq!(hello["attempts"], 3);
}

#[test]
fn a_case_that_passes_only_sometimes_is_flaky_and_fails_the_run() {
    let lab = Lab::new();

    let run = run_with_swapped_module(&lab, "", 1);

    assert_hello_is_flaky(&run);
    assert!(lab.read("out/junit.xml").contains("<failure"));
}

#[test]
fn a_quarantined_case_is_still_flaky_but_does_not_fail_the_run() {
    let lab = Lab::new();

    let run = run_with_swapped_module(&lab, "quarantine = { hello = 'loose header' }", 0);

    assert_hello_is_flaky(&run);
    assert!(!lab.read("out/junit.xml").contains("<failure"));
}
