//! The clocks: the core and the peripherals from the PLL, and a tick each microsecond.

use rp_pac::{
    CLOCKS, PLL_SYS, WATCHDOG, XOSC,
    clocks::vals::{ClkRefCtrlSrc, ClkSysCtrlSrc},
    xosc,
};

use crate::restart;

pub const CORE_HZ: u32 = 125_000_000;
const CRYSTAL_MHZ: u16 = 12;
/// About 64 ms, in units of 256 of the crystal's cycles.
const CRYSTAL_START_DELAY: u16 = 47 * 64;

// A SELECTED register has one bit for each source.
const SYS_IS_ON_REF: u32 = 1 << 0;
const SYS_IS_ON_PLL: u32 = 1 << 1;
const REF_IS_ON_CRYSTAL: u32 = 1 << 2;

pub fn start() {
    start_crystal();
    // A soft reset leaves the core on the PLL, which must not be touched while it is in use.
    run_from_crystal();
    start_pll();
    run_from_pll();
    CLOCKS.clk_peri_ctrl().write(|w| w.set_enable(true));
    start_microsecond_tick();
}

fn start_crystal() {
    XOSC.startup().write(|w| w.set_delay(CRYSTAL_START_DELAY));
    XOSC.ctrl().write(|w| {
        w.set_freq_range(xosc::vals::CtrlFreqRange::_1_15MHZ);
        w.set_enable(xosc::vals::Enable::ENABLE);
    });
    while !XOSC.status().read().stable() {}
}

fn run_from_crystal() {
    CLOCKS
        .clk_sys_ctrl()
        .modify(|w| w.set_src(ClkSysCtrlSrc::CLK_REF));
    while CLOCKS.clk_sys_selected().read() != SYS_IS_ON_REF {}
    CLOCKS
        .clk_ref_ctrl()
        .modify(|w| w.set_src(ClkRefCtrlSrc::XOSC_CLKSRC));
    while CLOCKS.clk_ref_selected().read() != REF_IS_ON_CRYSTAL {}
}

/// 12 MHz * 125 / 6 / 2.
fn start_pll() {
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
}

fn run_from_pll() {
    CLOCKS
        .clk_sys_ctrl()
        .write(|w| w.set_src(ClkSysCtrlSrc::CLKSRC_CLK_SYS_AUX));
    while CLOCKS.clk_sys_selected().read() != SYS_IS_ON_PLL {}
}

/// The timer counts this tick, as the watchdog does.
fn start_microsecond_tick() {
    WATCHDOG.tick().write(|w| {
        w.set_cycles(CRYSTAL_MHZ);
        w.set_enable(true);
    });
}
