//! Serves a case's bench, and asks the runner about it through a rack file.

use hd44780_model::Fault;
use serde_json::Value;

use super::{
    draw::{Bench, Case, Job, LinkFault, Planted},
    oracle::Answer,
};
use crate::{
    relay::{self, Action, Direction},
    support::{Lab, bench, list},
};

/// Also gives the runner's own words.
pub fn answer(case: &Case) -> (Answer, String) {
    match &case.job {
        Job::Run => answer_of_run(&on_bench(&case.bench, "run")),
        Job::Qualify => answer_of_qualify(&on_bench(&case.bench, "qualify")),
        Job::Compare { old } => {
            let lab = Lab::new();
            lab.write("old.json", on_bench(old, "qualify").1.to_string());
            lab.write("new.json", on_bench(&case.bench, "qualify").1.to_string());
            answer_of_compare(&lab.json("compare old.json new.json", 0))
        }
    }
}

fn answer_of_run((code, run): &(i32, Value)) -> (Answer, String) {
    let results = list(&run["results"]);
    let is_failure = |case: &&Value| case["verdict"] == "fail";
    let lasting = results
        .iter()
        .filter(is_failure)
        .find(|case| case["flaky"] == false);
    let untested = results.iter().find(|case| case["verdict"] == "error");
    let words = |case: &Value| format!("{}: {}", case["scenario"], case["reason"]);
    match (code, lasting, untested) {
        (0, None, None) => (Answer::Good, String::new()),
        (1, Some(case), _) => (Answer::Blamed, words(case)),
        (1, None, _) => (Answer::Flaky, String::new()),
        (3, None, Some(case)) => (Answer::CouldNotTest, words(case)),
        (3, None, None) => (Answer::CouldNotTest, run["benches"][0]["error"].to_string()),
        _ => panic!("exit {code} does not go with {run}"),
    }
}

fn answer_of_qualify((code, record): &(i32, Value)) -> (Answer, String) {
    let answer = match (code, record["verdict"].as_str()) {
        (0, Some("accept")) => Answer::Good,
        (0, Some("marginal")) => Answer::Marginal,
        (1, Some("reject")) => Answer::Blamed,
        (3, Some("untested")) => Answer::CouldNotTest,
        _ => panic!("exit {code} does not go with {record}"),
    };
    (answer, record["reasons"].to_string())
}

fn answer_of_compare(table: &Value) -> (Answer, String) {
    let replacement = &table["replacements"][0];
    let answer = match replacement["drop_in"].as_str() {
        Some("yes") => Answer::Good,
        Some("no") => Answer::Blamed,
        Some("unknown") => Answer::Unknown,
        _ => panic!("there is no answer in {table}"),
    };
    (answer, replacement["reasons"].to_string())
}

/// The exit code and the document.
fn on_bench(planted: &Bench, command: &str) -> (i32, Value) {
    let lab = Lab::new();
    let _server = lab.serve("port", &serve_flags(planted));
    let link_faults = link_faults(planted);
    let relay = (!link_faults.is_empty()).then(|| relay::start(&lab, disturb(link_faults)));
    let serial = relay.as_ref().map_or("port", |relay| &relay.address);
    lab.write("rack.toml", bench("b", "sim", serial, &rack_keys(planted)));

    let ran = lab.run(&format!("{command} --rack rack.toml --json"));
    (ran.code.unwrap_or(-1), ran.json())
}

pub fn serve_flags(planted: &Bench) -> String {
    let mut flags = format!(
        "--controller {} --bus {} --geometry {} --supply {} --fosc {} --junk-seed {}",
        planted.controller,
        planted.bus,
        planted.geometry,
        planted.volts,
        planted.khz,
        planted.junk_seed
    );
    if !planted.has_power_pin {
        flags.push_str(" --no-power-pin");
    }
    for planted in &planted.faults {
        let fault = match *planted {
            Planted::Module(fault) | Planted::Wiring(fault) => fault,
            Planted::LostStrobe(strobe) => Fault::Slip(strobe),
            Planted::Link(..) => continue,
        };
        flags += &format!(" --fault {fault}");
    }
    flags
}

fn rack_keys(planted: &Bench) -> String {
    let mut module = format!(
        "geometry = '{}', supply = {}",
        planted.geometry, planted.volts
    );
    if let Some(controller) = planted.declared {
        module += &format!(", controller = '{controller}'");
    }
    format!("bus = '{}'\nmodule = {{ {module} }}", planted.bus)
}

fn link_faults(planted: &Bench) -> Vec<(LinkFault, u32)> {
    let mut faults = Vec::new();
    for fault in &planted.faults {
        if let Planted::Link(fault, chunk) = *fault {
            faults.push((fault, chunk));
        }
    }
    faults
}

fn disturb(faults: Vec<(LinkFault, u32)>) -> impl relay::Tamper {
    let mut chunks = 0;
    move |_: Direction, chunk: &mut Vec<u8>| {
        chunks += 1;
        let middle = chunk.len() / 2;
        match faults.iter().find(|(_, at)| *at == chunks) {
            Some((LinkFault::FlippedBit, _)) => chunk[middle] ^= 0x10,
            Some((LinkFault::LostByte, _)) => {
                chunk.remove(middle);
            }
            Some((LinkFault::HangUp, _)) => return Action::HangUp,
            None => {}
        }
        Action::Forward
    }
}
