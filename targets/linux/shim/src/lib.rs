//! With `LD_PRELOAD`, this stands in for the kernel's GPIO (version 1) and I2C ioctls, so that the real Linux agent
//! can be tested with no hardware. Any file serves as the device. The model runs on the real clock.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `SHIM_BUS`, `SHIM_FAULT` | The module's bus and fault |
//! | `SHIM_BUSY_LINE` | A line that some other program holds |
//! | `SHIM_FINDINGS` | A file that each finding is added to |

#![cfg(target_os = "linux")]
#![allow(
    unsafe_code,
    reason = "a test shim, which reads and writes the structures that ioctl points to"
)]

use std::{
    cell::RefCell, collections::HashMap, env, ffi::c_void, io::Write, os::fd::IntoRawFd,
    time::Instant,
};

use embedded_hal::i2c::I2c;
use hd44780_model::{Bench, Line, Lines, Module, Nanos, Spec};
use hil_boards::LINUX;
use libc::{c_int, c_ulong};

const LINES: u32 = 54;
const OUTPUT: u32 = 2;

#[repr(C)]
struct ChipInfo {
    names: [u8; 64],
    lines: u32,
}

#[repr(C)]
struct HandleRequest {
    offsets: [u32; 64],
    flags: u32,
    levels: [u8; 64],
    consumer: [u8; 32],
    count: u32,
    fd: c_int,
}

#[repr(C)]
struct Message {
    address: u16,
    flags: u16,
    length: u16,
    bytes: *mut u8,
}

#[repr(C)]
struct Transfer {
    messages: *const Message,
    count: u32,
}

struct Kernel {
    bench: Bench,
    booted: Instant,
    /// The line behind each handle, and whether it is an output.
    handles: HashMap<c_int, (u32, bool)>,
}

thread_local!(static KERNEL: RefCell<Kernel> = RefCell::new(Kernel::new()));

impl Kernel {
    fn new() -> Self {
        let spec = Spec::with(|spec| {
            spec.bus = env::var("SHIM_BUS").map_or(spec.bus, |bus| bus.parse().expect("SHIM_BUS"));
            spec.faults.extend(
                env::var("SHIM_FAULT")
                    .ok()
                    .map(|fault| fault.parse::<hd44780_model::Fault>().expect("SHIM_FAULT")),
            );
            spec.junk_seed = Some(1);
        });
        Self {
            bench: Bench::new(spec).with_pin_cost(Nanos::ZERO),
            booted: Instant::now(),
            handles: HashMap::new(),
        }
    }

    fn line(offset: u32) -> Lines {
        let wired = Line::ALL
            .iter()
            .zip(LINUX.lines)
            .find(|(_, pin)| pin.is_some_and(|pin| u32::from(pin.number) == offset));
        wired.map_or(Lines::NONE, |(line, _)| (*line).into())
    }

    fn set(&self, offset: u32, level: Option<bool>) {
        let line = Self::line(offset);
        self.bench.change_pins(0, |pins| {
            level.map_or(pins.release(line), |high| {
                pins.drive(line, if high { line } else { Lines::NONE })
            })
        });
        if offset == LINUX.power.number.into() {
            self.bench.set_power(level == Some(true));
        }
    }

    fn request(&mut self, request: &mut HandleRequest) -> Result<c_int, c_int> {
        let (offset, output) = (request.offsets[0], request.flags & OUTPUT != 0);
        if request.count != 1 || offset >= LINES {
            return Err(libc::EINVAL);
        } else if env::var("SHIM_BUSY_LINE").is_ok_and(|busy| busy == offset.to_string()) {
            return Err(libc::EBUSY);
        }
        request.fd = std::fs::File::open("/dev/null")
            .map_err(|_| libc::EMFILE)?
            .into_raw_fd();
        self.handles.insert(request.fd, (offset, output));
        self.set(offset, output.then_some(request.levels[0] != 0));
        Ok(0)
    }

    /// Takes as long as it would at 100 kHz.
    fn transfer(&self, message: &Message) -> Result<(), c_int> {
        // SAFETY: the caller of ioctl vouches for the buffer, as it would to the kernel.
        let bytes = unsafe { std::slice::from_raw_parts_mut(message.bytes, message.length.into()) };
        let (mut bus, address) = (self.bench.i2c(100), message.address as u8);
        let outcome = if message.flags & 1 == 1 {
            bus.read(address, bytes)
        } else {
            bus.write(address, bytes)
        };
        std::thread::sleep(
            std::time::Duration::from(self.bench.now()).saturating_sub(self.booted.elapsed()),
        );
        outcome.map_err(|_| libc::EREMOTEIO)
    }

    /// # Safety
    /// `argument` must point to what the request calls for.
    unsafe fn answer(
        &mut self,
        fd: c_int,
        request: c_ulong,
        argument: *mut c_void,
    ) -> Result<c_int, c_int> {
        self.bench
            .wait(Nanos(self.booted.elapsed().as_nanos() as u64) - self.bench.now());
        let handle = self.handles.get(&fd).copied().ok_or(libc::EBADF);
        // SAFETY: passed on from the caller.
        unsafe {
            match request & 0xFFFF {
                0xB401 => {
                    *argument.cast() = ChipInfo {
                        names: [0; 64],
                        lines: LINES,
                    }
                }
                0xB403 => return self.request(&mut *argument.cast()),
                0xB408 => {
                    *argument.cast::<u8>() =
                        self.bench.sample(0).meets(Self::line(handle?.0)).into()
                }
                0xB409 if handle?.1 => self.set(handle?.0, Some(*argument.cast::<u8>() != 0)),
                0xB409 => return Err(libc::EPERM),
                0x0707 => {
                    let transfer: &Transfer = &*argument.cast();
                    std::slice::from_raw_parts(transfer.messages, transfer.count as usize)
                        .iter()
                        .try_for_each(|message| self.transfer(message))?;
                    return Ok(transfer.count as c_int);
                }
                // A line's information, the slave address and PEC.
                0xB402 | 0x0703 | 0x0708 => {}
                _ => return Err(libc::ENOTTY),
            }
        }
        Ok(0)
    }

    fn save_findings(&self) {
        for finding in self.bench.module(Module::take_findings).kept() {
            let file = env::var("SHIM_FINDINGS").map(|path| {
                std::fs::File::options()
                    .append(true)
                    .create(true)
                    .open(path)
            });
            if let Ok(Ok(mut file)) = file {
                let _ = writeln!(file, "{finding}");
            }
        }
    }
}

/// Replaces the C library's `ioctl`, and passes on every request that is not for GPIO or I2C.
///
/// # Safety
/// As for `ioctl`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ioctl(fd: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        if ![0xB4, 0x07].contains(&(request >> 8 & 0xFF)) {
            return libc::syscall(libc::SYS_ioctl, fd, request, argument) as c_int;
        }
        let outcome = KERNEL.with_borrow_mut(|kernel| {
            (kernel.answer(fd, request, argument), kernel.save_findings()).0
        });
        outcome.unwrap_or_else(|code| {
            *libc::__errno_location() = code;
            -1
        })
    }
}
