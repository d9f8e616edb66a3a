//! The one function of the public interface that reads files. It reads them as the commands do.

use std::path::Path;
use std::sync::Arc;

use super::files::{self, Disk};
use crate::compile::Program;
use crate::error::Result;

impl Program {
    /// The program in this file. Its imports are looked for in the same folder, and then in the bundled library.
    pub fn open(path: impl AsRef<Path>) -> Result<Program> {
        let path = path.as_ref();
        Program::load(path, files::read(path, files::MAX_TEXT_BYTES)?, Arc::new(Disk))
    }
}
