//! Values as they were given, before they have met a machine.

use std::fmt::Display;
use std::sync::Arc;

/// Values for a machine's inputs, spelled as on the command line.
///
/// Sizes that are left out are inferred. With no values at all, the machine's example is used.
///
/// ```
/// use tmc::{Arguments, CompileOptions, Program, RunOptions, Value};
///
/// let machine = tmc::compile(&Program::bundled("transpose_folklore")?, &CompileOptions::default())?;
/// let binding = Arguments::new().set("a", "[[1, 2, 3], [4, 5, 6]]").bind(&machine)?;
/// assert_eq!(binding.input("b"), Some(&Value::from(3)));
///
/// let outcome = binding.run(&RunOptions::default())?;
/// assert_eq!(binding.output("t", &outcome)?.to_string(), "[[1, 4], [2, 5], [3, 6]]");
/// # Ok::<(), tmc::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Arguments {
    pub(super) given: Vec<(String, Argument)>,
    pub(super) seed: u64,
}

#[derive(Debug, Clone)]
pub(super) enum Argument {
    Inline(String),
    File { name: String, text: Arc<str> },
}

impl Arguments {
    /// No values, and the seed 0.
    pub fn new() -> Arguments {
        Arguments::default()
    }

    /// Gives an input a number, a [`Value`], or a text such as `"[[1, 2], [3, 4]]"` or `"random"`.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Display) -> Arguments {
        self.given.push((name.to_owned(), Argument::Inline(value.to_string())));
        self
    }

    /// Gives an input the text of a saved matrix, number or word. Messages call it `file`. As on the
    /// command line, `:drop-row` or `:drop-column` at the end of that name drops a table's labels.
    #[must_use]
    pub fn set_file(mut self, name: &str, file: &str, text: impl Into<Arc<str>>) -> Arguments {
        self.given.push((name.to_owned(), Argument::File { name: file.to_owned(), text: text.into() }));
        self
    }

    /// Sets the seed of `random` values. A seed gives the same values in every version.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Arguments {
        self.seed = seed;
        self
    }
}
