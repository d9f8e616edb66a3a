//! How to compile a program.

/// How to compile a program.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CompileOptions {
    /// Choices for the machine's compile-time parameters, such as `("M", "karatsuba")`. A name such as
    /// `T.M` is the parameter `M` of what is plugged into `T`.
    pub with: Vec<(String, String)>,
    /// Further names such as `T.M` that are to have a row of the ledger. Plain names always have one.
    pub rows: Vec<String>,
    /// Keeps assertions, and marks calls and scratch tapes for a checked run. Step counts are the same.
    pub checked: bool,
    /// The most states to build before giving up.
    pub max_states: usize,
    /// The most rules to build before giving up.
    pub max_rules: usize,
}

impl Default for CompileOptions {
    fn default() -> CompileOptions {
        CompileOptions {
            with: Vec::new(),
            rows: Vec::new(),
            checked: false,
            max_states: 250_000,
            max_rules: 1_500_000,
        }
    }
}
