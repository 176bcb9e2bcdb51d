//! Test firmware for the NUCLEO-G071RB: 64 MHz from HSI16, TIM2 as the timer, and USART2 to the ST-LINK.

#![no_std]
#![no_main]

use cortex_m::peripheral::NVIC;
use hil_cortex_m::Chip;
use stm32_metapac::{
    FLASH, GPIOA, GPIOB, IWDG, Interrupt, RCC, TIM2, USART2, flash, gpio, iwdg, rcc, timer,
};

hil_cortex_m::firmware!(Nucleo);

#[derive(Clone, Copy, Default)]
struct Nucleo;

/// The low bit of each pin's two in MODER.
#[inline(always)]
fn spread(pins: u32) -> u32 {
    let bytes = (pins | pins << 8) & 0x00FF_00FF;
    let nibbles = (bytes | bytes << 4) & 0x0F0F_0F0F;
    let pairs = (nibbles | nibbles << 2) & 0x3333_3333;
    (pairs | pairs << 1) & 0x5555_5555
}

fn start_clocks() {
    FLASH
        .acr()
        .modify(|w| w.set_latency(flash::vals::Latency::WS2));
    while FLASH.acr().read().latency() != flash::vals::Latency::WS2 {}
    RCC.pllcfgr().write(|w| {
        w.set_pllsrc(rcc::vals::Pllsrc::HSI);
        w.set_plln(rcc::vals::Plln::MUL8);
        w.set_pllr(rcc::vals::Pllr::DIV2);
        w.set_pllren(true);
    });
    RCC.cr().modify(|w| w.set_pllon(true));
    while !RCC.cr().read().pllrdy() {}
    RCC.cfgr().modify(|w| w.set_sw(rcc::vals::Sw::PLL1_R));
    while RCC.cfgr().read().sws() != rcc::vals::Sw::PLL1_R {}
    RCC.gpioenr().modify(|w| {
        w.set_gpioaen(true);
        w.set_gpioben(true);
    });
    RCC.apbenr1().modify(|w| {
        w.set_tim2en(true);
        w.set_usart2en(true);
    });
    // A peripheral's clock takes two cycles to start.
    RCC.apbenr1().read();
}

impl Chip for Nucleo {
    const BOARD: &'static hil_boards::Board = &hil_boards::NUCLEO_G071RB;
    const TICKS_PER_US: u32 = 64;
    /// The board has no crystal for it, and HSI16 is good to about 1% indoors.
    const CLOCK_PPM: u16 = 10_000;

    fn start() {
        cortex_m::interrupt::disable();
        // 4096 counts of 32 kHz / 32.
        IWDG.kr().write(|w| w.set_key(iwdg::vals::Key::START));
        IWDG.kr().write(|w| w.set_key(iwdg::vals::Key::ENABLE));
        IWDG.pr().write(|w| w.set_pr(iwdg::vals::Pr::DIVIDE_BY32));
        while IWDG.sr().read().pvu() {}
        Self::feed();
        start_clocks();
        Self::release(Self::BOARD.pins());
        TIM2.dier().write(|w| w.set_ccie(0, true));
        TIM2.cr1().write(|w| w.set_cen(true));
        for pin in [2, 3] {
            GPIOA.afr(0).modify(|w| w.set_afr(pin, 1));
            GPIOA
                .moder()
                .modify(|w| w.set_moder(pin, gpio::vals::Moder::ALTERNATE));
        }
        USART2.brr().write(|w| {
            w.set_brr(
                ((Self::TICKS_PER_US * 1_000_000 + hil_boards::BAUD / 2) / hil_boards::BAUD) as u16,
            )
        });
        USART2.cr1().write(|w| {
            w.set_te(true);
            w.set_re(true);
            w.set_ue(true);
        });
        #[allow(
            unsafe_code,
            reason = "start-up: interrupts are masked, so no handler can run"
        )]
        unsafe {
            NVIC::unmask(Interrupt::TIM2);
            NVIC::unmask(Interrupt::USART2);
        }
    }

    #[inline(always)]
    fn drive(pins: u32, high: u32) {
        // A set bit wins over a reset bit.
        GPIOB
            .bsrr()
            .write_value(gpio::regs::Bsrr(pins << 16 | high));
        GPIOB.moder().modify(|w| w.0 |= spread(pins));
    }

    fn release(pins: u32) {
        GPIOB.moder().modify(|w| w.0 &= !(spread(pins) * 3));
    }

    fn sense() -> u32 {
        GPIOB.idr().read().0
    }

    #[inline(always)]
    fn ticks() -> u32 {
        TIM2.cnt().read()
    }

    fn sleep(deadline: u32, listen: bool) {
        TIM2.ccr(0).write_value(deadline);
        TIM2.sr().write_value(timer::regs::SrGp16(0));
        NVIC::unpend(Interrupt::TIM2);
        USART2.cr1().modify(|w| w.set_rxneie(listen));
        cortex_m::asm::wfi();
        USART2.cr1().modify(|w| w.set_rxneie(false));
        NVIC::unpend(Interrupt::USART2);
    }

    fn receive() -> Option<u8> {
        let status = USART2.isr().read();
        if status.ore() {
            USART2.icr().write(|w| w.set_ore(true));
        }
        status.rxne().then(|| USART2.rdr().read().dr() as u8)
    }

    fn send(byte: u8) {
        USART2.tdr().write(|w| w.set_dr(byte.into()));
        while !USART2.isr().read().txe() {}
    }

    fn feed() {
        IWDG.kr().write(|w| w.set_key(iwdg::vals::Key::RESET));
    }
}
