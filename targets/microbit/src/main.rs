//! Test firmware for the BBC micro:bit v1: 16 MHz from the crystal, TIMER0 as the timer, and UART0 to the interface chip.

#![no_std]
#![no_main]

use cortex_m::peripheral::NVIC;
use hil_cortex_m::Chip;
use nrf_pac::{CLOCK, GPIO, Interrupt, TIMER0, UART0, WDT, gpio, timer, uart, wdt};

hil_cortex_m::firmware!(Microbit);

const TX: u32 = 24;
const RX: u32 = 25;
/// The timer's capture and compare registers.
const NOW: usize = 0;
const WAKE: usize = 1;

#[derive(Clone, Copy, Default)]
struct Microbit;

impl Chip for Microbit {
    const BOARD: &'static hil_boards::Board = &hil_boards::MICROBIT;
    const TICKS_PER_US: u32 = 16;
    const CLOCK_PPM: u16 = 100;

    fn start() {
        cortex_m::interrupt::disable();
        // It pauses while a debugger has the core halted, so that it cannot fire during flashing.
        WDT.crv().write_value(4 * 32_768);
        WDT.tasks_start().write_value(1);
        CLOCK.tasks_hfclkstart().write_value(1);
        while CLOCK.events_hfclkstarted().read() == 0 {}
        for pin in (0..32).filter(|pin| (Self::BOARD.pins() | 1 << RX) >> pin & 1 == 1) {
            GPIO.pin_cnf(pin)
                .write(|w| w.set_input(gpio::vals::Input::Connect));
        }
        TIMER0
            .bitmode()
            .write(|w| w.set_bitmode(timer::vals::Bitmode::_32bit));
        TIMER0.prescaler().write(|w| w.set_prescaler(0));
        TIMER0.intenset().write(|w| w.set_compare(WAKE, true));
        TIMER0.tasks_start().write_value(1);
        Self::drive(1 << TX, 1 << TX);
        UART0.pseltxd().write_value(TX);
        UART0.pselrxd().write_value(RX);
        UART0
            .baudrate()
            .write(|w| w.set_baudrate(uart::vals::Baudrate::Baud115200));
        UART0
            .enable()
            .write(|w| w.set_enable(uart::vals::Enable::Enabled));
        UART0.tasks_starttx().write_value(1);
        UART0.tasks_startrx().write_value(1);
        #[allow(
            unsafe_code,
            reason = "start-up: interrupts are masked, so no handler can run"
        )]
        unsafe {
            NVIC::unmask(Interrupt::TIMER0);
            NVIC::unmask(Interrupt::UART0);
        }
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
        TIMER0.tasks_capture(NOW).write_value(1);
        TIMER0.cc(NOW).read()
    }

    fn sleep(deadline: u32, listen: bool) {
        TIMER0.cc(WAKE).write_value(deadline);
        TIMER0.events_compare(WAKE).write_value(0);
        NVIC::unpend(Interrupt::TIMER0);
        UART0.intenset().write(|w| w.set_rxdrdy(listen));
        cortex_m::asm::wfi();
        UART0.intenclr().write(|w| w.set_rxdrdy(true));
        NVIC::unpend(Interrupt::UART0);
    }

    fn receive() -> Option<u8> {
        // The event is cleared first, because reading RXD raises it again for the next byte.
        (UART0.events_rxdrdy().read() != 0).then(|| {
            UART0.events_rxdrdy().write_value(0);
            UART0.rxd().read().rxd()
        })
    }

    fn send(byte: u8) {
        UART0.events_txdrdy().write_value(0);
        UART0.txd().write(|w| w.set_txd(byte));
        while UART0.events_txdrdy().read() == 0 {}
    }

    fn feed() {
        WDT.rr(0).write(|w| w.set_rr(wdt::vals::Rr::Reload));
    }
}
