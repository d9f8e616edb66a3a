//! A run that can stop and go on.

mod advance;
mod finish;
mod memory;
mod observe;

pub use advance::{Session, Stop};
