//! A checked program: the syntax tree with each name replaced by what it means, and nothing wrong left.
//!
//! `check` makes it, and warns from it about types and heads. `instantiate` makes the flow graph from it.

mod code;
mod declarations;
mod leaves;
mod ports;
mod tapes;

pub use code::*;
pub use declarations::*;
pub use leaves::*;
pub use ports::*;
pub use tapes::*;
