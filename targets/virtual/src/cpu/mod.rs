//! A Cortex-M0+ with its memory and debug unit. This is the only module that uses rp2040-emu.

mod bus;
mod core_bus;
mod debug_access;
mod debug_unit;
mod stop;
mod system;
mod systick;

use hd44780_model::Spec;
use rp2040_emu::CortexM0Plus;

pub use bus::MemoryBus;
pub use debug_unit::DebugUnit;
pub use stop::Stop;
use stop::StopReason;

use crate::{
    bits::has,
    boards::EmulatedBoard,
    world::{NEVER, Pads, Picos, Wiring, World},
};

// Core registers, by number.
const SP: usize = 13;
const LR: usize = 14;
const PC: usize = 15;

// The first two entries of the vector table.
const STACK_VECTOR: u32 = 0;
const RESET_VECTOR: u32 = 4;

const BLANK_WORD: u32 = u32::MAX;
const LR_AFTER_RESET: u32 = u32::MAX;
/// Set in the address of Thumb code, but not in the program counter.
const THUMB_BIT: u32 = 1;
const PRIMASK_INTERRUPTS_OFF: u32 = 1;

/// Why [`Machine::run`] came back.
#[derive(Debug)]
pub enum Pause {
    TimeIsUp,
    /// The core sleeps until the host sends something, or else until `wakes_at`.
    Listening {
        wakes_at: Picos,
    },
    /// Nothing will happen until a debugger acts.
    Halted,
    Stopped(Stop),
    WatchdogReset,
}

/// One running board.
pub struct Machine {
    pub bus: MemoryBus,
    pub debug_unit: DebugUnit,
    core: CortexM0Plus,
    /// The core has locked up or been stopped, and stays so until a reset.
    dead: bool,
}

impl Machine {
    /// A board with blank flash.
    pub fn new(emulated: &EmulatedBoard, spec: Spec, wiring: Wiring) -> Self {
        let flash = &emulated.board.flash;
        let world = World::new(flash.len(), emulated.chip.ram_bytes, spec, wiring);
        let mut machine = Self {
            bus: MemoryBus::new(emulated.chip, flash.start, world),
            debug_unit: DebugUnit::default(),
            core: CortexM0Plus::new(),
            dead: false,
        };
        machine.reset();
        machine
    }

    /// Resets the core and peripherals.
    /// The memory and the debug unit are kept, and so is a module with its own power.
    pub fn reset(&mut self) {
        self.bus.reset();

        // A reset may cut an I2C clock short, which is no fault of the firmware's.
        let world = &mut self.bus.world;
        let _ = world.header.set(world.now, Pads::default());

        let stack = bus::word_address(self.vector(STACK_VECTOR));
        let entry = self.vector(RESET_VECTOR);
        self.core = CortexM0Plus::new();
        let registers = &mut self.core.regs;
        registers.r[SP] = stack;
        registers.msp = stack;
        registers.r[LR] = LR_AFTER_RESET;
        registers.r[PC] = entry & !THUMB_BIT;

        // Blank flash locks the core up.
        self.dead = entry == BLANK_WORD;
        self.debug_unit.after_reset();
    }

    fn vector(&mut self, address: u32) -> u32 {
        self.bus.load(address).unwrap_or(BLANK_WORD)
    }

    /// Runs until a time, or until there is something to report.
    pub fn run(&mut self, until: Picos) -> Pause {
        while self.bus.world.now < until {
            if let Some(pause) = self.run_to_next_event(until) {
                return pause;
            }
        }
        Pause::TimeIsUp
    }

    fn run_to_next_event(&mut self, until: Picos) -> Option<Pause> {
        self.bus.service();
        if let Some(reason) = self.bus.stop_reason.take() {
            self.dead = true;
            return Some(Pause::Stopped(Stop {
                reason,
                instruction: self.bus.instruction,
            }));
        }
        if self.bus.system.reset_requested {
            self.reset();
            return None;
        }
        if self.dead || self.debug_unit.halted {
            return Some(Pause::Halted);
        }
        if self.bus.world.now >= self.bus.signals.watchdog_expiry {
            self.reset();
            return Some(Pause::WatchdogReset);
        }
        if self.needs_missing_handler() {
            self.bus.stop(StopReason::MissingHandler);
            return None;
        }
        self.wake_on_interrupt();
        if self.is_asleep() {
            return self.sleep(until);
        }
        self.execute(until);
        None
    }

    fn needs_missing_handler(&self) -> bool {
        self.bus.system.is_high_interrupt_due()
            && !has(self.core.regs.primask, PRIMASK_INTERRUPTS_OFF)
    }

    fn wake_on_interrupt(&mut self) {
        if self.bus.system.is_interrupt_due() {
            self.core.wake();
            self.bus.system.awaiting_event = false;
        }
    }

    fn is_asleep(&self) -> bool {
        self.core.is_halted() || self.bus.system.awaiting_event
    }

    /// Skips to the next event, unless the host may have something to say before then.
    fn sleep(&mut self, until: Picos) -> Option<Pause> {
        let wakes_at = self.bus.next_event();
        let wire_is_idle = self.bus.world.serial.next_arrival() == NEVER;
        let waits_for_host = self.bus.signals.listening || wakes_at == NEVER;
        if wire_is_idle && waits_for_host {
            return Some(Pause::Listening { wakes_at });
        }
        self.bus.world.now = wakes_at.min(until);
        None
    }

    /// The inner loop, in which nearly all the time is spent.
    fn execute(&mut self, until: Picos) {
        self.bus.deadline = self.bus.next_event().min(until);
        while self.bus.world.now < self.bus.deadline && !self.core.is_halted() {
            // The core would take a breakpoint for a fault, so it is caught first.
            if self.debug_unit.enabled && self.bus.is_breakpoint(self.core.regs.r[PC]) {
                self.debug_unit.hit_breakpoint();
                return;
            }
            let cycles = self.core.step(&mut self.bus).max(1);
            self.bus.world.now += u64::from(cycles) * self.bus.cycle_time;
        }
        if self.is_locked_up() {
            self.bus.stop(StopReason::LockedUp);
        }
    }

    /// A fault handler that only sleeps has not locked up.
    fn is_locked_up(&self) -> bool {
        self.core.is_halted()
            && self.core.is_in_hardfault()
            && !self.bus.is_sleep(self.bus.instruction)
    }
}
