//! The programs that test the wiring. Every wait in them is timed, so no fault can hang them.

use hd44780_model::{Layout, Line, Lines, Memory, Nanos, Value};
use hil_protocol::Op;

use crate::{
    bench::{Program, Target},
    check::script::Script,
};

/// Each bit alone, then each carry. A symmetric swap reads back any address that was set, but not the next one.
const ADDRESSES: [u8; 15] = [
    0x00, 0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x03, 0x07, 0x0F, 0x1F, 0x5F, 0x55, 0x66,
];

pub struct Probe {
    pub program: Program,
    /// What a healthy bench reads, by place in the output.
    pub expected: Vec<(usize, Value)>,
}

impl Probe {
    /// Tests every line through the address counter alone, so that a bad RAM cell is not taken for bad wiring.
    pub fn quick(target: &Target) -> Self {
        let mut script = Script::new(target);
        script.wait(Nanos(target.power_on_wait().0 * 2));
        let expected = count_addresses(&mut script, Nanos::ZERO);
        Self {
            program: script.finish(),
            expected,
        }
    }

    /// The same, slowly enough for any instruction that a fault may make of ours, and with each line tried by hand.
    pub fn thorough(target: &Target) -> Self {
        let mut script = Script::new(target);
        let pause = script.lenient_long_gap();
        let expected = count_addresses(&mut script, pause);
        let pulses = |enable: Lines| {
            [Lines::NONE, enable, Lines::NONE, enable, Lines::NONE]
                .map(|it| it.with(Line::Rw, true) | Lines::DATA)
        };
        let lines = target.spec.lines();
        let (enables, others): (Vec<_>, Vec<_>) = lines
            .iter()
            .partition(|line| matches!(line, Line::E | Line::E2));
        let quiet = (lines & !Lines::CONTROL).with(Line::Rs, true);
        // Driving low and then letting go shows which lines reach the module's pull-ups.
        let walks = others
            .into_iter()
            .flat_map(|line| [Lines::NONE, line.into(), quiet, quiet.with(line, false)]);
        for levels in walks
            .chain([Lines::NONE])
            .chain(enables.into_iter().flat_map(|line| pulses(line.into())))
        {
            let levels = if levels.has(Line::Rw) {
                levels | Lines::DATA
            } else {
                levels
            } & lines;
            let two = target.controllers().len() == 2;
            let port = |backpack: hd44780_model::Backpack| {
                levels
                    .iter()
                    .filter_map(|line| backpack.bit(line, two))
                    .fold(0, |port, bit| port | 1 << bit)
            };
            script.op(Op::Lines(target.spec.bus.backpack().map_or(levels.0, port)));
            script.wait(pause);
        }
        script.op(Op::Configure(target.setup()));
        Self {
            program: script.finish(),
            expected,
        }
    }

    pub fn is_healthy(&self, output: &[u8]) -> bool {
        self.expected
            .iter()
            .all(|(at, expected)| !expected.contradicts(output[*at]))
    }
}

/// Two controllers get different addresses, so that enable lines that touch are noticed.
fn count_addresses(script: &mut Script<'_>, pause: Nanos) -> Vec<(usize, Value)> {
    let (chips, gap) = (
        script.target.controllers(),
        Script::gap(script.lenient_gap()),
    );
    chips
        .clone()
        .for_each(|chip| script.start(chip, Layout::TwoLines));
    let mut expected = Vec::new();
    for (index, data) in
        (0..ADDRESSES.len()).zip([0x20, 0x55, 0xAA, 0x33, 0xCC].into_iter().cycle())
    {
        for write in [false, true] {
            for chip in chips.clone() {
                if write {
                    script.write(Some(chip), true, &[data], gap);
                } else {
                    script.set_address(
                        chip,
                        Memory::Ddram,
                        ADDRESSES[(index + usize::from(chip)) % ADDRESSES.len()],
                    );
                }
                script.wait(pause);
            }
            for chip in chips.clone() {
                expected.push(script.status(chip));
                script.wait(pause);
            }
        }
    }
    expected
}
