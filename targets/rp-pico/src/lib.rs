//! The Raspberry Pi Pico: 125 MHz from the crystal, its microsecond timer, and UART0 on GP0 and GP1 to a debug probe.

#![no_std]

use cortex_m::peripheral::NVIC;
use hil_cortex_m::Chip;
use rp_pac::{
    CLOCKS, IO_BANK0, Interrupt, PADS_BANK0, PLL_SYS, PSM, RESETS, SIO, TIMER, UART0, WATCHDOG,
    XOSC, clocks::vals as clock, resets, xosc,
};

#[used]
#[allow(
    unsafe_code,
    reason = "start-up: the boot ROM runs this from the first 256 bytes of flash"
)]
#[unsafe(link_section = ".boot2")]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

const CORE_HZ: u32 = 125_000_000;
const FUNCTION_UART: u8 = 2;
const FUNCTION_SIO: u8 = 5;

/// The board.
#[derive(Clone, Copy, Default)]
pub struct Pico;

/// Resets some peripherals, and waits until they are out of reset again.
pub fn restart(choose: impl FnOnce(&mut resets::regs::Peripherals)) {
    let mut chosen = resets::regs::Peripherals(0);
    choose(&mut chosen);
    RESETS.reset().modify(|w| w.0 |= chosen.0);
    RESETS.reset().modify(|w| w.0 &= !chosen.0);
    while RESETS.reset_done().read().0 & chosen.0 != chosen.0 {}
}

/// Gives a pin to a peripheral, as an input with no pull until that says otherwise.
pub fn assign(pin: usize, function: u8) {
    PADS_BANK0.gpio(pin).modify(|w| w.set_pde(false));
    IO_BANK0.gpio(pin).ctrl().write(|w| w.set_funcsel(function));
}

fn start_clocks() {
    XOSC.startup().write(|w| w.set_delay(47 * 64));
    XOSC.ctrl().write(|w| {
        w.set_freq_range(xosc::vals::CtrlFreqRange::_1_15MHZ);
        w.set_enable(xosc::vals::Enable::ENABLE);
    });
    while !XOSC.status().read().stable() {}
    // A soft reset leaves the core on the PLL, which must not be touched while it is in use.
    CLOCKS
        .clk_sys_ctrl()
        .modify(|w| w.set_src(clock::ClkSysCtrlSrc::CLK_REF));
    while CLOCKS.clk_sys_selected().read() != 1 {}
    CLOCKS
        .clk_ref_ctrl()
        .modify(|w| w.set_src(clock::ClkRefCtrlSrc::XOSC_CLKSRC));
    while CLOCKS.clk_ref_selected().read() != 1 << 2 {}
    // 12 MHz * 125 / 6 / 2.
    restart(|w| w.set_pll_sys(true));
    PLL_SYS.fbdiv_int().write(|w| w.set_fbdiv_int(125));
    PLL_SYS.pwr().modify(|w| {
        w.set_pd(false);
        w.set_vcopd(false);
    });
    while !PLL_SYS.cs().read().lock() {}
    PLL_SYS.prim().write(|w| {
        w.set_postdiv1(6);
        w.set_postdiv2(2);
    });
    PLL_SYS.pwr().modify(|w| w.set_postdivpd(false));
    CLOCKS
        .clk_sys_ctrl()
        .write(|w| w.set_src(clock::ClkSysCtrlSrc::CLKSRC_CLK_SYS_AUX));
    while CLOCKS.clk_sys_selected().read() != 1 << 1 {}
    CLOCKS.clk_peri_ctrl().write(|w| w.set_enable(true));
    WATCHDOG.tick().write(|w| {
        w.set_cycles(12);
        w.set_enable(true);
    });
}

impl Chip for Pico {
    const BOARD: &'static hil_boards::Board = &hil_boards::RP_PICO;
    const TICKS_PER_US: u32 = 1;
    const CLOCK_PPM: u16 = 100;

    fn start() {
        cortex_m::interrupt::disable();
        start_clocks();
        // The watchdog resets everything but the two oscillators.
        PSM.wdsel().write(|w| w.0 = 0x1_FFFC);
        Self::feed();
        WATCHDOG.ctrl().modify(|w| w.set_enable(true));
        restart(|w| {
            w.set_io_bank0(true);
            w.set_pads_bank0(true);
            w.set_timer(true);
            w.set_uart0(true);
        });
        (0..30)
            .filter(|pin| Self::BOARD.pins() >> pin & 1 == 1)
            .for_each(|pin| assign(pin, FUNCTION_SIO));
        // Otherwise the timer stops while a probe has the unused second core halted.
        TIMER.dbgpause().write(|w| w.0 = 0);
        TIMER.inte().write(|w| w.set_alarm(0, true));
        let sixty_fourths = (4 * CORE_HZ + hil_boards::BAUD / 2) / hil_boards::BAUD;
        UART0
            .uartibrd()
            .write(|w| w.set_baud_divint((sixty_fourths / 64) as u16));
        UART0
            .uartfbrd()
            .write(|w| w.set_baud_divfrac((sixty_fourths % 64) as u8));
        UART0.uartlcr_h().write(|w| {
            w.set_wlen(0b11);
            w.set_fen(true);
        });
        UART0.uartcr().modify(|w| w.set_uarten(true));
        [0, 1]
            .into_iter()
            .for_each(|pin| assign(pin, FUNCTION_UART));
        #[allow(
            unsafe_code,
            reason = "start-up: interrupts are masked, so no handler can run"
        )]
        unsafe {
            NVIC::unmask(Interrupt::TIMER_IRQ_0);
            NVIC::unmask(Interrupt::UART0_IRQ);
        }
    }

    #[inline(always)]
    fn drive(pins: u32, high: u32) {
        SIO.gpio_out(0).value_set().write_value(high);
        SIO.gpio_out(0).value_clr().write_value(pins & !high);
        SIO.gpio_oe(0).value_set().write_value(pins);
    }

    fn release(pins: u32) {
        SIO.gpio_oe(0).value_clr().write_value(pins);
    }

    fn sense() -> u32 {
        SIO.gpio_in(0).read()
    }

    #[inline(always)]
    fn ticks() -> u32 {
        TIMER.timerawl().read()
    }

    fn sleep(deadline: u32, listen: bool) {
        TIMER.alarm(0).write_value(deadline);
        TIMER.intr().write(|w| w.set_alarm(0, true));
        NVIC::unpend(Interrupt::TIMER_IRQ_0);
        // A few bytes in the FIFO raise only the timeout interrupt.
        UART0.uartimsc().write(|w| {
            w.set_rxim(listen);
            w.set_rtim(listen);
        });
        cortex_m::asm::wfi();
        UART0.uartimsc().write(|w| w.0 = 0);
        NVIC::unpend(Interrupt::UART0_IRQ);
    }

    fn receive() -> Option<u8> {
        (!UART0.uartfr().read().rxfe()).then(|| UART0.uartdr().read().data())
    }

    fn send(byte: u8) {
        UART0.uartdr().write(|w| w.set_data(byte));
        while UART0.uartfr().read().txff() {}
    }

    /// It counts down twice each microsecond (erratum RP2040-E1).
    fn feed() {
        WATCHDOG.load().write(|w| w.set_load(2 * 4_000_000));
    }
}
