//! The programs that test the wiring. Every wait in them is timed, so no fault can hang them.

use hd44780_model::{Layout, Line, Lines, Memory, Nanos};
use hil_protocol::Op;

use crate::{
    bench::{Program, Simulation, Target},
    check::script::{ExpectedByte, Script, Speed},
};

/// Each bit alone, then each carry. A symmetric swap reads back any address that was set, but not
/// the next one.
const ADDRESSES: [u8; 15] = [
    0x00, 0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x03, 0x07, 0x0F, 0x1F, 0x5F, 0x55, 0x66,
];
/// Written in turn, to make the address count.
const DATA: [u8; 5] = [0x20, 0x55, 0xAA, 0x33, 0xCC];

pub struct TestProgram {
    pub program: Program,
    /// What a healthy bench reads.
    pub expected: Vec<ExpectedByte>,
}

impl TestProgram {
    /// Tests every line through the address counter alone, so that a bad RAM cell is not taken for
    /// bad wiring.
    pub fn quick(target: &Target) -> Self {
        let mut script = Script::new(target);
        script.wait(Nanos(target.power_on_wait().0 * 2));
        let expected = count_addresses(&mut script, Nanos::ZERO);
        Self {
            program: script.finish(),
            expected,
        }
    }

    /// The same, slowly enough for any instruction that a fault may make of ours, and with each
    /// line tried by hand.
    pub fn thorough(target: &Target) -> Self {
        let mut script = Script::new(target);
        let pause = script.safe_gap(Speed::Slow);
        let expected = count_addresses(&mut script, pause);
        for levels in line_walk(target.spec.lines()) {
            script.add(set_lines(target, levels));
            script.wait(pause);
        }
        script.restart_driver();
        Self {
            program: script.finish(),
            expected,
        }
    }

    pub fn first_wrong_byte(&self, output: &[u8]) -> Option<&ExpectedByte> {
        let mut bytes = self.expected.iter();
        bytes.find(|byte| byte.is_contradicted_by(output))
    }

    pub fn is_healthy(&self, output: &[u8]) -> bool {
        self.first_wrong_byte(output).is_none()
    }
}

/// Sets each address and writes there, and reads the address back after both.
fn count_addresses(script: &mut Script<'_>, pause: Nanos) -> Vec<ExpectedByte> {
    let controllers = script.target.controllers();
    for controller in controllers.clone() {
        script.start(controller, Layout::TwoLines);
    }
    let mut expected = Vec::new();
    for round in 0..ADDRESSES.len() {
        for controller in controllers.clone() {
            // Two controllers get different addresses, so that enable lines that touch are noticed.
            let address = ADDRESSES[(round + usize::from(controller)) % ADDRESSES.len()];
            script.set_address(controller, Memory::Ddram, address);
            script.wait(pause);
        }
        expected.extend(read_addresses(script, pause));
        for controller in controllers.clone() {
            script.write_data(controller, &[DATA[round % DATA.len()]], script.safe_pace());
            script.wait(pause);
        }
        expected.extend(read_addresses(script, pause));
    }
    expected
}

fn read_addresses(script: &mut Script<'_>, pause: Nanos) -> Vec<ExpectedByte> {
    let mut expected = Vec::new();
    for controller in script.target.controllers() {
        expected.push(script.read_status(controller));
        script.wait(pause);
    }
    expected
}

/// The levels to set by hand, in turn.
fn line_walk(wired: Lines) -> Vec<Lines> {
    let (enables, others): (Vec<_>, Vec<_>) = wired
        .iter()
        .partition(|line| matches!(line, Line::E | Line::E2));
    let rs_and_data = (wired & !Lines::CONTROL).with(Line::Rs, true);

    let mut walk = Vec::new();
    // Driving low and then letting go shows which lines reach the module's pull-ups.
    for line in others {
        walk.push(Lines::NONE);
        walk.push(line.into());
        walk.push(rs_and_data);
        walk.push(rs_and_data.with(line, false));
    }
    walk.push(Lines::NONE);
    // Then each controller is read twice.
    for enable in enables {
        let idle = Lines::from(Line::Rw);
        let strobed = idle.with(enable, true);
        walk.extend([idle, strobed, idle, strobed, idle]);
    }
    walk
}

fn set_lines(target: &Target, mut levels: Lines) -> Op<'static> {
    // On a backpack, a data line is let go by setting it high.
    if levels.has(Line::Rw) {
        levels = levels | Lines::DATA;
    }
    let levels = levels & target.spec.lines();
    let Some(backpack) = target.spec.bus.backpack() else {
        return Op::Lines(levels.0);
    };
    let two_controllers = target.controllers().len() == 2;
    let mut port = 0;
    for line in levels.iter() {
        if let Some(bit) = backpack.bit(line, two_controllers) {
            port |= 1 << bit;
        }
    }
    Op::Lines(port)
}

/// Every program that the bench has run, so that a model can be put through the same.
#[derive(Default)]
pub struct Transcript(Vec<Program>);

impl Transcript {
    pub fn push(&mut self, program: &Program) {
        self.0.push(program.clone());
    }

    pub fn replay(&self, model: &Simulation) {
        for program in &self.0 {
            program.simulate(model);
        }
    }

    pub fn strobes(&self, target: &Target) -> u64 {
        let programs = self.0.iter();
        programs
            .map(|program| program.strobes_before(target, usize::MAX))
            .sum()
    }
}
