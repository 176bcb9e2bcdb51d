//! How fast the model runs on one core. The work is a 16x2 screen redrawn over and over.

use std::{hint::black_box, time::Instant};

use hd44780_model::{Line, Lines, Module, Nanos, Pins, Register, Spec};

fn redraw() -> Vec<(Register, u8)> {
    let row = |address| {
        [(Register::Instruction, address)]
            .into_iter()
            .chain((b'A'..=b'P').map(|c| (Register::Data, c)))
    };
    row(0x80).chain(row(0xC0)).collect()
}

/// Prints the best of five runs of `round`, which does `count` things.
fn report(what: &str, target: u32, count: usize, mut round: impl FnMut(&mut Module, &mut Nanos)) {
    const ROUNDS: usize = 200_000;
    let mut run = || {
        let (mut module, mut now) = (Module::new(Spec::default()), Nanos::from_millis(60));
        module.write(Nanos::from_millis(50), Register::Instruction, 0x28);
        module.write(Nanos::from_millis(51), Register::Instruction, 0x0C);
        let start = Instant::now();
        (0..ROUNDS).for_each(|_| round(&mut module, &mut now));
        let rate = (ROUNDS * count) as f64 / start.elapsed().as_secs_f64() / 1e6;
        assert_eq!(
            (module.screen().rows()[1].as_str(), module.findings().kept()),
            ("ABCDEFGHIJKLMNOP", &[][..])
        );
        rate
    };
    println!(
        "model: {:.0} M {what} a second (target {target} M)",
        (0..5).map(|_| run()).fold(0.0, f64::max)
    );
}

fn main() {
    let transfers = redraw();
    let mut changes = Vec::new();
    for (register, byte) in &transfers {
        for nibble in [byte & 0xF0, byte << 4] {
            let levels = Lines(nibble.into()).with(Line::Rs, *register == Register::Data);
            changes.extend(
                [false, true, false].map(|e| Pins::IDLE.drive(Lines::ALL, levels.with(Line::E, e))),
            );
        }
    }
    report("pin changes", 30, changes.len(), |module, now| {
        for pins in &changes {
            *now += Nanos(20_000);
            module.set_pins(*now, black_box(*pins));
        }
    });
    report("whole transfers", 50, transfers.len(), |module, now| {
        for (register, byte) in &transfers {
            *now += Nanos(50_000);
            module.write(*now, *register, black_box(*byte));
        }
    });
}
