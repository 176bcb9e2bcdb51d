//! Everything in a firmware image that is not the chip's own: pins by name, delays, I2C, the main loop and crashes.
//!
//! A board implements [`Chip`], and calls [`firmware!`].

#![no_std]

mod board;
mod hal;
mod i2c;

pub use hal::{Delay, Output};
use hil_agent::Agent;

/// The few things that differ between chips. Pin masks are over the one GPIO port that the board's table uses.
pub trait Chip: Copy + Default {
    /// The board's pins.
    const BOARD: &'static hil_boards::Board;
    /// The rate of [`Chip::ticks`].
    const TICKS_PER_US: u32;
    /// How far that clock may be off, in parts per million.
    const CLOCK_PPM: u16;

    /// Sets up the clocks, the timer, the UART and a watchdog of about 4 s, and makes the board's pins inputs.
    /// Interrupts stay masked: they only ever end a sleep.
    fn start();

    /// Makes pins outputs: high where they are in `high`, else low. They must not show another level on the way.
    fn drive(pins: u32, high: u32);

    /// Makes pins inputs with no pull.
    fn release(pins: u32);

    /// Reads every pad, outputs included.
    fn sense() -> u32;

    /// A 32-bit timer that runs freely.
    fn ticks() -> u32;

    /// Sleeps until the timer reaches `deadline` or, with `listen`, until a byte arrives. It may wake sooner.
    fn sleep(deadline: u32, listen: bool);

    /// A byte from the UART, if one has come. Errors are cleared and ignored, since frames have a CRC.
    fn receive() -> Option<u8>;

    /// Sends a byte, and waits until there is room for the next.
    fn send(byte: u8);

    /// Holds off the watchdog.
    fn feed();
}

/// An idle board wakes this often, to feed the watchdog.
const IDLE_US: u32 = 500_000;

/// Answers the runner for ever.
pub fn serve<C: Chip>(build: [u8; 8]) -> ! {
    C::start();
    let mut agent = Agent::new(board::Mcu::<C>::new(build));
    loop {
        C::feed();
        match C::receive() {
            Some(byte) => agent.receive(byte, send::<C>),
            None => C::sleep(C::ticks().wrapping_add(IDLE_US * C::TICKS_PER_US), true),
        }
    }
}

/// Tells the runner what went wrong, and restarts. If the UART is not up yet, the watchdog does the restarting.
pub fn crash<C: Chip>(what: &str, number: u32, radix: u32, place: &str) -> ! {
    let (mut digits, mut start, mut rest) = ([b'0'; 10], 10, number);
    for digit in digits.iter_mut().rev() {
        (*digit, start, rest) = (
            char::from_digit(rest % radix, radix).map_or(b'?', |it| it as u8),
            start - 1,
            rest / radix,
        );
        if rest == 0 {
            break;
        }
    }
    let number = digits
        .get(start..)
        .and_then(|digits| core::str::from_utf8(digits).ok())
        .unwrap_or_default();
    hil_agent::report_crash(
        &[
            what,
            number,
            if place.is_empty() { "" } else { " of " },
            place,
        ],
        send::<C>,
    );
    // Long enough for a FIFO to empty.
    hal::delay_ns::<C>(5_000_000);
    cortex_m::peripheral::SCB::sys_reset()
}

fn send<C: Chip>(frame: &[u8]) {
    frame.iter().copied().for_each(C::send);
}

/// Makes a firmware image of a [`Chip`]: its entry point, its identity, and its panic and fault handlers.
#[macro_export]
macro_rules! firmware {
    ($chip:ty) => {
        #[allow(
            unsafe_code,
            reason = "start-up: the linker script places these, and the CPU calls the handlers"
        )]
        mod image {
            use $crate::Chip as _;

            use super::*;

            const NAME: &[u8] = <$chip>::BOARD.name.as_bytes();

            #[used]
            #[unsafe(link_section = ".hil_board")]
            static BOARD_NAME: [u8; NAME.len()] =
                *NAME.first_chunk().expect("the length is its own");

            unsafe extern "C" {
                safe static BUILD_ID: [u8; 8];
            }

            #[cortex_m_rt::entry]
            fn main() -> ! {
                $crate::serve::<$chip>(BUILD_ID)
            }

            #[panic_handler]
            fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
                let (file, line) = info.location().map_or(("", 0), |at| (at.file(), at.line()));
                $crate::crash::<$chip>("panic at line ", line, 10, file)
            }

            #[cortex_m_rt::exception]
            unsafe fn HardFault(frame: &cortex_m_rt::ExceptionFrame) -> ! {
                $crate::crash::<$chip>("hard fault at 0x", frame.pc(), 16, "")
            }
        }
    };
}
