//! One scenario on one module: plan it on the reference, run it on the bench, compare what is read
//! back, and give a verdict.

pub mod bus;
mod compare;
mod explain;
pub mod glass;
pub mod measure;
mod observation;
mod pace;
mod plan;
pub mod recurrence;
pub mod scenario;
pub mod script;
mod station;
#[cfg(test)]
pub mod test_bench;
mod verdict;

#[cfg(any(test, feature = "fuzzing"))]
pub use compare::compare;
pub use plan::{Plan, PlanCache};
pub use station::Station;
pub use verdict::{Strictness, Tester};
