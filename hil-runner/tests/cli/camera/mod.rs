//! Seeing the glass.

mod command;
mod look;
mod qualify;
mod run;
mod trials;

use crate::support::{Lab, bench};

/// Writes a rack file for a bench that is served with `--picture glass.png`. `more` is further
/// keys.
fn write_rack(lab: &Lab, camera: &str, more: &str) {
    let keys = format!("camera = {camera}\n{more}");
    lab.write("rack.toml", bench("a", "sim", "lcd", &keys));
}

/// A camera with no trouble at all. Its PNG goes into a file that ends in `.jpg`.
const COPY: &str = "['cp', 'glass.png', '{file}']";
