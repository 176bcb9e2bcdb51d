//! Test firmware for the BBC micro:bit v1: 16 MHz from the crystal, TIMER0 as the timer, and UART0
//! to the interface chip.

#![no_std]
#![no_main]

use cortex_m::peripheral::NVIC;
use hil_cortex_m::{Chip, Wake};
use nrf_pac::{CLOCK, GPIO, Interrupt, TIMER0, UART0, WDT, gpio, timer, uart, wdt};

hil_cortex_m::firmware!(Microbit);

const PORT_PINS: usize = 32;
const TX_PIN: u32 = 24;
const RX_PIN: u32 = 25;
/// The timer's register that captures the time.
const NOW: usize = 0;
/// The timer's register that ends a sleep.
const ALARM: usize = 1;
/// Written to a task register, this starts the task.
const TRIGGER: u32 = 1;
/// What an event register holds until its event happens.
const NO_EVENT: u32 = 0;
const WATCHDOG_HZ: u32 = 32_768;
const WATCHDOG_SECONDS: u32 = 4;

#[derive(Clone, Copy, Default)]
struct Microbit;

/// It pauses while a debugger has the core halted, so that it cannot fire during flashing.
fn start_watchdog() {
    WDT.crv().write_value(WATCHDOG_SECONDS * WATCHDOG_HZ);
    WDT.tasks_start().write_value(TRIGGER);
}

fn start_crystal() {
    CLOCK.tasks_hfclkstart().write_value(TRIGGER);
    while CLOCK.events_hfclkstarted().read() == NO_EVENT {}
}

fn connect_inputs() {
    let inputs = Microbit::BOARD.pins() | 1 << RX_PIN;
    for pin in 0..PORT_PINS {
        if inputs & (1 << pin) != 0 {
            GPIO.pin_cnf(pin)
                .write(|w| w.set_input(gpio::vals::Input::Connect));
        }
    }
}

fn start_timer() {
    TIMER0
        .bitmode()
        .write(|w| w.set_bitmode(timer::vals::Bitmode::_32bit));
    TIMER0.prescaler().write(|w| w.set_prescaler(0));
    TIMER0.intenset().write(|w| w.set_compare(ALARM, true));
    TIMER0.tasks_start().write_value(TRIGGER);
}

fn start_uart() {
    // An idle line is high.
    Microbit::drive(1 << TX_PIN, 1 << TX_PIN);
    UART0.pseltxd().write_value(TX_PIN);
    UART0.pselrxd().write_value(RX_PIN);
    UART0
        .baudrate()
        .write(|w| w.set_baudrate(uart::vals::Baudrate::Baud115200));
    UART0
        .enable()
        .write(|w| w.set_enable(uart::vals::Enable::Enabled));
    UART0.tasks_starttx().write_value(TRIGGER);
    UART0.tasks_startrx().write_value(TRIGGER);
}

/// Lets the timer and the UART end a sleep.
#[allow(
    unsafe_code,
    reason = "start-up: interrupts are masked, so no handler can run"
)]
fn enable_wake_ups() {
    unsafe {
        NVIC::unmask(Interrupt::TIMER0);
        NVIC::unmask(Interrupt::UART0);
    }
}

impl Chip for Microbit {
    const BOARD: &'static hil_boards::Board = &hil_boards::MICROBIT;
    const TICKS_PER_US: u32 = 16;
    const CLOCK_PPM: u16 = 100;

    fn start() {
        cortex_m::interrupt::disable();
        start_watchdog();
        start_crystal();
        connect_inputs();
        start_timer();
        start_uart();
        enable_wake_ups();
    }

    #[inline(always)]
    fn drive(pins: u32, high: u32) {
        GPIO.outset().write_value(gpio::regs::Outset(high));
        GPIO.outclr().write_value(gpio::regs::Outclr(pins & !high));
        GPIO.dirset().write_value(gpio::regs::Dirset(pins));
    }

    fn release(pins: u32) {
        GPIO.dirclr().write_value(gpio::regs::Dirclr(pins));
    }

    fn sense() -> u32 {
        GPIO.in_().read().0
    }

    #[inline(always)]
    fn ticks() -> u32 {
        TIMER0.tasks_capture(NOW).write_value(TRIGGER);
        TIMER0.cc(NOW).read()
    }

    fn sleep(deadline: u32, wake: Wake) {
        let on_byte = wake == Wake::OnTimerOrByte;
        TIMER0.cc(ALARM).write_value(deadline);
        TIMER0.events_compare(ALARM).write_value(NO_EVENT);
        NVIC::unpend(Interrupt::TIMER0);
        UART0.intenset().write(|w| w.set_rxdrdy(on_byte));
        Self::wait_for_interrupt(deadline);
        UART0.intenclr().write(|w| w.set_rxdrdy(true));
        NVIC::unpend(Interrupt::UART0);
    }

    fn receive() -> Option<u8> {
        if UART0.events_rxdrdy().read() == NO_EVENT {
            return None;
        }
        // The event is cleared first, because reading RXD raises it again for the next byte.
        UART0.events_rxdrdy().write_value(NO_EVENT);
        Some(UART0.rxd().read().rxd())
    }

    fn send(byte: u8) {
        UART0.events_txdrdy().write_value(NO_EVENT);
        UART0.txd().write(|w| w.set_txd(byte));
        while UART0.events_txdrdy().read() == NO_EVENT {}
    }

    fn feed() {
        WDT.rr(0).write(|w| w.set_rr(wdt::vals::Rr::Reload));
    }
}
