//! Sweeps: a few states whose rules move the same heads the same way, over and over.
//!
//! Each step of a sweep meets fresh cells, so all that passes from one step to the next is which
//! of the states it is in. That is what lets many steps be taken at once.

pub mod find;
pub mod portable;
pub mod shape;
mod tables;
#[cfg(test)]
mod tests;
