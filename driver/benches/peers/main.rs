//! Bus time and findings of this driver and four others, on one model: a 20x4 at 270 kHz and 5 V,
//! 100 ns a pin access.
//!
//! Each is given 50 ms after power-on, initialises the module, and then writes all four rows, each
//! after a goto. The time is from the first goto until the controller is idle. Findings are of the
//! whole run.

mod adapters;
mod others;
mod ours;
mod trial;

use hd44780_model::Bus::{self, FourBit, Pcf8574};

use trial::Trial;

fn main() {
    println!("| Driver | Bus | Full 20x4 | Screen | Findings |");
    println!("|---|---|---|---|---|");
    measure("**hd44780-rw**, polling", FourBit, ours::polling);
    measure("lcd, polling", FourBit, others::lcd_polling);
    measure("lcd, timed", FourBit, others::lcd_timed);
    measure("lcd1602-driver, polling", FourBit, others::lcd1602_polling);
    measure("lcd1602-driver, timed", FourBit, others::lcd1602_timed);
    measure("hd44780-driver", FourBit, others::hd44780_driver_timed);
    measure("**hd44780-rw**", Pcf8574, ours::i2c);
    measure("i2c-character-display", Pcf8574, others::character_display);
    measure("lcd1602-driver", Pcf8574, others::lcd1602_i2c);
    measure("hd44780-driver", Pcf8574, others::hd44780_driver_i2c);

    let transfers = ours::transfers_for_one_cell();
    println!("\nOne changed cell, through the frame buffer: {transfers} transfers");
}

/// Runs one driver on a module of its own, and prints its row of the table.
fn measure(name: &str, bus: Bus, drive: fn(&mut Trial)) {
    let mut trial = Trial::new(bus);
    drive(&mut trial);

    let milliseconds = trial.elapsed().0 as f64 / 1e6;
    let screen = if trial.shows_the_rows() {
        "right"
    } else {
        "wrong"
    };
    let findings = list_findings(&trial);
    println!("| {name} | {bus} | {milliseconds:.2} ms | {screen} | {findings} |");
}

fn list_findings(trial: &Trial) -> String {
    let codes = trial.bench.module(|module| module.findings().codes());
    if codes.is_empty() {
        return "none".into();
    }
    let quoted: Vec<String> = codes.iter().map(|code| format!("`{code}`")).collect();
    quoted.join(", ")
}
