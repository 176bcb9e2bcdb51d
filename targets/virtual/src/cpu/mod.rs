//! A Cortex-M0+ with its memory and debug unit. This is the only module that uses rp2040-emu.

mod bus;
mod debug;
mod system;

pub use bus::Bus;
pub use debug::Debug;
use hd44780_model::Spec;
use rp2040_emu::CortexM0Plus;

use crate::{
    chips::Kind,
    world::{Header, Pads, Picos, Serial, Stimuli, Wiring, World},
};

/// Why [`Machine::run`] came back.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pause {
    /// The time is up.
    Done,
    /// The core sleeps until the host sends something, or else until this time.
    Listening(Picos),
    /// Nothing will happen until a debugger acts.
    Halted,
    /// The firmware did something that a real board would not survive, or that is not modelled.
    Stopped(String),
    WatchdogReset,
}

pub struct Machine {
    pub bus: Bus,
    pub debug: Debug,
    core: CortexM0Plus,
    /// The core has locked up or been stopped, and stays so until a reset.
    dead: bool,
}

impl Machine {
    /// A board with blank flash.
    pub fn new(kind: &'static Kind, spec: Spec, wiring: Wiring) -> Self {
        // RAM is not zero at power-on.
        let (flash, ram) = (
            vec![0xFF; kind.board.flash.len()],
            vec![0xA5; kind.ram_bytes],
        );
        let world = World {
            now: 0,
            flash,
            ram,
            serial: Serial::default(),
            header: Header::new(spec, wiring),
            stimuli: Stimuli::default(),
        };
        let mut machine = Self {
            bus: Bus::new(kind, world),
            debug: Debug::default(),
            core: CortexM0Plus::new(),
            dead: false,
        };
        machine.reset();
        machine
    }

    /// Resets the core and peripherals. The memory and the debug unit are kept, and so is a module with its own power.
    pub fn reset(&mut self) {
        self.bus.reset();
        let _ = self
            .bus
            .world
            .header
            .set(self.bus.world.now, Pads::default());
        let [stack, entry] = [0, 4].map(|address| self.bus.load(address).unwrap_or(u32::MAX));
        self.core = CortexM0Plus::new();
        let registers = &mut self.core.regs;
        (
            registers.r[13],
            registers.msp,
            registers.r[14],
            registers.r[15],
        ) = (stack & !3, stack & !3, u32::MAX, entry & !1);
        // Blank flash locks the core up.
        self.dead = entry == u32::MAX;
        self.debug.after_reset();
    }

    /// Runs until a time, or until there is something to tell.
    pub fn run(&mut self, until: Picos) -> Pause {
        while self.bus.world.now < until {
            self.bus.service();
            if let Some(message) = self.bus.stopped.take() {
                self.dead = true;
                return Pause::Stopped(format!(
                    "{message}, at instruction {:#010x}",
                    self.bus.instruction
                ));
            } else if std::mem::take(&mut self.bus.system.reset_requested) {
                self.reset();
            } else if self.dead || self.debug.halted {
                return Pause::Halted;
            } else if self.bus.world.now >= self.bus.signals.watchdog {
                self.reset();
                return Pause::WatchdogReset;
            } else if self.bus.system.wants_missing_handler() && self.core.regs.primask & 1 == 0 {
                self.bus.stopped = Some(
                    "an interrupt from 26 up is due, and their handlers are not modelled".into(),
                );
            } else if self.is_asleep() {
                let wake = self.bus.next_event();
                if self.bus.world.serial.next_arrival() == crate::world::NEVER
                    && (self.bus.signals.listening || wake == crate::world::NEVER)
                {
                    return Pause::Listening(wake);
                }
                self.bus.world.now = wake.min(until);
            } else {
                self.execute(until);
            }
        }
        Pause::Done
    }

    fn is_asleep(&mut self) -> bool {
        if self.bus.system.wakes() {
            self.core.wake();
            self.bus.system.awaiting_event = false;
        }
        self.core.is_halted() || self.bus.system.awaiting_event
    }

    fn execute(&mut self, until: Picos) {
        self.bus.deadline = self.bus.next_event().min(until);
        while self.bus.world.now < self.bus.deadline && !self.core.is_halted() {
            // The core would take a breakpoint for a fault, so it is caught first.
            if self.debug.enabled && self.bus.is_breakpoint(self.core.regs.r[15]) {
                return self.debug.hit_breakpoint();
            }
            self.bus.world.now += u64::from(self.core.step(&mut self.bus).max(1)) * self.bus.cycle;
        }
        if self.core.is_halted()
            && self.core.is_in_hardfault()
            && !self.bus.is_sleep(self.bus.instruction)
        {
            self.bus.stopped.get_or_insert("the core locked up".into());
        }
    }

    /// A core register, by its number in DCRSR.
    fn register(&mut self, number: u32) -> Option<&mut u32> {
        let registers = &mut self.core.regs;
        let on_process_stack = registers.control & 2 != 0;
        match number {
            0..=15 => Some(&mut registers.r[number as usize]),
            16 => Some(&mut registers.xpsr),
            17 | 18 if on_process_stack == (number == 18) => Some(&mut registers.r[13]),
            17 => Some(&mut registers.msp),
            18 => Some(&mut registers.psp),
            20 => Some(&mut registers.primask),
            _ => None,
        }
    }

    fn resume(&mut self) {
        // The debugger may have written code, or moved the program counter.
        self.core.invalidate_decode_cache_all();
        self.core.wake();
        self.core.regs.r[15] &= !1;
        self.dead = self.core.regs.r[15] == !1;
    }
}
