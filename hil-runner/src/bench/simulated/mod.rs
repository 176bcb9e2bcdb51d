//! A bench made of the model, for the reference and for simulated benches alike.

mod board;
mod link;

pub use board::SimulatedBoard;
pub use link::SimulatedLink;

/// The name of a simulated board, in greetings and rack files.
pub const BOARD_NAME: &str = "sim";

/// A model of a module with its wires and a clock. Every clone is a handle on the same one.
pub type Simulation = hd44780_model::Bench;

/// Whether a simulation's waveform is recorded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recording {
    Off,
    On,
}
