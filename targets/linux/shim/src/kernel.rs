//! A GPIO chip and an I2C bus, with the model wired to them as the board table says.

use std::{
    collections::HashMap,
    env,
    fs::File,
    io::Write,
    os::fd::IntoRawFd,
    thread,
    time::{Duration, Instant},
};

use embedded_hal::i2c::I2c;
use hd44780_model::{Bench, Line, Lines, Module, Nanos, Spec};
use hil_boards::LINUX;
use libc::c_int;

use crate::abi::{ChipInfo, Errno, HandleRequest, MESSAGE_READ, Message, REQUEST_OUTPUT};

/// As many as a Raspberry Pi has.
const CHIP_LINES: u32 = 54;
const I2C_KHZ: u32 = 100;

/// What the host does with a GPIO line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Drive {
    Released,
    Low,
    High,
}

impl Drive {
    fn of_output(value: u8) -> Self {
        if value == 0 { Self::Low } else { Self::High }
    }
}

#[derive(Clone, Copy)]
struct Handle {
    offset: u32,
    is_output: bool,
}

pub struct Kernel {
    bench: Bench,
    booted: Instant,
    handles: HashMap<c_int, Handle>,
}

impl Kernel {
    pub fn new() -> Self {
        Self {
            bench: Bench::new(spec_from_environment()).with_pin_cost(Nanos::ZERO),
            booted: Instant::now(),
            handles: HashMap::new(),
        }
    }

    /// Brings the model's time up to the real clock.
    pub fn catch_up(&self) {
        let now = Nanos(self.booted.elapsed().as_nanos() as u64);
        self.bench.wait(now - self.bench.now());
    }

    pub fn chip_info() -> ChipInfo {
        ChipInfo {
            name_and_label: [0; 64],
            lines: CHIP_LINES,
        }
    }

    pub fn request_line(&mut self, request: &mut HandleRequest) -> Result<(), Errno> {
        let offset = request.offsets[0];
        if request.count != 1 || offset >= CHIP_LINES {
            return Err(Errno(libc::EINVAL));
        }
        if busy_line() == Some(offset) {
            return Err(Errno(libc::EBUSY));
        }

        // The caller closes the handle, so it has to be a real file.
        let file = File::open("/dev/null").map_err(|_| Errno(libc::EMFILE))?;
        request.fd = file.into_raw_fd();
        let is_output = request.flags & REQUEST_OUTPUT != 0;
        self.handles
            .insert(request.fd, Handle { offset, is_output });

        let drive = if is_output {
            Drive::of_output(request.values[0])
        } else {
            Drive::Released
        };
        self.drive(offset, drive);
        Ok(())
    }

    pub fn line_value(&self, fd: c_int) -> Result<u8, Errno> {
        let levels = self.bench.sample(0);
        let line = module_line(self.handle(fd)?.offset);
        Ok(levels.meets(line).into())
    }

    pub fn set_line_value(&self, fd: c_int, value: u8) -> Result<(), Errno> {
        let handle = self.handle(fd)?;
        if !handle.is_output {
            return Err(Errno(libc::EPERM));
        }
        self.drive(handle.offset, Drive::of_output(value));
        Ok(())
    }

    /// Takes as long as it would on the wire.
    pub fn run_i2c_message(&self, message: &Message, bytes: &mut [u8]) -> Result<(), Errno> {
        let mut bus = self.bench.i2c(I2C_KHZ);
        let address = message.address as u8;
        let outcome = if message.flags & MESSAGE_READ != 0 {
            bus.read(address, bytes)
        } else {
            bus.write(address, bytes)
        };
        let model_time = Duration::from(self.bench.now());
        thread::sleep(model_time.saturating_sub(self.booted.elapsed()));
        outcome.map_err(|_| Errno(libc::EREMOTEIO))
    }

    pub fn save_findings(&self) {
        for finding in self.bench.module(Module::take_findings).kept() {
            if let Some(mut file) = open_findings_file() {
                let _ = writeln!(file, "{finding}");
            }
        }
    }

    fn handle(&self, fd: c_int) -> Result<Handle, Errno> {
        self.handles.get(&fd).copied().ok_or(Errno(libc::EBADF))
    }

    fn drive(&self, offset: u32, drive: Drive) {
        let line = module_line(offset);
        self.bench.change_pins(0, |pins| match drive {
            Drive::Released => pins.release(line),
            Drive::Low => pins.drive(line, Lines::NONE),
            Drive::High => pins.drive(line, line),
        });
        if offset == u32::from(LINUX.power.number) {
            self.bench.set_power(drive == Drive::High);
        }
    }
}

/// The line of the module that is wired to this one of the chip, if any is.
fn module_line(offset: u32) -> Lines {
    for (&line, pin) in Line::ALL.iter().zip(LINUX.lines) {
        if pin.is_some_and(|pin| u32::from(pin.number) == offset) {
            return line.into();
        }
    }
    Lines::NONE
}

fn spec_from_environment() -> Spec {
    Spec::with(|spec| {
        if let Ok(bus) = env::var("SHIM_BUS") {
            spec.bus = bus.parse().expect("SHIM_BUS");
        }
        if let Ok(fault) = env::var("SHIM_FAULT") {
            spec.faults.push(fault.parse().expect("SHIM_FAULT"));
        }
        spec.junk_seed = Some(1);
    })
}

fn busy_line() -> Option<u32> {
    env::var("SHIM_BUSY_LINE").ok()?.parse().ok()
}

fn open_findings_file() -> Option<File> {
    let path = env::var_os("SHIM_FINDINGS")?;
    File::options().append(true).create(true).open(path).ok()
}
