//! Values on the host: from what a user typed or saved to words on tapes, and back.
//!
//! `read` turns text into numbers, `bind` fits them to a machine's signature, and `encode` and
//! `decode` lay them on tapes and take them off. Nothing here knows a particular program.

mod bind;
mod blocks;
mod decode;
mod encode;
mod generate;
mod grid;
mod limits;
mod read;
mod sizes;
mod spelling;
#[cfg(test)]
mod tests;
mod value;
pub mod word;
mod write;

pub use bind::{Arguments, Binding, Source, raw_tape};
pub use blocks::decoded;
pub(crate) use generate::InputValue;
pub use generate::is_generator;
pub use read::number::natural;
pub use read::{Dropped, binary_as_text};
pub use spelling::unquoted;
pub use value::{Value, json_integer};
pub use write::{FileKind, Saver};
