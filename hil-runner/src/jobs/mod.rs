//! What the commands do, one folder each. Each gives outcomes, and leaves the printing to others.

pub mod compare;
pub mod connect;
pub mod doctor;
pub mod explore;
pub mod files;
pub mod flash;
pub mod look;
pub mod qualify;
pub mod run;
pub mod serve;
pub mod trace;
