//! What the commands do, one folder each. Each gives outcomes, and prints nothing.

pub mod doctor;
pub mod explore;
pub mod qualify;
pub mod run;
pub mod trace;
