//! The model against literal values from the datasheets and from field reports.

#![allow(
    clippy::unwrap_used,
    reason = "a test that cannot set itself up should fail"
)]

mod backpacks;
mod bench;
mod bus_timing;
mod clones;
mod datasheet;
mod faults;
mod field_reports;
mod glass;
mod host;
mod properties;
