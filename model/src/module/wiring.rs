//! The wires between host and module, with their faults.

use crate::{Fault, Line, Lines, Pins, Spec};

#[derive(Debug, Clone, Default)]
pub(super) struct Wiring {
    /// Lines that do not reach the module.
    open: Lines,
    /// Lines of the module that are tied low or high.
    grounded: Lines,
    raised: Lines,
    shorts: Vec<Lines>,
    swaps: Vec<(Line, Line)>,
}

impl Wiring {
    pub fn new(spec: &Spec) -> Self {
        let mut wiring = Self {
            open: !spec.lines(),
            ..Self::default()
        };
        let tied = spec
            .bus
            .backpack()
            .is_some_and(|backpack| backpack.bit(Line::Rw, false).is_none());
        for fault in spec.faults.iter().chain(tied.then_some(&Fault::RwGrounded)) {
            match *fault {
                Fault::StuckLow(line) => wiring.grounded = wiring.grounded.with(line, true),
                Fault::StuckHigh(line) => wiring.raised = wiring.raised.with(line, true),
                Fault::Open(line) => wiring.open = wiring.open.with(line, true),
                Fault::Short(a, b) => wiring.shorts.push(Lines::from(a).with(b, true)),
                Fault::Swap(a, b) => wiring.swaps.push((a, b)),
                Fault::Absent => wiring.open = Lines::ALL,
                Fault::RwGrounded => {
                    wiring.open = wiring.open.with(Line::Rw, true);
                    wiring.grounded = wiring.grounded.with(Line::Rw, true);
                }
                _ => {}
            }
        }
        wiring
    }

    /// The host's drive as it arrives at the module's pins.
    #[inline]
    pub fn carry(&self, host: Pins) -> Pins {
        Pins {
            high: self.cross(host.high),
            driven: self.cross(host.driven),
        }
        .release(self.open)
    }

    /// The high lines at the module's pins, given what arrives there and what the module itself pulls low.
    #[inline]
    pub fn at_module(&self, arriving: Pins, module_low: Lines) -> Lines {
        let mut low = arriving.low() | module_low;
        let mut high = arriving.high | Lines::PULLED_UP;
        for &pair in &self.shorts {
            low = if low.meets(pair) { low | pair } else { low };
            high = if high.meets(pair) { high | pair } else { high };
        }
        (high & !low | self.raised) & !self.grounded
    }

    /// The high lines at the host's pins. A floating pin that reaches nothing keeps its last level, `charge`.
    pub fn at_host(&self, host: Pins, at_module: Lines, charge: Lines) -> Lines {
        let alone = self.cross(self.open);
        self.cross(at_module) & !alone | (host.high | host.floating() & charge) & alone
    }

    #[inline]
    fn cross(&self, lines: Lines) -> Lines {
        self.swaps.iter().fold(lines, |lines, &(a, b)| {
            lines.with(a, lines.has(b)).with(b, lines.has(a))
        })
    }
}
