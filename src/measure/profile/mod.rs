//! Turns the runner's raw counts into steps by procedure and by source line.

pub mod flame;
mod profiled;
pub mod report;
mod tapes;
mod tree;

pub use profiled::{Profiled, profile, split_by_state};
