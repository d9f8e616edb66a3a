//! Generates x86-64 code for the states that a run keeps coming to.
//!
//! A state becomes a few comparisons and jumps, so the processor's branch prediction follows the
//! machine where an interpreter would wait for one table lookup after another.
//!
//! Only `code` runs anything, and it holds the argument for why that is safe.

mod code;
mod constants;
mod decide;
mod emit;
mod guard;
mod layout;
mod multiply;
mod plan;
mod vector;
mod write;
mod x86;

#[cfg(test)]
pub use code::has_vectors;
pub use code::{Code, Exit};
pub use emit::Duties;
pub use plan::Planner;
pub use vector::WIDTH;
