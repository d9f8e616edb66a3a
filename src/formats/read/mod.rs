//! Reads the files of other simulators, as machines that take the same steps as they do there.

pub mod bbchallenge;
pub mod builder;
pub mod jflap;
pub mod morphett;
mod pieces;
pub mod turingmachine_io;
pub mod turingmachinesimulator;
