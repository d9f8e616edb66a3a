//! The language server, less its I/O: messages go in, and messages and slow jobs come out.
//!
//! `workspace` holds what the editor has open, and `analysed` what the compiler made of each such file.
//! `lookup` and `declaration` answer questions about its names, and each feature of the protocol is a file
//! on top of those. `server` takes the messages, and `jobs` is the work that must not hold them up.

mod analysed;
mod completion;
mod cursor;
mod declaration;
mod diagnostics;
mod features;
mod formatting;
mod host;
mod hover;
mod imports;
mod jobs;
mod lookup;
mod outline;
mod positions;
mod protocol;
mod references;
mod rename;
mod reports;
mod server;
mod signature;
mod test_commands;
mod uris;
mod workspace;

pub use host::{Entry, Host};
pub use jobs::{Finished, Job};
pub use server::{Output, Server};
