//! The drawings on a record's page.

use hd44780_model::Memory;
use hil_console::terminal::count;
use maud::{Markup, html};

use super::words;
use crate::{
    outcome::{LimitSide, Measurement, Ram, ReadingKind},
    report::page::{PALE_GREEN, PALE_RED, RED, YELLOW},
};

/// Where the limit is on a gauge, which is twice as wide.
const LIMIT_X: f64 = 100.0;
/// The last place at which the needle still fits.
const RIGHTMOST_X: f64 = 198.0;

const CELL_PITCH_X: usize = 15;
const CELL_PITCH_Y: usize = 12;
const CGRAM_BYTES: u8 = 64;

/// A scale from 0 to twice the limit, with the value and its uncertainty on it.
pub fn gauge(measurement: &Measurement) -> Markup {
    let Some(measured) = measurement.measured() else {
        return html! {};
    };
    let limit = measurement.limit;
    let x_of = |value: f64| (value / limit.value * LIMIT_X).clamp(0.0, RIGHTMOST_X);
    let low = x_of(measured.value - measured.uncertainty);
    let high = x_of(measured.value + measured.uncertainty);
    let band = x_of(limit.marginal_from);
    let band_width = (band - LIMIT_X).abs();
    let needle = match measurement.kind {
        ReadingKind::Bracketed => x_of(measured.value),
        ReadingKind::UpperBound => high,
    };
    let (left, right) = match limit.side {
        LimitSide::Minimum => (PALE_RED, PALE_GREEN),
        LimitSide::Maximum => (PALE_GREEN, PALE_RED),
    };
    let status = words::status(measurement.status);
    html! {
        svg viewBox="0 0 200 12" width="200" role="img" aria-label=(status) {
            rect width=(LIMIT_X) height="12" fill=(left) {}
            rect x=(LIMIT_X) width=(LIMIT_X) height="12" fill=(right) {}
            rect x=(band.min(LIMIT_X)) width=(band_width) height="12" fill=(YELLOW) {}
            rect x=(low) y="4" width=((high - low).max(1.0)) height="4" {}
            rect x=(needle) width="2" height="12" {}
        }
    }
}

pub fn ram_maps(ram: &Ram) -> Markup {
    html! {
        p { "March test: " (count(ram.bad_cells.len(), "bad cell")) "." }
        @for controller in 0..ram.controllers {
            (memory_map(ram, controller, Memory::Ddram))
            (memory_map(ram, controller, Memory::Cgram))
        }
    }
}

fn memory_map(ram: &Ram, controller: u8, memory: Memory) -> Markup {
    let (addresses, columns) = match memory {
        Memory::Ddram => (ram.ddram.clone(), 20),
        Memory::Cgram => (Vec::from_iter(0..CGRAM_BYTES), 16),
    };
    let bad_addresses: Vec<u8> = ram
        .bad_cells
        .iter()
        .filter(|cell| cell.controller == controller && cell.memory == memory)
        .map(|cell| cell.address)
        .collect();
    let width = columns * CELL_PITCH_X;
    html! {
        figure {
            figcaption {
                (memory)
                @if ram.controllers > 1 { " of controller " (controller) }
            }
            svg viewBox={ "0 0 " (width) " 48" } width=(width) role="img"
                aria-label={ "Map of " (memory) }
            {
                @for (index, address) in addresses.iter().enumerate() {
                    @let x = index % columns * CELL_PITCH_X;
                    @let y = index / columns * CELL_PITCH_Y;
                    @let is_bad = bad_addresses.contains(address);
                    @let background = if is_bad { RED } else { PALE_GREEN };
                    @let ink = if is_bad { "#fff" } else { "#456" };
                    rect x=(x) y=(y) width="14" height="11" fill=(background) {}
                    text x=(x + 7) y=(y + 8) font-size="7.5" text-anchor="middle" fill=(ink) {
                        (format!("{address:02X}"))
                    }
                }
            }
        }
    }
}
