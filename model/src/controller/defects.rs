//! Planted faults inside one controller.

use super::{Layout, Memory, State};
use crate::{Fault, Nanos, Value};

#[derive(Debug, Clone, Copy)]
enum CellDefect {
    Stuck { cell: usize, mask: u8, high: bool },
    Alias(usize, usize),
    Coupling { from: usize, to: usize, mask: u8 },
}

#[derive(Debug, Clone, Default)]
pub(super) struct Defects {
    cells: Vec<(Memory, CellDefect)>,
    pub busy_stuck: bool,
    pub clear_keeps_address: bool,
    pub power_on_busy: Option<Nanos>,
}

impl Defects {
    /// Picks out the faults of controller `chip`. DDRAM addresses are taken in the glass's own `layout`.
    pub fn new(faults: &[Fault], chip: usize, layout: Layout) -> Self {
        let cell = |memory, address: u8| match memory {
            _ if usize::from(address >> 7) != chip => None,
            Memory::Ddram => layout.cell_in_any(address & 0x7F),
            Memory::Cgram => Some(usize::from(address & 0x3F)),
        };
        let in_cells = |fault: &Fault| match *fault {
            Fault::StuckBit(ram, at, bit, high) => Some((
                ram,
                CellDefect::Stuck {
                    cell: cell(ram, at)?,
                    mask: 1 << (bit & 7),
                    high,
                },
            )),
            Fault::Alias(ram, a, b) => Some((ram, CellDefect::Alias(cell(ram, a)?, cell(ram, b)?))),
            Fault::Coupling(ram, a, b, bit) => Some((
                ram,
                CellDefect::Coupling {
                    from: cell(ram, a)?,
                    to: cell(ram, b)?,
                    mask: 1 << (bit & 7),
                },
            )),
            _ => None,
        };
        Self {
            cells: faults.iter().filter_map(in_cells).collect(),
            busy_stuck: faults.contains(&Fault::BusyStuck),
            clear_keeps_address: faults.contains(&Fault::ClearKeepsAddress),
            power_on_busy: faults.iter().find_map(|fault| match fault {
                Fault::SlowStart(time) => Some(*time),
                _ => None,
            }),
        }
    }

    /// Stores a byte as the RAM, with its defects, would.
    #[inline]
    pub fn store(&self, state: &mut State, memory: Memory, cell: usize, value: Value) {
        let cells = state.cells_mut(memory);
        let before = std::mem::replace(&mut cells[cell], value);
        for (_, defect) in self.cells.iter().filter(|(ram, _)| *ram == memory) {
            match *defect {
                CellDefect::Stuck {
                    cell,
                    mask,
                    high: true,
                } => cells[cell].bits |= mask,
                CellDefect::Stuck {
                    cell,
                    mask,
                    high: false,
                } => cells[cell].bits &= !mask,
                CellDefect::Alias(a, b) if cell == a || cell == b => {
                    (cells[a], cells[b]) = (value, value)
                }
                CellDefect::Coupling { from, to, mask } if cell == from => {
                    cells[to].bits ^= value.bits & !before.bits & mask;
                }
                _ => {}
            }
        }
    }
}
