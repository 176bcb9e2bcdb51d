//! Hosts that drive a module's pins: one runs programs in the [notation](crate::notation), and one
//! plays waveforms.

use hd44780_model::{
    Bench, Code, Instruction, Line, Lines, Memory, Module, Nanos, Pins, Register, Spec, State,
    Value,
};

use crate::notation::{Step, spec, steps};

/// The datasheet's initialisation for a 4-bit bus, ending with two lines and the display on.
pub const INIT: &str = "W50ms N3 W5ms N3 W200us N3 N2 I28 I0C I01 I06";

const USUAL_WAIT: Nanos = Nanos::from_micros(100);
const WAIT_AFTER_CLEAR_OR_HOME: Nanos = Nanos::from_millis(3);

/// A bit-banging host. Each of its strobes takes 1 µs, with E high for the last 500 ns.
pub struct Host {
    pub bench: Bench,
    /// The enable line that it strobes.
    pub enable: Line,
    /// Every byte that it has read.
    pub read: Vec<u8>,
}

/// Runs a program after the usual initialisation.
pub fn after_init(module: &str, program: &str) -> Host {
    cold(module, &format!("{INIT} {program}"))
}

/// Runs a program from power-on.
pub fn cold(module: &str, program: &str) -> Host {
    let mut host = Host::new(spec(module));
    host.run(program);
    host
}

impl Host {
    pub fn new(spec: Spec) -> Self {
        Self {
            bench: Bench::new(spec),
            enable: Line::E,
            read: Vec::new(),
        }
    }

    pub fn run(&mut self, program: &str) {
        let mut steps = steps(program).into_iter().peekable();
        while let Some(step) = steps.next() {
            self.take_step(step);
            let states_its_wait = matches!(steps.peek(), Some(Step::Wait(_)));
            if !states_its_wait {
                self.bench.wait(usual_wait_after(step));
            }
        }
    }

    fn take_step(&mut self, step: Step) {
        match step {
            Step::Write(register, byte) => self.write_byte(register, byte),
            Step::Read(register) => {
                let byte = self.read_byte(register);
                self.read.push(byte);
            }
            Step::Nibble(nibble) => self.write_strobe(Register::Instruction, nibble << 4),
            Step::Wait(time) => self.bench.wait(time),
        }
    }

    fn write_byte(&self, register: Register, byte: u8) {
        self.write_strobe(register, byte);
        if !self.is_eight_bit() {
            self.write_strobe(register, byte << 4);
        }
    }

    fn read_byte(&self, register: Register) -> u8 {
        let first = self.read_strobe(register);
        if self.is_eight_bit() {
            return first;
        }
        let second = self.read_strobe(register);
        (first & 0xF0) | (second >> 4)
    }

    /// Writes `bits` on D7 down.
    pub fn write_strobe(&self, register: Register, bits: u8) {
        self.drive_all(rs_for(register) | Lines(bits.into()));
        self.pulse_enable();
    }

    /// Reads D7 down.
    pub fn read_strobe(&self, register: Register) -> u8 {
        self.drive_all(rs_for(register) | Line::Rw.into());
        self.bench.change_pins(0, |pins| pins.release(Lines::DATA));
        self.pulse_enable()
    }

    fn drive_all(&self, high: Lines) {
        self.bench
            .change_pins(1, |pins| pins.drive(Lines::ALL, high));
    }

    /// Returns the data lines as they were late in the pulse.
    fn pulse_enable(&self) -> u8 {
        let enable = Lines::from(self.enable);
        self.bench.change_pins(4, |pins| pins.drive(enable, enable));
        self.bench.wait(Nanos(300));
        let levels = self.bench.sample(1);
        self.bench
            .change_pins(1, |pins| pins.drive(enable, Lines::NONE));
        levels.data()
    }

    fn is_eight_bit(&self) -> bool {
        self.bench.module(|module| module.spec().bus.is_eight_bit())
    }

    /// The state of the controller that the host strobes.
    pub fn state(&self) -> State {
        let controller = if self.enable == Line::E2 { 1 } else { 0 };
        let mut states = self.bench.module(|module| module.states());
        states.remove(controller)
    }

    pub fn cell(&self, memory: Memory, address: u8) -> Value {
        self.state().read(memory, address).expect("a valid address")
    }

    pub fn ram(&self, memory: Memory, from: u8, count: u8) -> Vec<u8> {
        let addresses = from..from + count;
        addresses
            .map(|address| self.cell(memory, address).bits)
            .collect()
    }

    /// The rows without trailing blanks, joined by `|`.
    pub fn screen(&self) -> String {
        let rows = self.bench.screen().rows();
        let trimmed: Vec<&str> = rows.iter().map(|row| row.trim_end()).collect();
        trimmed.join("|")
    }

    pub fn codes(&self) -> Vec<Code> {
        self.bench.module(|module| module.findings().codes())
    }
}

fn usual_wait_after(step: Step) -> Nanos {
    match step {
        Step::Wait(_) => Nanos::ZERO,
        Step::Write(Register::Instruction, byte) if is_clear_or_home(byte) => {
            WAIT_AFTER_CLEAR_OR_HOME
        }
        Step::Write(..) | Step::Read(_) | Step::Nibble(_) => USUAL_WAIT,
    }
}

fn is_clear_or_home(byte: u8) -> bool {
    matches!(
        Instruction::from(byte),
        Instruction::Clear | Instruction::Home
    )
}

fn rs_for(register: Register) -> Lines {
    match register {
        Register::Instruction => Lines::NONE,
        Register::Data => Line::Rs.into(),
    }
}

/// One change in a waveform.
pub struct Change {
    after: Nanos,
    high: &'static [Line],
}

/// So many nanoseconds after the last change, only these lines are high.
pub fn after(nanos: u64, high: &'static [Line]) -> Change {
    Change {
        after: Nanos(nanos),
        high,
    }
}

/// When a waveform begins, which is well after power-on.
pub const WAVEFORM_START: Nanos = Nanos::from_millis(50);

/// Plays a waveform to a module on an 8-bit bus. The data lines float while RW is high.
pub fn play(module: &str, waveform: &[Change]) -> Module {
    play_as_capture(module, Nanos::ZERO, waveform)
}

/// The same, as if captured with each time uncertain by `resolution`.
pub fn play_as_capture(module: &str, resolution: Nanos, waveform: &[Change]) -> Module {
    let mut module = Module::new(spec(&format!("8bit {module}")));
    module.set_resolution(resolution);
    let mut now = WAVEFORM_START;
    for change in waveform {
        now += change.after;
        module.set_pins(now, change.pins());
    }
    module
}

impl Change {
    /// Makes the change on a bench.
    pub fn apply_to(&self, bench: &Bench) {
        bench.wait(self.after);
        bench.change_pins(0, |_| self.pins());
    }

    fn pins(&self) -> Pins {
        let mut high = Lines::NONE;
        for line in self.high {
            high = high | Lines::from(*line);
        }
        let pins = Pins::IDLE.drive(Lines::ALL, high);
        if high.has(Line::Rw) {
            pins.release(Lines::DATA)
        } else {
            pins
        }
    }
}
