//! The driver against the model, which shares no code or table with it.

mod cancellation;
mod frame;
mod matrix;
mod recovery;
mod rig;
mod text;
