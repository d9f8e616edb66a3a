//! Runs the compiler on a stack of its own.

use crate::error::{Error, Result};

/// Stages recurse over nested source, within stated limits. This much stack holds the deepest
/// program that those allow, whatever thread the caller is on.
const STACK_BYTES: usize = 64 << 20;

pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::invalid(format!("cannot start the compiler: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
