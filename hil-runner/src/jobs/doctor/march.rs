//! March C- over DDRAM and CGRAM.

use std::collections::BTreeMap;

use hd44780_model::{Layout, Memory, Value};

use crate::{
    bench::{Program, Target},
    check::{
        scenario::Order,
        script::{CGRAM_BYTES, ExpectedByte, GLYPH_DOTS, Script},
    },
};

pub const ZEROS: u8 = 0x00;
pub const ONES: u8 = 0xFF;

/// One pass over every cell.
struct Element {
    order: Order,
    /// What each cell should hold.
    read: Option<u8>,
    /// What is then written to it.
    write: Option<u8>,
}

const fn element(order: Order, read: Option<u8>, write: Option<u8>) -> Element {
    Element { order, read, write }
}

const MARCH_C_MINUS: [Element; 6] = [
    element(Order::Up, None, Some(ZEROS)),
    element(Order::Up, Some(ZEROS), Some(ONES)),
    element(Order::Up, Some(ONES), Some(ZEROS)),
    element(Order::Down, Some(ZEROS), Some(ONES)),
    element(Order::Down, Some(ONES), Some(ZEROS)),
    element(Order::Up, Some(ZEROS), None),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub controller: u8,
    pub memory: Memory,
    pub address: u8,
}

impl Cell {
    /// Every cell of one RAM, in the order of their addresses.
    pub fn all_in(target: &Target, controller: u8, memory: Memory) -> Vec<Self> {
        let addresses: Vec<u8> = match memory {
            Memory::Ddram => layout(target).addresses().collect(),
            Memory::Cgram => (0..CGRAM_BYTES).collect(),
        };
        let cell_at = |address| Self {
            controller,
            memory,
            address,
        };
        addresses.into_iter().map(cell_at).collect()
    }

    /// No source confirms that CGRAM's top three bits read back.
    pub fn bits_that_must_work(self) -> u8 {
        match self.memory {
            Memory::Ddram => ONES,
            Memory::Cgram => GLYPH_DOTS,
        }
    }

    /// As a fault spells it, with 0x80 added for the second controller.
    pub fn fault_address(self) -> u8 {
        self.controller * 0x80 + self.address
    }

    pub fn write(self, script: &mut Script<'_>, byte: u8) {
        script.set_address(self.controller, self.memory, self.address);
        script.write_data(self.controller, &[byte], script.safe_pace());
    }

    /// Returns where the byte will be in the output.
    pub fn read(self, script: &mut Script<'_>) -> usize {
        let pace = script.safe_pace();
        script.read_ram(self.controller, self.memory, self.address, 1, pace)
    }
}

fn layout(target: &Target) -> Layout {
    target.spec.geometry.layout(&target.spec.profile)
}

/// A script in which every controller is in step, and in the line mode of its glass.
pub fn started(target: &Target) -> Script<'_> {
    let mut script = Script::new(target);
    for controller in target.controllers() {
        script.start(controller, layout(target));
    }
    script
}

pub struct March {
    pub program: Program,
    /// Each cell that it reads, in turn, with what that should hold.
    reads: Vec<(Cell, ExpectedByte)>,
}

impl March {
    pub fn new(target: &Target) -> Self {
        let mut script = started(target);
        let mut reads = Vec::new();
        for controller in target.controllers() {
            for memory in [Memory::Ddram, Memory::Cgram] {
                let cells = Cell::all_in(target, controller, memory);
                for element in &MARCH_C_MINUS {
                    reads.extend(element.add_to(&mut script, cells.clone()));
                }
            }
        }
        Self {
            program: script.finish(),
            reads,
        }
    }

    /// Where in the output a bit that must work first read wrong.
    pub fn first_wrong_at(&self, output: &[u8]) -> Option<usize> {
        let mut expected = self.reads.iter().map(|(_, expected)| expected);
        let wrong = expected.find(|byte| byte.is_contradicted_by(output))?;
        Some(wrong.at)
    }

    /// Each cell that ever read wrong, with the bits that did. CGRAM's top three count too.
    pub fn wrong_bits(&self, output: &[u8]) -> BTreeMap<Cell, u8> {
        let mut wrong = BTreeMap::new();
        for (cell, expected) in &self.reads {
            let bits = expected.value.bits ^ output[expected.at];
            if bits != 0 {
                *wrong.entry(*cell).or_default() |= bits;
            }
        }
        wrong
    }
}

impl Element {
    /// Gives each cell that it reads, with what that should hold.
    fn add_to(&self, script: &mut Script<'_>, mut cells: Vec<Cell>) -> Vec<(Cell, ExpectedByte)> {
        if self.order == Order::Down {
            cells.reverse();
        }
        let mut reads = Vec::new();
        for cell in cells {
            if let Some(bits) = self.read {
                let at = cell.read(script);
                let sure = cell.bits_that_must_work();
                let value = Value { bits, sure };
                reads.push((cell, ExpectedByte { at, value }));
            }
            if let Some(byte) = self.write {
                cell.write(script, byte);
            }
        }
        reads
    }
}
