//! Finds the declaration that each name stands for, and keeps the answer as data.
//!
//! Nothing later looks a name up. The checks, the warnings about unused names and the language server
//! all read [`Names`].

mod declarations;
mod hints;
mod names;
mod resolver;
mod statements;
mod top_level;
mod unused;

pub use declarations::{choice, module};
pub use names::{BUILT_IN_TYPES, LocalKind, Meaning, Names, Resolution, methods, parts};
