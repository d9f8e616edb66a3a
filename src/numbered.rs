//! Gives each distinct value a small number.

/// Values numbered in the order of their first appearance.
pub type Numbered<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
