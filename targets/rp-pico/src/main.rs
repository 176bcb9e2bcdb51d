//! Test firmware for the Raspberry Pi Pico.

#![no_std]
#![no_main]

use rp_pico::Pico;

hil_cortex_m::firmware!(Pico);
