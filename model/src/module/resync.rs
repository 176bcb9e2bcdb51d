//! Watches write strobes for the sequences that reset the bus interface.

use crate::{Code, Findings, Nanos, Quirk, controller::Controller, finding::Rule};

/// The waits after the first and second function set (datasheet p.45-46).
const WAITS: [Rule; 2] = [
    Rule {
        code: Code::InitWait,
        what: "the wait after the first reset strobe",
        limit: Nanos(4_100_000),
        guessed: false,
    },
    Rule {
        code: Code::InitWait,
        what: "the wait after the second reset strobe",
        limit: Nanos(100_000),
        guessed: false,
    },
];

/// The latest run of identical instruction strobes.
#[derive(Debug, Clone, Default)]
pub(super) struct Resync {
    bits: u8,
    count: u8,
    times: [Nanos; 2],
}

impl Resync {
    pub fn interrupt(&mut self) {
        self.count = 0;
    }

    /// Notes an instruction strobe after the controller has taken it.
    pub fn strobe(
        &mut self,
        now: Nanos,
        bits: u8,
        controller: &mut Controller,
        findings: &mut Findings,
    ) {
        if bits != self.bits {
            (self.bits, self.count) = (bits, 0);
        }
        self.count = self.count.saturating_add(1);
        let zero_resync = || controller.profile.has(Quirk::ZeroResync);
        match (self.count, bits >> 4) {
            (1 | 2, _) => self.times[usize::from(self.count - 1)] = now,
            // One or two function sets are an ordinary use of the instruction. The third makes it a reset.
            (3, 0x3) => {
                let [first, second] = self.times;
                findings.check(WAITS[0], second, second - first);
                findings.check(WAITS[1], now, now - second);
                controller.state.in_step |= !zero_resync() && controller.state.settings.eight_bit;
            }
            // WS0010 datasheet p.43. Its sequence goes on with a lone 2, as after power-on.
            (5.., 0x0) if zero_resync() => {
                let state = &mut controller.state;
                (state.settings.eight_bit, state.held_nibble, state.in_step) = (true, None, true);
            }
            _ => {}
        }
    }
}
