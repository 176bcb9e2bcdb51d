//! One checkpoint as the module answered it, beside the reference.

use hd44780_model::{Cell, Geometry, Screen, Spec, State};

use super::tally::{Tally, is_guess};
use crate::{
    check::plan::{Checkpoint, ControllerDump},
    outcome::{ByteLocation, ByteSource, Difference, Mismatch, MismatchKind},
};

pub struct ReadBack<'a> {
    pub checkpoint: &'a Checkpoint,
    pub geometry: Geometry,
    /// For each controller: the module's RAM and address, with the reference's settings, which
    /// cannot be read.
    pub module: Vec<State>,
    pub reference_screen: Screen,
    pub module_screen: Screen,
}

/// One place on the glass, on both sides.
pub struct CellPair<'a> {
    pub row: usize,
    pub column: usize,
    pub reference: &'a Cell,
    pub module: &'a Cell,
}

impl<'a> ReadBack<'a> {
    /// The output must cover the checkpoint.
    pub fn new(spec: &Spec, checkpoint: &'a Checkpoint, output: &[u8]) -> Self {
        let mut reference = Vec::new();
        let mut module = Vec::new();
        for dump in &checkpoint.controllers {
            reference.push(dump.as_left.clone());
            module.push(module_state(dump, output));
        }
        Self {
            checkpoint,
            geometry: spec.geometry,
            reference_screen: Screen::draw(spec, &reference),
            module_screen: Screen::draw(spec, &module),
            module,
        }
    }

    /// Counts all of DDRAM, all of CGRAM and the address counter, of every controller.
    pub fn add_every_byte(&self, tally: &mut Tally) {
        for (controller, dump) in self.checkpoint.controllers.iter().enumerate() {
            let reference = &dump.as_read;
            let module = &self.module[controller];

            for (cell, address) in reference.settings.layout().addresses().enumerate() {
                let byte = self.locate(controller, ByteSource::Ddram, Some(address));
                tally.add(byte, reference.ddram[cell], module.ddram[cell].bits);
            }
            for (cell, address) in (0..reference.cgram.len()).zip(0..) {
                let byte = self.locate(controller, ByteSource::Cgram, Some(address));
                tally.add(byte, reference.cgram[cell], module.cgram[cell].bits);
            }
            let byte = self.locate(controller, ByteSource::AddressCounter, None);
            tally.add(byte, reference.address.value(), module.address.at);
        }
    }

    /// Whether some guaranteed byte of RAM is more than the scrub that the set-up left in CGRAM. A
    /// blank DDRAM counts.
    pub fn verifies_more_than_scrub(&self, set_up: &Checkpoint) -> bool {
        for (dump, scrubbed) in self.checkpoint.controllers.iter().zip(&set_up.controllers) {
            let reference = &dump.as_read;
            let mut rows = reference.cgram.iter().zip(&scrubbed.as_read.cgram);
            let has_own_row = rows.any(|(row, scrub)| !is_guess(*row) && row != scrub);
            if has_own_row || reference.ddram.iter().any(|cell| !is_guess(*cell)) {
                return true;
            }
        }
        false
    }

    /// The mismatch that the differences amount to, if there are any.
    pub fn against_reference(&self, differences: Vec<Difference>) -> Option<Mismatch> {
        if differences.is_empty() {
            return None;
        }
        Some(Mismatch {
            cells: self.cells_where(shows_wrong_code),
            differences,
            ..self.blank_mismatch(MismatchKind::ModuleDiffers, &self.reference_screen)
        })
    }

    /// A controller is named only if there are two.
    pub fn locate(
        &self,
        controller: usize,
        source: ByteSource,
        address: Option<u8>,
    ) -> ByteLocation {
        ByteLocation {
            source,
            controller: (self.module.len() > 1).then_some(controller),
            address,
        }
    }

    /// The row and column of each cell that is `wrong`.
    pub fn cells_where(&self, wrong: impl Fn(&CellPair<'_>) -> bool) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        for (row, cells) in self.reference_screen.cells().iter().enumerate() {
            for (column, reference) in cells.iter().enumerate() {
                let pair = CellPair {
                    row,
                    column,
                    reference,
                    module: &self.module_screen.cells()[row][column],
                };
                if wrong(&pair) {
                    found.push((pair.row, pair.column));
                }
            }
        }
        found
    }

    /// Both screens, with nothing marked yet.
    pub fn blank_mismatch(&self, kind: MismatchKind, expected: &Screen) -> Mismatch {
        Mismatch::between(kind, expected, &self.module_screen)
    }
}

/// The reference's state, with everything that can be read replaced by what the module answered.
fn module_state(dump: &ControllerDump, output: &[u8]) -> State {
    let mut state = dump.as_left.clone();
    let line_length = usize::from(state.settings.layout().line_length());
    for (line, start) in state.ddram.chunks_mut(line_length).zip(&dump.lines_at) {
        for (cell, byte) in line.iter_mut().zip(&output[*start..]) {
            cell.bits = *byte;
        }
    }
    for (cell, byte) in state.cgram.iter_mut().zip(&output[dump.cgram_at..]) {
        cell.bits = *byte;
    }
    state.address.at = output[dump.status_at];
    state
}

fn shows_wrong_code(pair: &CellPair<'_>) -> bool {
    // A dark cell has no source.
    let Some((_, expected)) = pair.reference.source else {
        return false;
    };
    let Some((_, read)) = pair.module.source else {
        return false;
    };
    expected.contradicts(read.bits)
}
