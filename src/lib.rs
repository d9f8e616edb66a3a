//! A compiler from a small tape-level language to multitape Turing machines, and an interpreter
//! that counts their steps exactly.
#![deny(unsafe_code)] // But for calling generated code.
#![warn(missing_docs)]

#[doc(hidden)] // For the binary, and no part of the library's interface.
pub mod cli;
mod compile;
mod engine;
mod error;
mod formats;
mod formula;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod inspect;
mod lsp;
mod machine;
mod measure;
mod numbered;
mod run;
mod source;
mod syntax;
mod transform;
mod values;
mod wording;

pub use compile::{CompileOptions, Files, Program, compile};
pub use error::{Diagnostic, Error, ErrorKind};
pub use inspect::TestResult;
pub use machine::Machine;
pub use run::{
    Charge, Engine, Inputs, Ledger, LedgerRow, Limit, OnProgress, Outcome, Progress, RunOptions, Status,
    Tape, run,
};
pub use values::{Arguments, Binding, Value};
