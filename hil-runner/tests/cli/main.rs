//! The runner as its users meet it, on simulated benches.

mod bad_input;
mod docs;
mod habits;
mod link_faults;
mod promises;
mod qualify;
mod reports;
mod run;
#[path = "../support/mod.rs"]
mod support;
mod trace;
