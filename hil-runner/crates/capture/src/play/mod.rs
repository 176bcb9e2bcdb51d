//! From the levels of a module's lines to what the model makes of them.

mod activity;
mod observer;
mod pairing;
mod player;
mod reads;
mod slip;
pub mod start;
mod status;
pub mod strobe;
mod unknown;

pub use activity::Activity;
pub use player::{OnTransfer, Played, Player, SeenTransfer, Setup, Source};
pub use reads::{Pattern, Reads, WrongAnswer};
pub use slip::Slip;
pub use unknown::ClockWatch;
