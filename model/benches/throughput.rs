//! How fast the model runs on one core. The work is a 16x2 screen redrawn over and over.

use std::{hint::black_box, time::Instant};

use hd44780_model::{Line, Lines, Module, Nanos, Pins, Register, Spec};

const RUNS: usize = 5;
const REDRAWS_PER_RUN: usize = 200_000;

const TARGET_MILLION_PIN_CHANGES: u32 = 30;
const TARGET_MILLION_TRANSFERS: u32 = 50;

/// Virtual times, long enough that no write meets a busy controller.
const TIME_PER_PIN_CHANGE: Nanos = Nanos::from_micros(20);
const TIME_PER_TRANSFER: Nanos = Nanos::from_micros(50);

const FOUR_BIT_TWO_LINES: u8 = 0x28;
const DISPLAY_ON: u8 = 0x0C;
const GO_TO_FIRST_ROW: u8 = 0x80;
const GO_TO_SECOND_ROW: u8 = 0xC0;
const ROW_TEXT: &str = "ABCDEFGHIJKLMNOP";

struct Write {
    register: Register,
    byte: u8,
}

fn main() {
    let writes = writes_of_redraw();
    let changes = pin_changes_of(&writes);

    let rate = best_rate(changes.len(), |module, now| {
        for pins in &changes {
            *now += TIME_PER_PIN_CHANGE;
            module.set_pins(*now, black_box(*pins));
        }
    });
    println!("model: {rate:.0} M pin changes a second (target {TARGET_MILLION_PIN_CHANGES} M)");

    let rate = best_rate(writes.len(), |module, now| {
        for write in &writes {
            *now += TIME_PER_TRANSFER;
            module.write(*now, write.register, black_box(write.byte));
        }
    });
    println!("model: {rate:.0} M whole transfers a second (target {TARGET_MILLION_TRANSFERS} M)");
}

fn writes_of_redraw() -> Vec<Write> {
    let mut writes = Vec::new();
    for go_to_row in [GO_TO_FIRST_ROW, GO_TO_SECOND_ROW] {
        writes.push(Write {
            register: Register::Instruction,
            byte: go_to_row,
        });
        for byte in ROW_TEXT.bytes() {
            writes.push(Write {
                register: Register::Data,
                byte,
            });
        }
    }
    writes
}

/// The same writes on a 4-bit bus. Each nibble takes three changes: set up, raise E, drop E.
fn pin_changes_of(writes: &[Write]) -> Vec<Pins> {
    let mut changes = Vec::new();
    for write in writes {
        for nibble in [write.byte & 0xF0, write.byte << 4] {
            let levels = Lines(nibble.into()).with(Line::Rs, write.register == Register::Data);
            let e_low = Pins::IDLE.drive(Lines::ALL, levels);
            let e_high = Pins::IDLE.drive(Lines::ALL, levels | Line::E.into());
            changes.extend([e_low, e_high, e_low]);
        }
    }
    changes
}

/// Millions of steps a second in the best run of `redraw`, which takes `steps_per_redraw`.
fn best_rate(steps_per_redraw: usize, redraw: impl Fn(&mut Module, &mut Nanos)) -> f64 {
    let million_steps = (REDRAWS_PER_RUN * steps_per_redraw) as f64 / 1e6;
    let mut best: f64 = 0.0;
    for _ in 0..RUNS {
        best = best.max(million_steps / seconds_of_run(&redraw));
    }
    best
}

fn seconds_of_run(redraw: impl Fn(&mut Module, &mut Nanos)) -> f64 {
    let mut module = Module::new(Spec::default());
    module.write(
        Nanos::from_millis(50),
        Register::Instruction,
        FOUR_BIT_TWO_LINES,
    );
    module.write(Nanos::from_millis(51), Register::Instruction, DISPLAY_ON);
    let mut now = Nanos::from_millis(60);

    let start = Instant::now();
    for _ in 0..REDRAWS_PER_RUN {
        redraw(&mut module, &mut now);
    }
    let seconds = start.elapsed().as_secs_f64();

    assert_eq!(module.screen().rows()[1], ROW_TEXT);
    assert_eq!(module.findings().kept(), []);
    seconds
}
