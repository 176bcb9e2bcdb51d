//! Watches write strobes for the sequences that reset the bus interface.

use crate::{
    Code, Findings, Lines, Nanos, Quirk,
    controller::{Controller, opcode},
    finding::Rule,
};

/// Three strobes of this reset the interface (datasheet p.45-46).
const RESET_NIBBLE: u8 = opcode::FUNCTION_SET | opcode::EIGHT_BIT;

const FIRST_WAIT: Rule = Rule {
    code: Code::InitWait,
    what: "the wait after the first reset strobe",
    limit: Nanos::from_micros(4_100),
    guessed: false,
};

const SECOND_WAIT: Rule = Rule {
    code: Code::InitWait,
    what: "the wait after the second reset strobe",
    limit: Nanos::from_micros(100),
    guessed: false,
};

/// So many zero nibbles reset a controller that has [`Quirk::ZeroResync`] (WS0010 datasheet p.43).
const ZEROS_TO_RESET: u8 = 5;

/// The latest run of identical instruction strobes.
#[derive(Debug, Clone, Default)]
pub(super) struct Resync {
    bits: u8,
    count: u8,
    first_at: Nanos,
    second_at: Nanos,
}

impl Resync {
    #[inline]
    pub fn interrupt(&mut self) {
        self.count = 0;
    }

    /// Notes an instruction strobe after the controller has taken it.
    pub fn note_strobe(
        &mut self,
        now: Nanos,
        bits: u8,
        controller: &mut Controller,
        findings: &mut Findings,
    ) {
        if bits != self.bits {
            self.bits = bits;
            self.count = 0;
        }
        self.count = self.count.saturating_add(1);

        let nibble = bits & Lines::HIGH_NIBBLE.data();
        match self.count {
            1 => self.first_at = now,
            2 => self.second_at = now,
            // One or two function sets are an ordinary use of the instruction. The third makes it a
            // reset.
            3 if nibble == RESET_NIBBLE => self.reset_by_function_sets(now, controller, findings),
            ZEROS_TO_RESET.. if nibble == 0 => reset_by_zeros(controller),
            _ => {}
        }
    }

    fn reset_by_function_sets(
        &self,
        now: Nanos,
        controller: &mut Controller,
        findings: &mut Findings,
    ) {
        findings.check(&FIRST_WAIT, self.first_at, self.second_at);
        findings.check(&SECOND_WAIT, self.second_at, now);
        let needs_zeros = controller.profile.has(Quirk::ZeroResync);
        if controller.state.settings.eight_bit && !needs_zeros {
            controller.state.in_step = true;
        }
    }
}

/// The sequence goes on with a lone 2, as after power-on.
fn reset_by_zeros(controller: &mut Controller) {
    if controller.profile.has(Quirk::ZeroResync) {
        controller.state.settings.eight_bit = true;
        controller.state.held_nibble = None;
        controller.state.in_step = true;
    }
}
