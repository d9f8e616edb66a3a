//! Writes a machine for another simulator. What that tool cannot hold is adapted, with a note of
//! what it does to the count, or refused with the reason.

mod adapt;
pub mod bbchallenge;
mod cases;
pub mod export;
pub mod jflap;
mod loader;
pub mod morphett;
mod names;
pub mod turingmachine_io;
pub mod turingmachinesimulator;
