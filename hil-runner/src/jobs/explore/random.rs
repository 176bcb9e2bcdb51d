//! Random programs. They hold only what the datasheet defines, since a guess could never disagree.
//!
//! A seed gives the same programs in every release, so the order of the draws must stay.

use std::ops::RangeInclusive;

use fastrand::Rng;
use hd44780_model::{Memory, Spec};

use crate::check::{
    scenario::{Bytes, Step},
    script::{CGRAM_BYTES, opcode},
};

const ACTIONS: usize = 14;

// Each instruction with any of its flags (datasheet p.24).
const CLEAR_OR_HOME: RangeInclusive<u8> = opcode::CLEAR..=opcode::HOME;
const ENTRY_MODES: RangeInclusive<u8> = 0x04..=0x07;
const DISPLAY_CONTROLS: RangeInclusive<u8> = 0x08..=0x0F;
const SHIFTS: [u8; 4] = [0x10, 0x14, 0x18, 0x1C];

pub fn program(random: &mut Rng, spec: &Spec) -> Vec<Step> {
    let mut steps = vec![Step::Init];
    for _ in 0..ACTIONS {
        steps.extend(action(random, spec));
    }
    steps
}

fn action(random: &mut Rng, spec: &Spec) -> Vec<Step> {
    let address = ddram_address(random, spec);
    let data = data(random);
    let has_two_controllers = spec.geometry.controllers() == 2;
    match random.u8(..14) {
        0 => vec![command(random.u8(CLEAR_OR_HOME))],
        1 => vec![command(random.u8(ENTRY_MODES))],
        2 => vec![command(random.u8(DISPLAY_CONTROLS))],
        3 | 4 => vec![command(SHIFTS[usize::from(random.u8(..4))])],
        5 => vec![cgram_address(random), data],
        6 => vec![address, Step::Read(random.u8(2..5))],
        7 if has_two_controllers => vec![Step::Select(random.u8(..2))],
        7..10 => vec![address],
        10.. => vec![data],
    }
}

fn command(byte: u8) -> Step {
    Step::Command(Bytes(vec![byte]))
}

fn ddram_address(random: &mut Rng, spec: &Spec) -> Step {
    let addresses: Vec<u8> = spec.geometry.layout(&spec.profile).addresses().collect();
    let address = addresses[random.usize(..addresses.len())];
    command(opcode::set_address(Memory::Ddram, address))
}

fn cgram_address(random: &mut Rng) -> Step {
    let address = random.u8(..CGRAM_BYTES);
    command(opcode::set_address(Memory::Cgram, address))
}

fn data(random: &mut Rng) -> Step {
    let mut bytes = Vec::new();
    for _ in 0..random.usize(1..8) {
        bytes.push(random.u8(..));
    }
    Step::Data(Bytes(bytes))
}
