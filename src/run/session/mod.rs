//! A run that can stop and go on.

mod advance;
mod finish;
mod memory;
mod observe;
mod products;

pub use advance::{Session, Stop};
