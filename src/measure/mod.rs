//! Instruments: where a run's steps go, and how they grow with the size of its input.

pub mod counts;
pub mod layout;
pub mod profile;
pub mod sweep;
