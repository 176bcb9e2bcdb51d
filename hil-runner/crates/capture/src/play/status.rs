//! What a controller's status can be, once the wire shows that it is ready. The model alone is not
//! sure of it so soon, since the datasheet's times are maxima.

use std::fmt::{self, Display};

use hd44780_model::{Instruction, Memory, Nanos, Register, State, Transfer, Value};

const CGRAM_BYTES: u8 = 64;
/// The shortest clear in any table that we know of takes 82 µs.
const SHORTEST_CLEAR: Nanos = Nanos::from_micros(50);
/// The address lags by up to one transfer at each of two reads, so fewer may seem not to move it.
const TRANSFERS_THAT_MUST_SHOW: u64 = 3;
/// A lagging address may change once in each nibble.
const MOST_CHANGES_WHILE_IDLE: u64 = 2;

/// Why a status cannot follow the transfers before it, whatever the model's address is.
#[derive(Debug, Clone, Copy)]
pub enum Impossibility {
    ClearTooQuick(Nanos),
    AddressStandsStill,
    AddressWanders,
}

impl Display for Impossibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ClearTooQuick(time) => write!(f, "the busy flag was clear {time} after a clear"),
            Self::AddressStandsStill => f.write_str("the address stood still while data moved"),
            Self::AddressWanders => f.write_str("the address kept changing with nothing written"),
        }
    }
}

/// One controller's transfers since its last instruction.
#[derive(Debug, Clone, Copy, Default)]
pub struct StatusWatch {
    /// When that instruction ended, if it was a clear.
    cleared: Option<Nanos>,
    pub has_moved_data: bool,
    /// The address in the last status read that showed it ready.
    address: Option<u8>,
    /// Since the address last changed.
    data_transfers: u64,
    /// Since the last transfer of data.
    address_changes: u64,
}

impl StatusWatch {
    #[inline]
    pub fn note_transfer(&mut self, transfer: &Transfer) {
        match (transfer.register, transfer.read) {
            (Register::Data, _) => {
                self.has_moved_data = true;
                self.data_transfers += u64::from(!transfer.lost);
                self.address_changes = 0;
            }
            (Register::Instruction, false) => {
                let is_clear = Instruction::from(transfer.value.bits) == Instruction::Clear;
                *self = Self {
                    cleared: (is_clear && !transfer.lost).then_some(transfer.ended),
                    ..Self::default()
                };
            }
            (Register::Instruction, true) => {}
        }
    }

    /// Takes a status read that shows the controller ready.
    pub fn check_ready(&mut self, read: &Transfer, wire: Value) -> Option<Impossibility> {
        if let Some(cleared) = self.cleared.take()
            && read.began - cleared < SHORTEST_CLEAR
        {
            return Some(Impossibility::ClearTooQuick(read.began - cleared));
        }
        if wire.sure != u8::MAX {
            return None;
        }
        if self.address.replace(wire.bits) == Some(wire.bits) {
            // After as many as CGRAM has bytes, it is back where it was.
            let must_move = TRANSFERS_THAT_MUST_SHOW..u64::from(CGRAM_BYTES) - 1;
            let is_stuck = must_move.contains(&self.data_transfers);
            return is_stuck.then_some(Impossibility::AddressStandsStill);
        }
        self.data_transfers = 0;
        self.address_changes += 1;
        // The first address that is seen counts as a change too.
        let wanders = self.address_changes > MOST_CHANGES_WHILE_IDLE + 1;
        wanders.then_some(Impossibility::AddressWanders)
    }
}

/// After data, the address moves a little later than the busy flag drops (tADD, datasheet p.25). So
/// each nibble is the old address's or the new one's. Gives the mixture that is nearest `wire`.
pub fn expected_after_data(state: &State, wire: u8) -> Value {
    let new = state.address.value();
    let Some(old) = address_before(state).filter(|_| state.in_step) else {
        return Value::guess(new.bits);
    };
    let mut expected = new;
    for nibble in [0xF0, 0x0F] {
        if (wire ^ old) & nibble & new.sure == 0 {
            expected.bits = (expected.bits & !nibble) | (old & nibble);
        }
    }
    expected
}

fn address_before(state: &State) -> Option<u8> {
    let mut addresses: Vec<u8> = match state.address.memory {
        Memory::Ddram => state.settings.layout().addresses().collect(),
        Memory::Cgram => (0..CGRAM_BYTES).collect(),
    };
    if state.settings.increment {
        addresses.reverse();
    }
    let place = addresses.iter().position(|at| *at == state.address.at)?;
    Some(addresses[(place + 1) % addresses.len()])
}
