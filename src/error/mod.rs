//! The one error type, and the messages that it carries.

mod diagnostic;
mod failure;
mod problems;
mod render;
mod suggest;

pub use diagnostic::{Diagnostic, Label, Severity};
pub use failure::{Error, ErrorKind, Result};
pub use problems::Problems;
pub use suggest::{closest, did_you_mean};
