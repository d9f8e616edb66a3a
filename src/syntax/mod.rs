//! From the text of a `.tm` file to its syntax tree.

pub mod ast;
mod declarations;
mod errors;
mod expressions;
mod format;
mod grammar;
mod guard;
mod pairs;
mod parse;
mod recover;
mod statements;
mod test_blocks;
pub mod tokens;
mod types;

pub use format::format;
pub use parse::{parse, parse_choice, parse_leniently};
